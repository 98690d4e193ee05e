"""The seasons and their demand, and what happens after a failure."""

from collections.abc import Mapping
from typing import Self

from pydantic import Field, model_validator

from wearline.data.open_psa import read_open_psa
from wearline.data.settings.base import Setting
from wearline.models.errors import WearlineError
from wearline.models.system.calendar import YearlySpan


class Season(Setting):
    """From `start` to `end`, both included and written `MM-DD`.

    It `needs` that many trains (None for all), or else that the top event of the fault tree named
    `tree` does not occur. With `standby`, the trains that it does not need stand idle.
    """

    section = "seasons"

    start: str
    end: str
    needs: int | None = Field(default=None, ge=0)
    standby: bool = False
    tree: str | None = Field(default=None, min_length=1)

    @property
    def span(self) -> YearlySpan:
        return YearlySpan(self.start, self.end)

    @model_validator(mode="after")
    def _has_dates_and_one_demand(self) -> Self:
        self.span.dates(2000)
        if self.tree is not None and (self.needs is not None or self.standby):
            raise ValueError("A season with a fault tree takes no number of trains and no standby")
        return self

    @classmethod
    def check_together(cls, entries: Mapping[str, Self]) -> None:
        YearlySpan.check_apart({name: season.span for name, season in entries.items()})


class Operation(Setting):
    """`trains` names the top-level assets that count toward a demand. With None, all that have
    components do or, where none has, every asset. With no `repair_crews`, no repair has to wait."""

    section = "operation"
    single = True

    trains: tuple[str, ...] | None = Field(default=None, min_length=1)
    repair_crews: int | None = Field(default=None, ge=1)


class Failures(Setting):
    """How a kind fails: the mean time to repair one (None if it stays down), and the share of its
    failures that have a common cause and take all sisters at once (the beta factor)."""

    section = "failures"
    named_after = "kinds"

    repair_days: float | None = Field(default=None, gt=0, le=36_500)
    common_cause: float = Field(default=0.0, ge=0, lt=1)


class StoredTree(Setting):
    """An imported fault tree. `bindings` gives a basic event the forecast of a component."""

    section = "fault_trees"

    xml: str
    bindings: dict[str, str] = Field(default_factory=dict)

    @classmethod
    def check_together(cls, entries: Mapping[str, Self]) -> None:
        for name, stored in entries.items():
            events = read_open_psa(f'Fault tree "{name}"', stored.xml).events
            if unknown := [event for event in stored.bindings if event not in events]:
                raise WearlineError(f'The fault tree "{name}" has no basic event "{unknown[0]}".')
