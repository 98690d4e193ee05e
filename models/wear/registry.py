"""Every wear model by name: the one place where a kind is fitted or a stored fit restored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.wear import auto, blend, exponential, limits, plain, selection, trajectory
from wearline.models.wear.base import PROCESSES, Life, Limit, Lives, WearFit, WearOptions
from wearline.models.wear.shapes import SHAPES

FIT_VERSION = 10
"""Raise it whenever stored fits must be redone."""

Fitter = Callable[[Lives, Limit | None, WearOptions, Progress], WearFit]


@dataclass(frozen=True)
class Model:
    """`label` names the model to users, and `shapes` are the ones that it takes."""

    label: str
    shapes: tuple[str, ...]
    fit: Fitter


def _fit_process(
    lives: Lives, limit: Limit | None, options: WearOptions, progress: Progress
) -> WearFit:
    if options.plain:
        return plain.fit_plain(lives, limit, options)
    fit = auto.fit_auto if options.model == "auto" else selection.fit_blend
    return fit(lives, limit, options, progress)


MODELS = {
    "auto": Model("Automatic", SHAPES, _fit_process),
    **{name: Model(label, SHAPES, _fit_process) for name, label in PROCESSES.items()},
    "exponential": Model(exponential.LABEL, (), exponential.fit_exponential),
    "trajectory": Model(trajectory.LABEL, (), trajectory.fit_trajectory),
}

_RESTORERS: dict[str, Callable[[Mapping[str, Any]], WearFit]] = {
    "plain": plain.restore_plain,
    "blend": blend.restore_blend,
    "exponential": exponential.restore_exponential,
    "trajectory": trajectory.restore_trajectory,
}


def fit_wear(
    lives: Lives,
    limit: Limit | None,
    options: WearOptions = WearOptions(),  # noqa: B008 (frozen, so safe to share)
    progress: Progress = no_progress,
) -> WearFit:
    """Fit one model to all `lives` of a kind. Without a `limit`, it is learned from failures.

    Raises `TooFewReadings` or `NoTrend` where the readings allow no fit, and `WearlineError`
    where the options do not suit them. `limits.forecast_without_fit` then gives the status.
    """
    model = MODELS.get(options.model)
    if model is None:
        raise WearlineError(f"There is no model {options.model}. Choose from {', '.join(MODELS)}.")
    if options.shape and options.shape not in model.shapes:
        offer = f"Choose from {', '.join(model.shapes)}" if model.shapes else "Leave it out"
        raise WearlineError(f"The {options.model} model has no shape {options.shape}. {offer}.")
    read = _in_order([life for life in lives if life.ages.size])
    if not read:
        raise limits.TooFewReadings("There are no readings to fit. Add some.")
    limit = limits.required(limit) if limit else limits.learn_limit(read)
    fit = model.fit(read, limit, options, progress)
    progress(1.0)
    return fit


def _in_order(lives: list[Life]) -> list[Life]:
    """A fixed order makes sums, and any subsample, independent of the order of a file's rows."""
    if len({life.asset for life in lives}) < len(lives):
        lives.sort(key=lambda life: (life.ages.size, life.ages[-1], np.ptp(life.levels)))
    return sorted(lives, key=attrgetter("asset"))


def restore_fit(data: Mapping[str, Any]) -> WearFit:
    """The fit that gave `data` through `to_json`, under the same `FIT_VERSION`."""
    restore = _RESTORERS.get(data.get("type", ""))
    if restore is None:
        raise WearlineError("This stored fit is of a type that Wearline does not know. Fit again.")
    return restore(data)
