"""What would this plan do to a kind's forecasts, before it is saved?"""

from dataclasses import dataclass
from typing import Any

from wearline.data.settings.seasons import Season
from wearline.data.settings.stress import Load, Stress
from wearline.models.errors import WearlineError
from wearline.models.stress.laws import n_from_two_lives
from wearline.services.forecasts import kind_outlooks, outlook
from wearline.services.outlook import Outlook
from wearline.services.stress import planned_load
from wearline.services.view import View

__all__ = ["Load", "Stress"]

RULE_OF_THUMB = Stress(halving=10)
_MOST_SISTERS = 50


@dataclass(frozen=True)
class Trial:
    """`pairs` holds the outlooks without and with the plan, by asset, with `asset`'s first.

    `change` is the plan in words, and `example` tells what a plan could do where there is none.
    """

    asset: str
    pairs: dict[str, tuple[Outlook, Outlook]]
    change: str
    covers_asset: bool
    is_saved: bool
    example: str

    @property
    def present(self) -> Outlook:
        return self.pairs[self.asset][0]

    @property
    def planned(self) -> Outlook:
        return self.pairs[self.asset][1]

    @property
    def is_planned(self) -> bool:
        return bool(self.change)

    @property
    def sentence(self) -> str:
        label = self.present.label
        if self.present.lifetime is None or self.present.over:
            return self.present.sentence
        if not self.change or not self.covers_asset:
            return f"No change of load is planned for {label}."
        return f"{label}: {self.planned.what_if or f'{self.change} changes nothing by this law.'}"


def season_names(view: View) -> list[str]:
    return list(view.settings(Season))


def try_plan(view: View, asset: str, setting: Stress) -> Trial:
    one = outlook(view, asset)
    sisters = list(kind_outlooks(view, one.kind).values())[:_MOST_SISTERS]
    before = {each.asset: planned_load.unplanned(each) for each in (one, *sisters)}
    after = planned_load.under_plan(view, setting, before)
    saved = view.setting(Stress, one.kind or "") or RULE_OF_THUMB
    return Trial(
        asset,
        {name: (each, after[name]) for name, each in before.items()},
        planned_load.describe(view, setting),
        asset in setting.assets or not setting.assets,
        setting == saved,
        _example(view, setting, one),
    )


def _example(view: View, setting: Stress, one: Outlook) -> str:
    present = setting.present
    if (
        present.temperature is not None
        and present.temperature > -250
        and (setting.b or setting.halving)
    ):
        load = Load(temperature=present.temperature - 10)
    elif setting.n and present.stress and present.stress > setting.v0:
        load = Load(stress=0.95 * present.stress)
    else:
        return "Give the load until now and the planned one to see how the forecast moves."
    plan = setting.changed(planned=load, seasons={}, assets=())
    said = planned_load.under_plan(view, plan, {one.asset: one})[one.asset].what_if
    return said and f"For example: {said}"


def factors(setting: Stress, seasons: list[str]) -> list[float]:
    """The pace of wear at the present load, at the planned one, and in each of `seasons`."""
    loads = [setting.planned, *(planned_load.load_in(setting, name) for name in seasons)]
    return [1.0, *(planned_load.acceleration(setting, load) for load in loads)]


def exponent(life: float, stress: float, other_life: float, other_stress: float) -> float:
    return round(n_from_two_lives((life, other_life), (stress, other_stress)), 6)


def drafted(view: View, asset: str, **values: Any) -> Stress:
    """The setting as typed. It still names the test that it came from while its law is that."""
    setting = Stress.of(**values)
    saved = view.setting(Stress, view.plant.asset(asset).kind or "")
    if saved and (saved.b, saved.n, saved.v0) == (setting.b, setting.n, setting.v0):
        return setting.changed(source=saved.source)
    return setting


def save(view: View, asset: str, setting: Stress, seen: str | None) -> None:
    """For the kind of `asset`."""
    kind_name = view.plant.asset(asset).kind
    if kind_name is None:
        raise WearlineError(f"{view.plant.label(asset)} has no kind to give a stress law to.")
    if strangers := set(setting.assets) - set(view.plant.of_kind(kind_name)):
        raise WearlineError(f'"{min(strangers)}" is not of the kind {kind_name}.')
    with view.write() as transaction:
        transaction.save(kind_name, setting, seen=seen)
