"""What a user can tell the reader, and the error that asks for it."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal

from wearline.models.errors import WearlineError

Source = str | PathLike[str] | tuple[str, bytes]
"""A path, or an upload's name and content."""


@dataclass(frozen=True)
class ReadOptions:
    """What is None or empty is guessed. A column is given by header, or by number from 1.

    `asset_col` may join columns with commas. The empty text says that there is no such column.
    `wide` says what several value columns are, in a file with no asset column.
    """

    asset_col: str | None = None
    time_col: str | None = None
    value_cols: tuple[str, ...] = ()
    signal_col: str | None = None
    wide: Literal["assets", "signals"] | None = None
    day_first: bool | None = None
    timezone: str | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    encoding: str | None = None


GUESS = ReadOptions()


class NeedsOption(WearlineError):
    """The file can be read in several ways. `option` is the field that settles which.

    The remedy names command-line flags, so a page shows `cause` beside its own control.
    """

    def __init__(self, cause: str, remedy: str, option: str) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause = cause
        self.option = option
