"""Typing in one inspection or event, and taking an import or an event back."""

import math
from difflib import get_close_matches

from wearline.data.settings.states import States
from wearline.data.store.records import Event, EventType, Import, Signal, SignalRole
from wearline.models.errors import WearlineError
from wearline.models.timescale import DAY, TimeScale, to_seconds
from wearline.models.wording import number, quantity
from wearline.services.editing import require_own_plant
from wearline.services.roles import Role
from wearline.services.view import View

TYPED = "Typed in"
EVENT_TYPES = tuple(type_.value for type_ in EventType)


def sister_signals(view: View, asset: str) -> dict[str, Signal | None]:
    """What can be read on the asset, its kind's own signal first. None is one never read yet."""
    kind = view.plant.asset(asset).kind
    main = view.plant.kind_of(asset).signal
    found: dict[str, Signal | None] = {main: None} if main else {}
    for sister in [*(view.plant.of_kind(kind) if kind else ()), asset]:
        found |= view.signals(sister)
    return found


def grades(view: View, asset: str, signal: str) -> list[str]:
    """Its kind's states, or else the words that its sisters are graded with; none for numbers."""
    kind = view.plant.asset(asset).kind
    sisters = (view.signals(s).get(signal) for s in (view.plant.of_kind(kind) if kind else [asset]))
    worded = [one for one in sisters if one and one.labels]
    if worded and (states := _states(view, asset, signal)):
        return list(states)
    # A signal keeps the words of readings that have been replaced or undone.
    stored = zip(worded, view.store.readings(worded), strict=True)
    used = (
        word
        for one, readings in stored
        for code, word in enumerate(one.labels)
        if code in readings.values
    )
    return list(dict.fromkeys(used))


def _states(view: View, asset: str, signal: str) -> tuple[str, ...]:
    states = view.setting(States, view.plant.asset(asset).kind or "")
    return states.order if states and signal == view.plant.kind_of(asset).signal else ()


def _grade(text: str, words: list[str], settled: bool) -> str:
    """A slip must not become a state. `settled` says that the kind's states have been listed."""
    known = {word.casefold(): word for word in words}
    if text.casefold() in known:
        return known[text.casefold()]
    if settled or get_close_matches(text.casefold(), known, cutoff=0.8):
        raise WearlineError(
            f'"{text}" is not one of the grades ({", ".join(words)}). If it is a new one, add it '
            "to the states on the Condition states page first."
        )
    return text


def scale_of(view: View, asset: str) -> TimeScale:
    return view.plant.kind_of(asset).scale


def add_reading(
    view: View, asset: str, signal: str, time: float, text: str, replace: bool = False
) -> str:
    """`text` is the value as typed: a number with either decimal mark, or a grade."""
    require_own_plant(view)
    kind, scale = view.plant.kind_of(asset), scale_of(view, asset)
    _check_time(view, scale, time)
    like = sister_signals(view, asset).get(signal)
    graded = like.role is SignalRole.STATE if like else kind.model == "markov" and not kind.bands
    words, text = grades(view, asset, signal), " ".join(text.split())
    unit = (like.unit if like else "") or (kind.unit if signal == kind.signal else "")
    value, labels = _number(text, unit), []
    if text and (words or (graded and value is None and like is None)):
        value, labels = 0.0, [_grade(text, words, bool(words and _states(view, asset, signal)))]
    if value is None:
        raise WearlineError(f'The value must be a number, such as 12.5, and not "{text}".')
    passes_limit = not labels and signal == kind.signal and _passes_limit(view, asset, value)
    with view.write() as transaction:
        added = transaction.add_readings(
            transaction.begin_import(TYPED, daily=True),
            asset,
            signal,
            [time],
            [value],
            dated=scale.dated,
            unit=unit,
            role=like.role if like else SignalRole.STATE if graded else SignalRole.WEAR,
            labels=labels,
            replace=replace,
        )
        if added.example and not replace:
            stored = "another grade" if labels else quantity(added.example.stored, unit, 6)
            raise WearlineError(
                f"{view.plant.label(asset)} already has {stored} {scale.at(time)}. "
                "To correct it, tick “Replace” and save again."
            )
    shown = labels[0] if labels else f"{number(value, 6)} {unit}".strip()
    outcome = "was already stored" if added.repeated else "is saved"
    said = f"{shown} for {view.plant.label(asset)} {scale.at(time)} {outcome}."
    if passes_limit:
        said += " It is past the limit. If it is a slip, tick “Replace” and save the right value."
    return said


def _passes_limit(view: View, asset: str, value: float) -> bool:
    """Whether the value is the first to lie at the limit or on its far side."""
    kind = view.plant.kind_of(asset)
    before = view.readings(asset, kind.signal or "").values
    if kind.limit is None or not before.size:
        return False
    first, last = before[0] - kind.limit, before[-1] - kind.limit
    return bool(first * last > 0 >= last * (value - kind.limit))


def add_event(
    view: View, asset: str, type_: str, time: float, note: str = "", end: float | None = None
) -> str:
    require_own_plant(view)
    scale = scale_of(view, asset)
    if type_ not in EVENT_TYPES:
        raise WearlineError(f"An event is one of: {', '.join(EVENT_TYPES)}.")
    if end is not None and type_ != EventType.OUTAGE:
        raise WearlineError("Only an outage has an end. Clear it, or choose Outage.")
    if type_ in (EventType.FAILURE, EventType.RENEWAL):
        _check_time(view, scale, time)
    with view.write() as transaction:
        event = Event(asset, time, EventType(type_), note.strip()[:2000], end, scale.dated)
        new = transaction.add_event(event)
    outcome = "is saved" if new else "was already stored"
    return f"The {type_} of {view.plant.label(asset)} {scale.at(time)} {outcome}."


def all_events(view: View) -> list[Event]:
    """Newest first, whatever the as-of date."""
    return view.cached("all events", view.revision("events"), view.store.events)[::-1]


def remove_event(view: View, event_id: int) -> None:
    with view.write() as transaction:
        transaction.remove_event(event_id)


def imports(view: View) -> list[Import]:
    return view.store.imports()


def undo_import(view: View, import_id: int) -> None:
    view.user.require(Role.ENGINEER)
    with view.write() as transaction:
        transaction.undo_import(import_id)


def _check_time(view: View, scale: TimeScale, time: float) -> None:
    # A day's grace, since it is already tomorrow east of Greenwich.
    if scale.dated and time >= to_seconds(view.workspace.today()) + 2 * DAY:
        raise WearlineError(f"{scale.moment(time)} is in the future. Check the date.")
    if not scale.dated and time < 0:
        raise WearlineError("An age cannot be below 0.")


def _number(text: str, unit: str) -> float | None:
    from wearline.data.reader.numbers import split_number

    found = split_number(text)
    if found is None:
        return None
    if found[1] and unit and found[1].casefold() != unit.casefold():
        raise WearlineError(f"This signal is in {unit}, not in {found[1]}. Convert the value.")
    value = found[0].get("point", found[0].get("comma", math.nan))
    if "," in text and len(set(found[0].values())) > 1:
        raise WearlineError(
            f"{text} could be {found[0]['comma']:g} or {value:g}. Type one of them."
        )
    return value if math.isfinite(value) else None
