"""Charts of waveforms, spectra, features and the indicator fused from them."""

from collections.abc import Collection
from typing import Any

import numpy as np

from wearline.components import theme
from wearline.components.graph import Figure, figure, level_line, line, plain, ribbon, time_line
from wearline.models.arrays import Floats
from wearline.models.timescale import TimeScale
from wearline.models.vibration.features import FEATURES
from wearline.models.vibration.picture import IndicatorPicture, SnapshotPicture
from wearline.models.wording import number

_MOST_POINTS = 4000
_MOST_TREND_POINTS = 600
_HARMONICS = 3
_MODEL_COLOURS = {"Exponential": 1, "Wiener": 2, "Geometric": 4}


def _thinned(x: Floats, y: Floats, most: int = _MOST_POINTS) -> tuple[Floats, Floats]:
    """Keeps every peak."""
    if y.size <= most:
        return x, y
    from tsdownsample import MinMaxDownsampler

    kept = MinMaxDownsampler().downsample(np.array(y), n_out=most)
    return x[kept], y[kept]


def indicator_figure(picture: IndicatorPicture) -> Figure:
    scale, used = picture.scale, picture.used
    levels = np.append(picture.levels, [] if picture.limit is None else picture.limit)
    margin = 0.1 * np.ptp(levels) or 1.0
    low, high = float(levels.min() - margin / 2), float(levels.max() + margin)
    traces = []
    for index, fan in enumerate(picture.fans):
        colour = theme.SERIES[_MODEL_COLOURS.get(fan.label, 0)]
        x, (p05, p50, p95) = scale.axis(fan.times), np.clip(fan.levels, low - high, 3 * high)
        group = {"legendgroup": fan.label}
        traces += [
            ribbon(x, p05, p95, fan.label, colour, 0.1) | group | {"showlegend": False},
            line(x, p50, fan.label, colour, dash=theme.DASHES[index + 1]) | group,
        ]
    for name, part, colour in (
        ("Indicator", slice(used), theme.ACCENT),
        ("Later", slice(used, None), theme.MUTED),
    ):
        times, values = _thinned(picture.times[part], picture.levels[part])
        if times.size:
            trace = line(scale.axis(times), values, name, colour, width=1.5, legendrank=1)
            traces.append(trace | {"mode": "lines+markers", "marker": {"size": 4}})
    shapes = []
    if picture.limit is not None:
        shapes.append(level_line(picture.limit, f"Limit {number(picture.limit, 4)}", theme.ALARM))
    if picture.onset is not None:
        shapes.append(time_line(scale.axis(picture.onset)[0], "Onset"))
    if picture.failed:
        shapes.append(time_line(scale.axis(picture.times[-1])[0], "Failed"))
    return figure(
        [
            trace | {"hovertemplate": "%{x}<br>%{y:.3g}"} if "line" in trace else trace
            for trace in traces
        ],
        scale.axis_title,
        "Vibration indicator (points)",
        yaxis={"range": [low, high]},
        shapes=shapes,
        showlegend=True,
    )


def waveform_figure(shown: SnapshotPicture) -> Figure:
    per_sample = 1000 / shown.rate if shown.rate else 1.0
    x, y = _thinned(np.arange(shown.samples.size, dtype=float) * per_sample, shown.samples)
    return figure(
        [line(x.round(4), y.astype("f4"), "Waveform", width=1)],
        "Time (ms)" if shown.rate else "Sample",
        f"Vibration ({shown.unit})",
        margin={"t": 8},
    )


def _frequency_title(shown: SnapshotPicture) -> str:
    return "Frequency (Hz)" if shown.rate else "Frequency (cycles per sample)"


def spectrum_figure(shown: SnapshotPicture) -> Figure:
    x, y = _thinned(shown.spectrum.frequencies, shown.spectrum.amplitudes)
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    label = {"text": "Envelope band", "textposition": "top center", "font": {"size": 11}}
    style = {"fillcolor": theme.faded(theme.MUTED, 0.12), "line": {"width": 0}, "label": label}
    return figure(
        [line(x, y.astype("f4"), "Spectrum", width=1)],
        _frequency_title(shown),
        f"Amplitude ({shown.unit})",
        xaxis={"range": [0, x[-1]]},
        shapes=[band | style | {"x0": shown.band[0], "x1": shown.band[1]}],
        margin={"t": 8},
    )


def envelope_figure(shown: SnapshotPicture) -> Figure:
    """Each defect's frequency and its multiples are a trace, so that the legend can hide them."""
    found = shown.envelope
    top = min(
        float(found.frequencies[-1]),
        max((3.4 * defect.frequency for defect in shown.defects), default=np.inf),
    )
    inside = found.frequencies <= top
    x, y = _thinned(found.frequencies[inside], found.amplitudes[inside])
    height = 1.1 * float(y.max()) or 1.0
    marks = [(d.name, d.frequency, d.found) for d in shown.defects]
    marks += [("Shaft", shown.shaft, False)] if shown.shaft else []
    colours = [colour for colour in theme.SERIES[1:] if colour != theme.MUTED]
    traces = []
    for index, (name, frequency, stands_out) in enumerate(marks):
        multiples = frequency * np.arange(1, 2 if name in ("Shaft", "Cage") else _HARMONICS + 1)
        traces.append(
            line(
                [place for at in multiples.tolist() for place in (at, at, None)],
                [0, height, None] * multiples.size,
                f"{name} {number(frequency)} Hz{' ▲' if stands_out else ''}",
                theme.WARNING if stands_out else colours[index],
                dash=theme.DASHES[1 + index],
                width=1.2,
                hoverinfo="name+x",
            )
        )
    return figure(
        [*traces, line(x, y.astype("f4"), "Envelope", width=1.5, showlegend=False)],
        _frequency_title(shown),
        f"Envelope ({shown.unit})",
        xaxis={"range": [0, top]},
        yaxis={"range": [0, height]},
    )


def trends_figure(
    scale: TimeScale,
    times: Floats,
    raw: Floats,
    smoothed: Floats,
    fused: Collection[str],
    unit: str,
) -> Figure:
    """Twelve small charts. The values are shaped (snapshots, features)."""
    traces, titles = [], []
    layout: dict[str, Any] = {}
    units = {1: unit, 2: f"{unit}²", -1: f"1/{unit}"}
    for index, (name, feature) in enumerate(FEATURES.items()):
        suffix = str(index + 1) if index else ""
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "hoverinfo": "x+y"}
        colour = theme.ACCENT if name in fused else theme.MUTED
        for values, shade, width in ((raw, theme.faded(colour, 0.35), 1), (smoothed, colour, 2)):
            x, y = _thinned(times, values[:, index], _MOST_TREND_POINTS)
            traces.append(line(scale.axis(x), y, feature.label, shade, width=width, **axes))
        lowest = index >= len(FEATURES) - 4
        layout[f"xaxis{suffix}"] = {
            "matches": "x" if index else None,
            "showticklabels": lowest,
            "title": {"text": scale.axis_title if lowest else ""},
            "nticks": 5,
        }
        layout[f"yaxis{suffix}"] = {"nticks": 4, "tickfont": {"size": 10}}
        text = feature.label + (f" ({units[feature.degree]})" if feature.degree and unit else "")
        place: dict[str, Any] = {
            "xref": f"x{suffix} domain",
            "yref": f"y{suffix} domain",
            "x": 0,
            "y": 1,
        }
        titles.append(
            place
            | {"text": f"<b>{plain(text)} ✓</b>" if name in fused else plain(text)}
            | {"showarrow": False, "xanchor": "left", "yanchor": "bottom"}
        )
    grid = {"rows": 3, "columns": 4, "pattern": "independent", "ygap": 0.3, "xgap": 0.18}
    return figure(traces, grid=grid, annotations=titles, showlegend=False, **layout)
