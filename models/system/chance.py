"""The random numbers of the season simulation.

Each belongs to one history, component and life, so a what-if changes only what it touches, and the
difference between two results is more precise than either.
"""

import zlib

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.system.hazards import Hazards, draw_rows
from wearline.models.system.system import System

NEVER = np.float32(1e30)
"""Stands for infinity, which cannot be multiplied by a mask."""


class Chance:
    """The random lives and repair times of every history, the same on every run."""

    def __init__(self, system: System, hazards: Hazards, histories: int) -> None:
        self.hazards = hazards
        names = [one.name for one in system.components] + [f"\n{s.kind}" for s in hazards.shocks]
        self.seeds = np.array([zlib.crc32(name.encode()) for name in names], np.uint64)
        repairs = [np.inf if c.repair_days is None else c.repair_days for c in system.components]
        self.repair_days = np.array(repairs + [np.inf] * len(hazards.shocks))
        self.first_lives = np.empty((len(names), histories), np.float32)
        self.group = np.empty(len(names), int)
        self.groups: list[tuple[Floats, np.ndarray]] = []
        known: dict[tuple, int] = {}
        for row, one in enumerate(system.components):
            key = (id(hazards.new[row]), one.kind or one.name)
            if key not in known:
                known[key] = len(self.groups)
                self.groups.append((hazards.new[row], draw_rows(one, histories)))
            self.group[row] = known[key]
            draws = self.groups[known[key]][1]
            lives = hazards.lives(hazards.present[row], draws, self._stratified(row, draws))
            self.first_lives[row] = np.minimum(lives, NEVER)
        for row, shock in enumerate(hazards.shocks, len(system.components)):
            self.group[row] = len(self.groups)
            self.groups.append((shock.rate * hazards.days[None], np.zeros(histories, int)))
            every = np.arange(histories)
            self.first_lives[row] = self.new_life(np.full(histories, row), every, 0 * every)

    def _stratified(self, row: int, draws: np.ndarray) -> Floats:
        """Exponential numbers that cover their range evenly within each draw."""
        rng, each = np.random.default_rng(self.seeds[row]), draws.size // SHARED_DRAWS
        strata = rng.permuted(np.tile(np.arange(each), (SHARED_DRAWS, 1)), axis=1)
        shares = np.empty(draws.size)
        shares[np.argsort(draws, kind="stable")] = (strata.ravel() + rng.random(draws.size)) / each
        return -np.log1p(-shares)

    def new_life(self, rows: np.ndarray, history: np.ndarray, life: np.ndarray) -> Floats:
        lives, groups = self._exponential(rows, history, 2 * life), self.group[rows]
        for group in np.flatnonzero(np.bincount(groups)):
            table, draws = self.groups[group]
            own = np.flatnonzero(groups == group)
            lives[own] = self.hazards.lives(table, draws[history[own]], lives[own])
        return np.minimum(lives, NEVER)

    def repair(self, rows: np.ndarray, history: np.ndarray, life: np.ndarray) -> Floats:
        days = self.repair_days[rows] * self._exponential(rows, history, 2 * life + 1)
        return np.minimum(days, NEVER)

    def _exponential(self, rows: np.ndarray, history: np.ndarray, turn: np.ndarray) -> Floats:
        """SplitMix64 of the three: unlike a stream, it does not depend on the order of asking."""
        bits = (history.astype(np.uint64) << 32 | self.seeds[rows]) * 0x9E3779B97F4A7C15
        bits += turn.astype(np.uint64) * 0xD1B54A32D192ED03
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            bits = (bits ^ bits >> shift) * factor
        return -np.log((((bits ^ bits >> 31) >> 12) + 0.5) * 2.0**-52)


def chance_of(system: System, hazards: Hazards, histories: int) -> Chance:
    key = ("chance", hazards, histories)
    if key not in system.memo:
        system.memo[key] = Chance(system, hazards, histories)
    return system.memo[key]
