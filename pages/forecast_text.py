"""What Degradation and Remaining life both say about a forecast."""

import math
from typing import Any

from dash import dcc

from wearline.components.layout import answer
from wearline.components.status import notice
from wearline.components.theme import Tone
from wearline.models.wording import percent, quantity
from wearline.pages.page import href
from wearline.services.backtests.validation import track_record
from wearline.services.outlook import Outlook
from wearline.services.states.discharge import PLATEAU, discharge
from wearline.services.view import View


def forecast_answer(view: View, one: Outlook) -> Any:
    facts = []
    if one.last_reading is not None:
        state = one.band
        if one.level is not None:
            state, level = quantity(one.last_value, one.unit), quantity(one.level, one.unit)
            if level != state:
                state += f"; without noise, about {level}"
            state += f" ({one.band})" if one.band else ""
        facts.append(f"Last reading {one.scale.at(one.last_reading)}: {state}. ")
    return answer(one.sentence, [*facts, record_link(view, one)])


def record_link(view: View, one: Outlook) -> Any:
    """The track record that goes with a forecast, linked to its evidence where there is some."""
    if one.lifetime is None or one.over:
        return None
    record = track_record(view, one.kind)
    if one.basis != "wear" or record.pending:
        return record.sentence
    return dcc.Link(record.sentence, href=href(view, "validation", asset=one.asset))


def forecast_notes(view: View, one: Outlook) -> list[Any]:
    """Cautions first, then remarks."""
    cautions, notes = [], list(one.notes)
    if one.stale:
        cautions.append(f"Its last reading was {one.scale.duration(one.elapsed)} ago.")
    unseen = one.chance_within(0.0) or 0.0
    if not one.over and unseen >= 0.005:
        said = cautions if unseen > view.info.tolerance else notes
        said.append(f"There is a {percent(unseen)} chance that it has passed the limit unseen.")
    for remark in one.remarks:
        if remark.what == "drop":
            when = one.scale.moment(one.scale.after(one.origin, remark.age - one.age))
            cautions.append(f"{when}: {remark.text}")
        elif remark.what == "spike" and one.over and math.isclose(remark.age, one.age):
            cautions.append(remark.text)
    if one.basis == "wear" and not one.over and track_record(view, one.kind).poor:
        cautions.append("Its kind's past forecasts missed too often: allow a wider range.")
    if (found := discharge(view, one.asset)) and found.plateau:
        cautions.append(PLATEAU)
    if one.what_if:
        notes.append(f"This forecast is for the planned load. {one.what_if}")
    return [
        *([notice(" ".join(cautions), Tone.WARNING)] if cautions else []),
        *([notice(" ".join(notes))] if notes else []),
    ]
