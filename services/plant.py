"""The plant's tree of assets."""

import re
from collections import defaultdict
from collections.abc import Iterator

from wearline.data.settings.plant import Asset, Kind
from wearline.models.errors import WearlineError

_NO_KIND = Kind()


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts "Motor 2" before "Motor 10"."""
    return [(int(d or -1), w.casefold()) for d, w in re.findall(r"(\d+)|(\D+)", name)]


class Plant:
    """A component is an asset with no children. A train is a top-level asset that has some."""

    def __init__(self, assets: dict[str, Asset], kinds: dict[str, Kind]) -> None:
        self.assets = {name: assets[name] for name in sorted(assets, key=natural_order)}
        self.kinds = kinds
        self._children: dict[str | None, list[str]] = defaultdict(list)
        self._sisters: dict[str | None, list[str]] = defaultdict(list)
        for name, asset in self.assets.items():
            self._children[asset.parent].append(name)
        self.components = [name for name in self.assets if name not in self._children]
        self.trains = [name for name in self.children(None) if name in self._children]
        for name, asset in self.assets.items():
            if asset.kind is not None or name not in self._children:
                self._sisters[asset.kind].append(name)

    def asset(self, name: str) -> Asset:
        if name not in self.assets:
            raise WearlineError(f'There is no asset named "{name}".')
        return self.assets[name]

    def kind(self, name: str) -> Kind:
        if name not in self.kinds:
            raise WearlineError(f'There is no kind named "{name}".')
        return self.kinds[name]

    def kind_of(self, name: str) -> Kind:
        """The asset's kind, or an empty one."""
        return self.kinds.get(self.asset(name).kind or "", _NO_KIND)

    def of_kind(self, kind: str | None) -> list[str]:
        """The assets of `kind`; with None, the components that have no kind."""
        return self._sisters.get(kind, [])

    def children(self, name: str | None) -> list[str]:
        """With None, the assets directly under the plant."""
        return self._children.get(name, [])

    def ancestors(self, name: str) -> Iterator[str]:
        """The parent first."""
        parent = self.assets[name].parent
        while parent is not None:
            yield parent
            parent = self.assets[parent].parent

    def descendants(self, name: str | None) -> Iterator[str]:
        for child in self.children(name):
            yield child
            yield from self.descendants(child)

    def train_of(self, name: str) -> str | None:
        return next(reversed(list(self.ancestors(name))), None)

    def label(self, name: str) -> str:
        """What pages call the asset. A bare number gets its kind in front: "Laser 101"."""
        asset = self.assets[name]
        if asset.kind and not asset.label and name.replace(".", "").isdecimal():
            return f"{asset.kind} {name}"
        return asset.label or name
