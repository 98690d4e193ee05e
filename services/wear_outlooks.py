"""Outlooks of a kind whose lives end when a wear signal reaches a limit."""

from dataclasses import replace

import numpy as np

from wearline.data.settings.plant import Kind
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.models.wear.base import Forecast, Life, Status
from wearline.models.wear.limits import direction_of
from wearline.services.fits import KindFit, kind_fit, kind_limit
from wearline.services.lives import histories, kind_lives
from wearline.services.outlook import NO_FIT, Outlook
from wearline.services.view import View

_DEFAULT_BANDS = ((0.5, "Good"), (0.8, "Worn"), (np.inf, "Near limit"))


def forecast(
    view: View, kind_name: str, bare: dict[str, Outlook], progress: Progress
) -> dict[str, Outlook]:
    kind, lives = view.plant.kind(kind_name), kind_lives(view, kind_name)
    if not lives:
        return {asset: replace(one, limit=kind.limit) for asset, one in bare.items()}
    fitted = kind_fit(view, kind_name, progress=progress)
    fit = fitted.fit
    limit = fit.summary.limit.level if fit and fit.summary.limit else kind.limit
    new_level = float(np.median([life.levels[0] for life in lives]))
    direction = direction_of(lives, kind_limit(kind), kind.direction)
    sign = 1 if direction == "up" else -1
    try:
        new_life = fit.new_life() if fit else None
    except WearlineError as error:
        fitted, new_life = KindFit(None, str(error), "no_fit"), None

    found = {}
    for asset, past in histories(view, kind_name).items():
        one = replace(bare[asset], limit=limit, limit_learned=kind.limit is None, new_life=new_life)
        if past.current.ages.size:
            one = _with_forecast(one, past.current, fitted, sign)
            assert one.level is not None
            used = None
            if limit is not None and sign * (limit - new_level) > 0:
                used = (one.level - new_level) / (limit - new_level)
            one = replace(one, used=used, band=_band(kind, one, used, sign))
        found[asset] = one
    return found


def _with_forecast(one: Outlook, life: Life, fitted: KindFit, sign: int) -> Outlook:
    beyond = sign * (life.levels - one.limit) >= 0 if one.limit is not None else np.zeros(1, bool)
    if fitted.fit is not None:
        result = fitted.fit.forecast(life)
    elif beyond[-1]:
        result = Forecast(Status.PAST_LIMIT, Reached(), float(life.levels[-1]))
    else:
        notes = (*one.notes, fitted.problem)
        if one.limit is None:
            return replace(one, status="no_limit", reason="no limit is set", notes=notes)
        if fitted.status != "no_fit":
            reason = fitted.status.replace("_", " ")
            return replace(one, status=fitted.status, reason=reason, notes=notes)
        return replace(one, status="no_fit", reason=NO_FIT, notes=notes)

    reason = "" if result.status is Status.OK else result.status.value.replace("_", " ")
    if result.status is Status.PAST_LIMIT:
        within = np.flatnonzero(~beyond)
        since = life.ages[min(within[-1] + 1, life.ages.size - 1) if within.size else 0]
        reason += " since " if one.scale.dated else " since age "
        reason += one.scale.moment(one.scale.after(one.origin, since - one.age))
    return replace(
        one,
        basis="wear",
        status=result.status.value,
        reason=reason,
        lifetime=result.lifetime,
        level=result.level,
        trend=result.trend,
        remarks=result.remarks,
    )


def _band(kind: Kind, one: Outlook, used: float | None, sign: int) -> str:
    assert one.level is not None
    for band in kind.bands:
        if band.until is None or sign * (one.level - band.until) < 0:
            return band.name
    if one.status == "past_limit":
        return "Past limit"
    return "" if used is None else next(name for share, name in _DEFAULT_BANDS if used < share)
