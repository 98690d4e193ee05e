"""How has an asset's forecast moved with each reading?"""

import numpy as np

from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.models.wear.backtest import end_of_life, first_readings
from wearline.models.wear.base import Life, Status, WearFit
from wearline.models.wear.hindsight import ForecastHistory
from wearline.models.wear.registry import fit_wear
from wearline.services.fits import has_wear_model, kind_fit, kind_limit, kind_options
from wearline.services.lives import histories, kind_lives, kind_revision
from wearline.services.view import Pending, View

_MOST_FORECASTS, _MOST_REFITS = 40, 10
_ENOUGH_OTHERS = 3
"""With fewer other lives, today's fit is mostly this life's own future."""


def forecast_history(view: View, asset: str) -> ForecastHistory | None:
    """For the current life; None where it has no wear forecast. Never raises `Pending`."""
    kind_name, kind = view.plant.asset(asset).kind, view.plant.kind_of(asset)
    if kind_name is None or not has_wear_model(kind):
        return None
    try:
        return view.slow(
            ("forecast history", asset),
            kind_revision(view, kind_name),
            "Replaying the forecasts",
            lambda view, progress: _replay(view, kind_name, asset, progress),
        )
    except Pending:
        return ForecastHistory(kind.scale, np.empty(0), np.empty((3, 0)), pending=True)


def _replay(view: View, kind_name: str, asset: str, progress: Progress) -> ForecastHistory | None:
    kind, past = view.plant.kind(kind_name), histories(view, kind_name)[asset]
    life, start = past.current, past.start or 0.0
    fit = kind_fit(view, kind_name).fit if life.ages.size else None
    if fit is None:
        return None
    others = [
        other
        for other in kind_lives(view, kind_name)
        if not (other.asset == asset and np.array_equal(other.ages, life.ages))
    ]
    refitted = sum(other.ages.size > 1 for other in others) < _ENOUGH_OTHERS
    end = end_of_life(life, kind_limit(kind), fit.summary.direction)
    usable = life.ages.size if end is None else int(np.searchsorted(life.ages, end))
    most = _MOST_REFITS if refitted else _MOST_FORECASTS
    counts = np.unique(np.linspace(usable, 1, min(usable, most)).round().astype(int))

    ages, ends = [], []
    for done, count in enumerate(counts):
        progress(done / counts.size)
        known = first_readings(life, count)
        try:
            if refitted and count < life.ages.size:
                then = fit_wear([*others, known], kind_limit(kind), kind_options(kind))
            else:
                then = fit
            ends.append(_ends(then, known))
        except WearlineError:
            continue
        ages.append(known.ages[-1])
    return ForecastHistory(
        kind.scale,
        kind.scale.after(start, np.array(ages)),
        kind.scale.after(start, np.reshape(ends, (-1, 3)).T),
        None if end is None else kind.scale.after(start, end),
        refitted,
    )


def _ends(fit: WearFit, life: Life) -> np.ndarray:
    """The ages by which the life ends with a chance of 5, 50 and 95 %."""
    forecast = fit.forecast(life)
    if forecast.lifetime is None or forecast.status is not Status.OK:
        raise WearlineError("There was no forecast at this reading.")
    return life.ages[-1] + forecast.lifetime.quantile([0.05, 0.5, 0.95])
