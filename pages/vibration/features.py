"""The features' trends and ranking, and which of them are fused."""

from enum import StrEnum
from typing import Any

from dash import Input, Output, State, dcc, html

from wearline.components import controls
from wearline.components.controls import field, number_input
from wearline.components.graph import empty_figure, graph
from wearline.components.layout import answer, card, columns, hint, stack, toolbar
from wearline.components.table import Cell, Column, Row, table
from wearline.components.vibration_figures import trends_figure
from wearline.models.vibration.features import FEATURES
from wearline.models.wording import listing, percent
from wearline.pages.wiring import REFRESH, Wiring, notify
from wearline.services.editing import version_of
from wearline.services.roles import Role
from wearline.services.vibration import diagnosis, indicator, snapshots
from wearline.services.view import View

_RANKING = (
    Column("Feature", 145),
    Column("Score", 70, True, "The mean of the next three, as far as they are known"),
    Column("Monotonicity", 110, True, "How steadily it moves one way"),
    Column("Trendability", 105, True, "How alike its course is in all lives; needs two"),
    Column("Prognosability", 120, True, "Whether lives end at one level; needs two that ended"),
    Column("Share", 70, True, "Its part in the indicator's movement"),
)


class Ids(StrEnum):
    ASSET = "vibration-features-asset"
    RESULT = "vibration-features"
    RANKED = "vibration-ranked"
    RANKING = "vibration-ranking"
    VALUES = "vibration-feature-values"
    VALUES_BOX = "vibration-feature-values-box"
    SHOW_VALUES = "vibration-show-values"
    CHOSEN = "vibration-chosen"
    CHANNEL = "vibration-fused-channel"
    WINDOW = "vibration-window"
    CUT = "vibration-cut"
    TRAINING = "vibration-training"
    LEARN = "vibration-learn"
    SEEN = "vibration-features-seen"


def layout(view: View, asset: str) -> Any:
    setting = snapshots.setting_of(view, view.plant.asset(asset).kind)
    names = diagnosis.snapshot_at(view, asset, None).details["channels"]
    channels = {str(number): name for number, name in enumerate(names, 1)}
    labels = {name: feature.label for name, feature in FEATURES.items()}
    chosen = controls.multi_select(
        Ids.CHOSEN, labels, list(setting.features), placeholder="The best ranked"
    )
    form = toolbar(
        field("Features to fuse", chosen, width=280),
        field("Channel", controls.select(Ids.CHANNEL, channels, str(setting.channel))),
        field("Least score", number_input(Ids.CUT, setting.cut), width=110),
        field("Smooth (snapshots)", number_input(Ids.WINDOW, setting.window, step=1), width=120),
        field(
            "Early part (%)",
            number_input(Ids.TRAINING, round(100 * setting.training, 6)),
            width=110,
        ),
        controls.button("Learn again", Ids.LEARN, primary=True, needs="engineer"),
    )
    remark = hint(
        "New snapshots extend the indicator and leave its past alone. Learning again redraws it "
        "for the whole kind, and moves the limit so that it stands for the same vibration."
    )
    trends, ranking = _result(view, asset)
    show = controls.button("Show every snapshot's features", Ids.SHOW_VALUES, "table")
    return stack(
        html.Div(trends, id=Ids.RESULT),
        columns(html.Div(ranking, id=Ids.RANKED), card("Fusion", form, remark), widths=(2, 1)),
        html.Div(show, id=Ids.VALUES_BOX),
        dcc.Store(id=Ids.SEEN, data=version_of(setting)),
        dcc.Store(id=Ids.ASSET, data=asset),
    )


def _score(value: float | None) -> Cell | None:
    return None if value is None else Cell(f"{value:.2f}", value)


def _result(view: View, asset: str) -> tuple[Any, Any]:
    kind_name = view.plant.asset(asset).kind or ""
    setting, ranked = snapshots.setting_of(view, kind_name), indicator.ranking(view, kind_name)
    fused = [one.name for one in ranked if one.share is not None]
    rows = [
        [
            FEATURES[one.name].label,
            Cell(f"{one.score:.2f}", one.score, bar=one.score),
            *map(_score, (one.monotonicity, one.trendability, one.prognosability)),
            None if one.share is None else Cell(percent(one.share), one.share),
        ]
        for one in ranked
    ]
    chart = empty_figure("No snapshot has a signal on this channel")
    if trend := indicator.trends(view, asset):
        chart = trends_figure(view.plant.kind_of(asset).scale, *trend, fused, setting.unit)
    labels = [FEATURES[name].label for name in fused]
    labels = [label if label.isupper() else label.lower() for label in labels]
    said = answer("Nothing is fused yet.")
    if fused:
        said = answer(
            f"The indicator fuses {len(fused)} of the {len(FEATURES)} features.",
            f"They are {listing(labels, 12)}." if len(fused) > 1 else f"It is {labels[0]}.",
        )
    return (
        stack(said, card(f"Trends of {view.plant.label(asset)}", graph(chart, height=380))),
        card(f"Ranking over every {kind_name}", table(Ids.RANKING, _RANKING, rows)),
    )


def callbacks(wire: Wiring) -> None:
    asset = State(Ids.ASSET, "data")

    @wire.reads(
        Output(Ids.RESULT, "children"),
        Output(Ids.RANKED, "children"),
        REFRESH,
        asset,
        inline=True,
        prevent_initial_call=True,
    )
    def redraw(view: View, _: Any, asset: str) -> Any:
        return _result(view, asset)

    @wire.reads(
        Output(Ids.VALUES_BOX, "children"),
        Input(Ids.SHOW_VALUES, "n_clicks"),
        asset,
        prevent_initial_call=True,
    )
    def show_values(view: View, _: int, asset: str) -> Any:
        scale = view.plant.kind_of(asset).scale
        channel = snapshots.setting_of(view, view.plant.asset(asset).kind).channel
        rows: list[Row] = [
            [blob.name, Cell(scale.moment(blob.time, 0), blob.time), *values]
            for blob in snapshots.visible(view, asset)
            for values in blob.details["features"][channel - 1 : channel]
        ]
        headers = [Column(one.label, 95, True, one.meaning) for one in FEATURES.values()]
        return card(
            "Snapshots",
            table(Ids.VALUES, [Column("File", 170), Column("Taken", 150), *headers], rows),
        )

    @wire.writes(
        Role.ENGINEER,
        Output(Ids.SEEN, "data"),
        Input(Ids.LEARN, "n_clicks"),
        *(
            State(id, "value")
            for id in (Ids.CHOSEN, Ids.CHANNEL, Ids.CUT, Ids.WINDOW, Ids.TRAINING)
        ),
        State(Ids.SEEN, "data"),
        asset,
    )
    def learn(view: View, _: int, chosen: list | None, channel: str, *more: Any) -> str:
        cut, window, training, seen, asset = more
        kind_name = view.plant.asset(asset).kind or ""
        values = {"cut": cut, "window": window, "training": training and training / 100}
        indicator.learn(view, kind_name, seen, features=chosen or (), channel=channel, **values)
        notify(
            " ".join(
                ["The fusion is learned.", *indicator.limit_sentences(view.fresh(), kind_name)]
            )
        )
        return version_of(snapshots.setting_of(view, kind_name))
