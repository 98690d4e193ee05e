"""Waveforms as CSV or text: a block of numbers, perhaps under a title and a header.

These files come by the thousand, so the layout is read from the first lines alone and the
numbers are parsed in one call. An error says what is wrong without naming the file.
"""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from wearline.data.waveforms.waveform import Column, Waveform, rate_over, rises
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.timescale import DAY
from wearline.models.wording import count

_HEAD_BYTES = (2048, 65_536)
"""The layout is sought in the first of these that is mostly rows of numbers."""
_LONGEST_FOOTER = 5
_MOST_COLUMNS = 64
_SURELY_TIME = 50

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?|[-+]?(nan|inf)", re.I | re.A)
_DATA = re.compile(r'[\s",;]*[-+]?[.,]?\d', re.A)
_CLOCK = re.compile(r"(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)", re.A)
_STAMP = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[- ][A-Za-z]{3,9}[- ]\d{4})"
    r"([T ]+\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?(Z|[-+]\d\d:?\d\d)?)?",
    re.A,
)
_NO_SAMPLE = re.compile(r"#[a-z/0]+[!?]|#?n/a|null|none|bad|err(or)?|\?+", re.I)
_MANGLED = re.compile(r"[-+]?\d*[.,]\d\S*|[-+]?\d+[.,]\S+|-\d\S*", re.A)
_TITLE = re.compile(rf"{_STAMP.pattern}|[\d.,]+(k?hz|k?w|rpm|m?s|m?g)|\S+\.(csv|txt|dat)", re.I)
_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs\b)([^\d\n]{0,20})(\d+(?:\.\d+)?(?:e\+?\d+)?) ?(k?)",
    re.I,
)
_FRACTIONS = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6}


@dataclass(frozen=True)
class _Dialect:
    """A `separator` of None is any run of spaces and tabs."""

    separator: str | None
    decimal: str

    def cells(self, line: str) -> list[str]:
        return [cell.strip().strip('"') for cell in line.replace("−", "-").split(self.separator)]

    def pattern(self, line: str) -> str:
        """A letter a cell: a number, a date or time, or something else."""
        return "".join(
            "n" if _NUMBER.fullmatch(cell) else "t" if cell[:1].isdigit() else "-"
            for cell in self.cells(line)
        )


def read_text(data: bytes) -> Waveform:
    data = _as_utf8(data)
    for size in _HEAD_BYTES:
        head = data[:size].splitlines(keepends=True)
        if len(data) > size and len(head) > 1:
            head.pop()
        later = head[len(head) // 2 :]
        typical = [_decode(line) for line in later[:: 1 + len(later) // 8]]
        if len(typical) > 2 and all(map(_DATA.match, typical)):
            break
    typical = list(filter(_DATA.match, typical))
    if not typical:
        raise WearlineError("it holds no numbers")
    dialect = _dialect(typical, head)
    pattern = max((dialect.pattern(line) for line in typical[:2]), key=lambda p: p.count("n"))
    if "n" not in pattern:
        raise WearlineError("it holds no columns of numbers")
    skipped = next(i for i, line in enumerate(head) if dialect.pattern(_decode(line)) == pattern)
    while skipped and _is_damaged_row(dialect.cells(_decode(head[skipped - 1])), len(pattern)):
        skipped -= 1
    above = [text for line in head[:skipped] if (text := _decode(line)).strip()]
    body = _without_footer(data[sum(map(len, head[:skipped])) :])

    if len(pattern) > _MOST_COLUMNS:
        if b"\n" in body:
            raise WearlineError(f"it has over {_MOST_COLUMNS} columns; give a column a channel")
        body = b"\n".join(body.split(dialect.separator.encode() if dialect.separator else None))
        pattern, above = "n", []
    numeric = [index for index, letter in enumerate(pattern) if letter == "n"]
    values = _parse(body, dialect, len(pattern), numeric)
    if values is None:
        body = re.sub(rb"(?m)^[ \t]+(?=\r?$)", b"", body.replace("−".encode(), b"-"))
        values = _parse(body, dialect, len(pattern), numeric)
    if values is None:
        raise WearlineError(_first_bad_row(body, dialect, pattern, skipped))
    if values[0].size < 2:
        raise WearlineError("it holds fewer than two samples")
    names = _header(above, dialect, len(pattern))
    columns = [
        Column(names[index] or f"Column {index + 1}", index + 1, samples)
        for index, samples in zip(numeric, values, strict=True)
    ]
    return with_times(columns, "\n".join(above), body if "t" in pattern else b"")


def _as_utf8(data: bytes) -> bytes:
    if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        data = data.decode("utf-16", "replace").encode()
    elif data[1:9:2] == bytes(4):
        data = data.decode("utf-16-le", "replace").encode()
    elif data[0:8:2] == bytes(4):
        data = data.decode("utf-16-be", "replace").encode()
    if b"\0" in data:
        raise WearlineError("it is damaged, or is not a CSV, text, WAV or MAT file")
    data = data.removeprefix(codecs.BOM_UTF8)
    return data if b"\n" in data else data.replace(b"\r", b"\n")


def _decode(line: bytes) -> str:
    try:
        return line.decode().rstrip("\r\n")
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace").rstrip("\r\n")


def _dialect(lines: list[str], head: list[bytes]) -> _Dialect:
    text = "\n".join(lines)
    for separator in ";\t|":
        if separator in lines[0].strip():
            return _Dialect(separator, "," if "," in text else ".")
    if "," not in text:
        return _Dialect(None, ".")
    if '"' not in text and "." not in text:
        words, first = text.split(), _decode(head[0])
        # "0,05" and "-0,5" are no pairs of whole numbers, and nor is a pair under one name.
        one_name = "," not in first and not _DATA.match(first)
        comma = one_name or re.search(rb",0\d|-0,", b"".join(head)) or len(words) > len(lines)
        if comma and all(map(_NUMBER.fullmatch, words)):
            return _Dialect(None, ",")
    return _Dialect(",", "," if re.search(r'"-?\d+,\d+"', text) else ".")


def _is_damaged_row(cells: list[str], width: int) -> bool:
    """Whether a line above the first good row is samples but for one cell, and so no header."""
    numbers = list(filter(_NUMBER.fullmatch, cells))
    if not len(cells) == len(numbers) + 1 == width:
        return False
    if width > 2:
        return not "".join(numbers).isdigit()
    # With so few cells a title looks much the same, so the odd cell must itself look damaged.
    (odd,) = (cell for cell in cells if not _NUMBER.fullmatch(cell))
    if not odd:
        return width == 2 and not numbers[0].isdigit()
    return bool(_NO_SAMPLE.fullmatch(odd) or _MANGLED.fullmatch(odd)) and not _TITLE.fullmatch(odd)


def _without_footer(body: bytes) -> bytes:
    for _ in range(_LONGEST_FOOTER):
        body = body.rstrip(b"\r\n\x1a")
        start = body.rfind(b"\n") + 1
        if not re.match(rb'[\s",;]*$|[\s"]*(#|\*|end\b)', body[start:], re.I):
            break
        body = body[:start]
    return body


def _parse(body: bytes, dialect: _Dialect, width: int, numeric: list[int]) -> Floats | None:
    """None unless every row has a finite number in each of the `numeric` columns."""
    import pyarrow as pa

    if dialect.separator is None and (b" " in body or b"\t" in body):
        body = _single_spaced(body)
    try:
        table = _reader(dialect, width, tuple(numeric))(pa.BufferReader(body + b"\n"))
    except pa.ArrowInvalid:
        return None
    # Through DLPack, because `to_numpy` imports pandas.
    parts: list[Any] = [np.from_dlpack(part) for one in table.columns for part in one.chunks]
    values = np.concatenate(parts)
    return values.reshape(len(numeric), -1) if np.isfinite(values).all() else None


@lru_cache(maxsize=8)
def _reader(dialect: _Dialect, width: int, numeric: tuple[int, ...]) -> Callable[[Any], Any]:
    import pyarrow as pa
    from pyarrow import csv

    # Arming Ctrl-C starts a thread for every file, which costs as much as parsing a short one.
    pa.enable_signal_handlers(False)
    wanted = [str(index) for index in numeric]
    return partial(
        csv.read_csv,
        read_options=csv.ReadOptions(column_names=list(map(str, range(width))), use_threads=False),
        parse_options=csv.ParseOptions(delimiter=dialect.separator or " "),
        convert_options=csv.ConvertOptions(
            column_types=dict.fromkeys(wanted, pa.float64()),
            include_columns=wanted,
            decimal_point=dialect.decimal,
            null_values=[],
            true_values=[],
            false_values=[],
        ),
    )


def _single_spaced(body: bytes) -> bytes:
    """With one space between cells and none around them."""
    letters = np.frombuffer(b"\n" + body.replace(b"\t", b" ") + b"\n", np.uint8)
    space, blank = letters == 32, letters <= 32
    letters = letters[:-1][~(space[:-1] & blank[1:])]
    return letters[1:][(letters[1:] != 32) | (letters[:-1] != 10)].tobytes()


def _first_bad_row(body: bytes, dialect: _Dialect, pattern: str, skipped: int) -> str:
    for row, line in enumerate(body.splitlines(), skipped + 1):
        cells = dialect.cells(_decode(line))
        if not line:
            continue
        if len(cells) != len(pattern):
            return (
                f"row {row} has {count(len(cells), 'column')}, and the others have {len(pattern)}"
            )
        for position, (cell, letter) in enumerate(zip(cells, pattern, strict=True), 1):
            if letter == "n" and not (_NUMBER.fullmatch(cell) and cell[-1] not in "nNfF"):
                return f'row {row}, column {position}: "{cell[:20]}" is not a number'
    return "its numbers cannot be read"


def _header(above: list[str], dialect: _Dialect, width: int) -> list[str]:
    """The line above the numbers, or the one above that where this holds units."""
    rows = [dialect.cells(line.lstrip("#% ")) for line in above[-2:]]
    if not rows or len(rows[-1]) != width or (width == 1 and re.search(r"[:=]", above[-1])):
        return [""] * width
    units = [cell.strip("[]() ") for cell in rows[-1]]
    if len(rows) == 2 and len(rows[0]) == width and _are_units(units):
        return [f"{n} ({u})" if u else n for n, u in zip(rows[0], units, strict=True)]
    return ["" if _NUMBER.fullmatch(cell) else cell[:60] for cell in rows[-1]]


def _are_units(cells: list[str]) -> bool:
    return all(re.fullmatch(r"(m?s(ec)?|[uµμ]s|m?[gv]|\w+/s\S*|)", cell, re.I) for cell in cells)


def with_times(columns: list[Column], title: str = "", stamped_body: bytes = b"") -> Waveform:
    """Tell the columns that hold time from the channels, and read what they say."""
    rate = clock = None
    steps, times = columns[0].samples.size - 1, 0
    stamp = _STAMP.search(title)
    if len(columns) > 4 and _is_clock(*(column.samples[:8].tolist() for column in columns[:4])):
        ends = np.array([(column.samples[0], column.samples[-1]) for column in columns[:4]])
        clock, last = (np.array([3600, 60, 1, 1e-6]) @ ends).tolist()
        rate, times = rate_over(steps, (last - clock) % DAY), 4
    timing = set(range(times))
    for index, column in enumerate(columns):
        # A few samples can rise by chance, so a later column must also be long.
        plausible = index == len(timing) or steps >= _SURELY_TIME
        if index in timing or len(timing) == len(columns) - 1:
            continue
        if not (plausible and rises(column.samples)):
            continue
        span = float(column.samples[-1] - column.samples[0])
        unit = next((_FRACTIONS[w] for w in _words(column.name) if w in _FRACTIONS), 1.0)
        if span * unit < steps:
            rate = rate_over(steps, span * unit)
        if unit == 1 and 3e8 < column.samples[0] < 5e9:
            stamp = _STAMP.search(str(np.datetime64(int(column.samples[0]), "s")))
        timing.add(index)
    if stamped_body:
        first = _decode(stamped_body[:200].splitlines()[0])
        stamp = _STAMP.search(first) or stamp
        clocks = [_seconds(line) for line in (first, _decode(stamped_body.rsplit(b"\n", 1)[-1]))]
        if clocks[0] is not None and clocks[1] is not None:
            clock, rate = clocks[0], rate or rate_over(steps, (clocks[1] - clocks[0]) % DAY)
    if stated := _RATE.search(title):
        kilo = stated[3] or "khz" in stated[1].lower()
        rate = float(stated[2]) * (1000 if kilo else 1) or rate
    text = stamp[0] if stamp else ""
    if stamp and not stamp[2] and (apart := _CLOCK.search(first if stamped_body else title)):
        text += f" {apart[0]}"
    marked = (Column(c.name, c.position, c.samples, i in timing) for i, c in enumerate(columns))
    return Waveform(tuple(marked), rate, clock, text)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower())


def _seconds(line: str) -> float | None:
    found = _CLOCK.search(line if ";" in line or "\t" in line else line.replace(",", " "))
    if found is None:
        return None
    return 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3].replace(",", "."))


def _is_clock(*parts: list[float]) -> bool:
    """Whether four columns begin as hour, minute, second and microsecond would."""
    *slow, micros = parts
    whole = all(
        0 <= part[0] <= most and part[0] % 1 == 0 and len(set(part)) <= 2
        for part, most in zip(slow, (24, 59, 60), strict=True)
    )
    falls = sum(later < earlier for earlier, later in pairwise(micros))
    return whole and falls <= 1 and 0 <= min(micros) < max(micros) - 1 < 1e6
