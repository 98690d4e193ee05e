"""How has this component worn, and where is it heading?"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from wearline.data.settings.plant import Exclusions, Kind
from wearline.data.store.records import NO_READINGS, Readings
from wearline.models.errors import WearlineError
from wearline.models.wear.base import Life, WearFit, WearOptions
from wearline.models.wear.picture import FAN_PROBABILITIES, Trace, WearPicture
from wearline.models.wear.registry import MODELS
from wearline.services.editing import change
from wearline.services.fits import KindFit, has_wear_model, kind_fit
from wearline.services.forecasts import kind_outlooks_revision, outlook
from wearline.services.lives import History, histories, history, life_events
from wearline.services.outlook import Outlook
from wearline.services.states.outlooks import grade_axis
from wearline.services.stress import planned_load
from wearline.services.view import View

_MOST_POINTS, _MOST_SISTER_POINTS, _MOST_SISTERS = 2000, 200, 30
_DERIVED_TITLES = {
    "health": "Health index",
    "fusion": "Fused indicator",
    "vibration": "Vibration indicator",
}


def current_life(view: View, asset: str) -> Life:
    return histories(view, view.plant.asset(asset).kind)[asset].current


def fit_of(view: View, asset: str) -> KindFit | None:
    """None where the asset's kind has no wear signal."""
    name = view.plant.asset(asset).kind
    return kind_fit(view, name) if name and has_wear_model(view.plant.kind(name)) else None


def picture(view: View, asset: str, all_lives: bool = False) -> WearPicture | None:
    """None where the asset has never had a reading."""
    one = outlook(view, asset)
    depends = (kind_outlooks_revision(view, one.kind), one.range)
    return view.cached(("picture", asset, all_lives), depends, lambda: _draw(view, one, all_lives))


def _draw(view: View, one: Outlook, all_lives: bool) -> WearPicture | None:
    kind, scale = view.plant.kind_of(one.asset), one.scale
    grades, pasts = _drawn_histories(view, one.kind)
    past = pasts[one.asset]
    own = [
        (life, start) for life, start in zip(past.lives, past.starts, strict=True) if life.ages.size
    ]
    if not own:
        return None
    if past.current.ages.size and not all_lives:
        own = own[-1:]
    lives = [_trace(one, "Readings", life, start or 0.0, _MOST_POINTS) for life, start in own]
    others = [
        (view.plant.label(asset) + ("" if life is other.current else ", earlier life"), life)
        for asset, other in pasts.items()
        for life in other.lives
        if life.ages.size > 1 and life is not past.current
    ]
    sisters = [
        _trace(one, name, life, past.start or 0.0, _MOST_SISTER_POINTS)
        for name, life in others[:: 1 + len(others) // (_MOST_SISTERS + 1)]
    ]
    fitted = fit_of(view, one.asset)
    fan = _fan(one, fitted.fit, past.current) if fitted and fitted.fit else None
    first = float(lives[0].times[0])
    last = max(one.now, float(lives[-1].times[-1]), float(fan.times[-1]) if fan else first)

    flagged = np.array([r.age for r in one.remarks if r.what in ("spike", "drop-out")])
    flagged_levels = (
        np.interp(flagged, past.current.ages, past.current.levels) if flagged.size else flagged
    )
    stored = stored_readings(view, one.asset)
    excluded = stored[np.isin(stored.times, view.excluded(one.asset, kind.signal or ""))]
    events = [(e.time, e.type.capitalize(), e.note) for e in life_events(view, one.asset)]
    events += [
        (scale.after(past.start or 0.0, r.age), "Onset", r.text)
        for r in one.remarks
        if r.what == "onset"
    ]
    title = _DERIVED_TITLES.get(kind.source) or kind.signal or "Level"
    return WearPicture(
        scale=scale,
        axis_title=f"{title} ({kind.unit})" if kind.unit not in ("", title) else title,
        span=(min(first, own[0][1] or first) if len(own) < len(past.lives) else first, last),
        now=one.now,
        lives=tuple(lives),
        sisters=tuple(sisters),
        excluded=Trace("Excluded", excluded.times, excluded.values),
        flagged=Trace("Suspected spike", scale.after(past.start or 0.0, flagged), flagged_levels),
        fan=fan,
        limit=one.limit,
        limit_spread=kind.limit_spread,
        bands=_bands(kind, one),
        events=tuple(events),
        grades=grades,
    )


def _drawn_histories(
    view: View, kind_name: str | None
) -> tuple[tuple[str, ...], dict[str, History]]:
    """Grades are drawn by their position from best to failed, whatever their stored codes."""
    graded = kind_name and view.plant.kind(kind_name).model == "markov"
    if kind_name is None or not graded or not (axis := grade_axis(view, kind_name)):
        return (), histories(view, kind_name)
    grades, readings = axis
    assets = view.plant.of_kind(kind_name)
    return grades, {name: history(view, name, readings.get(name, NO_READINGS)) for name in assets}


def _trace(one: Outlook, name: str, life: Life, start: float, most: int) -> Trace:
    kept: slice | np.ndarray = slice(None)
    if life.ages.size > most:
        from tsdownsample import M4Downsampler

        kept = M4Downsampler().downsample(life.ages, life.levels.copy(), n_out=most)
    return Trace(name, one.scale.after(start, life.ages[kept]), life.levels[kept])


def _fan(one: Outlook, fit: WearFit, life: Life) -> Trace | None:
    if one.basis != "wear" or one.status != "ok":
        return None
    _, median, high = one.range
    reach = min(1.1 * high, 2.5 * median, one.furthest, 6 * max(one.age, one.elapsed) or np.inf)
    if not 0 < reach < np.inf:
        return None
    ahead = np.linspace(0, max(reach, min(one.elapsed, 3 * reach)), 50)
    levels = fit.level_quantiles(life, planned_load.clock(one, ahead), np.array(FAN_PROBABILITIES))
    return Trace("Forecast", one.scale.after(one.origin, ahead), levels)


def _bands(kind: Kind, one: Outlook) -> tuple[tuple[str, float, float], ...]:
    edges = [band.until for band in kind.bands if band.until is not None]
    if not edges:
        return ()
    falls = edges[0] > edges[-1] if len(edges) > 1 else (one.trend or 0) < 0
    best = np.inf if falls else -np.inf
    spans = pairwise([best, *edges, -best])
    return tuple((b.name, min(span), max(span)) for b, span in zip(kind.bands, spans, strict=True))


def residuals(view: View, asset: str, fit: WearFit) -> Trace:
    life = current_life(view, asset)
    ages, values = fit.residuals(life) if life.ages.size > 1 else (np.empty(0), np.empty(0))
    one = outlook(view, asset)
    start = one.scale.after(one.origin, -one.age)
    return _trace(one, "Residual", replace(life, ages=ages, levels=values), start, _MOST_POINTS)


def stored_readings(view: View, asset: str) -> Readings:
    """With the excluded ones. A derived signal has none."""
    kind = view.plant.kind_of(asset)
    signal = kind.signal if kind.source == "readings" else None
    return view.readings(asset, signal or "", with_excluded=True)


def reading_near(view: View, asset: str, time: float) -> tuple[float, float, bool]:
    """The time and value of the nearest stored reading, and whether it is excluded."""
    readings = stored_readings(view, asset)
    if not len(readings):
        raise WearlineError(
            "This signal is computed from others, so it has no readings to exclude."
        )
    found = readings[np.argmin(np.abs(readings.times - time))]
    excluded = view.excluded(asset, view.plant.kind_of(asset).signal or "")
    return float(found.times), float(found.values), found.times in excluded


def set_excluded(view: View, asset: str, time: float, excluded: bool) -> None:
    """The reading stays stored, and can be included again."""
    time, signal = reading_near(view, asset, time)[0], view.plant.kind_of(asset).signal or ""
    with view.write() as transaction:
        old = transaction.settings(Exclusions).get(asset) or Exclusions()
        times = set(old.times.get(signal, ())) - {time} | ({time} if excluded else set())
        transaction.save(asset, Exclusions(times=old.times | {signal: tuple(sorted(times))}))


def model_choices() -> dict[str, str]:
    return {name: model.label for name, model in MODELS.items()}


def override_model(view: View, kind_name: str, options: WearOptions, seen: str) -> None:
    model = MODELS.get(options.model)
    if model and options.shape and options.shape not in model.shapes:
        raise WearlineError(f"{model.label} has no {options.shape} shape. Choose Automatic.")
    view.plant.kind(kind_name)
    change(
        view, Kind, kind_name, seen, model=options.model, shape=options.shape, plain=options.plain
    )
