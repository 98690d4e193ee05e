"""However a file was saved, it reads to the values that were written into it."""

import csv
import gzip
import io
import zipfile
from datetime import UTC, datetime

import pyarrow as pa
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import parquet

from wearline.data.reader import limits
from wearline.models.errors import WearlineError
from wearline.services.files import NeedsOption, ReadOptions, read_readings, read_table

ROWS = [
    ("Süd 1", datetime(2024, 1, 15), 1.5),
    ("Süd 1", datetime(2024, 3, 2), 1250.25),
    ("007", datetime(2024, 1, 20), -0.5),
    ("007", datetime(2024, 4, 3), 4.0),
    ("NA", datetime(2024, 5, 6), 3.125),
]
EXPECTED = sorted((a, t.replace(tzinfo=UTC).timestamp(), v) for a, t, v in ROWS)


def text(separator=",", date="%Y-%m-%d", number=str, header="Asset,Date,Wear"):
    lines = [separator.join([a, t.strftime(date), number(v)]) for a, t, v in ROWS]
    return "\n".join([header.replace(",", separator), *lines]) + "\n"


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_readings(("wear.csv", data), ReadOptions(**options))


def triples(file):
    found = file.of().items()
    return sorted((a, t, v) for a, s in found for t, v in zip(s.times, s.values, strict=True))


def workbook(*sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets:
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return file.getvalue()


def as_parquet(**columns):
    file = io.BytesIO()
    parquet.write_table(pa.table(columns), file)
    return file.getvalue()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


CLEAN = text()
HEADER, *LINES = CLEAN.splitlines()
SAVED_AS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "stray byte": ("Prüfung für Süd\n" + CLEAN).encode().replace(b"\xc3\xbc", b"\xfc", 1),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": text("\t"),
    "bars": text("|"),
    "aligned": text("   "),
    "padded": text(" , ", header=" ASSET , date , wear "),
    "european": text(";", "%d.%m.%Y", european),
    "spaced thousands": text(";", number=lambda v: european(v).replace(".", "\u202f")),
    "quoted thousands": text(number=lambda v: f'"{v:,}"'),
    "exponents": text(number=lambda v: f"{v:.6E}"),
    "minus sign and unit": text(number=lambda v: f"{v} mm".replace("-", "−")),
    "declared separator": "sep=;\n" + text(";"),
    "title": "Wear, all pumps\nExported:,2024-06-01\n\n" + CLEAN,
    "units row": "\n".join([HEADER, ",,mm", *LINES]),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "comments and total": "\n".join([HEADER, "# new gauge", *LINES, "Total,,1258", "End"]),
    "two files joined": "\n".join([HEADER, *LINES[:2], "\ufeff" + HEADER, *LINES[2:]]),
    "unsorted": "\n".join([HEADER, *LINES[::-1]]),
    "no header": "\n".join(LINES),
    "row numbers": "\n".join([f",{HEADER}", *(f"{n},{line}" for n, line in enumerate(LINES))]),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(wear=CLEAN),
    "xlsx": workbook(
        ("Read me", [["By Ann"]]), ("Wear", [["Report"], [], HEADER.split(","), *ROWS])
    ),
    "parquet": as_parquet(**dict(zip(HEADER.split(","), zip(*ROWS, strict=True), strict=True))),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_same_readings(way):
    assert triples(read(SAVED_AS[way])) == EXPECTED


@pytest.mark.parametrize("mark", ["Bad", "I/O Timeout", "#N/A", "#DIV/0!", "", "NaN", "<0.1"])
def test_a_historians_text_is_skipped_and_counted(mark):
    file = read(f"{CLEAN}NA,2024-06-01,{mark}\n")
    assert triples(file) == EXPECTED
    assert "skipped 1 cell" in file.notes[0] and "row 7" in file.notes[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "wear.csv is empty"),
        (HEADER, "no rows below its header"),
        (bytes(range(256)) * 4, "is not a table"),
        ("<html><table>", "is a document"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (SAVED_AS["xlsx"][:900], "cut short"),
        (SAVED_AS["parquet"][:-20], "cannot be opened as Parquet"),
        (zipped(a=CLEAN, b=CLEAN), "holds 2 files"),
        (f"\n\n{CLEAN}\nNA,2024-06-01,1.2.3\n", 'row 10, column "Wear": "1.2.3" is not a number'),
        (f"{CLEAN}NA,2024-02-30,1\n", 'row 7, column "Date": there is no date 2024-02-30'),
        (f"{CLEAN}NA,2024-06-01,1,5\n", "row 7: there are more cells than the 3 columns"),
        (CLEAN.replace("007", '"007', 1), "row 4: a quotation mark opens here"),
        (CLEAN.replace("1.5", "1.5 mm").replace("4.0", "4 in"), "mixes mm and in"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_bad_file_is_refused_with_its_place_and_cause(data, message):
    with pytest.raises(WearlineError, match=message):
        read(data)


def test_a_point_that_may_mark_thousands_is_asked_about():
    data = "hours;wear\n750;1\n1.000;2\n1.250;3\n"
    with pytest.raises(NeedsOption, match=r"1\.000 could be 1 or 1000\. Pass --decimal"):
        read(data)
    assert read(data, decimal="comma").of()["wear"].times.tolist() == [750, 1000, 1250]
    assert read(data, decimal="point").of()["wear"].times.tolist() == [1, 1.25, 750]
    settled = read(data.replace(";2", ";2,5"))
    assert settled.of()["wear"].times.tolist() == [750, 1000, 1250]


def test_a_guessed_code_page_is_reported_and_can_be_set():
    data = CLEAN.replace("Süd", "Łódź").encode("cp1250")
    assert "encoding" in read(data).notes[0]
    assert "Łódź 1" in read(data, encoding="cp1250").series


def test_sheets_with_one_header_are_read_together():
    turned = [row[::-1] for row in [HEADER.upper().split(","), *ROWS[3:]]]
    by_year = [("2023", [HEADER.split(","), *ROWS[:3]]), ("2024", turned)]
    assert triples(read(workbook(*by_year))) == EXPECTED
    assets = dict.fromkeys(row[0] for row in ROWS)
    by_asset = [(a, [("Date", "Wear"), *(r[1:] for r in ROWS if r[0] == a)]) for a in assets]
    assert triples(read(workbook(*by_asset))) == EXPECTED
    by_asset[1][1].append((datetime(2024, 9, 9), "1.2.3"))
    with pytest.raises(WearlineError, match='sheet "007", row 4, column "Wear"'):
        read(workbook(*by_asset))


def test_a_sheet_is_chosen_by_name():
    data = workbook(("Old", [HEADER.split(","), *ROWS]), ("New", [["Pump", "Day", "x"], ROWS[0]]))
    assert 'and not "New"' in read(data).notes[0]
    assert len(triples(read(data, sheet="new"))) == 1
    with pytest.raises(NeedsOption, match="only Old and New"):
        read(data, sheet="Other")


def test_columns_of_a_file_with_no_header_count_from_one():
    table = read_table(("a.txt", b"  1  10 0.5 \n  1  20 0.7 \n"))
    assert not table.has_header
    assert table.numbers(3).tolist() == table.numbers("3").tolist() == [0.5, 0.7]


@pytest.mark.parametrize(
    ("limit", "value", "data", "message"),
    [
        ("FILE_BYTES", 50, CLEAN, "is larger than"),
        ("UNPACKED_BYTES", 5000, gzip.compress(CLEAN.encode() * 100), "unpacks to more than"),
        ("UNPACKED_BYTES", 5000, zipped(a=CLEAN * 100), "unpacks to more than"),
        ("UNPACKED_BYTES", 5000, as_parquet(a=["x" * 1000] * 100), "unpacks to more than"),
        ("ROWS", 4, CLEAN, "more than 4 rows"),
        ("ROWS", 4, SAVED_AS["parquet"], "more than 4 rows"),
        ("COLUMNS", 2, CLEAN, "more than 2 columns"),
        ("WORKBOOK_CELLS", 10, SAVED_AS["xlsx"], "more than 10 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_file_over_a_limit_is_refused(monkeypatch, limit, value, data, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(WearlineError, match=message):
        read(data)


def test_one_far_off_cell_does_not_exhaust_the_memory():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "a")
        sheet.write(1_000_000, 9000, 1)
    with pytest.raises(WearlineError, match="cells"):
        read(file.getvalue())


@given(
    names=st.lists(
        st.from_regex(r"[A-Z][a-z ,;\"]{0,6}[0-9]", fullmatch=True),
        min_size=2,
        max_size=4,
        unique_by=str.casefold,
    ),
    values=st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=8),
    separator=st.sampled_from(",;\t|"),
    comma=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_what_the_csv_module_writes_is_read_back(names, values, separator, comma, encoding):
    rows = [(name, 10 * n, v) for name in names for n, v in enumerate([0.5, *values])]
    file = io.StringIO()
    written = [(a, t, repr(v).replace(".", "," if comma else ".")) for a, t, v in rows]
    csv.writer(file, delimiter=separator).writerows([("asset", "hours", "wear"), *written])
    expected = sorted((" ".join(a.split()), t, v) for a, t, v in rows)
    assert triples(read(file.getvalue().encode(encoding))) == expected
