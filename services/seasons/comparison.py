"""How do the seasons compare, what would standby change, and how long will the plant last?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from wearline.data.settings.seasons import Season
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.models.system.calendar import lay_out
from wearline.models.system.risk import PlantLife, plant_life
from wearline.models.system.system import Period, System
from wearline.models.timescale import FORECAST_YEARS, YEAR_DAYS
from wearline.services.seasons.risks import ComingSeason, Risks, WhatIf, season_risks
from wearline.services.seasons.setup import setup_revision
from wearline.services.view import View


@dataclass(frozen=True)
class Variant:
    """One way to run a season: the `next` of its name, and the season `after` that one.

    `lasting` is the plant's life if this demand held all year; None if it cannot be simulated.
    """

    standby: bool | None
    """None where the demand leaves no train spare."""
    as_set: bool
    idle: tuple[str, ...]
    """The trains on standby while none is down."""
    next: ComingSeason
    after: ComingSeason | None
    lasting: PlantLife | None


@dataclass(frozen=True)
class Comparison:
    """`life` is the time to the first shortfall on the real calendar."""

    variants: tuple[Variant, ...]
    life: PlantLife | None


def comparison(view: View) -> Comparison:
    def compute(view: View, progress: Progress) -> Comparison:
        risks = season_risks(view)
        system, demands = risks.setup.system, risks.setup.demands
        if system is None:
            return Comparison((), None)
        variants: list[Variant] = []
        for done, name in enumerate(demands):
            progress(done / (len(demands) + 1))
            variants += _variants(view, risks, system, name)
        spans = {name: (view.settings(Season)[name].span, demands[name]) for name in demands}
        life = _life(system, lay_out(spans, view.as_of, FORECAST_YEARS))
        return Comparison(tuple(sorted(variants, key=lambda one: one.next.start)), life)

    return view.slow("season comparison", setup_revision(view), "Comparing the seasons", compute)


def _variants(view: View, risks: Risks, system: System, name: str) -> Iterator[Variant]:
    demand = risks.setup.demands[name]
    for standby in (False, True) if system.spare(demand) else (None,):
        as_set = standby in (None, demand.standby)
        found = risks if as_set else season_risks(view, WhatIf(season=name, standby=standby))
        own = [i for i, one in enumerate(found.seasons) if one.name == name and not one.under_way]
        coming, *later = found.seasons[own[0] :]
        lasting = Period(name, 0.0, FORECAST_YEARS * YEAR_DAYS, coming.risk.period.demand)
        idle = tuple(system.trains)[demand.needs :] if standby else ()
        after = later[0] if later else None
        yield Variant(standby, as_set, idle, coming, after, _life(system, (lasting,)))


def _life(system: System, periods: tuple[Period, ...]) -> PlantLife | None:
    try:
        return plant_life(replace(system, periods=periods, memo={}))
    except WearlineError:
        return None
