"""Logged events: each goes to the asset or component that the log names."""

from wearline.data.reader import vocabulary as v
from wearline.data.reader.events import EventsFile
from wearline.data.reader.options import NeedsOption
from wearline.data.store.records import Event, EventType
from wearline.models.wording import count, listing
from wearline.services.importing import naming
from wearline.services.importing.choices import Choices
from wearline.services.importing.placing.draft import Draft, check_scale
from wearline.services.importing.placing.kinds import member, members


def place_events(draft: Draft, file: EventsFile, choices: Choices) -> None:
    logged = list(dict.fromkeys(event.component for event in file.events if event.component))
    parts = {draft.part_name(name) for name, asset in draft.assets.items() if asset.parent}
    draft.placed.components = components = {
        name: choices.components.get(name, naming.logged_component(name, parts)) for name in logged
    }
    untyped = choices.event_type or naming.logged_type(file.name, file.columns.time)
    machines: dict[str, str] = {}
    for event in file.events:
        if event.asset not in machines:
            machines[event.asset] = _logged_asset(draft, event.asset, file, choices.kind)
        whole = draft.find(event.component) if event.component else None
        if whole and draft.assets[whole].parent == machines[event.asset]:
            target = whole
        else:
            part = components.get(event.component, "")
            target = draft.part(machines[event.asset], part, file.name, file.scale)
        if kind := draft.assets[target].kind:
            check_scale(file.name, file.scale, kind, draft.kinds[kind])
        note = event.note
        if event.component and v.words(event.component) != v.words(draft.part_name(target)):
            note = note or event.component
        type_ = EventType(event.type or untyped)
        end = event.end if type_ is EventType.OUTAGE else None
        draft.placed.events.append(Event(target, event.time, type_, note, end, file.scale.dated))
    failed = [e.asset for e in draft.placed.events if e.type is EventType.FAILURE]
    if unseen := [asset for asset in failed if not draft.has_signals(asset)]:
        draft.placed.notes.append(
            f"{count(len(unseen), 'failure')} of assets that have no signals, which no alarm "
            f"can be scored on: {listing(list(dict.fromkeys(unseen)), 8)}. They are kept."
        )


def _logged_asset(draft: Draft, asset: str, file: EventsFile, kind: str | None) -> str:
    if kind:
        draft.ensure_kind(file.name, file.scale, kind)
        return members(draft, [asset], kind)[asset]
    kinds = [name for name in draft.kinds if member(draft, asset, name)]
    if len(kinds) > 1:
        cause = f'{file.name}: "{asset}" could be of the kind {" or ".join(kinds)}.'
        raise NeedsOption(cause, "Pass --kind.", "kind")
    found = member(draft, asset, kinds[0]) if kinds else None
    return found or draft.machine(asset)
