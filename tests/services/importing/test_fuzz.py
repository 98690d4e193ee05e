"""Damaged files get a message, and never a crash or a value that is not finite."""

import io
import random
from datetime import datetime

import numpy as np
import pyarrow as pa
import xlsxwriter
from pyarrow import parquet

from wearline.models.errors import WearlineError
from wearline.services.importing.choices import Choices
from wearline.services.importing.storing import import_files

TEXTS = [
    b"asset,date,wear [mm]\nA,2024-01-15,1.5\nA,2024-02-20,2.5\nB,2024-01-15,1\nB,2024-03-01,2\n",
    b"Log\n\nunit;time;gen_temp;gear_temp\n1;13/01/2024 10:00;1,5;Bad\n1;13/01/2024 10:10;2;3\n",
    b"1 1 0.5\n1 2 0.7\n2 1 0.4\n2 2 0.9\n",
    b'unit,component,type,start,end,note\nT1,GEN,outage,2024-01-01,2024-01-02,"a, b"\n',
    b"pump\tyears\tstate\nP1\t0\tGood\nP1\t1\tBad\n",
    b"motor,2023,2024\nM1,1,2\nM2,3,4\n",
    b"asset,signal,date,time,value,unit\nA,x,2024-10-27,02:00,1,mm\nA,x,2024-10-27,02:00,2,mm\n",
    b"pump,year,month,day,hour,x\nA,2024,1,9,3,1\nA,2024,2,9,4,2\n",
    b"pump,run time,x\nA,0:00:00,1e308\nA,1500:30:00,-1e308\n",
    b"Time,T1.Oil,Time,T2.Oil\n2024-01-01,1,2024-01-03,3\n2024-01-02,2,45443,-9999\n",
    b",T01,T02\nTime,Oil,Oil\n2024 Q1,1,3\n2024-W22,2,4\n",
]
PIECES = [
    *(bytes([byte]) for byte in b',;\t"\n\r .-+:/#\x00\xff0e'),
    *(b"1e999", b"1e308", b"-1e308", b"9" * 25, b"nan", b"0000-00-00", b"24:00", b"Total", b"Z"),
    *(text.encode() for text in ("²", "٣", "\u2028", "\ufeff", "()", "[]", "May")),
]


def binaries():
    rows = [("A", datetime(2024, 1, 1), 1.5), ("A", datetime(2024, 2, 1), 2.5)]
    book, table = io.BytesIO(), io.BytesIO()
    options = {"default_date_format": "yyyy-mm-dd", "in_memory": True}
    with xlsxwriter.Workbook(book, options) as workbook:
        workbook.set_properties({"created": datetime(2024, 1, 1)})
        sheet = workbook.add_worksheet()
        for index, row in enumerate([("asset", "date", "x"), *rows]):
            sheet.write_row(index, 0, row)
    columns = dict(zip(("asset", "date", "x"), zip(*rows, strict=True), strict=True))
    parquet.write_table(pa.table(columns), table, compression=None, store_schema=False)
    return [book.getvalue(), table.getvalue()]


def damaged(rng, data, is_text):
    data = bytearray(data)
    for _ in range(rng.randint(1, 5)):
        at = rng.randrange(len(data) + 1)
        if is_text:
            data[at : at + rng.choice([0, 0, 1, 3, 12])] = rng.choice([b"", *PIECES])
        else:
            data[at : at + 1] = rng.randbytes(1)
    return bytes(data)


def survives(workspace, data, choices):
    """Whether the file was imported. It is undone again."""
    try:
        reports = import_files(workspace.view(), [("fuzz.csv", data)], choices)
    except WearlineError as error:
        assert len(str(error)) > 20
        return False
    for readings in workspace.store.readings(workspace.store.signals()):
        assert np.isfinite(readings.values).all() and (np.diff(readings.times) > 0).all()
    assert reports[0].sentence
    with workspace.view().write() as transaction:
        for entry in workspace.store.imports():
            transaction.undo_import(entry.id)
    return True


def test_numbers_near_the_largest_float_overflow_nothing(workspace):
    assert not survives(workspace, b"a,b\n1e308,-1e308\n-1e308,1e308\n", Choices(confirmed=True))


def test_damaged_files(workspace):
    rng, seeds = random.Random(1), [*TEXTS, *binaries()]
    outcomes = {
        survives(workspace, damaged(rng, seed, seed in TEXTS), Choices(confirmed=True))
        for seed in seeds * 15
    }
    assert outcomes == {True, False}
