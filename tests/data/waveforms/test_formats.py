import io
import wave

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from wearline.data.waveforms.formats import read_waveform
from wearline.models.errors import WearlineError

X = np.round(np.random.default_rng(0).standard_normal(400), 3)
TIMES = np.arange(X.size) / 2000


def text(row, above="", below="", end="\n"):
    rows = [
        row.format(t=t, ms=1000 * t, x=x, n=round(t * 2000)) for t, x in zip(TIMES, X, strict=True)
    ]
    return above + end.join(rows) + below


@pytest.mark.parametrize(
    ("data", "rate"),
    [
        (text("{x}").encode(), None),
        (text("{x}", end="\r").encode(), None),
        (text("{x}", end=",").encode(), None),
        (text("{x}", "g\n").replace(".", ",").encode(), None),
        (text("{x}", "01.03.2026\n").encode(), None),
        (text("{x}", "1.5kW\n").encode(), None),
        (text("{n},{x}").encode(), None),
        (text("{t},{x}", "Time,Accel\r\n", "\r\n,\r\n\r\n", "\r\n").encode("utf-8-sig"), 2000),
        (text("{t};{x}", "Zeit;Beschleunigung m/s²\n").replace(".", ",").encode("cp1252"), 2000),
        (text("{ms}\t{x}", "Time\tAccel\nms\tg\n").encode("utf-16"), 2000),
        (text("{t}\t{x}", "Time\tAccel\n").encode("utf-16-le"), 2000),
        (text('"{t}","{x}"', '"t","x"\n').encode(), 2000),
        (text("{x},{t}", "x,t\n", end="\n  \n").replace("-", "−").encode(), 2000),
        (text("{t}, {x},", "t, x,\n").encode(), 2000),
        (text("  {t:10.4f} {x:10.3e}", "# t x\n").encode(), 2000),
        (text("{x}", "Pump 7\nSample rate: 2 kHz\n\n", "\nEnd of data\n").encode(), 2000),
        (text("2026-03-01 10:00:{t:07.4f},{x}", "Stamp,x\n").encode(), 2000),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_every_dialect_gives_the_same_samples(data, rate):
    found = read_waveform("a.csv", data)
    (channel,) = found.channels
    np.testing.assert_allclose(channel.samples, X)
    assert found.rate == rate


def test_four_clock_columns_give_the_time_of_day_and_the_rate():
    rows = "".join(f"9,39,40,{500 * n},{x},{-x}\n" for n, x in enumerate(X))
    found = read_waveform("a.csv", rows.encode())
    assert [channel.position for channel in found.channels] == [5, 6]
    assert (found.clock, found.rate) == (9 * 3600 + 39 * 60 + 40, 2000)


def wav(samples):
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((2, 2, 8000, 0, "NONE", ""))
        writer.writeframes(np.array(samples, "<i2").tobytes())
    return file.getvalue()


def test_wav_samples_are_shares_of_full_scale():
    found = read_waveform("a.WAV", wav([[16384, 0], [-32768, 8192]]))
    assert [channel.samples.tolist() for channel in found.channels] == [[0.5, -1], [0, 0.25]]
    assert found.rate == 8000


@pytest.mark.parametrize(
    "content",
    [
        {"vibration": X[:, None], "tach": [1.0, 2.0], "fs": 2000},
        {"bearing": {"gs": X, "sr": 2000, "load": "heavy"}},
        {"data": np.column_stack([TIMES, X])},
    ],
)
def test_the_longest_array_of_a_mat_file_is_the_waveform(content):
    savemat(file := io.BytesIO(), content, do_compression=True)
    found = read_waveform("a.mat", file.getvalue())
    np.testing.assert_allclose(found.channels[0].samples, X)
    assert (len(found.channels), found.rate) == (1, 2000)


@pytest.mark.parametrize(
    ("name", "data", "reason"),
    [
        ("a.csv", b" \n", "empty"),
        ("a.csv", b"Time,Accel\n", "no numbers"),
        ("a.csv", b"\x89PNG\0\1\2", "damaged"),
        ("a.csv", b"1,2\n3,4\n5,6\n7,8\n9", "row 5 has 1 column"),
        ("a.csv", b"0.1\n0.2\nBad\n0.3\n0.1\n0.4\n", 'row 3, column 1: "Bad"'),
        ("a.csv", b"0.1\n0.2\nNaN\n0.3\n0.1\n0.4\n", 'row 3, column 1: "NaN"'),
        ("a.csv", b"t,x,y\n0.0,,0.5\n" + b"0.1,0.2,0.3\n" * 9, "row 2, column 2"),
        ("a.csv", b"0.1x2\n" + b"0.2\n" * 9, 'row 1, column 1: "0.1x2"'),
        ("a.csv", b"Accel\n#VALUE!\n" + b"0.2\n" * 9, 'row 2, column 1: "#VALUE!"'),
        ("a.csv", b"t,x\n0.0,Bad\n" + b"0.1,0.2\n" * 9, 'row 2, column 2: "Bad"'),
        ("a.csv", b"t,x\n0.0,\n" + b"0.1,0.2\n" * 9, "row 2, column 2"),
        ("a.wav", wav(np.ones((50, 2)))[:-60], "cut short"),
        ("a.mat", b"MATLAB 7.3 MAT-file", "-v7"),
        ("a.mat", b"nonsense" * 40, "damaged"),
    ],
)
def test_a_bad_file_says_what_is_wrong(name, data, reason):
    with pytest.raises(WearlineError, match=reason):
        read_waveform(name, data)


@settings(max_examples=150)
@given(st.text('0123456789\n\n\r,;.-:e" \tx', max_size=60), st.sampled_from(["", "a,b\n1,2\n"]))
def test_any_text_gives_finite_samples_or_a_reason(junk, start):
    try:
        found = read_waveform("a.csv", (start + junk).encode())
    except WearlineError:
        return
    assert found.channels
    assert all(np.isfinite(channel.samples).all() for channel in found.channels)
