"""How long has this component left, beside other assets, other models and other assumptions?"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.models.wear.base import Limit, WearFit
from wearline.models.wear.first_passage import passage_methods
from wearline.models.wear.registry import MODELS
from wearline.models.wording import percent
from wearline.services.degradation import current_life, fit_of
from wearline.services.fits import kind_fit, kind_options
from wearline.services.forecasts import kind_outlooks_revision, outlook
from wearline.services.outlook import Outlook
from wearline.services.stress import planned_load
from wearline.services.view import View

LIMIT = "limit"


@dataclass(frozen=True)
class Knob:
    """A value that a slider may move: the limit, or one of the fit's parameters."""

    name: str
    meaning: str
    value: float
    low: float
    high: float


def _wear_fit(view: View, one: Outlook) -> WearFit | None:
    fitted = fit_of(view, one.asset) if one.basis == "wear" else None
    return fitted.fit if fitted else None


def knobs(view: View, one: Outlook) -> list[Knob]:
    fit = _wear_fit(view, one)
    if fit is None or one.status == "failed":
        return []
    found = []
    if one.limit is not None:
        reach = 0.6 * abs(one.limit - float(current_life(view, one.asset).levels[0])) or 1.0
        found.append(Knob(LIMIT, one.unit, one.limit, one.limit - reach, one.limit + reach))
    for p in fit.summary.parameters:
        low, high = sorted((0.5 * p.value, 1.5 * p.value))
        if p.low is not None and p.high is not None:
            low, high = max(p.low, low - abs(low) / 2), min(p.high, high + abs(high))
        if low < high and p.name != LIMIT:
            found.append(Knob(p.name, p.meaning, p.value, min(low, p.value), max(high, p.value)))
    return found


def what_if(view: View, one: Outlook, moved: Mapping[str, float]) -> Outlook:
    """The outlook with some `knobs` moved. Nothing is saved."""
    fit = _wear_fit(view, one)
    if fit is None or not moved:
        return one
    limit = fit.summary.limit
    if LIMIT in moved:
        limit = Limit(moved[LIMIT], limit.spread if limit else 0.0)
    if values := {name: value for name, value in moved.items() if name != LIMIT}:
        fit = fit.with_parameters(values)
    return _forecast_by(view, one, fit, limit)


def _forecast_by(view: View, one: Outlook, fit: WearFit, limit: Limit | None = None) -> Outlook:
    result = fit.forecast(current_life(view, one.asset), limit)
    return replace(
        one,
        status=result.status.value,
        reason=result.status.value.replace("_", " "),
        lifetime=planned_load.like(one, result.lifetime),
        limit=limit.level if limit else one.limit,
        limit_learned=one.limit_learned and limit in (None, fit.summary.limit),
    )


def by_age_alone(one: Outlook) -> Outlook | None:
    if one.by_age is None or one.basis == "assumed":
        return None
    return replace(one, status="ok", lifetime=one.by_age)


def by_each_model(view: View, asset: str) -> dict[str, Outlook]:
    """By label. A model that cannot be fitted has an outlook with no lifetime, and its reason."""

    def compute(view: View, progress: Progress) -> dict[str, Outlook]:
        one = outlook(view, asset)
        if one.kind is None or one.basis != "wear":
            raise WearlineError("Models can be compared only where there are wear readings.")
        own = replace(kind_options(view.plant.kind(one.kind)), shape=None, plain=False)
        choices = {model.label: replace(own, model=name) for name, model in MODELS.items()}
        choices["Textbook"] = replace(own, model="auto", plain=True)
        found = {}
        for done, (label, options) in enumerate(choices.items()):
            progress(done / len(choices))
            fitted = kind_fit(view, one.kind, options)
            if fitted.fit:
                found[label] = _forecast_by(view, one, fitted.fit)
            else:
                found[label] = replace(one, status="no_fit", reason=fitted.problem, lifetime=None)
        return found

    depends = kind_outlooks_revision(view, view.plant.asset(asset).kind)
    return view.slow(("each model", asset), depends, "Fitting the other models", compute)


def by_each_method(view: View, asset: str) -> dict[str, Outlook]:
    """The textbook forecast by closed form, by numerical propagation and by Monte Carlo."""

    def compute(view: View, _: Progress) -> dict[str, Outlook]:
        one = outlook(view, asset)
        methods = {}
        if one.kind is not None and one.basis == "wear":
            options = replace(kind_options(view.plant.kind(one.kind)), plain=True)
            if options.model not in ("gamma", "wiener", "gbm"):
                options = replace(options, model="auto")
            fit = kind_fit(view, one.kind, options).fit
            methods = passage_methods(fit, current_life(view, asset)) if fit else {}
        if not methods:
            raise WearlineError("The methods check a textbook forecast, and this asset has none.")
        return {
            name: replace(one, status="ok", lifetime=planned_load.like(one, life))
            for name, life in methods.items()
        }

    depends = kind_outlooks_revision(view, view.plant.asset(asset).kind)
    return view.slow(("each method", asset), depends, "Working out each method", compute)


def mean_text(one: Outlook) -> str:
    """The mean remaining life from the last reading, with its horizon where it needs one."""
    if one.lifetime is None or one.over:
        return ""
    mean = one.lifetime.mean()
    if mean < min(one.furthest, 100 * one.range[1]):
        return one.scale.duration(mean)
    horizon = one.furthest if np.isfinite(one.furthest) else 10 * one.age or 1.0
    return f"{one.scale.duration(one.lifetime.mean(horizon))}, up to {one.scale.duration(horizon)}"


def chance_before(one: Outlook, time: float) -> str:
    chance = one.chance_within(one.scale.since(one.origin, time) - one.elapsed)
    return one.reason if chance is None else percent(chance)


def time_at_risk(one: Outlook, risk: float) -> str:
    if one.lifetime is None or one.over:
        return one.reason
    if not 0 < risk < 1:
        raise WearlineError("The risk must lie above 0 and below 100 %.")
    return one.time_text(float(one.lifetime.quantile(risk)))
