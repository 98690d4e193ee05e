"""Numbers and names as they are written in sentences, tables and exported files."""

import math
from collections.abc import Sequence


def number(value: float | None, digits: int = 3) -> str:
    """`digits` significant figures, but every digit before the decimal point."""
    if value is None or math.isnan(value):
        return "unknown"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}".replace("-", "−")
    return f"{value + 0.0:.{digits}g}".replace("-", "−")


def quantity(value: float | None, unit: str, digits: int = 3) -> str:
    return f"{number(value, digits)} {unit}".strip()


def percent(probability: float) -> str:
    """A chance, which is rounded to neither 0 nor 100 % unless it is certain."""
    if 0 < probability < 0.001:
        return "< 0.1 %"
    if 0.995 <= probability < 1:
        return "> 99 %"
    return f"{100 * probability:.{1 if 0 < probability < 0.0095 else 0}f} %"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def count(amount: int, singular: str, plural: str = "") -> str:
    return f"{amount:,} {singular if amount == 1 else plural or singular + 's'}"


def listing(names: Sequence[str], most: int = 4) -> str:
    """`A, B and C`, or `A, B, C and 12 more`."""
    shown = list(names) if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def spreadsheet_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula. The reader drops it."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
