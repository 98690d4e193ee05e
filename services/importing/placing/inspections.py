"""Wear readings and gradings: a kind, and its assets."""

from wearline.data.reader import vocabulary as v
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.readings import ReadingsFile
from wearline.data.settings.plant import Kind
from wearline.data.store.records import SignalRole
from wearline.models.errors import WearlineError
from wearline.models.wording import listing
from wearline.services.importing.choices import Choices
from wearline.services.importing.placing.draft import Draft, check_scale
from wearline.services.importing.placing.kinds import kind_for, members


def place_inspections(draft: Draft, file: ReadingsFile, choices: Choices, graded: bool) -> None:
    signal = _main_signal(draft, file, choices)
    name = choices.kind or kind_for(draft, file, signal)
    name = next((k for k in draft.kinds if k.casefold() == name.casefold()), name)
    kind = draft.kinds.get(name) or Kind(time_unit=file.scale.unit)
    if kind.time_unit is None and not draft.is_timed(name):
        kind = kind.changed(time_unit=file.scale.unit)
    if kind.signal not in (None, signal) and not v.says_only(signal, v.VALUE):
        raise WearlineError(
            f'{file.name} holds "{signal}", but the kind "{name}" is forecast from '
            f'"{kind.signal}". Choose another kind, or rename the column.'
        )
    check_scale(file.name, file.scale, name, kind)
    unit = choices.unit or file.units[signal]
    if unit and kind.unit and unit.casefold() != kind.unit.casefold():
        raise WearlineError(
            f'{file.name} is in {unit}, but the kind "{name}" is in {kind.unit}. '
            "Convert the readings, or choose another kind."
        )
    changes = {"signal": kind.signal or signal, "unit": kind.unit or unit}
    given = (
        {"model": "markov"} if graded else {"limit": choices.limit, "direction": choices.direction}
    )
    kind = kind.changed(**changes, **{k: value for k, value in given.items() if value is not None})
    draft.set_kind(name, kind)
    draft.placed.kind, draft.placed.signal = name, signal
    role = SignalRole.STATE if graded else SignalRole.WEAR
    for asset, target in members(draft, list(file.series), name).items():
        for one, series in file.series[asset].items():
            stored, its_unit = (kind.signal, kind.unit) if one == signal else (one, file.units[one])
            draft.add(file, target, one, stored or one, series, its_unit, role)


def _main_signal(draft: Draft, file: ReadingsFile, choices: Choices) -> str:
    if choices.signal in file.signals:
        return choices.signal
    kinds = [draft.kinds[choices.kind]] if choices.kind in draft.kinds else draft.kinds.values()
    known = [signal for signal in file.signals if any(k.signal == signal for k in kinds)]
    named = choices.options.value_cols or choices.confirmed
    if len(file.signals) > 1 and not known and not named:
        cause = f"{file.name} holds {listing(file.signals)}, of which one must end a life."
        raise NeedsOption(cause, "Name it with --value-col, or pass --content signals.", "signal")
    return (known or [s for s in file.columns.only if s in file.signals] or file.signals)[0]
