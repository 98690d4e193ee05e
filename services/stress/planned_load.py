"""How does a planned temperature, voltage or load move a kind's forecasts?"""

from collections.abc import Hashable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from wearline.data.settings.seasons import Season
from wearline.data.settings.stress import Load, Stress
from wearline.models.arrays import Floats
from wearline.models.lifetime import Lifetime
from wearline.models.stress.laws import Conditions, StressLaw
from wearline.models.stress.pace import Pace, PacedLife
from wearline.models.wording import listing, number
from wearline.services.outlook import Outlook
from wearline.services.view import View

_CYCLE_DAYS = 1461
"""Four years, after which the calendar repeats."""
_MOST_FACTOR = 1e6


def revision(view: View, kind_name: str | None) -> Hashable:
    setting = view.setting(Stress, kind_name or "")
    return setting and (setting.model_dump_json(), view.revision(Season))


def apply(view: View, kind_name: str | None, found: dict[str, Outlook]) -> dict[str, Outlook]:
    """The kind's outlooks under its saved plan."""
    setting = view.setting(Stress, kind_name or "")
    return under_plan(view, setting, found) if setting else found


def under_plan(view: View, setting: Stress, found: dict[str, Outlook]) -> dict[str, Outlook]:
    """Outlooks under `setting`, in place of any plan that they are under already."""
    factors, days = _daily_pace(view, setting)
    change = describe(view, setting)
    planned = {}
    for asset, one in found.items():
        planned[asset] = one = unplanned(one)
        if set(factors) != {1.0} and (asset in setting.assets or not setting.assets):
            planned[asset] = _paced(one, factors, days, change)
    return planned


def unplanned(one: Outlook) -> Outlook:
    """The outlook at the present load."""
    lives: dict[str, Any] = {
        name: life.base
        for name in ("lifetime", "by_age", "new_life")
        if isinstance(life := getattr(one, name), PacedLife)
    }
    return replace(one, what_if="", **lives) if lives else one


def _pace_of(one: Outlook) -> Pace | None:
    lives = (one.lifetime, one.by_age)
    return next((life.pace for life in lives if isinstance(life, PacedLife)), None)


def like(one: Outlook, other: Lifetime | None) -> Lifetime | None:
    """Another forecast of the same asset, under the same plan as `one`."""
    pace = _pace_of(one)
    return PacedLife(other, pace) if pace and other else other


def clock(one: Outlook, ahead: Floats) -> Floats:
    """How far the wear model must look ahead to give the level at `ahead` under the plan."""
    pace = _pace_of(one)
    return pace.clock(ahead) if pace else ahead


def acceleration(setting: Stress, load: Load) -> float:
    """How many times faster wear runs under `load` than at present."""
    law = StressLaw(setting.b, setting.n, setting.v0, setting.halving)
    factor = law.acceleration(Conditions(**dict(load)), Conditions(**dict(setting.present)))
    return 0.0 if factor < 1 / _MOST_FACTOR else min(factor, _MOST_FACTOR)


def load_in(setting: Stress, season: str) -> Load:
    own = setting.seasons.get(season, Load())
    return setting.planned.changed(**own.model_dump(exclude_none=True))


def describe(view: View, setting: Stress) -> str:
    """Such as `10 °C cooler` or `5 % less voltage in Summer`; empty where nothing changes."""
    always = _difference(setting, setting.planned)
    parts = [
        f"{_difference(setting, load_in(setting, name)) or 'no change'} in {name}"
        for name in _seasons(view, setting)
        if _difference(setting, load_in(setting, name)) != always
    ]
    if always:
        parts.append(f"{always} otherwise" if parts else always)
    text = listing(parts, 5)
    return text[:1].upper() + text[1:]


def _difference(setting: Stress, load: Load) -> str:
    present, parts = setting.present, []
    if load.temperature is not None and (rise := load.temperature - (present.temperature or 0)):
        parts.append(f"{number(abs(rise))} °C {'hotter' if rise > 0 else 'cooler'}")
    if load.stress is not None and (share := load.stress / (present.stress or 1) - 1):
        word = "more" if share > 0 else "less"
        parts.append(f"{number(100 * abs(share), 2)} % {word} {setting.stress_name}")
    return " with ".join(parts)


def _seasons(view: View, setting: Stress) -> dict[str, Season]:
    """Those with a load of their own. One that was removed since is passed over."""
    return {name: one for name, one in view.settings(Season).items() if name in setting.seasons}


def _daily_pace(view: View, setting: Stress) -> tuple[tuple[float, ...], tuple[int, ...]]:
    """Factors from the as-of date on, and the days that each lasts."""
    daily = np.full(_CYCLE_DAYS, acceleration(setting, setting.planned))
    for name, season in _seasons(view, setting).items():
        factor = acceleration(setting, load_in(setting, name))
        for year in range(view.as_of.year - 1, view.as_of.year + 5):
            first, last = ((day - view.as_of).days for day in season.span.dates(year))
            daily[max(first, 0) : max(last + 1, 0)] = factor
    factors, days = zip(*((f, len(list(run))) for f, run in groupby(daily.tolist())), strict=True)
    return factors, days


def _paced(one: Outlook, factors: tuple[float, ...], days: tuple[int, ...], change: str) -> Outlook:
    steady = Pace((Pace(factors, days).mean,))
    pace = replace(steady, start=one.elapsed)
    if one.units_per_day is not None:
        pace = Pace(factors, tuple(n * one.units_per_day for n in days), one.elapsed)
    after = replace(
        one,
        lifetime=one.lifetime if one.over else one.lifetime and PacedLife(one.lifetime, pace),
        by_age=one.by_age and PacedLife(one.by_age, pace),
        # A new life may start in any season, so it runs at the year's mean pace.
        new_life=one.new_life and PacedLife(one.new_life, steady),
    )
    if one.lifetime is None or one.over:
        return after
    what = "date" if one.scale.dated else "end of life"
    if one.likely_text == after.likely_text:
        sentence = f"{change} leaves the {what} at {one.likely_text}."
    else:
        sentence = f"{change} moves the {what} from {one.likely_text} to {after.likely_text}."
    return replace(after, what_if=sentence)
