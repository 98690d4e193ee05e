"""A kind's health index as its wear signal: one reading a day, the day's mean."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from wearline.data.settings.plant import Kind
from wearline.data.store.records import Readings
from wearline.models.errors import WearlineError
from wearline.models.health.alarms import Steps
from wearline.models.timescale import DAY
from wearline.services import editing
from wearline.services.health import groups, indices
from wearline.services.view import View
from wearline.services.wear_source import CLEARED, switch_back

_ON_THE_INDEX = CLEARED | {"source": "health"}


def _assets(view: View, kind_name: str) -> list[str]:
    known = groups.indexed(view)
    return [asset for asset in view.plant.of_kind(kind_name) if asset in known]


def readings(view: View, kind_name: str) -> dict[str, Readings]:
    found = {}
    for asset in _assets(view, kind_name):
        inputs = indices.node(view, asset, passing=True).record.inputs
        rule = groups.thresholds(view, asset)
        if inputs.time.size:
            days = Steps.of(inputs, DAY)
            last_rows = np.append(days.first_row[1:], inputs.time.size) - 1
            composite = inputs.combine(rule.method, rule.warning, rule.critical)
            found[asset] = Readings(inputs.time[last_rows], days.means(composite))
    return found


def revision(view: View, kind_name: str) -> Hashable:
    assets = _assets(view, kind_name)
    rules = [groups.thresholds(view, asset) for asset in assets[:1]]
    shapes = tuple((rule.method, rule.warning, rule.critical) for rule in rules)
    return shapes, tuple(indices.revision(view, asset) for asset in assets)


def use_index(view: View, kind_name: str, limit: float | None) -> None:
    """Forecast the kind's remaining life from its index, until that reaches `limit`."""
    if limit is None or limit <= 0:
        raise WearlineError("Give the index that ends a life, above 0. A failed machine is at 1.")
    if view.plant.kind(kind_name).time_unit is not None:
        raise WearlineError(f'"{kind_name}" is timed by age, and the health index by date.')
    reason = "The health index became the wear signal"
    values: dict[str, Any] = _ON_THE_INDEX | {"limit": limit}
    editing.change(view, Kind, kind_name, reason=reason, **values)


def stop_using_index(view: View, kind_name: str) -> None:
    """Puts back the signal, limit and bands that the kind had before."""
    switch_back(view, kind_name, "health", _ON_THE_INDEX, "Back to its own wear signal")
