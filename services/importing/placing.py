"""Where in the plant a file's readings and events go, and what must be created for them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.events import EventsFile
from wearline.data.reader.options import NeedsOption
from wearline.data.reader.readings import ReadingsFile, Series
from wearline.data.reader.times import UNKNOWN_UNIT
from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Event, EventType, SignalRole
from wearline.models.errors import WearlineError
from wearline.models.timescale import TimeScale
from wearline.models.wording import count, listing
from wearline.services.importing import naming
from wearline.services.importing.choices import Choices
from wearline.services.importing.contents import Contents
from wearline.services.view import View


@dataclass(frozen=True, eq=False)
class Batch:
    asset: str
    signal: str
    series: Series
    unit: str
    role: SignalRole
    labels: tuple[str, ...]


@dataclass
class Placement:
    """`assets` and `kinds` hold only what is new or changed.

    `components` and `roles` are the choices as they came out, guessed or given.
    """

    kind: str | None = None
    signal: str | None = None
    assets: dict[str, Asset] = field(default_factory=dict)
    kinds: dict[str, Kind] = field(default_factory=dict)
    batches: list[Batch] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    components: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class Placer:
    """Places files one after another, each seeing what those before it will have created."""

    def __init__(self, view: View) -> None:
        self._view = view
        self.assets = dict(view.plant.assets)
        self.kinds = dict(view.plant.kinds)
        self._names = {naming.key(a.label): n for n, a in self.assets.items() if a.label}
        self._names |= {naming.key(name): name for name in self.assets}
        self._roles = {
            asset: {name: signal.role for name, signal in view.signals(asset).items()}
            for asset in self.assets
        }
        self._children: dict[str | None, list[str]] = defaultdict(list)
        for name, asset in self.assets.items():
            self._children[asset.parent].append(name)
        self._placed = Placement()

    def place(self, contents: Contents, choices: Choices) -> Placement:
        self._placed, file = Placement(), contents.file
        if isinstance(file, EventsFile):
            self._place_events(file, choices)
        elif contents.content == "signals":
            self._place_signals(file, choices)
        else:
            self._place_inspections(file, choices, graded=contents.content == "states")
        for batch in self._placed.batches:
            self._roles.setdefault(batch.asset, {}).setdefault(batch.signal, batch.role)
        self._names |= {naming.key(name): name for name in self._placed.assets}
        return self._placed

    # Inspections and gradings

    def _place_inspections(self, file: ReadingsFile, choices: Choices, graded: bool) -> None:
        signal = self._main_signal(file, choices)
        name = choices.kind or self._kind_for(file, signal)
        name = next((k for k in self.kinds if k.casefold() == name.casefold()), name)
        kind = self.kinds.get(name) or Kind(time_unit=file.scale.unit)
        if kind.signal not in (None, signal) and not v.says_only(signal, v.VALUE):
            raise WearlineError(
                f'{file.name} holds "{signal}", but the kind "{name}" is forecast from '
                f'"{kind.signal}". Choose another kind, or rename the column.'
            )
        self._check_scale(file.name, file.scale, name, kind)
        unit = choices.unit or file.units[signal]
        if unit and kind.unit and unit.casefold() != kind.unit.casefold():
            raise WearlineError(
                f'{file.name} is in {unit}, but the kind "{name}" is in {kind.unit}. '
                "Convert the readings, or choose another kind."
            )
        changes = {"signal": kind.signal or signal, "unit": kind.unit or unit}
        given = (
            {"model": "markov"}
            if graded
            else {"limit": choices.limit, "direction": choices.direction}
        )
        kind = kind.changed(
            **changes, **{k: value for k, value in given.items() if value is not None}
        )
        self._set_kind(name, kind)
        self._placed.kind, self._placed.signal = name, signal
        role = SignalRole.STATE if graded else SignalRole.WEAR
        for asset, target in self._members(list(file.series), name).items():
            for one, series in file.series[asset].items():
                stored, its_unit = (
                    (kind.signal, kind.unit) if one == signal else (one, file.units[one])
                )
                self._add(file, target, one, stored or one, series, its_unit, role)

    def _main_signal(self, file: ReadingsFile, choices: Choices) -> str:
        if choices.signal in file.signals:
            return choices.signal
        kinds = [self.kinds[choices.kind]] if choices.kind in self.kinds else self.kinds.values()
        known = [signal for signal in file.signals if any(k.signal == signal for k in kinds)]
        named = choices.options.value_cols or choices.confirmed
        if len(file.signals) > 1 and not known and not named:
            cause = f"{file.name} holds {listing(file.signals)}, of which one must end a life."
            raise NeedsOption(
                cause, "Name it with --value-col, or pass --content signals.", "signal"
            )
        return (known or list(file.columns.only) or file.signals)[0]

    def _kind_for(self, file: ReadingsFile, signal: str) -> str:
        """The kind that the file adds to, or else a name that no kind has."""
        default = naming.kind_name(file.name, file.columns.assets)
        if not (file.columns.assets or file.columns.wide):
            # With a file an asset, `Pump 1.csv` and `Pump 2.csv` must come out as one kind.
            default = naming.kind_name(signal, file.series)
        fitting = [
            name
            for name, kind in self.kinds.items()
            if kind.signal in (signal, None) and _same_scale(kind.scale, file.scale)
        ]
        votes: Counter[str] = Counter()
        for asset in file.series:
            owner = self.assets[found].kind if (found := self._find(asset)) else None
            for kind in {owner, *(k for k in fitting if self._find(f"{k} {asset}"))} & {*fitting}:
                assert kind is not None
                if not naming.is_bare(asset) or self._continues(file, asset, signal, kind, default):
                    votes[kind] += 1
        if votes and (default in votes or 2 * max(votes.values()) >= min(len(file.series), 10)):
            return default if default in votes else votes.most_common(1)[0][0]
        for name in (default, f"{default} {signal}", *(f"{default} {n}" for n in range(2, 999))):
            taken = next((k for k in self.kinds if k.casefold() == name.casefold()), None)
            if taken is None or taken in fitting:
                break
        return name

    def _continues(
        self, file: ReadingsFile, asset: str, signal: str, kind: str, default: str
    ) -> bool:
        """Whether this file's asset `1` is the kind's asset `1`, which the name cannot tell."""
        if kind == default:
            return True
        if self.kinds[kind].signal != signal or v.says_only(signal, v.VALUE) or signal.isdigit():
            return False
        given = file.series[asset].get(signal)
        stored = self._view.readings(self._member(asset, kind) or "", signal, with_excluded=True)
        if given is None or not len(stored):
            return False
        _, here, there = np.intersect1d(given.times, stored.times, True, return_indices=True)
        if here.size and signal not in file.labels:
            return bool(np.isclose(given.values[here], stored.values[there], 1e-3).mean() > 0.8)
        return given.times[0] >= stored.times[-1]

    def _member(self, asset: str, kind: str) -> str | None:
        found = (self._find(name) for name in (asset, f"{kind} {asset}"))
        return next((name for name in found if name and self.assets[name].kind == kind), None)

    def _members(self, assets: list[str], kind: str) -> dict[str, str]:
        """Where one name is another kind's, all new ones get their kind in front."""

        def is_free(asset: str) -> bool:
            found = self._find(asset)
            if found is None:
                return True
            used = naming.is_bare(asset) and self._has_signals(found)
            return self.assets[found].kind is None and not used

        targets = {asset: self._member(asset, kind) for asset in assets}
        new = [asset for asset in assets if targets[asset] is None]
        if taken := [asset for asset in new if not is_free(asset)]:
            self._placed.notes.append(
                f"The plant already has {listing(taken, 3)} of another kind, so these assets are "
                f'named like "{kind} {taken[0]}".'
            )
        for asset in new:
            name = f"{kind} {asset}" if taken else asset
            if not is_free(name):
                raise WearlineError(f'"{name}" is an asset of another kind. Choose another kind.')
            name = self._find(name) or name
            plain = naming.key(asset)
            label = (
                f"{kind} {plain}" if naming.is_bare(asset) and plain != asset.casefold() else None
            )
            known = self.assets.get(name)
            self._set_asset(
                name, known.changed(kind=kind) if known else Asset(kind=kind, label=label)
            )
            targets[asset] = name
        return {asset: target or asset for asset, target in targets.items()}

    # Sensor signals

    def _place_signals(self, file: ReadingsFile, choices: Choices) -> None:
        existing = [found for asset in file.series if (found := self._find(asset))]
        guesses = naming.column_components(file.signals)
        if any(self.assets[name].kind and not self._children[name] for name in existing):
            guesses = dict.fromkeys(guesses, "")
        parts = {self._part_name(part) for name in existing for part in self._children[name]}
        guesses = {
            signal: naming.logged_component(guess, parts) for signal, guess in guesses.items()
        }
        roles = {signal: naming.role_of(signal) for signal in file.signals}
        for name in existing or self._children[None]:
            for holder in (name, *self._children[name]):
                for signal in self._roles.get(holder, {}).keys() & roles.keys():
                    guesses[signal] = "" if holder == name else self._part_name(holder)
                    roles[signal] = self._roles[holder][signal]
        roles |= dict.fromkeys(file.labels, SignalRole.STATE)
        roles |= {s: SignalRole(role) for s, role in choices.roles.items() if s in roles}
        components = {s: choices.components.get(s, guess) for s, guess in guesses.items()}
        self._placed.components, self._placed.roles = components, dict(roles)

        bare = any(map(naming.is_bare, file.series))
        if not any(components.values()) and (
            choices.kind or bare or len(existing) < len(file.series)
        ):
            sisters = Counter(self.assets[name].kind for name in existing if not bare)
            kind = choices.kind or next((k for k, _ in sisters.most_common() if k), None)
            kind = kind or self._kind_for(file, file.signals[0])
            self._ensure_kind(file.name, file.scale, kind)
            self._placed.kind = kind
            own = [a for a in file.series if bare or choices.kind or not self._find(a)]
            machines = self._members(own, kind)
        else:
            machines = {}
        for asset, signals in file.series.items():
            machine = machines.get(asset) or self._machine(asset)
            for signal, series in signals.items():
                target = self._part(machine, components[signal], file.name, file.scale)
                self._add(file, target, signal, signal, series, file.units[signal], roles[signal])

    # Events

    def _place_events(self, file: EventsFile, choices: Choices) -> None:
        logged = list(dict.fromkeys(event.component for event in file.events if event.component))
        parts = {self._part_name(name) for name, asset in self.assets.items() if asset.parent}
        self._placed.components = components = {
            name: choices.components.get(name, naming.logged_component(name, parts))
            for name in logged
        }
        machines: dict[str, str] = {}
        for event in file.events:
            if event.asset not in machines:
                machines[event.asset] = self._logged_asset(event.asset, file, choices.kind)
            whole = self._find(event.component) if event.component else None
            if whole and self.assets[whole].parent == machines[event.asset]:
                target = whole
            else:
                part = components.get(event.component, "")
                target = self._part(machines[event.asset], part, file.name, file.scale)
            if kind := self.assets[target].kind:
                self._check_scale(file.name, file.scale, kind, self.kinds[kind])
            note = event.note
            if event.component and v.words(event.component) != v.words(self._part_name(target)):
                note = note or event.component
            type_ = EventType(event.type or choices.event_type)
            end = event.end if type_ is EventType.OUTAGE else None
            self._placed.events.append(
                Event(target, event.time, type_, note, end, file.scale.dated)
            )
        failed = [e.asset for e in self._placed.events if e.type is EventType.FAILURE]
        if unseen := [asset for asset in failed if not self._has_signals(asset)]:
            self._placed.notes.append(
                f"{count(len(unseen), 'failure')} of assets that have no signals, which no alarm "
                f"can be scored on: {listing(list(dict.fromkeys(unseen)), 8)}. They are kept."
            )

    def _logged_asset(self, asset: str, file: EventsFile, kind: str | None) -> str:
        if kind:
            self._ensure_kind(file.name, file.scale, kind)
            return self._members([asset], kind)[asset]
        kinds = [name for name in self.kinds if self._member(asset, name)]
        if len(kinds) > 1:
            cause = f'{file.name}: "{asset}" could be of the kind {" or ".join(kinds)}.'
            raise NeedsOption(cause, "Pass --kind.", "kind")
        found = self._member(asset, kinds[0]) if kinds else None
        return found or self._machine(asset)

    def _has_signals(self, asset: str) -> bool:
        return bool(self._roles.get(asset)) or any(map(self._has_signals, self._children[asset]))

    # Shared by all

    def _find(self, name: str) -> str | None:
        return name if name in self.assets else self._names.get(naming.key(name))

    def _machine(self, asset: str) -> str:
        """The asset of that name, created at the top of the tree if there is none."""
        if not (found := self._find(asset)):
            self._set_asset(asset, Asset())
        return found or asset

    def _part_name(self, name: str) -> str:
        asset = self.assets[name]
        short = name.removeprefix(f"{asset.parent} ")
        return short if short != name else asset.kind or name

    def _part(self, machine: str, component: str, file_name: str, scale: TimeScale) -> str:
        if not component:
            return machine
        for child in self._children[machine]:
            if component.casefold() in (self._part_name(child).casefold(), child.casefold()):
                return child
        name = f"{machine} {component}"
        if self._find(name) is None:
            # `Pump 1` and `Pump 2` of one train are of one kind.
            kind = component.rstrip("0123456789").rstrip() or component
            self._ensure_kind(file_name, scale, kind)
            self._set_asset(name, Asset(parent=machine, kind=kind))
        return self._find(name) or name

    def _ensure_kind(self, file_name: str, scale: TimeScale, name: str) -> None:
        if name not in self.kinds:
            self._set_kind(name, Kind(time_unit=scale.unit))
        self._check_scale(file_name, scale, name, self.kinds[name])

    def _check_scale(self, file_name: str, scale: TimeScale, name: str, kind: Kind) -> None:
        if not _same_scale(scale, kind.scale):
            raise WearlineError(
                f'{file_name} is timed in {scale.unit or "dates"}, but the kind "{name}" in '
                f"{kind.time_unit or 'dates'}. Convert the times, or choose another kind."
            )

    def _set_kind(self, name: str, kind: Kind) -> None:
        if self.kinds.get(name) != kind:
            self.kinds[name] = self._placed.kinds[name] = kind

    def _set_asset(self, name: str, asset: Asset) -> None:
        if name not in self.assets:
            self._children[asset.parent].append(name)
        self.assets[name] = self._placed.assets[name] = asset

    def _add(
        self,
        file: ReadingsFile,
        asset: str,
        column: str,
        signal: str,
        series: Series,
        unit: str,
        role: SignalRole,
    ) -> None:
        known = self._view.signals(asset).get(signal)
        if known and known.unit and unit and known.unit.casefold() != unit.casefold():
            raise WearlineError(
                f'{file.name} has "{signal}" in {unit}, but {asset} has it in {known.unit}. '
                "Convert the readings."
            )
        labels = file.labels.get(column, ())
        if labels and not (known and known.labels) and all(map(_is_number, labels)):
            # Numbered grades are kept as the numbers they are.
            values = np.array(labels, dtype=float)[series.values.astype(int)]
            series, labels = Series(series.times, values, series.rows), ()
        self._placed.batches.append(Batch(asset, signal, series, unit, role, labels))


def _is_number(text: str) -> bool:
    return text.isascii() and text.removeprefix("-").replace(".", "", 1).isdigit()


def _same_scale(first: TimeScale, second: TimeScale) -> bool:
    unknown = UNKNOWN_UNIT in (first.unit, second.unit) and not (first.dated or second.dated)
    return first == second or unknown
