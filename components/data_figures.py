"""The picture of a file's readings, before they are imported."""

from collections.abc import Mapping

from wearline.components import theme
from wearline.components.graph import Figure, figure, level_line, line, plain
from wearline.models.arrays import Floats
from wearline.models.timescale import TimeScale


def preview_figure(
    curves: Mapping[str, tuple[Floats, Floats]], scale: TimeScale, title: str, limit: float | None
) -> Figure:
    traces = [
        line(
            scale.axis(times),
            values,
            asset,
            theme.ACCENT,
            width=1,
            opacity=0.6,
            mode="lines+markers" if times.size < 12 else "lines",
            hovertemplate=f"{plain(asset)}: %{{y:.4g}}<extra></extra>",
        )
        for asset, (times, values) in curves.items()
    ]
    layout = {"showlegend": False, "hovermode": "closest", "shapes": limit_shapes(limit)}
    return figure(traces, scale.axis_title, title, **layout)


def limit_shapes(limit: float | None) -> list[dict]:
    return [] if limit is None else [level_line(limit, "Limit")]
