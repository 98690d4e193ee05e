"""The assets, kinds and readings that an import is about to add."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from wearline.data.reader.readings import ReadingsFile, Series
from wearline.data.reader.times import UNKNOWN_UNIT
from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Event, SignalRole
from wearline.models.errors import WearlineError
from wearline.models.timescale import TimeScale
from wearline.services.importing import naming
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


class Draft:
    """The plant as it will be once the files placed so far are stored."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.assets = dict(view.plant.assets)
        self.kinds = dict(view.plant.kinds)
        self._names = {naming.key(a.label): n for n, a in self.assets.items() if a.label}
        self._names |= {naming.key(name): name for name in self.assets}
        self.roles = {
            asset: {name: signal.role for name, signal in view.signals(asset).items()}
            for asset in self.assets
        }
        self.children: dict[str | None, list[str]] = defaultdict(list)
        for name, asset in self.assets.items():
            self.children[asset.parent].append(name)
        self.placed = Placement()

    def finish_file(self) -> Placement:
        """What the file brought, which the next one will find."""
        placed, self.placed = self.placed, Placement()
        for batch in placed.batches:
            self.roles.setdefault(batch.asset, {}).setdefault(batch.signal, batch.role)
        self._names |= {naming.key(name): name for name in placed.assets}
        return placed

    def find(self, name: str) -> str | None:
        return name if name in self.assets else self._names.get(naming.key(name))

    def machine(self, asset: str) -> str:
        """The asset of that name, created at the top of the tree if there is none."""
        if not (found := self.find(asset)):
            self.set_asset(asset, Asset())
        return found or asset

    def part_name(self, name: str) -> str:
        asset = self.assets[name]
        short = name.removeprefix(f"{asset.parent} ")
        return short if short != name else asset.kind or name

    def part(self, machine: str, component: str, file_name: str, scale: TimeScale) -> str:
        if not component:
            return machine
        for child in self.children[machine]:
            if component.casefold() in (self.part_name(child).casefold(), child.casefold()):
                return child
        name = f"{machine} {component}"
        if self.find(name) is None:
            # `Pump 1` and `Pump 2` of one train are of one kind.
            kind = component.rstrip("0123456789").rstrip() or component
            self.ensure_kind(file_name, scale, kind)
            self.set_asset(name, Asset(parent=machine, kind=kind))
        return self.find(name) or name

    def ensure_kind(self, file_name: str, scale: TimeScale, name: str) -> None:
        if name not in self.kinds:
            self.set_kind(name, Kind(time_unit=scale.unit))
        check_scale(file_name, scale, name, self.kinds[name])

    def set_kind(self, name: str, kind: Kind) -> None:
        if self.kinds.get(name) != kind:
            self.kinds[name] = self.placed.kinds[name] = kind

    def set_asset(self, name: str, asset: Asset) -> None:
        if name not in self.assets:
            self.children[asset.parent].append(name)
        self.assets[name] = self.placed.assets[name] = asset

    def add(
        self,
        file: ReadingsFile,
        asset: str,
        column: str,
        signal: str,
        series: Series,
        unit: str,
        role: SignalRole,
    ) -> None:
        known = self.view.signals(asset).get(signal)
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
        self.placed.batches.append(Batch(asset, signal, series, unit, role, labels))

    def is_timed(self, kind: str) -> bool:
        """Whether anything yet settles if the kind has dates or plain ages."""
        own = (name for name, asset in self.assets.items() if asset.kind == kind)
        return any(self.roles.get(name) or self.view.events(name) for name in own)

    def has_signals(self, asset: str) -> bool:
        return bool(self.roles.get(asset)) or any(map(self.has_signals, self.children[asset]))


def check_scale(file_name: str, scale: TimeScale, name: str, kind: Kind) -> None:
    if not same_scale(scale, kind.scale):
        raise WearlineError(
            f'{file_name} is timed in {scale.unit or "dates"}, but the kind "{name}" in '
            f"{kind.time_unit or 'dates'}. Convert the times, or choose another kind."
        )


def same_scale(first: TimeScale, second: TimeScale) -> bool:
    unknown = UNKNOWN_UNIT in (first.unit, second.unit) and not (first.dated or second.dated)
    return first == second or unknown


def _is_number(text: str) -> bool:
    return text.isascii() and text.removeprefix("-").replace(".", "", 1).isdigit()
