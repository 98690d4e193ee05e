"""When will each component reach its limit?"""

import logging
from collections.abc import Hashable
from dataclasses import replace

from wearline.data.settings.plant import Kind
from wearline.models.age import Survived, WeibullLife
from wearline.models.derived_lifetimes import Reached
from wearline.models.errors import WearlineError
from wearline.models.lifetime import Lifetime
from wearline.models.progress import Progress
from wearline.models.timescale import YEAR_DAYS
from wearline.models.wording import count
from wearline.services import wear_outlooks
from wearline.services.fits import has_wear_model, refit_together
from wearline.services.lives import History, histories, kind_revision
from wearline.services.outlook import NO_FIT, Outlook
from wearline.services.states import outlooks as state_outlooks
from wearline.services.stress import planned_load
from wearline.services.view import View

log = logging.getLogger(__name__)


def outlooks(view: View) -> dict[str, Outlook]:
    """Every component, and every other asset that has a kind, by name."""

    def compute(view: View, progress: Progress) -> dict[str, Outlook]:
        names = _kind_names(view)
        refit_together(view, filter(None, names))
        found: dict[str, Outlook] = {}
        for done, name in enumerate(names):
            progress(done / len(names))
            found |= kind_outlooks(view, name)
        return {name: found[name] for name in view.plant.assets if name in found}

    return view.slow("outlooks", outlooks_revision(view), "Updating the forecasts", compute)


def outlook(view: View, asset: str) -> Outlook:
    found = kind_outlooks(view, view.plant.asset(asset).kind)
    if asset not in found:
        raise WearlineError(f"{view.plant.label(asset)} has no forecast of its own.")
    return found[asset]


def outlooks_revision(view: View) -> Hashable:
    """Changes when `outlooks` may: the `depends` of whatever is computed from them."""

    def digest() -> int:
        # Of the text, because Python gives the numbers -1 and -2 the same hash.
        return hash(
            repr([(name, kind_outlooks_revision(view, name)) for name in _kind_names(view)])
        )

    return view.cached("outlooks revision", view.revision("store"), digest)


def kind_outlooks(view: View, kind_name: str | None) -> dict[str, Outlook]:
    def compute(view: View, progress: Progress) -> dict[str, Outlook]:
        kind = view.plant.kind(kind_name) if kind_name else Kind()
        pasts = histories(view, kind_name)
        found = bare_outlooks(view, kind_name)
        try:
            if kind_name and kind.model == "markov":
                found = state_outlooks.forecast(view, kind_name, found)
            elif kind_name and has_wear_model(kind):
                found = wear_outlooks.forecast(view, kind_name, found, progress)
        except (ValueError, ArithmeticError) as error:
            found = _unfitted(found, kind_name, error)
        found = {asset: _completed(one, kind, pasts[asset]) for asset, one in found.items()}
        return planned_load.apply(view, kind_name, found)

    title = f"Updating the forecasts for {kind_name or 'the plant'}"
    depends = kind_outlooks_revision(view, kind_name)
    return view.slow(("outlooks", kind_name), depends, title, compute)


def _kind_names(view: View) -> list[str | None]:
    return [name for name in (*view.plant.kinds, None) if view.plant.of_kind(name)]


def kind_outlooks_revision(view: View, kind_name: str | None) -> Hashable:
    states = None
    if kind_name and view.plant.kind(kind_name).model == "markov":
        states = state_outlooks.revision(view, kind_name)
    return kind_revision(view, kind_name), states, planned_load.revision(view, kind_name)


def bare_outlooks(view: View, kind_name: str | None) -> dict[str, Outlook]:
    """What is known before any model: who each asset is, its age, and its last reading."""
    return {asset: _bare(view, asset, past) for asset, past in histories(view, kind_name).items()}


def _bare(view: View, asset: str, past: History) -> Outlook:
    kind = view.plant.kind_of(asset)
    scale, life = kind.scale, past.current
    start = past.start if past.start is not None else view.now
    last = scale.after(start, float(life.ages[-1])) if life.ages.size else None
    origin = last if last is not None else max(view.now, start) if scale.dated else start
    value = float(life.levels[-1]) if life.ages.size else None
    notes = []
    if past.before_commissioning:
        early = count(past.before_commissioning, "reading")
        notes.append(f"Left out: {early} from before it was commissioned.")
    if past.repaired_after is not None and scale.since(past.repaired_after, origin) < 30:
        when = scale.at(past.repaired_after)
        notes.append(f"It failed {when}. Its readings go on, so it is taken as repaired.")
    if past.in_run_in:
        notes.append(f"Left out: {count(past.in_run_in, 'reading')} from its run-in.")
    return Outlook(
        asset=asset,
        label=view.plant.label(asset),
        kind=view.plant.assets[asset].kind,
        scale=scale,
        units_per_day=kind.units_per_day,
        origin=origin,
        now=view.now if scale.dated else origin,
        age=scale.since(start, origin),
        last_reading=last,
        last_value=value,
        level=value,
        reason="no wear readings" if value is None and view.signals(asset) else "no readings",
        unit=kind.unit,
        notes=tuple(notes),
    )


def _unfitted(bare: dict[str, Outlook], kind: str | None, error: Exception) -> dict[str, Outlook]:
    """One kind's trouble must not take away the forecasts of all the others."""
    problem = str(error)
    if not isinstance(error, WearlineError):
        log.error("The forecasts for %r failed", kind, exc_info=error)
        problem = "The model failed on these readings. The server's log has the details."
    return {
        asset: replace(one, status="no_fit", reason=NO_FIT, notes=(*one.notes, problem))
        for asset, one in bare.items()
    }


def _completed(one: Outlook, kind: Kind, past: History) -> Outlook:
    """Add the life by age alone, which stands in where this life has no readings."""
    new_life = one.new_life or _assumed_life(kind)
    one = replace(one, new_life=new_life, by_age=_survived(new_life, one.age))
    if past.failed_at is not None:
        when = f"failed {one.scale.at(past.failed_at)}"
        origin = past.failed_at if one.last_reading is None else one.origin
        notes = (*one.notes, "No renewal or reading follows. If it runs again, log its renewal.")
        return replace(
            one, status="failed", reason=when, lifetime=Reached(), origin=origin, notes=notes
        )
    if one.last_reading is not None:
        return one
    lifetime = _survived(_assumed_life(kind), one.age) or one.by_age
    if lifetime is None:
        return one
    if past.start is None:
        one = replace(one, notes=(*one.notes, "Its age is not known, so it is taken as new."))
    return replace(one, basis="assumed", status="ok", reason="", lifetime=lifetime, by_age=lifetime)


def _assumed_life(kind: Kind) -> WeibullLife | None:
    if kind.assumed is None or kind.units_per_day is None:
        return None
    return WeibullLife(kind.assumed.years * YEAR_DAYS * kind.units_per_day, kind.assumed.shape)


def _survived(new_life: Lifetime | None, age: float) -> Lifetime | None:
    if isinstance(new_life, WeibullLife):
        return replace(new_life, age=age)
    try:
        return new_life and Survived(new_life, age)
    except WearlineError:
        return None
