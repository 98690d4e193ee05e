"""What is the chance of a shortfall in each coming season, as things are or in a what-if?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import chain
from typing import Any

import numpy as np

from wearline.data.settings.seasons import Season
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.models.system.importance import rank_events
from wearline.models.system.risk import assess
from wearline.models.system.system import Assessment, Demand, Outage, Renewal, SeasonRisk, System
from wearline.models.system.tree import TreeTooLarge
from wearline.models.wording import count, listing, number, percent
from wearline.services.seasons.causes import Causes, SeasonTree, asset_of, node_label
from wearline.services.seasons.setup import Setup, setup, setup_revision
from wearline.services.view import View

_COMMON_NAMES = ("winter", "spring", "summer", "autumn")
_JUMP, _LARGE = 5, 0.1
_TITLE = "Assessing the seasons"


@dataclass(frozen=True)
class WhatIf:
    """On `day` (by default the as-of date) the components in `renew` become new, and the trains
    in `out` stop until the day before `back` (by default for good). Every season named `season`
    needs `needs` trains, with the others on `standby` or not; None leaves either as it is."""

    renew: tuple[str, ...] = ()
    out: tuple[str, ...] = ()
    day: date | None = None
    back: date | None = None
    season: str | None = None
    needs: int | None = None
    standby: bool | None = None


@dataclass(frozen=True, eq=False)
class ComingSeason:
    """`start` is the as-of date for a season under way; `end` is its last day.

    `title` reads "Winter 2026/27", `when` "next winter" and `needs` "3 of 6 trains". It is
    `unknown` where nothing that the plant needs has a forecast.
    """

    name: str
    title: str
    when: str
    start: date
    end: date
    under_way: bool
    needs: str
    risk: SeasonRisk
    unknown: bool = False

    @property
    def demand(self) -> str:
        demand = self.risk.period.demand
        spare = demand.needs is not None and demand.needs < self.risk.available.size - 1
        return self.needs + (", rest on standby" if demand.standby and spare else "")

    @property
    def key(self) -> str:
        """Names it in a URL."""
        return self.end.isoformat()

    @property
    def p_shortfall(self) -> float:
        return self.risk.p_shortfall

    @property
    def chance(self) -> str:
        return "unknown" if self.unknown else chance_text(self.p_shortfall, self.risk.error)

    @property
    def precise_chance(self) -> str:
        return "unknown" if self.unknown else precise_text(self.p_shortfall, self.risk.error)

    def to_json(self) -> dict[str, Any]:
        dates = {"start": self.start.isoformat(), "end": self.end.isoformat()}
        chance = None if self.unknown else self.p_shortfall
        return {"name": self.name, **dates, "p_shortfall": chance}


@dataclass(frozen=True, eq=False)
class Risks:
    """`seasons` is empty where none is set up. `caveats` belong beside any figure from it."""

    setup: Setup
    seasons: tuple[ComingSeason, ...] = ()
    method: str = ""
    caveats: tuple[str, ...] = ()
    resolution: float = 0.0
    """The least chance that a component's loss can show: one history, or 0 where exact."""

    @property
    def nearest(self) -> ComingSeason:
        """The riskiest of the season under way and the next one of each name."""
        coming = {one.name: one for one in reversed(self.seasons) if not one.under_way}
        soon = (one for one in self.seasons if one.under_way or one is coming[one.name])
        # Of equal risks the coming one leads, unless the plant is sure to fall short before it.
        return max(soon, key=lambda one: (one.p_shortfall, one.under_way == (one.p_shortfall == 1)))

    def season(self, key: str | None = None) -> ComingSeason:
        """By its key. Otherwise the `nearest`, unless a later risk is large and dwarfs it."""
        nearest = self.nearest
        looming = max(_JUMP * nearest.p_shortfall, _LARGE)
        named = (one for one in self.seasons if one.key == key)
        later = (one for one in self.seasons if one.p_shortfall > looming and one.end > nearest.end)
        return next(chain(named, later), nearest)


@dataclass(frozen=True, eq=False)
class Headline:
    """`causes` are labels with their criticality, largest first; `asset` is the first's asset."""

    season: ComingSeason
    sentence: str
    causes: tuple[tuple[str, float], ...]
    asset: str | None
    caveats: tuple[str, ...]
    certain: tuple[str, ...] = ()
    """The labels of the causes that are sure to occur."""


def season_risks(view: View, what_if: WhatIf | None = None) -> Risks:
    def compute(view: View, progress: Progress) -> Risks:
        found = setup(view)
        if found.system is None:
            return Risks(found)
        system = changed(found.system, found.as_of, what_if) if what_if else found.system
        assessment = assess(system, progress=progress)
        seasons = coming_seasons(view, system, assessment.seasons)
        resolution = 0.0 if assessment.method == "diagram" else 1 / assessment.histories
        return Risks(found, seasons, _method(assessment), _caveats(view, found, system), resolution)

    return view.slow(("season risks", what_if), setup_revision(view), _TITLE, compute)


def headline(view: View, key: str | None = None) -> Headline | None:
    """Of `Risks.season(key)`; None where no season is set up."""

    def compute(view: View, progress: Progress) -> Headline | None:
        risks = season_risks(view)
        return _headline(view, risks, risks.season(key)) if risks.seasons else None

    return view.slow(("season headline", key), setup_revision(view), _TITLE, compute)


def season_causes(view: View, key: str | None, root: str | None = None) -> Causes:
    def compute(view: View, progress: Progress) -> Causes:
        return season_tree(season_risks(view), key).causes(root)

    title = "Ranking the causes"
    return view.slow(("season causes", key, root), setup_revision(view), title, compute)


def season_tree(risks: Risks, key: str | None) -> SeasonTree:
    if risks.setup.system is None:
        raise WearlineError("No season is set up.")
    return SeasonTree(risks.setup.system, risks.season(key).risk)


def changed(system: System, as_of: date, what_if: WhatIf) -> System:
    start = float(((what_if.day or as_of) - as_of).days)
    end = float((what_if.back - as_of).days) if what_if.back else np.inf
    if start < 0:
        raise WearlineError("A what-if cannot start before the as-of date. Choose a later day.")

    def demand(name: str, old: Demand) -> Demand:
        if name == what_if.season and what_if.needs is not None:
            old = replace(old, needs=what_if.needs, tree=None)
        if name == what_if.season and what_if.standby is not None and old.tree is None:
            old = replace(old, standby=what_if.standby)
        return old

    return replace(
        system,
        periods=tuple(replace(one, demand=demand(one.name, one.demand)) for one in system.periods),
        outages=(*system.outages, *(Outage(train, start, end) for train in what_if.out)),
        renewals=(*system.renewals, *(Renewal(name, start) for name in what_if.renew)),
    )


def chance_text(probability: float, error: float = 0.0) -> str:
    """A simulated chance is never called 0 %, only less than the simulation can show."""
    if error and probability == 0:
        return percent(3 * error) if 3 * error < 0.001 else f"< {percent(3 * error)}"
    return percent(probability)


def precise_text(probability: float, error: float = 0.0) -> str:
    """As `chance_text`, but a small chance that is exact keeps two digits."""
    if 0 < probability < 0.001 and not error:
        return f"{number(100 * probability, 2)} %"
    return chance_text(probability, error)


def coming_seasons(
    view: View, system: System, risks: Sequence[SeasonRisk]
) -> tuple[ComingSeason, ...]:
    """Gives the models' results their dates and names."""
    seasons: list[ComingSeason] = []
    blind = all(one.lifetime is None for one in system.components)
    for risk in risks:
        period, setting = risk.period, view.settings(Season)[risk.period.name]
        start = view.as_of + timedelta(period.start)
        end = view.as_of + timedelta(period.end - 1)
        spans = (setting.span.dates(year) for year in (end.year - 1, end.year))
        first = next(first for first, last in spans if last == end)
        under_way = first <= view.as_of
        title = f"{period.name} {first.year}" + (f"/{end:%y}" if end.year > first.year else "")
        when = f"in {title}"
        is_next = all(one.under_way for one in seasons if one.name == period.name)
        if period.name.lower() in _COMMON_NAMES and is_next:
            when = f"{'in the rest of this' if under_way else 'next'} {period.name.lower()}"
        needs = _needs_text(system, period.demand, setting.tree)
        unknown = blind and not risk.p_shortfall
        seasons.append(
            ComingSeason(period.name, title, when, start, end, under_way, needs, risk, unknown)
        )
    return tuple(seasons)


def _needs_text(system: System, demand: Demand, tree_name: str | None) -> str:
    if demand.tree:
        return f'fault tree "{tree_name}" to hold'
    trains, spare = len(system.trains), system.spare(demand)
    if not spare:
        return f"all {trains:,} trains" if trains > 1 else "its one train"
    return f"{trains - spare:,} of {count(trains, 'train')}"


def _headline(view: View, risks: Risks, season: ComingSeason) -> Headline:
    try:
        found = season_tree(risks, season.key)
        ranked = [one for one in rank_events(found.diagram, found.p).events if one.probability]
    except TreeTooLarge:
        ranked = []
    ranked = ranked if season.p_shortfall else []
    causes = [(node_label(view.plant, found.tree, one.event), one.criticality) for one in ranked]
    certain = [name for (name, _), one in zip(causes, ranked, strict=True) if one.probability == 1]
    shares = [share for _, share in causes] + [0.0, 0.0]
    # A cause must not lead by the luck of a few simulated histories.
    noise = 2 * (risks.resolution * abs(shares[0]) / season.p_shortfall) ** 0.5 if ranked else 0.0
    because = ""
    if certain and season.p_shortfall == 1:
        because = f", because of {listing(certain, 3)}"
    elif shares[0] > 1.2 * max(shares[1], 0) + noise:
        mostly = shares[0] > min(sum(shares), 1.0) / 2
        because = f", mostly from {causes[0][0]}" if mostly else f", led by {causes[0][0]}"
    first = risks.nearest if season is risks.season() else season
    chance = first.chance.replace("<", "Under").replace(">", "Over")
    rising = "" if first is season else f", rising to {season.chance} {season.when}"
    sentence = f"{chance} chance of falling short {first.when}{rising}{because}."
    if season.unknown:
        sentence = f"The chance of falling short {season.when} is unknown: nothing has a forecast."
    asset = asset_of(view.plant, ranked[0].event) if ranked else None
    largest = tuple(cause for cause in causes[:5] if cause[1] > 0)
    return Headline(season, sentence, largest, asset, risks.caveats, tuple(certain))


def _method(assessment: Assessment) -> str:
    if assessment.method == "simulation":
        margin = 196 * max(risk.error for risk in assessment.seasons)
        return (
            f"From {assessment.histories:,} simulated futures; the sampling error is within "
            f"±{margin:.1f} percentage points (95 %)."
        )
    how = "a Markov chain" if assessment.method == "chain" else "a decision diagram"
    rest = ", apart from the chance of any shortfall, which is simulated"
    return f"Computed exactly, on {how}{rest if assessment.seasons[-1].any_error else ''}."


def _caveats(view: View, found: Setup, system: System) -> tuple[str, ...]:
    renewed = {renewal.component for renewal in system.renewals}
    no_new_life = [
        one.name
        for one in system.components
        if one.lifetime and not one.new_life and (one.repair_days or one.name in renewed)
    ]
    endless = [o.asset for o in (found.system or system).outages if o.end == np.inf]
    caveats = {
        "With no forecast, and so counted as never failing: {}. The true risk may be higher.": (
            found.unforecast
        ),
        'To put these on the calendar, set "Time units a day" for their kind on Data: {}.': (
            found.off_calendar
        ),
        "Forecast under a planned load, which is set on Stress life: {}.": found.planned,
        "With no life known for a new one, and so never failing once renewed: {}.": no_new_life,
        "Out of service with no end date, and so counted as staying out: {}.": endless,
        "With an outage ahead, which counts only once it begins: {}. Try it under What if, on "
        "Seasons.": found.outage_ahead,
        "With no commissioning date, and so taken as new: {}. The true risk may be higher.": (
            found.ageless
        ),
    }
    return tuple(
        text.format(listing([view.plant.label(name) for name in names]))
        for text, names in caveats.items()
        if names
    )
