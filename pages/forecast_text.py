"""What Degradation and Remaining life both say about a forecast."""

from typing import Any

from wearline.components.layout import answer
from wearline.components.status import notice
from wearline.components.theme import Tone
from wearline.models.wording import percent, quantity
from wearline.services.outlook import Outlook
from wearline.services.states.discharge import PLATEAU, discharge_notes
from wearline.services.view import View


def forecast_answer(view: View, one: Outlook) -> Any:
    facts = []
    if one.last_reading is not None:
        level = quantity(one.level, one.unit) if one.level is not None else ""
        state = ", ".join(filter(None, [level, one.band.lower() if level else one.band]))
        facts.append(f"Last reading {one.scale.at(one.last_reading)}: {state}.")
    return answer(one.sentence, " ".join(facts))


def forecast_notes(view: View, one: Outlook) -> list[Any]:
    """Cautions first, then remarks."""
    cautions = []
    if one.stale:
        cautions.append(f"Its last reading was {one.scale.duration(one.elapsed)} ago.")
    unseen = one.chance_within(0.0) or 0.0
    if not one.over and unseen >= 0.005:
        cautions.append(f"There is a {percent(unseen)} chance that it has passed the limit unseen.")
    for remark in one.remarks:
        if remark.what == "drop":
            when = one.scale.moment(one.scale.after(one.origin, remark.age - one.age))
            cautions.append(f"{when}: {remark.text}")
    discharge = discharge_notes(view, one.asset)
    cautions += [note for note in discharge if note == PLATEAU]
    notes = [*one.notes, *(note for note in discharge if note != PLATEAU)]
    if one.what_if:
        notes.append(f"This forecast is for the planned load. {one.what_if}")
    return [
        *([notice(" ".join(cautions), Tone.WARNING)] if cautions else []),
        *([notice(" ".join(notes))] if notes else []),
    ]
