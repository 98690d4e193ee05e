"""How many trains are available, as labelled bars."""

import numpy as np
from dash import html

from wearline.components.inert import Inert
from wearline.models.arrays import Floats
from wearline.models.wording import percent

_MOST_ROWS = 8
_VISIBLE = 5e-4


def ranges(available: Floats, needs: int) -> list[tuple[int, int]]:
    """The fewest and most trains of each row, from all trains down to none.

    The unlikely counts at either end share a row, and no row straddles `needs`.
    """
    most = available.size - 1
    high, low = np.flatnonzero(available >= min(_VISIBLE, available.max()))[[-1, 0]].tolist()
    step = (high - low) // _MOST_ROWS + 1
    inside = (start for start in range(low, high + 2) if (start - needs) % step == 0)
    starts = sorted({0, needs, *inside} - {most + 1}, reverse=True)
    return [(start, above - 1) for start, above in zip(starts, [most + 1, *starts], strict=False)]


def availability_bars(available: Floats, needs: int) -> html.Div:
    """`available[j]` is the chance of j trains. Counts below `needs` are hatched."""
    cells = []
    for fewest, most in ranges(available, needs):
        chance, short = min(float(available[fewest : most + 1].sum()), 1.0), most < needs
        name = f"{most:,}" if fewest == most else f"{fewest:,}–{most:,}"
        cells += [
            html.Span(name + ", too few" * short),
            html.Div(className="share" + " short" * short, style={"--share": f"{chance:.1%}"}),
            html.Span(percent(chance) if chance else "< 0.1 %"),
        ]
    return html.Div(Inert(cells), className="shares")
