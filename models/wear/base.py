"""The types that every wear model takes and gives.

Ages and levels are in the user's own units and direction: a model mirrors and rescales inside.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal

from wearline.models.arrays import Floats
from wearline.models.estimates import Parameter
from wearline.models.lifetime import Lifetime

Direction = Literal["up", "down"]

PROCESSES = {
    "gamma": "Gamma process",
    "wiener": "Wiener process",
    "gbm": "Geometric Brownian motion",
}
"""The families of wear process by name, with their labels."""


@dataclass(frozen=True, eq=False)
class Life:
    """One asset's readings from commissioning or a renewal to the next renewal.

    `ages` count from the start of the life, are 0 or more and rise strictly; `levels` are
    finite. `failed` says that the life ended in failure at its last reading.
    """

    asset: str
    ages: Floats
    levels: Floats
    failed: bool = False


@dataclass(frozen=True)
class Limit:
    """The level that ends a life: exactly `level`, or uniform on `level ± spread`."""

    level: float
    spread: float = 0.0


@dataclass(frozen=True)
class WearOptions:
    """What the user chose. None leaves the choice to the data."""

    model: str = "auto"
    shape: str | None = None
    plain: bool = False
    direction: Direction | None = None
    resolution: float | None = None


class Status(StrEnum):
    """Why a forecast is or is not there. The values are fixed: scripts read them."""

    OK = "ok"
    PAST_LIMIT = "past_limit"
    NO_TREND = "no_trend"
    TOO_FEW_READINGS = "too_few_readings"


@dataclass(frozen=True)
class Remark:
    """Something seen in a life's readings at `age`; `text` says it without naming the time."""

    what: Literal["spike", "drop-out", "drop", "onset"]
    age: float
    text: str


@dataclass(frozen=True)
class Forecast:
    """One life's remaining life from its last reading.

    `level` is the level there with reading noise filtered out, and `trend` its expected change
    per unit of time. `lifetime` is None unless the status is `OK` or `PAST_LIMIT`.
    """

    status: Status
    lifetime: Lifetime | None
    level: float
    trend: float | None = None
    remarks: tuple[Remark, ...] = ()


@dataclass(frozen=True)
class Candidate:
    """A model that was considered. `score` is its out-of-sample interval score, if it has one."""

    label: str
    options: WearOptions
    aicc: float | None = None
    score: float | None = None
    weight: float = 0.0
    refusal: str = ""


@dataclass(frozen=True)
class FitSummary:
    """What a fit tells about itself. `reason` says in a sentence what was chosen and why.

    `limit` is the one given to the fit, or the one learned from the lives that failed.
    """

    model: str
    shape: str | None
    label: str
    direction: Direction
    limit: Limit | None
    parameters: tuple[Parameter, ...]
    log_likelihood: float | None
    reason: str = ""
    candidates: tuple[Candidate, ...] = ()
    warnings: tuple[str, ...] = ()


class WearFit(ABC):
    """A wear model fitted to a kind. Where a `limit` is None, the fit's own applies."""

    summary: FitSummary

    @abstractmethod
    def forecast(self, life: Life, limit: Limit | None = None) -> Forecast:
        """The remaining life of `life`, which need not be among the fitted ones."""

    @abstractmethod
    def new_life(self, limit: Limit | None = None) -> Lifetime | None:
        """The whole life of a new or overhauled asset of the kind, if the model can tell."""

    @abstractmethod
    def level_quantiles(self, life: Life, ahead: Floats, probabilities: Floats) -> Floats:
        """The level at times `ahead` of the last reading, shaped (probabilities, ahead)."""

    @abstractmethod
    def residuals(self, life: Life) -> tuple[Floats, Floats]:
        """Ages and residuals, which are standard normal if the model is right."""

    @abstractmethod
    def with_parameters(self, values: Mapping[str, float]) -> "WearFit":
        """The same fit with some of `summary.parameters` moved, for what-if sliders."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Strict JSON data from which `registry.restore_fit` rebuilds this fit."""


Lives = Sequence[Life]
