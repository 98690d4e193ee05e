"""What do the exponential, Wiener and geometric models each make of the indicator?"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.models.vibration.picture import FAN_SHARES, Fan, IndicatorPicture
from wearline.models.wear.base import Forecast, Life, Limit, Lives, Status, WearFit, WearOptions
from wearline.models.wear.limits import NoTrend, forecast_without_fit
from wearline.models.wear.onset import find_onset
from wearline.models.wear.registry import restore_fit
from wearline.services.fits import fit_task, kind_limit, lives_digest
from wearline.services.forecasts import outlook
from wearline.services.lives import histories, kind_lives, kind_revision
from wearline.services.outlook import Outlook
from wearline.services.stress import planned_load
from wearline.services.vibration.snapshots import setting_of
from wearline.services.view import View

MODELS = {"exponential": "Exponential", "wiener": "Wiener", "gbm": "Geometric"}
_FEWEST_AFTER_ONSET = 8


def onset_of(life: Life) -> int | None:
    """The place of the reading after which the indicator rises, once it clearly does."""
    onset = find_onset(life.ages, life.levels)
    return onset.began if onset else None


def _prepared(life: Life, model: str, lift: float) -> Life:
    """From its onset: the quiet time before would drag a steady pace toward zero.

    The exponential model finds the onset itself.
    """
    if model == "exponential":
        return life
    first = max(min(onset_of(life) or 0, life.ages.size - _FEWEST_AFTER_ONSET), 0)
    return replace(life, ages=life.ages[first:], levels=life.levels[first:] + lift)


@dataclass(frozen=True)
class IndicatorFit:
    """A fit to the indicator plus `lift`, which answers in the indicator's own levels."""

    model: str
    fit: WearFit | None
    lift: float
    limit: Limit
    status: str = "ok"
    problem: str = ""

    def forecast(self, life: Life) -> Forecast:
        if self.fit is None:
            error = NoTrend() if self.status == "no_trend" else None
            return forecast_without_fit(life, self.limit, "up", error)
        return self.fit.forecast(_prepared(life, self.model, self.lift))

    def fan(self, life: Life, ahead: Floats) -> Floats:
        assert self.fit is not None
        seen = _prepared(life, self.model, self.lift)
        return self.fit.level_quantiles(seen, ahead, np.array(FAN_SHARES)) - self.lift


def fit_indicator(
    lives: Lives, limit: Limit, model: str, offset: float, fitter: Callable[..., dict] = fit_task
) -> IndicatorFit:
    """`offset` is the fusion's.

    The geometric model needs levels above 0, and the indicator starts there. That model gets the
    offset back, so that 0 means no vibration, or more where a reading would still lie below 1.
    """
    lift = 0.0
    if model == "gbm":
        lift = max(offset, 1 - min(float(life.levels.min()) for life in lives))
    done = fitter(
        [_prepared(life, model, lift) for life in lives],
        replace(limit, level=limit.level + lift),
        WearOptions(model, direction="up"),
    )
    if done["fit"]:
        return IndicatorFit(model, restore_fit(done["fit"]), lift, limit)
    return IndicatorFit(model, None, lift, limit, done["status"], done["problem"])


@dataclass(frozen=True)
class Comparison:
    """Outlooks by the model's label, from the last snapshot that was used."""

    outlooks: dict[str, Outlook]
    picture: IndicatorPicture


def shown_life(view: View, asset: str) -> tuple[Life, float] | None:
    """The asset's latest life that has readings, and when it started."""
    past = histories(view, view.plant.asset(asset).kind)[asset]
    read = [
        (life, s or 0.0) for life, s in zip(past.lives, past.starts, strict=True) if life.ages.size
    ]
    return read[-1] if read else None


def replay_start(view: View, asset: str) -> int:
    """How many snapshots lie in the first nine tenths of the way to the limit."""
    shown, limit = shown_life(view, asset), view.plant.kind_of(asset).limit
    assert shown is not None
    ages, past = shown[0].ages, shown[0].levels >= (np.inf if limit is None else limit)
    end = ages[past.argmax() if past.any() else -1]
    return int(np.searchsorted(ages - ages[0], 0.9 * (end - ages[0]), side="right"))


def compare(view: View, asset: str, used: int | None = None) -> Comparison:
    """With `used`, the models see only that many snapshots of this life."""
    kind_name = view.plant.asset(asset).kind or ""
    depends = (kind_revision(view, kind_name), planned_load.revision(view, kind_name))

    def compute(view: View, progress: Progress) -> Comparison:
        return _compare(view, asset, kind_name, used, progress)

    return view.slow(("vibration models", asset, used), depends, "Fitting three models", compute)


def _compare(
    view: View, asset: str, kind_name: str, used: int | None, progress: Progress
) -> Comparison:
    kind, shown = view.plant.kind(kind_name), shown_life(view, asset)
    if shown is None:
        raise WearlineError(f"{view.plant.label(asset)} has no snapshot up to this date.")
    (whole, start), scale, limit = shown, kind.scale, kind_limit(kind)
    life = whole
    if used is not None and used < whole.ages.size:
        life = Life(asset, whole.ages[: max(used, 1)], whole.levels[: max(used, 1)])
    lives = [life if other is whole else other for other in kind_lives(view, kind_name)]
    origin = scale.after(start, float(life.ages[-1]))
    base = outlook(view, asset)
    if life is not whole or base.origin != origin or base.status == "failed":
        base = replace(base, origin=origin, now=origin, age=float(life.ages[-1]))
        base = planned_load.unplanned(base)

    def stored_fit(*task: Any) -> dict:
        key = (f"vibration/{kind_name}", lives_digest(*task))
        if (done := view.store.result(*key)) is None:
            view.store.keep_result(*key, done := fit_task(*task))
        return done

    fusion = setting_of(view, kind_name).fusion
    outlooks, fits, offset = {}, {}, fusion.offset if fusion else 0.0
    for done, (model, label) in enumerate(MODELS.items() if limit else ()):
        assert limit is not None
        progress(done / len(MODELS))
        fitted = fit_indicator(lives, limit, model, offset, stored_fit)
        result = fitted.forecast(life)
        reason = "" if result.status is Status.OK else result.status.value.replace("_", " ")
        outlooks[label] = replace(
            base,
            basis="wear",
            status=result.status.value,
            reason=fitted.problem if fitted.status == "no_fit" else reason,
            lifetime=planned_load.like(base, result.lifetime),
        )
        if result.status is Status.OK:
            fits[label] = fitted

    medians = [outlooks[label].range[1] for label in fits]
    reach = min(1.3 * max(medians, default=0.0), 2.5 * min(medians, default=0.0), base.furthest)
    ahead = np.linspace(0, min(reach, 4 * float(life.ages[-1])), 60)
    fans = tuple(
        Fan(label, scale.after(origin, ahead), fitted.fan(life, planned_load.clock(base, ahead)))
        for label, fitted in fits.items()
        if ahead[-1] > 0
    )
    times = scale.after(start, whole.ages)
    began = onset_of(life)
    onset = None if began is None else float(times[began])
    picture = IndicatorPicture(
        scale, times, whole.levels, life.ages.size, kind.limit, onset, whole.failed, fans
    )
    return Comparison(outlooks, picture)
