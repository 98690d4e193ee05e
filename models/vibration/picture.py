"""What the charts of an indicator and of a snapshot show."""

from dataclasses import dataclass

from wearline.models.arrays import Floats
from wearline.models.timescale import TimeScale
from wearline.models.vibration.spectra import Defect, Spectrum

FAN_SHARES = (0.05, 0.5, 0.95)


@dataclass(frozen=True, eq=False)
class Fan:
    """One model's path ahead. `levels` has a row for each of `FAN_SHARES`."""

    label: str
    times: Floats
    levels: Floats


@dataclass(frozen=True, eq=False)
class IndicatorPicture:
    """One life. The models saw its first `used` readings."""

    scale: TimeScale
    times: Floats
    levels: Floats
    used: int
    limit: float | None
    onset: float | None
    failed: bool
    fans: tuple[Fan, ...]


@dataclass(frozen=True, eq=False)
class SnapshotPicture:
    """One channel. Where the sample rate is unknown it counts as 1, and no defect is sought."""

    samples: Floats
    unit: str
    rate: float | None
    spectrum: Spectrum
    envelope: Spectrum
    band: tuple[float, float]
    shaft: float | None
    defects: tuple[Defect, ...]
