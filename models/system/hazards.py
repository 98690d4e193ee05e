"""Every life of a system as a table of cumulative hazard, `H = −log S`, per shared draw."""

import zlib
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import SHARED_DRAWS, Lifetime
from wearline.models.system.system import Component, System

CERTAIN = 40.0
"""The hazard that stands for a certain failure: `1 − exp(−40)` rounds to 1."""

_TABLE_CELLS = 6_000_000
_FIRST_DAYS = (0.125, 0.5, 1.0, 2.0, 4.0)


@dataclass(frozen=True)
class Shock:
    """A common cause: it strikes at `rate` a day, and fails all `members` at once."""

    kind: str
    beta: float
    rate: float
    members: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Hazards:
    """One table a component, of shape (1 or `SHARED_DRAWS`, `days`), over days of running.

    `present` counts from the as-of date, and starts above 0 where the limit may be passed already.
    Neither it nor `new` includes what `shocks` account for.
    """

    days: Floats
    present: list[Floats]
    new: list[Floats]
    shocks: tuple[Shock, ...]

    def at(self, table: Floats, days: Floats) -> Floats:
        """Shape (draws, days). Exact on the grid, which holds every season's ends."""
        after = np.searchsorted(self.days, days).clip(1, self.days.size - 1)
        share = (days - self.days[after - 1]) / (self.days[after] - self.days[after - 1])
        return table[..., after - 1] * (1 - share) + table[..., after] * share

    def lives(self, table: Floats, rows: np.ndarray, exposure: Floats) -> Floats:
        """When the hazard in each of `rows` reaches `exposure`; infinite beyond the horizon."""
        rows = rows % len(table)
        lives = np.full(exposure.shape, np.inf)
        ends = np.flatnonzero(exposure < table[rows, -1])
        # Lifting each row above the one before lets one interpolation serve them all.
        lift = (CERTAIN + 1) * np.arange(len(table))
        wanted = np.maximum(exposure[ends], table[rows[ends], 0]) + lift[rows[ends]]
        found = np.interp(wanted, (table + lift[:, None]).ravel(), np.tile(self.days, len(table)))
        lives[ends] = np.where(exposure[ends] < table[rows[ends], 0], 0.0, found)
        return lives


def hazards_of(system: System) -> Hazards:
    ends = tuple(time for period in system.periods for time in (period.start, period.end))
    key = ("hazards", system.components, system.common_cause, ends)
    if key not in system.memo:
        system.memo[key] = _tabulate(system, ends)
    return system.memo[key]


def draw_rows(component: Component, columns: int) -> np.ndarray:
    """Which draw each column uses. Sisters get the same, and each kind its own shuffle, since
    different kinds are fitted apart. `columns` is 1 or a multiple of `SHARED_DRAWS`."""
    group = f"kind {component.kind}" if component.kind is not None else component.name
    rng = np.random.default_rng(zlib.crc32(group.encode()))
    return rng.permutation(columns) % SHARED_DRAWS


def shocks_of(system: System) -> tuple[Shock, ...]:
    """A kind's common cause strikes at beta times its long-run rate, 1 / (mean life when new)."""
    shocks = []
    for kind, beta in system.common_cause:
        members = tuple(i for i, one in enumerate(system.components) if one.kind == kind)
        sisters = [system.components[index] for index in members]
        lives = [one.new_life for one in sisters] + [one.lifetime for one in sisters]
        life = next((life for life in lives if life and life.p_reached < 0.5), None)
        if beta > 0 and len(members) > 1 and life is not None:
            mean = life.mean()
            mean = mean if np.isfinite(mean) else float(life.quantile(0.5)) / np.log(2)
            if np.isfinite(mean):
                shocks.append(Shock(kind, beta, beta / mean, members))
    return tuple(shocks)


def _tabulate(system: System, ends: tuple[float, ...]) -> Hazards:
    points = int(np.clip(_TABLE_CELLS / (SHARED_DRAWS * max(len(system.components), 1)), 16, 128))
    first = [day for day in _FIRST_DAYS if day < system.horizon]
    # Over decades, the first years need the finer steps.
    shares = np.linspace(0, 1, points) ** (1 if system.horizon < 2000 else 2)
    days = np.unique([*shares * system.horizon, *first, *ends])
    shocks = shocks_of(system)
    shock_of = {shock.kind: shock for shock in shocks}
    tables: dict[tuple, Floats] = {}

    def table(life: Lifetime | None, elapsed: float, kind: str | None) -> Floats:
        key = (id(life), elapsed, kind)
        if key not in tables:
            tables[key] = _own_hazard(life, elapsed, days, shock_of.get(kind or ""))
        return tables[key]

    present = [table(one.lifetime, one.elapsed, one.kind) for one in system.components]
    new = [table(one.new_life, 0.0, one.kind) for one in system.components]
    return Hazards(days, present, new, shocks)


def _own_hazard(life: Lifetime | None, elapsed: float, days: Floats, shock: Shock | None) -> Floats:
    if life is None:
        return np.zeros((1, days.size))
    with np.errstate(divide="ignore"):
        hazard = np.minimum(-np.log1p(-life.cdf_per_draw(elapsed + days)), CERTAIN)
    if elapsed == 0 and life.p_reached == 0:
        hazard[:, 0] = 0.0
    hazard = np.maximum.accumulate(hazard, axis=1)
    if shock is not None:
        # The beta share moves to the shock, but no more than the shock's rate: a worn
        # component's own risk must not shrink because its kind has a common cause.
        common = np.minimum(shock.beta * np.diff(hazard), shock.rate * np.diff(days))
        hazard[:, 1:] -= np.cumsum(common, axis=1)
    return hazard
