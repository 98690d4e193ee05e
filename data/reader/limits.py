"""How large a file may be. Each is checked before the memory for it is taken."""

from wearline.models.errors import WearlineError

MEGABYTE = 1_000_000
FILE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
ROWS = 20_000_000
COLUMNS = 10_000
CELLS = 150_000_000
WORKBOOK_CELLS = 20_000_000
"""Lower than `CELLS`, since each cell of a workbook becomes a Python object."""

_REMEDY = "Split it into several files, such as one a year."


def check_size(name: str, size: int) -> None:
    if size > FILE_BYTES:
        raise WearlineError(f"{name} is larger than {FILE_BYTES / MEGABYTE:,.0f} MB. {_REMEDY}")


def check_unpacked(name: str, size: int) -> None:
    if size > UNPACKED_BYTES:
        most = f"{UNPACKED_BYTES / MEGABYTE:,.0f} MB"
        raise WearlineError(f"{name} unpacks to more than {most}. {_REMEDY}")


def check_shape(name: str, rows: int, columns: int, workbook: bool = False) -> None:
    cells = WORKBOOK_CELLS if workbook else CELLS
    for size, most, what in (
        (rows, ROWS, "rows"),
        (columns, COLUMNS, "columns"),
        (rows * columns, cells, "cells"),
    ):
        if size > most:
            raise WearlineError(f"{name} has more than {most:,} {what}. {_REMEDY}")
