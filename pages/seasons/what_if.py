"""Trying a change on the seasons without storing it."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from dash import Input, Output, Patch, State, html

from wearline.components.controls import button, date_input, field, multi_select, select
from wearline.components.layout import card, hint, toolbar
from wearline.components.season_figures import RiskCurves, what_if_trace
from wearline.components.status import notice, working
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.pages.seasons.ids import NOTHING, Ids
from wearline.pages.wiring import Wiring, parse_date
from wearline.services.seasons.risks import ComingSeason, Risks, WhatIf, season_risks
from wearline.services.view import Pending, View

CONTROLS = (Ids.RENEW, Ids.OUT, Ids.DAY, Ids.NEEDS)
_MOST_CHOICES = 500
_WORTH_TRYING = 0.01


@dataclass(frozen=True)
class Choices:
    """The values of `CONTROLS`."""

    renew: Sequence[str] | None = None
    out: Sequence[str] | None = None
    day: str | None = None
    needs: str | None = None

    @property
    def trains_needed(self) -> int | None:
        return int(self.needs) if self.needs and self.needs.isdecimal() else None


def curves(view: View, risks: Risks) -> RiskCurves:
    return RiskCurves(view.now, [s.title for s in risks.seasons], [s.risk for s in risks.seasons])


def outcome(
    view: View, risks: Risks, season: ComingSeason, choices: Choices
) -> tuple[RiskCurves | None, Any]:
    """The curves after the change, and the before and after in words."""
    if not (choices.renew or choices.out or choices.trains_needed):
        return None, hint("Choose a change to see the risk before and after. Nothing is stored.")
    try:
        after = season_risks(view, _what_if(season, choices))
    except Pending as pending:
        return None, working(str(pending))
    except WearlineError as error:
        return None, notice(str(error), Tone.ALARM)
    changed = after.season(season.key)
    old, new = (round(100 * one.p_shortfall, 1) for one in (season, changed))
    amount = f"{abs(new - old):.1f} percentage points {'lower' if new < old else 'higher'}"
    amount = amount if new != old else "no change to speak of"
    figures = html.Strong(f"{_to_a_tenth(season)} → {_to_a_tenth(changed)}")
    return curves(view, after), [
        html.Div([figures, hint(f"{season.title}: {amount}.")], className="what-if-result"),
        *(notice(text, Tone.WARNING) for text in after.caveats if text not in risks.caveats),
    ]


def _to_a_tenth(season: ComingSeason) -> str:
    chance = season.p_shortfall
    return f"{100 * chance:.1f} %" if 0.001 <= chance <= 0.999 else season.precise_chance


def _what_if(season: ComingSeason, choices: Choices) -> WhatIf:
    day = parse_date(choices.day) if choices.day else season.start
    if day > season.end:
        raise WearlineError(f"That day is after {season.title}. Choose an earlier one.")
    return WhatIf(
        renew=tuple(sorted(choices.renew or ())),
        out=tuple(sorted(choices.out or ())),
        day=day,
        back=season.end + timedelta(days=1),
        season=season.name,
        needs=choices.trains_needed,
    )


def panel(
    view: View, risks: Risks, season: ComingSeason, choices: Choices, shown: Any, worst: str | None
) -> Any:
    """Offers the renewal of the `worst` component at one click."""
    system, label = risks.setup.system, view.plant.label
    assert system is not None
    lost = season.risk.lost[: len(system.components)].mean(axis=1)
    by_risk = [system.components[index] for index in np.argsort(-lost, kind="stable")]
    names = [one.name for one in by_risk if one.lifetime and one.name in view.plant.assets]
    components = {name: label(name) for name in names[:_MOST_CHOICES]}
    trains = {name: label(name) for name in system.trains}
    fewest = max(len(trains) - _MOST_CHOICES, 0)
    demands = {NOTHING: "As set"} | {
        str(n): f"{n:,} of {len(trains):,}" for n in range(len(trains), fewest, -1)
    }
    renew, out, day, needs = astuple(choices)
    form = [
        field("Renew", multi_select(Ids.RENEW, components, renew or [], placeholder="Nothing")),
        field(
            "Take out until the season ends",
            multi_select(Ids.OUT, trains, out or [], placeholder="No train"),
        ),
        toolbar(
            field("Do so on", date_input(Ids.DAY, day or season.start, debounce=700)),
            field("Trains needed", select(Ids.NEEDS, demands, needs or NOTHING)),
        ),
    ]
    result = html.Div(shown, id=Ids.WHAT_IF, role="status")
    offer = None
    if worst and worst in components and season.p_shortfall >= _WORTH_TRYING:
        offer = button(f"Try renewing {components[worst]}", Ids.SUGGESTION, value=worst)
    return card("What if…", html.Div([*form, result], className="stack what-if"), tools=offer)


def callbacks(wire: Wiring) -> None:
    @wire.reads(
        Output(Ids.WHAT_IF, "children"),
        Output(Ids.CURVE, "figure"),
        *(Input(id, "value") for id in CONTROLS),
        State(Ids.KEY, "data"),
        inline=True,
        prevent_initial_call=True,
    )
    def try_it(view: View, *values: Any) -> Any:
        risks, figure = season_risks(view), Patch()
        after, shown = outcome(view, risks, risks.season(values[-1]), Choices(*values[:-1]))
        figure["data"][-1] = what_if_trace(after)
        return shown, figure

    wire.app.clientside_callback(
        """(clicks, worst, chosen) =>
            clicks ? [...new Set([...chosen, worst])] : dash_clientside.no_update""",
        Output(Ids.RENEW, "value"),
        Input(Ids.SUGGESTION, "n_clicks", allow_optional=True),
        State(Ids.SUGGESTION, "value", allow_optional=True),
        State(Ids.RENEW, "value"),
        prevent_initial_call=True,
    )
