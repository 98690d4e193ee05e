"""What the report is made of. All text is plain: the template escapes it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from wearline.services.report.charts import Chart


@dataclass(frozen=True)
class Table:
    """`numbers` are the positions of the columns that align to the right, and `stressed` is
    that of a row in bold."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Collection[int] = ()
    stressed: int | None = None


@dataclass(frozen=True)
class KeyFigure:
    value: str
    meaning: str


@dataclass(frozen=True)
class Section:
    """A text among the `parts` is a paragraph; `notes` follow in small print."""

    title: str
    parts: Sequence[str | Table | Chart]
    notes: Sequence[str] = ()

    @property
    def short(self) -> bool:
        """Whether it can be kept together on one page."""
        return sum(len(part.rows) for part in self.parts if isinstance(part, Table)) <= 16
