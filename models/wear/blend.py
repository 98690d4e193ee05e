"""The default forecast: assets differ, parameters are uncertain and readings are noisy."""

import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.derived_lifetimes import Reached
from wearline.models.lifetime import SHARED_DRAWS, Lifetime
from wearline.models.wear import limits
from wearline.models.wear.base import FitSummary, Forecast, Life, Limit, Status, WearFit
from wearline.models.wear.belief import (
    Belief,
    Member,
    case_rows,
    future_levels,
    mixed_life,
    present,
)
from wearline.models.wear.cases import Cases
from wearline.models.wear.cleaning import Cleaned, clean, slip
from wearline.models.wear.design import Design
from wearline.models.wear.drawn_life import Correction, DrawnLife
from wearline.models.wear.frame import Frame
from wearline.models.wear.naming import shift_for
from wearline.models.wear.posterior import evaluate
from wearline.models.wear.summaries import summary_from_json, summary_to_json, with_values

_LIMIT_CELLS = 6
_FAN_TIMES = np.linspace(0, 1, 60) ** 2
# In standard errors of a life's own pace.
CLEAR_TREND = 3.0
_FAINT_TREND = 1.0
# A life has stalled if even the top of the range of its own pace is this share of its kind's.
_STALLED = 0.25


def fingerprint(life: Life) -> int:
    """Recognises a life after it has gained readings."""
    start = np.concatenate([life.ages[:2], life.levels[:2]], dtype="<f8")
    return zlib.crc32(life.asset.encode(errors="replace") + start.tobytes())


@dataclass(frozen=True, eq=False)
class BlendFit(WearFit):
    """`members` share the draws by their weights. The first leads, and `point` is its estimate.

    `way` is how far the signal runs in a life. Lives are first read at about `start_age`, at the
    level `start`. `trending` says that the kind as a whole moves toward the limit. `seen` holds
    the fitted lives' fingerprints, or is None where they are so many that one more would teach
    the kind nothing. A `learned` limit is where lives failed.
    """

    summary: FitSummary
    frame: Frame
    members: tuple[Member, ...]
    point: Floats
    way: float
    start_age: float
    start: float
    trending: bool
    correction: Correction
    seen: tuple[int, ...] | None
    learned: bool

    def forecast(self, life: Life, limit: Limit | None = None) -> Forecast:
        limit = limits.required(limit or self.summary.limit)
        if not life.levels.size:
            raise limits.TooFewReadings(f"{life.asset} has no readings.")
        cleaned = self._cleaned(life)
        current = cleaned.parts[-1]
        beliefs = self._beliefs(life, current)
        level, trend = present(beliefs)
        last = float(current.levels[-1])
        if limits.is_past(last, limit, self.summary.direction):
            if note := slip(current, self.frame.sign, abs(limit.level - self.start)):
                return Forecast(Status.PAST_LIMIT, Reached(), last, None, (*cleaned.remarks, note))
            return Forecast(Status.PAST_LIMIT, Reached(), last, trend, cleaned.remarks)
        lifetime = self._lifetime(beliefs, last, limit) if self._wears(beliefs[0]) else None
        if lifetime is None or lifetime.p_never >= 0.5:
            seen_enough = current.ages.size > 2
            status = Status.NO_TREND if seen_enough else Status.TOO_FEW_READINGS
            return Forecast(status, None, level, None, cleaned.remarks)
        return Forecast(Status.OK, lifetime, level, trend, cleaned.remarks)

    def new_life(self, limit: Limit | None = None) -> Lifetime | None:
        """Up to the age at which the kind's lives were first read, it wears as they did."""
        first = Life("new", np.array([self.start_age]), np.array([self.start]))
        life = self.forecast(first, limit).lifetime
        return replace(life, delay=self.start_age) if isinstance(life, DrawnLife) else None

    def level_quantiles(self, life: Life, ahead: Floats, probabilities: Floats) -> Floats:
        """Each quantile's path is hurried or slowed as the life at which it meets the limit is."""
        current = self._cleaned(life).parts[-1]
        beliefs, shares = self._beliefs(life, current), np.asarray(probabilities, dtype=float)
        limit, last, paces = self.summary.limit, float(current.levels[-1]), np.ones(shares.size)
        if limit and not limits.is_past(last, limit, self.summary.direction):
            corrected = self._lifetime(beliefs, last, limit)
            chances = 1 - shares if self.frame.sign > 0 else shares
            before = replace(corrected, correction=None).quantile(chances)
            timed = (before > 0) & np.isfinite(before)
            np.divide(before, corrected.quantile(chances), out=paces, where=timed)
        wanted = np.outer(paces, ahead)
        times = wanted.max(initial=0.0) * _FAN_TIMES
        fan = np.quantile(future_levels(beliefs, times), shares, axis=1)
        return np.array([np.interp(at, times, row) for at, row in zip(wanted, fan, strict=True)])

    def residuals(self, life: Life) -> tuple[Floats, Floats]:
        current = self._cleaned(life).parts[-1]
        if current.ages.size < 2:
            return np.empty(0), np.empty(0)
        series = self.frame.condense(current)
        (cases,) = case_rows([Member(self.members[0].design, self.point[None])], self.frame)
        state = evaluate(cases, self.frame, series)
        residuals = state.residuals()[:, np.argmax(state.log_weights)]
        renewed = life.ages[-1] - current.ages[-1]
        return series.ages[1:, 0] * self.frame.age_unit + renewed, residuals

    def with_parameters(self, values: Mapping[str, float]) -> "BlendFit":
        """The parameters are the leading member's, so once one moves it forecasts alone."""
        summary = with_values(self.summary, values)
        lead, point = self.members[0], self.point
        for old, new in zip(self.summary.parameters, summary.parameters, strict=True):
            if not np.isclose(new.value, old.value, rtol=1e-6, atol=0):
                point = point + shift_for(lead.design, self.frame, point, new.name, new.value)
        if point is self.point:
            return self
        draws = lead.draws[np.arange(SHARED_DRAWS) % len(lead.draws)] + point - self.point
        return replace(self, summary=summary, members=(Member(lead.design, draws),), point=point)

    def to_json(self) -> dict[str, Any]:
        return {
            "type": "blend",
            "summary": summary_to_json(self.summary),
            "frame": asdict(self.frame),
            "members": [
                {"design": asdict(m.design), "draws": m.draws.tolist()} for m in self.members
            ],
            "point": self.point.tolist(),
            "correction": asdict(self.correction),
            "seen": None if self.seen is None else list(self.seen),
            **{name: getattr(self, name) for name in _PLAIN_FIELDS},
        }

    @cached_property
    def _cases(self) -> list[Cases]:
        return case_rows(self.members, self.frame)

    def _cleaned(self, life: Life) -> Cleaned:
        return clean(life, self.frame.sign, self.way)

    def _beliefs(self, life: Life, current: Life) -> list[Belief]:
        unseen = self.seen is not None and fingerprint(life) not in self.seen
        series = self.frame.condense(current)
        return [Belief(cases, self.frame, series, unseen) for cases in self._cases]

    def _wears(self, belief: Belief) -> bool:
        """A life borrows its kind's trend, unless its own readings rule that out."""
        if not self.trending:
            return belief.score > CLEAR_TREND
        stalled = belief.score < _FAINT_TREND and belief.ceiling < _STALLED
        return not stalled and belief.score > -CLEAR_TREND

    def _lifetime(self, beliefs: list[Belief], level: float, limit: Limit) -> DrawnLife:
        ends, shares, doubt = np.array([limit.level]), np.ones(1), 0.0
        if limit.spread:
            sign = self.frame.sign
            far = sign * limit.level + limit.spread
            width = min(2 * limit.spread, far - sign * level) / _LIMIT_CELLS
            ends = sign * (far - width * (np.arange(_LIMIT_CELLS) + 0.5))
            shares, doubt = np.full(_LIMIT_CELLS, width / (2 * limit.spread)), width / np.sqrt(12)
            if self.learned and limit == self.summary.limit:
                # An asset that still runs has not met the level at which it fails.
                shares /= shares.sum()
        return replace(mixed_life(beliefs, ends, shares, doubt), correction=self.correction)


_PLAIN_FIELDS = ("way", "start_age", "start", "trending", "learned")


def restore_blend(data: Mapping[str, Any]) -> BlendFit:
    return BlendFit(
        summary=summary_from_json(data["summary"]),
        frame=Frame(**data["frame"]),
        members=tuple(Member(Design(**m["design"]), np.array(m["draws"])) for m in data["members"]),
        point=np.array(data["point"]),
        correction=Correction(**data["correction"]),
        seen=None if data["seen"] is None else tuple(data["seen"]),
        **{name: data[name] for name in _PLAIN_FIELDS},
    )
