"""Switching a kind to a derived wear signal, and back."""

from collections.abc import Iterable
from typing import Any

from wearline.data.settings.plant import Kind
from wearline.services import editing
from wearline.services.view import View

CLEARED: dict[str, Any] = {
    "unit": "",
    "limit": None,
    "limit_spread": 0.0,
    "direction": "up",
    "resolution": None,
    "bands": (),
    "model": "auto",
    "shape": None,
}
"""A limit, its bands and the rest belong to the old signal, and mean nothing on a derived one."""


def kind_before(view: View, kind_name: str, source: str) -> Kind:
    """As it was before it took its signal from `source`; blank if it always has."""
    olds = (change.old for change in view.store.changes(Kind.section, kind_name))
    return Kind.of(**next((old for old in olds if old and old["source"] != source), {}))


def switch_back(view: View, kind_name: str, source: str, keys: Iterable[str], reason: str) -> None:
    """Give `keys` the values that they had before the kind took its signal from `source`."""
    before = kind_before(view, kind_name, source)
    values = {key: getattr(before, key) for key in keys}
    editing.change(view, Kind, kind_name, reason=reason, **values)
