"""What does this life test say about life at the service stress?"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from wearline.data.reader.options import GUESS
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.stress.fit import StressFit, fit_life_test
from wearline.models.stress.laws import Conditions
from wearline.models.stress.picture import StressPicture, picture_of
from wearline.models.wording import listing, number
from wearline.services.files import NeedsOption, ReadOptions, Source, read_table

if TYPE_CHECKING:
    from wearline.data.life_tests import LifeTestColumns
    from wearline.services.view import View

Law = Literal["arrhenius", "power", "both"]
LAWS = {"arrhenius": "Arrhenius", "power": "Inverse power", "both": "Both"}
ROLES = {
    "time": "Time",
    "failed": "Failed",
    "count": "Count",
    "since": "Last seen sound",
    "temperature": "Temperature",
    "stress": "Voltage or load",
    "asset": "Unit, for steps",
}
"""The fields of `LifeTestColumns`, as a page names them."""
EXAMPLE_SERVICE = Conditions(155)
SHARES = (0.01, 0.1, 0.5)
"""The shares failed at which service life is told."""
_MOST_CONDITIONS = 50


@dataclass(frozen=True)
class Question:
    """`columns` are by the fields of `LifeTestColumns`; those left out are guessed."""

    law: Law
    distribution: str = "weibull"
    columns: tuple[tuple[str, str | None], ...] = ()
    v0: float = 0.0
    steps: str = ""


@dataclass(frozen=True)
class Analysis:
    """`notes` say how the file was read; the fit has its own `warnings`."""

    name: str
    fit: StressFit
    columns: "LifeTestColumns"
    time_unit: str
    stress_name: str
    notes: tuple[str, ...]

    @property
    def columns_text(self) -> str:
        used = (f'{ROLES[role].lower()} from "{c}"' for role, c in vars(self.columns).items() if c)
        return f"Read: {'; '.join(used)}."

    def label(self, conditions: Conditions) -> str:
        """Short, for a legend or a cell."""
        if self.fit.law.b is None or self.fit.law.n is None:
            return self.describe(conditions)
        return f"{number(conditions.temperature, 5)} °C, {number(conditions.stress, 5)}"

    def describe(self, conditions: Conditions) -> str:
        """Such as `130 °C and voltage 200`."""
        law, parts = self.fit.law, []
        if law.b is not None:
            parts.append(f"{number(conditions.temperature, 5)} °C")
        if law.n is not None:
            parts.append(f"{self.stress_name} {number(conditions.stress, 5)}")
        return " and ".join(parts)

    def _duration(self, time: float) -> str:
        return f"{number(float(f'{time:.3g}'))} {self.time_unit}"

    def relevant(self, conditions: Conditions) -> Conditions:
        """Without what the law does not use."""
        law = self.fit.law
        return Conditions(
            None if law.b is None else conditions.temperature,
            None if law.n is None else conditions.stress,
        )

    def or_mildest(self, conditions: Conditions) -> Conditions:
        """With the lowest level at which anything aged on test, for each that is not given."""
        heat, stress = conditions.temperature, conditions.stress
        test = self.fit.test
        if heat is None and test.temperatures is not None:
            heat = float(test.temperatures.min())
        if stress is None and test.stresses is not None:
            stress = float(test.stresses[test.stresses > self.fit.v0].min())
        return Conditions(heat, stress)

    def accelerations(self, service: Conditions) -> list[tuple[Conditions, Floats]]:
        """For each tested condition, life in service over life there, with its 95 % interval."""
        tested = self.fit.test.conditions
        some = tested[:: 1 + (len(tested) - 1) // _MOST_CONDITIONS]
        return [(one, self.fit.acceleration(one, service)) for one in some]

    def service_lives(self, service: Conditions) -> Floats:
        """A row for each of `SHARES`: the estimate, and its 95 % interval."""
        return self.fit.life(service, SHARES).T

    def sentence(self, service: Conditions) -> str:
        median, low, high = self.fit.life(service)[:, 0]
        if np.isinf(low):
            return f"At {self.describe(service)}, nothing ages by this law."
        return (
            f"At {self.describe(service)} the median life is {self._duration(median)}; "
            f"95 %: {number(float(f'{low:.2g}'))} to {self._duration(float(f'{high:.2g}'))}."
        )

    def picture(self, service: Conditions) -> StressPicture:
        return picture_of(self.fit, service)


def first_look(source: Source, options: ReadOptions = GUESS) -> tuple[list[str], Law]:
    """The file's headers, and the law for the stresses that seem to vary in it."""
    from wearline.data.life_tests import LifeTestColumns, guess_columns

    table = read_table(source, options)
    found = guess_columns(table, LifeTestColumns())
    heat, stress = (
        bool(column) and len(set(table.text(column or "")) - {""}) > 1
        for column in (found.temperature, found.stress)
    )
    return table.columns, "both" if heat and stress else "arrhenius" if heat else "power"


def analyse(source: Source, question: Question, options: ReadOptions = GUESS) -> Analysis:
    from wearline.data.life_tests import LifeTestColumns, guess_columns, life_test_of
    from wearline.data.reader.vocabulary import age_unit

    table = read_table(source, options)
    given: dict[str, Any] = dict(question.columns)
    needed = {"temperature": question.law != "power", "stress": question.law != "arrhenius"}
    given |= {role: "" for role, used in needed.items() if not used}
    columns = guess_columns(table, LifeTestColumns(**given))
    if question.steps:
        if columns.asset:
            raise WearlineError("Give the steps either as one profile or as rows by asset.")
        stepped = "stress" if needed["stress"] else "temperature"
        from_profile: dict[str, Any] = {stepped: None}
        columns, needed[stepped] = replace(columns, **from_profile), False
    for role, used in needed.items():
        if used and not getattr(columns, role):
            flag = "temperature" if question.law == "both" and role == "temperature" else "stress"
            cause = f"{table.name}: it is not clear which column holds the {role}."
            remedy = f"Pass --{flag}-col; the columns are {listing(table.columns, 30)}."
            raise NeedsOption(cause, remedy, role)
    chosen = [name for name in vars(columns).values() if name]
    if twice := next((name for name in chosen if chosen.count(name) > 1), None):
        raise WearlineError(f'{table.name}: the column "{twice}" cannot play two parts.')

    test = life_test_of(table, columns, question.steps)
    fit = fit_life_test(test, question.distribution, question.v0)
    unit = age_unit(table.units.get(columns.time or "") or columns.time or "") or "time units"
    name = columns.stress if columns.stress and table.has_header else "stress"
    return Analysis(table.name, fit, columns, unit, name, tuple(table.notes))


def adopt(view: "View", kind_name: str, analysis: Analysis, service: Conditions) -> None:
    """Give the kind the fitted law. `service` becomes its present load, where it has none."""
    from wearline.data.settings.stress import Stress

    law = analysis.fit.law
    values: dict[str, Any] = {"source": f"Fitted to {analysis.name}."}
    if min(slope for slope in (law.b, law.n) if slope is not None) <= 0:
        raise WearlineError("In this test stress does not shorten life, so no forecast can use it.")
    if law.b is not None:
        values |= {"b": float(f"{law.b:.6g}"), "halving": None}
    if law.n is not None:
        values |= {"n": float(f"{law.n:.6g}"), "v0": law.v0}
        values["stress_name"] = analysis.stress_name[:60]
    with view.write() as transaction:
        old = transaction.settings(Stress).get(kind_name) or Stress()
        present = vars(analysis.relevant(service)) | old.present.model_dump(exclude_none=True)
        transaction.save(kind_name, old.changed(present=present, **values))


def example() -> tuple[str, bytes]:
    """A simulated test of winding insulation, stopped after 8,000 hours."""
    heat = np.repeat([170, 185, 200, 215], 12)
    scale = 9000 * np.exp(11_500 * (1 / (heat + 273.15) - 1 / 443.15))
    lives = scale * np.random.default_rng(1996).weibull(3, heat.size)
    rows = (f"{t},{min(h, 8000):.0f},{int(h < 8000)}\n" for t, h in zip(heat, lives, strict=True))
    return "Simulated insulation test", f"Temperature,Hours,Failed\n{''.join(rows)}".encode()
