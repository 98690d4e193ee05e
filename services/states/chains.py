"""How fast do a kind's assets move through their condition states?"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from wearline.data.settings.plant import Kind
from wearline.data.settings.states import States
from wearline.models.errors import WearlineError
from wearline.models.states.fit import StateFit, TypedRate, fit_states
from wearline.models.states.order import scale_for
from wearline.models.states.scale import Scale, grade_key
from wearline.models.states.steps import Inspection, Steps, some_of
from wearline.models.timescale import YEAR_DAYS, TimeScale
from wearline.services.lives import kind_revision
from wearline.services.states.gradings import is_banded, ranges_of, recorded_lives
from wearline.services.view import View

_SINGULAR_UNITS = {"years", "months", "weeks", "days", "hours", "minutes", "seconds", "cycles"}


@dataclass(frozen=True)
class RateUnit:
    """Rates are shown and typed per `name`, which lasts `length` of the model's durations."""

    name: str
    plural: str
    length: float

    @classmethod
    def of(cls, time: TimeScale) -> "RateUnit":
        if time.unit is None:
            return cls("year", "years", YEAR_DAYS)
        return cls(time.unit[:-1] if time.unit in _SINGULAR_UNITS else time.unit, time.unit, 1.0)


@dataclass(frozen=True)
class KindChain:
    """`problem` says why there is no forecast, and then `scale` or `fit` may be missing too.

    `ranges` are the bands' levels, if the states are bands. `latest` holds the last inspection
    of each asset's current life, and `since` the first of those in a row that found its grade.
    """

    name: str
    time: TimeScale
    scale: Scale | None = None
    fit: StateFit | None = None
    steps: Steps | None = None
    ranges: tuple[str, ...] = ()
    latest: dict[str, Inspection] = field(default_factory=dict)
    since: dict[str, Inspection] = field(default_factory=dict)
    order_note: str = ""
    warnings: tuple[str, ...] = ()
    problem: str = ""

    @property
    def per(self) -> RateUnit:
        return RateUnit.of(self.time)

    def state_of(self, asset: str) -> int | None:
        """None with no inspection, or where its grade is not one of the states."""
        seen = self.latest.get(asset)
        return self.scale.find(seen.grade) if seen and self.scale else None


def states_of(view: View, kind_name: str) -> States:
    return view.setting(States, kind_name) or States()


def chain_revision(view: View, kind_name: str) -> Hashable:
    return kind_revision(view, kind_name), states_of(view, kind_name)


def kind_chain(view: View, kind_name: str) -> KindChain:
    return view.slow(
        ("chain", kind_name),
        chain_revision(view, kind_name),
        f"Fitting the states of {kind_name}",
        lambda view, progress: _fit(view, kind_name),
    )


def _fit(view: View, kind_name: str) -> KindChain:
    kind, setting = view.plant.kind(kind_name), states_of(view, kind_name)
    chain, banded = KindChain(kind_name, kind.scale), is_banded(view, kind_name)
    try:
        scale = _band_scale(kind, setting) if banded else None
        repairs = scale is not None and any(end < origin for origin, end in scale.moves)
        recorded = recorded_lives(view, kind_name, repairs)
        current = {r.asset: seen for r in recorded if r.current and (seen := r.graded.inspections)}
        latest = {asset: seen[-1] for asset, seen in current.items()}
        since = {asset: _first_like_the_last(seen) for asset, seen in current.items()}
        chain = replace(chain, latest=latest, since=since, ranges=ranges_of(kind) if banded else ())
        if scale is None:
            graded = [each.graded for each in recorded]
            scale, notes = scale_for(graded, setting.order, setting.transitions)
            chain = replace(chain, order_note=" ".join(notes))
        unknown = [
            f'{each.graded.asset}, {seen.place} ("{seen.grade}")'
            for each in recorded
            for seen in each.graded.inspections
            if scale.find(seen.grade) is None
        ]
        chain = replace(chain, scale=scale, warnings=_unknown_note(unknown, scale))
        typed = {
            scale.allowed_move(each.transition): TypedRate(
                each.rate / chain.per.length, each.factor
            )
            for each in setting.rates
        }
        # A renewed asset is as new, but a new one's level need not lie in the best band.
        lives = [each.completed(scale, not banded, setting.exact_failures) for each in recorded]
        fit, steps = fit_states(lives, scale, typed)
    except WearlineError as error:
        return replace(chain, problem=str(error))
    warnings, problem = fit.warnings, ""
    if fit.draws is None:
        warnings, problem = warnings[:-1], warnings[-1]
    return replace(chain, fit=fit, steps=steps, warnings=chain.warnings + warnings, problem=problem)


def _first_like_the_last(seen: Sequence[Inspection]) -> Inspection:
    grade = grade_key(seen[-1].grade)
    return [*takewhile(lambda one: grade_key(one.grade) == grade, reversed(seen))][-1]


def _band_scale(kind: Kind, setting: States) -> Scale:
    return Scale.of([band.name for band in kind.bands], setting.transitions)


def _unknown_note(cases: list[str], scale: Scale) -> tuple[str, ...]:
    text = (
        f"Left out, because the grade is not one of the states ({scale.listed}): "
        f"{some_of(cases)}. Add the grade to the order, or correct the reading."
    )
    return (text,) if cases else ()
