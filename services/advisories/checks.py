"""The five checks. Each looks at the plant as it is, and knows nothing of earlier advisories."""

import logging
import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from wearline.data.settings.advisories import AdvisoryRules
from wearline.data.settings.health import HealthInputs, HealthScales, HealthThresholds
from wearline.data.store.records import EventType, Signal, SignalRole
from wearline.models.advisories import Cause, Sign, sign_of
from wearline.models.errors import WearlineError
from wearline.models.timescale import DATES, DAY, YEAR_DAYS
from wearline.models.wear.backtest import first_readings
from wearline.models.wording import listing, number, percent
from wearline.services.degradation import current_life, fit_of
from wearline.services.forecasts import (
    kind_outlooks,
    kind_outlooks_revision,
    outlooks,
    outlooks_revision,
)
from wearline.services.health.groups import PLANT
from wearline.services.health.latest import in_alarm, latest_indices
from wearline.services.lives import life_events
from wearline.services.outlook import Outlook
from wearline.services.planning.setup import next_windows
from wearline.services.seasons.setup import setup_revision
from wearline.services.stress.planned_load import unplanned
from wearline.services.view import View

log = logging.getLogger(__name__)

_SILENT_GAPS, _FEWEST_READINGS = 4, 6
_LOOK_BACK = 0.1
"""The earlier forecast does without the readings of this last share of the life so far."""
_NEAR_YEARS = 5


@dataclass(frozen=True)
class Finding:
    """`page` is set where the evidence is not on the cause's usual page.

    Among those of one cause, a higher `weight` is graver.
    """

    asset: str
    sign: Sign
    text: str
    page: str = ""
    weight: float = 0.0


@dataclass(frozen=True)
class Findings:
    """All that is not normal. A cause in `unchecked` could not be looked at."""

    by_key: dict[tuple[str, Cause], Finding]
    unchecked: frozenset[Cause]

    def sign(self, asset: str, cause: Cause) -> Sign:
        if found := self.by_key.get((asset, cause)):
            return found.sign
        return Sign.BETWEEN if cause in self.unchecked else Sign.NORMAL


def rules(view: View) -> AdvisoryRules:
    return view.setting(AdvisoryRules) or AdvisoryRules()


def findings_revision(view: View) -> Hashable:
    data = view.revision("readings", "events", HealthInputs, HealthScales, HealthThresholds)
    return outlooks_revision(view), setup_revision(view), data, rules(view), view.info.tolerance


def findings(view: View) -> Findings:
    def compute() -> Findings:
        found: dict[tuple[str, Cause], Finding] = {}
        unchecked = set()
        for cause, check in _CHECKS.items():
            try:
                found |= {(f.asset, cause): f for f in check(view) if f.sign is not Sign.NORMAL}
            except WearlineError as error:
                log.warning("The %s check could not be made: %s", cause, error)
                unchecked.add(cause)
        return Findings(found, frozenset(unchecked))

    return view.cached("findings", findings_revision(view), compute)


def _fault(view: View) -> Iterator[Finding]:
    indices = latest_indices(view)
    alarmed = in_alarm(view, indices)
    for asset, latest in indices.items():
        if asset == PLANT or (latest.in_alarm and asset not in alarmed):
            continue
        if latest.peak is None or (latest.stale and latest.alarm_since is None):
            yield Finding(asset, Sign.BETWEEN, "There is no recent health index.")
            continue
        levels = f"{number(latest.peak, 2)}; the fault threshold is {number(latest.fault, 2)}"
        if latest.alarm_since is not None:
            text = f"In alarm since {DATES.moment(latest.alarm_since)}: index {levels}."
            yield Finding(asset, Sign.ABNORMAL, text)
        elif sign_of(latest.peak, latest.fault) is not Sign.NORMAL:
            yield Finding(asset, Sign.BETWEEN, f"Out of alarm, but the index is still {levels}.")


def _of_forecasts(
    view: View, cause: Cause, check: Callable[[Outlook], Finding | None], depends: Hashable = None
) -> Iterator[Finding]:
    """Kept by kind, so that a new reading has only its own kind checked again."""

    def compute(kind: str | None) -> list[Finding]:
        found = filter(None, map(check, kind_outlooks(view, kind).values()))
        return [finding for finding in found if finding.sign is not Sign.NORMAL]

    for kind in dict.fromkeys(one.kind for one in outlooks(view).values()):
        read = kind_outlooks_revision(view, kind), rules(view), view.info.tolerance, depends
        yield from view.cached(("findings", cause, kind), read, partial(compute, kind))


def _risk(view: View) -> Iterator[Finding]:
    windows, ahead = next_windows(view), rules(view).look_ahead_days

    def check(one: Outlook) -> Finding | None:
        if one.over:
            text = f"{one.reason[:1].upper()}{one.reason[1:]}."
            return Finding(one.asset, Sign.ABNORMAL, text, "degradation", math.inf)
        if one.lifetime is None or (life := one.on_calendar(view.now)) is None:
            return None
        end = windows.get(one.asset, view.now + ahead * DAY)
        chance = float(life.lifetime.cdf((end - life.origin) / DAY))
        when = f"within {DATES.duration(ahead)}"
        if one.asset in windows:
            when = f"before the next maintenance window opens {DATES.at(end)}"
        text = f"{percent(chance)} chance of reaching its limit {when}."
        return Finding(one.asset, sign_of(chance, view.info.tolerance), text, weight=chance)

    return _of_forecasts(view, Cause.RISK, check, hash(tuple(windows.items())))


def _earlier(view: View) -> Iterator[Finding]:
    return _of_forecasts(view, Cause.EARLIER, lambda one: _moved_forecast(view, unplanned(one)))


def _moved_forecast(view: View, one: Outlook) -> Finding | None:
    """The earlier forecast is made again from the readings, not remembered. So a history that
    arrives in one file raises what it would have raised reading by reading."""
    near = _NEAR_YEARS * YEAR_DAYS if one.scale.dated else 2 * one.age
    if one.basis != "wear" or one.status != "ok" or not one.range[1] < one.elapsed + near:
        return None
    life, fitted = current_life(view, one.asset), fit_of(view, one.asset)
    kept = int(np.searchsorted(life.ages, life.ages[-1] * (1 - _LOOK_BACK), side="right"))
    if kept < 2 or fitted is None or fitted.fit is None:
        return None
    before = fitted.fit.forecast(first_readings(life, kept))
    if before.lifetime is None:
        return None
    since = float(life.ages[-1] - life.ages[kept - 1])
    was, now = float(before.lifetime.quantile(0.5)) - since, one.range[1]
    # Close to the limit a few days are a large share of what is left, and no news.
    lost = 1 - now / was if was - now > 0.02 * one.age else 0.0
    date = one.scale.moment(one.scale.after(one.origin, -since))
    text = (
        f"Now likely to reach its limit {one.time_text(now, preposition=True)}. "
        f"By the readings up to {date} it was {one.time_text(was)}."
    )
    return Finding(one.asset, sign_of(lost, rules(view).earlier_share), text)


def _overdue(view: View) -> Iterator[Finding]:
    def check(one: Outlook) -> Finding | None:
        if one.lifetime is None or one.last_reading is None or one.over or not one.elapsed:
            return None
        chance = float(one.lifetime.cdf(one.elapsed))
        text = (
            f"Last read {one.scale.at(one.last_reading)}; {percent(chance)} chance that it has "
            "passed its limit unseen."
        )
        return Finding(one.asset, sign_of(chance, view.info.tolerance), text)

    return _of_forecasts(view, Cause.OVERDUE, check)


def _silent(view: View) -> Iterator[Finding]:
    least, failed = rules(view).silent_days * DAY, outlooks(view)

    def lateness(signal: Signal) -> float:
        usual = (signal.last - signal.first) / (signal.count - 1)
        return (view.now - signal.last) / max(_SILENT_GAPS * usual, least)

    for asset in view.plant.assets:
        signals = view.signals(asset).values()
        late = {s: lateness(s) for s in signals if s.dated and s.count >= _FEWEST_READINGS}
        sign = sign_of(max(late.values(), default=0.0), 1.0)
        if sign is Sign.NORMAL or (asset in failed and failed[asset].status == "failed"):
            continue
        if _stood_still(view, asset, view.now - least):
            continue
        silent = [signal for signal in late if sign_of(late[signal], 1.0) is sign]
        names, last = listing([signal.name for signal in silent], 3), max(s.last for s in silent)
        dense = all(signal.role in (SignalRole.HEALTH, SignalRole.OPERATING) for signal in silent)
        text = f"No reading of {names} since {DATES.moment(last)}."
        yield Finding(asset, sign, text, "health" if dense else "")


def _stood_still(view: View, asset: str, since: float) -> bool:
    outages = (event for event in life_events(view, asset) if event.type is EventType.OUTAGE)
    return any(event.dated and (event.end is None or event.end > since) for event in outages)


_CHECKS = {
    Cause.FAULT: _fault,
    Cause.RISK: _risk,
    Cause.EARLIER: _earlier,
    Cause.OVERDUE: _overdue,
    Cause.SILENT: _silent,
}
