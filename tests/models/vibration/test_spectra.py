import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearline.models.vibration import spectra
from wearline.models.vibration.directions import direction_hints

RATE = 20_000
TIME = np.arange(RATE) / RATE
DEFECTS = spectra.defect_frequencies(1797, 9, 0.3126, 1.537)


def machine(seed):
    tones = 3 * np.sin(2 * np.pi * 29.95 * TIME) + 2 * np.sin(2 * np.pi * 689 * TIME)
    return tones + 0.5 * np.random.default_rng(seed).standard_normal(TIME.size)


def found_in(waveform):
    envelope = spectra.envelope_spectrum(waveform, RATE, spectra.ringing_band(waveform, RATE))
    return envelope, [one.name for one in spectra.find_defects(envelope, DEFECTS) if one.found]


def test_defect_frequencies_are_those_published_for_the_6205_bearing():
    orders = [frequency / 29.95 for frequency in DEFECTS.values()]
    assert orders == pytest.approx([3.5848, 5.4152, 4.7135, 0.39828], rel=1e-4)


def test_a_sine_shows_at_its_frequency_and_amplitude():
    found = spectra.spectrum(5 + 2 * np.sin(2 * np.pi * 120 * TIME), RATE)
    assert found.frequencies[found.amplitudes.argmax()] == 120
    assert found.amplitudes.max() == pytest.approx(2)


@given(st.sampled_from(["Outer race", "Inner race", "Rolling element"]), st.integers(2000, 9000))
def test_the_envelope_spectrum_finds_a_planted_defect(name, resonance):
    since = TIME % (1 / DEFECTS[name])
    waveform = machine(resonance) + 1.5 * np.exp(-900 * since) * np.sin(
        2 * np.pi * resonance * since
    )
    envelope, names = found_in(waveform)
    assert names == [name]
    assert envelope.frequencies[envelope.amplitudes.argmax()] == pytest.approx(DEFECTS[name], abs=1)


@given(st.integers(0, 1000))
def test_a_sound_bearing_shows_no_defect(seed):
    assert found_in(machine(seed))[1] == []


def test_a_constant_waveform_shows_no_defect():
    envelope, names = found_in(np.full(1000, 0.1))
    assert names == []
    assert np.isfinite(envelope.amplitudes).all()


@pytest.mark.parametrize(
    ("levels", "causes"),
    [
        ((5, 1, 1, 1), ["Imbalance"]),
        ((1, 4, 5, 1), ["Misalignment"]),
        ((4, 4, 4, 3), ["Looseness"]),
        ((1, 1, 5, 1), []),
        ((1.5, 1, 1, 1), []),
    ],
)
def test_direction_hints_follow_the_three_patterns(levels, causes):
    named = dict(zip(("horizontal", "vertical", "axial", "structural"), levels, strict=True))
    assert [hint.cause for hint in direction_hints(named, 2)] == causes


def test_a_hint_names_the_direction_that_was_not_measured():
    (hint,) = direction_hints({"horizontal": 5, "vertical": 1}, 2)
    assert (hint.cause, hint.missing) == ("Imbalance", ("axial",))
