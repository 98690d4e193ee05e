"""How a kind's waveforms become its wear signal."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from wearline.data.settings.base import Part, Setting
from wearline.models.vibration.features import NAMES
from wearline.models.vibration.fusion import DEFAULT_TRAINING, DEFAULT_WINDOW
from wearline.models.vibration.ranking import DEFAULT_CUT


def _known_feature(name: str) -> str:
    if name not in NAMES:
        raise ValueError(f"The features are {', '.join(NAMES)}")
    return name


FeatureName = Annotated[str, AfterValidator(_known_feature)]


class Bearing(Part):
    """The diameters are in any one unit, and `contact_angle` in degrees."""

    elements: int = Field(ge=1)
    element_diameter: float = Field(gt=0)
    pitch_diameter: float = Field(gt=0)
    contact_angle: float = Field(default=0.0, ge=0, le=90)

    @model_validator(mode="after")
    def _elements_fit_inside(self) -> Self:
        if self.element_diameter >= self.pitch_diameter:
            raise ValueError("The pitch diameter must be larger than a rolling element's")
        return self


class LearnedFusion(Part):
    """Kept so that new snapshots extend the indicator without moving its past.

    `until` is the time of the last snapshot that it was learned from, and `early` the features'
    early level, by which a limit is told in the sensor's unit.
    """

    weights: dict[FeatureName, float] = Field(min_length=1)
    offset: float
    until: float
    early: dict[FeatureName, float] = Field(min_length=len(NAMES))


class Vibration(Setting):
    """`channel` counts from 1, and `directions` names each channel's. With no `features`, those
    ranked above `cut` are fused. `sample_rate` is for files that do not tell their own.

    The kind's limit is a rule of thumb for as long as it equals `assumed_limit`.
    """

    section = "vibration"
    named_after = "kinds"

    channel: int = Field(default=1, ge=1)
    unit: str = "g"
    sample_rate: float | None = Field(default=None, gt=0)
    rpm: float | None = Field(default=None, gt=0)
    bearing: Bearing | None = None
    directions: tuple[Literal["horizontal", "vertical", "axial", "structural", ""], ...] = ()
    features: tuple[FeatureName, ...] = ()
    window: int = Field(default=DEFAULT_WINDOW, ge=1, le=500)
    cut: float = Field(default=DEFAULT_CUT, ge=0, le=1)
    training: float = Field(default=DEFAULT_TRAINING, gt=0, le=1)
    fusion: LearnedFusion | None = None
    assumed_limit: float | None = None
