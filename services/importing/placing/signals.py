"""Sensor signals: each goes to a machine or to one of its components."""

from collections import Counter

from wearline.data.reader.readings import ReadingsFile
from wearline.data.store.records import SignalRole
from wearline.services.importing import naming
from wearline.services.importing.choices import Choices
from wearline.services.importing.placing.draft import Draft
from wearline.services.importing.placing.kinds import kind_for, members


def place_signals(draft: Draft, file: ReadingsFile, choices: Choices) -> None:
    existing = [found for asset in file.series if (found := draft.find(asset))]
    guesses = naming.column_components(file.signals)
    if any(draft.assets[name].kind and not draft.children[name] for name in existing):
        guesses = dict.fromkeys(guesses, "")
    parts = {draft.part_name(part) for name in existing for part in draft.children[name]}
    guesses = {signal: naming.logged_component(guess, parts) for signal, guess in guesses.items()}
    roles = {signal: naming.role_of(signal) for signal in file.signals}
    for name in existing or draft.children[None]:
        for holder in (name, *draft.children[name]):
            for signal in draft.roles.get(holder, {}).keys() & roles.keys():
                guesses[signal] = "" if holder == name else draft.part_name(holder)
                roles[signal] = draft.roles[holder][signal]
    roles |= dict.fromkeys(file.labels, SignalRole.STATE)
    roles |= {s: SignalRole(role) for s, role in choices.roles.items() if s in roles}
    components = {s: choices.components.get(s, guess) for s, guess in guesses.items()}
    draft.placed.components, draft.placed.roles = components, dict(roles)

    bare = any(map(naming.is_bare, file.series))
    if not any(components.values()) and (choices.kind or bare or len(existing) < len(file.series)):
        sisters = Counter(draft.assets[name].kind for name in existing if not bare)
        kind = choices.kind or next((k for k, _ in sisters.most_common() if k), None)
        kind = kind or kind_for(draft, file, file.signals[0], wears=False)
        draft.ensure_kind(file.name, file.scale, kind)
        draft.placed.kind = kind
        own = [a for a in file.series if bare or choices.kind or not draft.find(a)]
        machines = members(draft, own, kind)
    else:
        machines = {}
    for asset, signals in file.series.items():
        machine = machines.get(asset) or draft.machine(asset)
        for signal, series in signals.items():
            target = draft.part(machine, components[signal], file.name, file.scale)
            draft.add(file, target, signal, signal, series, file.units[signal], roles[signal])
