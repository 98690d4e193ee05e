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
            width=1.3,
            mode="lines+markers" if times.size < 12 else "lines",
            hovertemplate=f"{plain(asset)}: %{{y:.4g}}<extra></extra>",
        )
        for asset, (times, values) in curves.items()
    ]
    layout = {"showlegend": False, "hovermode": "closest", **limit_marks(limit)}
    return figure(traces, scale.axis_title, title, **layout)


def limit_marks(limit: float | None) -> dict[str, list[dict]]:
    """For the layout. The label is an annotation, since a shape's is clipped at the plot's edge."""
    if limit is None:
        return {"shapes": [], "annotations": []}
    place = {"xref": "paper", "x": 0, "y": limit, "xanchor": "left", "yanchor": "bottom"}
    label = {"text": "Limit", "showarrow": False, **place}
    return {"shapes": [level_line(limit, "")], "annotations": [label]}
