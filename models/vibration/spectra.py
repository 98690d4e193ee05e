"""Spectra of one waveform, and the bearing defects that show in them."""

import math
from dataclasses import dataclass

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError

_SLIP = 0.02
"""Rolling elements slip, so a defect's line lies this far from its calculated frequency."""
_STANDS_OUT = 4.5
"""Noise is this many times its own median in about one spectral line of a million."""
_SHORTEST = 16
_SHAFT_ORDERS = 5


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A sine of amplitude A shows as a line of height A. `frequencies` are in Hz."""

    frequencies: Floats
    amplitudes: Floats

    @property
    def resolution(self) -> float:
        return float(self.frequencies[1])


@dataclass(frozen=True)
class Defect:
    """`prominence` is the highest line near `frequency` over the noise around it.

    It is None where the snapshot is too short, or sampled too slowly, to show that frequency.
    """

    name: str
    frequency: float
    prominence: float | None
    found: bool


def spectrum(waveform: Floats, rate: float) -> Spectrum:
    """The amplitude spectrum under a Hann window, without the mean."""
    if waveform.size < _SHORTEST:
        raise WearlineError(f"A spectrum needs {_SHORTEST} samples, and there are {waveform.size}.")
    window = np.hanning(waveform.size + 1)[:-1]
    lines = np.abs(np.fft.rfft((waveform - waveform.mean()) * window))
    return Spectrum(
        np.fft.rfftfreq(waveform.size, 1 / rate).astype(float), 2 * lines / window.sum()
    )


def shaft_level(waveform: Floats, rate: float, shaft: float) -> float:
    """The RMS at the first five multiples of the `shaft` frequency (Hz), above the noise.

    Imbalance, misalignment and looseness show there, and a bearing's ringing does not.
    """
    found = spectrum(waveform, rate)
    orders = np.clip(np.round(found.frequencies / shaft), 1, _SHAFT_ORDERS) * shaft
    near = np.abs(found.frequencies - orders) <= _SLIP * orders + 1.5 * found.resolution
    power = found.amplitudes**2
    # The power of noise in a line is exponential, so its mean is its median over log 2.
    noise = np.median(
        power[: max(64, round(2 * _SHAFT_ORDERS * shaft / found.resolution))]
    ) / math.log(2)
    # A Hann window spreads a line over 1.5 times its power, and a sine's power is A² / 2.
    return math.sqrt(max(float(np.sum(power[near] - noise)), 0.0) / 3)


def envelope(waveform: Floats, rate: float, band: tuple[float, float]) -> Floats:
    """The size of the analytic signal of the part of `waveform` within `band` (Hz)."""
    if not 0 <= band[0] < band[1] or band[0] >= rate / 2:
        raise WearlineError(f"The band must run upward, and start between 0 and {rate / 2:g} Hz.")
    return _envelope(np.fft.fft(waveform - waveform.mean()), rate, band)


def _envelope(lines: np.ndarray, rate: float, band: tuple[float, float]) -> Floats:
    frequencies = np.fft.fftfreq(lines.size, 1 / rate)
    return 2 * np.abs(np.fft.ifft(lines * ((frequencies > band[0]) & (frequencies <= band[1]))))


def ringing_band(waveform: Floats, rate: float) -> tuple[float, float]:
    """The quarter of the spectrum in which repeated impacts show best.

    Impacts ring a resonance, and its envelope then holds a line at the rate of the impacts. The
    band whose envelope has the most prominent line is taken: the more usual kurtosis is won by
    a single knock. The lowest eighth is left out, since shaft and gear tones fill it.
    """
    lines = np.fft.fft(waveform - waveform.mean())
    width = rate / 8
    bands = [(low, low + width) for low in (np.arange(1, 7) * width / 2).tolist()]

    def prominence(band: tuple[float, float]) -> float:
        found = spectrum(_envelope(lines, rate, band), rate)
        inner = found.amplitudes[3 : max(8, int(width / 2 / found.resolution))]
        return float(inner.max() / (np.median(inner) + 1e-9 * np.ptp(waveform) + 1e-300))

    return max(bands, key=prominence)


def envelope_spectrum(waveform: Floats, rate: float, band: tuple[float, float]) -> Spectrum:
    """The spectrum of the envelope, up to the band's width, above which it holds nothing."""
    whole = spectrum(envelope(waveform, rate, band), rate)
    kept = max(8, int(np.searchsorted(whole.frequencies, band[1] - band[0])))
    return Spectrum(whole.frequencies[:kept], whole.amplitudes[:kept])


def defect_frequencies(
    rpm: float, elements: int, element_diameter: float, pitch_diameter: float, angle: float = 0.0
) -> dict[str, float]:
    """In Hz, for a turning inner race and a fixed outer one. The contact `angle` is in degrees.

    A damaged rolling element strikes both races, so its frequency is twice its spin.
    """
    shaft = rpm / 60
    ratio = element_diameter / pitch_diameter * math.cos(math.radians(angle))
    cage = shaft / 2 * (1 - ratio)
    return {
        "Outer race": elements * cage,
        "Inner race": elements * (shaft - cage),
        "Rolling element": shaft * pitch_diameter / element_diameter * (1 - ratio**2),
        "Cage": cage,
    }


def find_defects(found: Spectrum, frequencies: dict[str, float]) -> list[Defect]:
    """Look for each of `frequencies` in an envelope spectrum."""
    defects = []
    for name, frequency in frequencies.items():
        if not 3 * found.resolution <= frequency < found.frequencies[-1]:
            defects.append(Defect(name, frequency, None, False))
            continue
        distance = np.abs(found.frequencies - frequency)
        line = found.amplitudes[distance <= max(_SLIP * frequency, 0.6 * found.resolution)].max()
        noise = np.median(found.amplitudes[distance <= max(frequency / 2, 30 * found.resolution)])
        # Rounding errors beside a pure tone are not lines.
        floor = max(float(noise), 1e-3 * float(found.amplitudes.max()))
        prominence = float(line) / floor if floor > 0 else 0.0
        defects.append(Defect(name, frequency, prominence, prominence >= _STANDS_OUT))
    return defects
