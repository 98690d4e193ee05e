"""Amounts of money as they are written in sentences and tables."""

from wearline.models.wording import quantity


def money(amount: float, currency: str) -> str:
    """`1.25M EUR`, `450k EUR` or `80 EUR`: three figures are all that a forecast cost has."""
    rounded = float(f"{amount:.3g}")
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(rounded) >= size:
            return f"{quantity(rounded / size, '')}{suffix} {currency}".strip()
    return quantity(round(rounded, 2), currency)
