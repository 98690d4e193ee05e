"""Where is each asset of a kind heading, and what if its next inspection finds another state?"""

from dataclasses import dataclass, replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.states.next_inspection import next_inspection
from wearline.services.forecasts import kind_outlooks
from wearline.services.outlook import Outlook
from wearline.services.states.chains import KindChain, kind_chain
from wearline.services.states.gradings import has_states
from wearline.services.states.outlooks import forecast
from wearline.services.view import View

_POINTS = 120


@dataclass(frozen=True, eq=False)
class StateRow:
    """`stay` is the mean with its 95 % interval; `life` the 5, 50 and 95 % remaining life."""

    name: str
    assets: int
    stay: Floats
    life: Floats
    mean_life: float


@dataclass(frozen=True, eq=False)
class WhatIf:
    """`chance` is that of the finding, and `after` the outlook that would follow from it.

    The chances of failure, as known now and after it, are at `times`.
    """

    chance: float
    after: Outlook
    times: Floats
    failed_now: Floats
    failed_after: Floats


def state_outlooks(view: View, kind_name: str) -> dict[str, Outlook]:
    """The outlooks by the kind's states, also where other pages use a wear model for it."""
    outlooks = kind_outlooks(view, kind_name)
    if view.plant.kind(kind_name).model == "markov":
        return outlooks
    bare = {
        asset: replace(one, lifetime=None, notes=())
        for asset, one in outlooks.items()
        if one.last_reading is not None and one.status != "failed"
    }
    return outlooks | forecast(view, kind_name, bare)


def state_rows(chain: KindChain) -> list[StateRow]:
    """One for each state but the failed one."""
    assert chain.fit is not None
    now, stays = [chain.state_of(asset) for asset in chain.latest], chain.fit.mean_stays()
    lives = map(chain.fit.life, range(chain.fit.scale.failed))
    return [
        StateRow(name, now.count(at), stays[at], life.quantile([0.05, 0.5, 0.95]), life.mean())
        for at, (name, life) in enumerate(zip(chain.fit.scale.states, lives, strict=False))
    ]


def ahead(chain: KindChain, state: int, elapsed: float = 0.0) -> Floats:
    """Durations that span nearly all of the life from `state`, and the time `elapsed` since."""
    assert chain.fit is not None
    life = chain.fit.life(state)
    end = float(life.quantile(0.95 * (1 - life.p_never))) or life.time_scale
    return np.linspace(0, max(end, 1.2 * elapsed), _POINTS)


def wait_to_inspect(view: View, one: Outlook) -> float:
    """From the last inspection; infinite with no forecast."""
    return np.inf if one.lifetime is None else next_inspection(one.lifetime, view.info.tolerance)


def in_service(chain: KindChain, one: Outlook) -> tuple[Outlook, int]:
    """The asset and its state; or, if it has failed or has no grade, a new one from now on."""
    assert chain.fit is not None
    state = chain.state_of(one.asset)
    if state is not None and not one.over:
        return one, state
    now = one.now if one.scale.dated else 0.0
    new = Outlook(one.asset, "a new asset", one.kind, one.scale, one.units_per_day, now, now)
    return replace(new, basis="states", status="ok", reason="", lifetime=chain.fit.life(0)), 0


def what_if(chain: KindChain, one: Outlook, found: int, wait: float) -> WhatIf:
    """An inspection `wait` after the as-of date finds the state `found`."""
    if chain.fit is None or not 0 <= found < chain.fit.scale.size:
        raise WearlineError(f"The states of {one.label} have changed. Load the page again.")
    one, state = in_service(chain, one)
    if not 0 <= wait <= 100 * chain.fit.life(0).time_scale:
        raise WearlineError("The wait until the inspection must be 0 or more, and within a life.")
    since = one.elapsed + wait
    chance = float(chain.fit.life(state).state_probabilities(np.array([since]))[0, found])
    when = one.scale.after(one.origin, since)
    life, grid = chain.fit.life(found), np.union1d(ahead(chain, state, since), since)
    after = replace(one, origin=when, now=when, lifetime=life)
    failed_after = np.where(grid < since, np.nan, life.cdf(grid - since))
    times = one.scale.after(one.origin, grid)
    return WhatIf(chance, after, times, chain.fit.life(state).cdf(grid), failed_after)


def default_asset(view: View, wanted: str | None) -> str | None:
    """`wanted` if it has a kind; else the most worn asset of the first kind that has states."""
    plant = view.plant
    if wanted in plant.assets and plant.assets[wanted or ""].kind:
        return wanted
    kinds = [name for name in plant.kinds if plant.of_kind(name)]
    if not kinds:
        return None
    kind = max(
        kinds, key=lambda name: (plant.kinds[name].model == "markov", has_states(view, name))
    )
    if not has_states(view, kind):
        return plant.of_kind(kind)[0]
    chain = kind_chain(view, kind)

    def wear(asset: str) -> int:
        state = chain.state_of(asset)
        return -1 if state is None or (chain.scale and state == chain.scale.failed) else state

    return max(plant.of_kind(kind), key=wear)
