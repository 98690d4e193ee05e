"""What does this life test say about life at the service stress?"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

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

Law = Literal["arrhenius", "power", "both"]
LAWS = {"arrhenius": "Arrhenius", "power": "Inverse power", "both": "Both"}
SHARES = (0.01, 0.1, 0.5)
"""The shares failed at which service life is told."""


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
    fit: StressFit
    time_unit: str
    stress_name: str
    notes: tuple[str, ...]

    def describe(self, conditions: Conditions) -> str:
        """Such as `130 °C and voltage 200`."""
        law, parts = self.fit.law, []
        if law.b is not None:
            parts.append(f"{number(conditions.temperature, 5)} °C")
        if law.n is not None:
            parts.append(f"{self.stress_name} {number(conditions.stress, 5)}")
        return " and ".join(parts)

    def duration(self, time: float) -> str:
        return f"{number(float(f'{time:.3g}'))} {self.time_unit}".strip()

    @property
    def mildest(self) -> Conditions:
        """The lowest temperature and stress at which anything aged on test."""
        test = self.fit.test
        heat, stress = test.temperatures, test.stresses
        return Conditions(
            None if heat is None else float(heat.min()),
            None if stress is None else float(stress[stress > self.fit.v0].min()),
        )

    def service_lives(self, service: Conditions) -> Floats:
        """A row for each of `SHARES`: the estimate, and its 95 % interval."""
        return self.fit.life(service, SHARES).T

    def sentence(self, service: Conditions) -> str:
        median, low, high = self.fit.life(service)[:, 0]
        if np.isinf(low):
            return f"At {self.describe(service)}, nothing ages by this law."
        return (
            f"At {self.describe(service)} the median life is {self.duration(median)}; "
            f"95 %: {number(float(f'{low:.2g}'))} to {self.duration(float(f'{high:.2g}'))}."
        )

    def picture(self, service: Conditions) -> StressPicture:
        return picture_of(self.fit, service)


def guessed_columns(source: Source) -> tuple[list[str], "LifeTestColumns"]:
    """The file's headers, and what each seems to hold."""
    from wearline.data.life_tests import LifeTestColumns, guess_columns

    table = read_table(source)
    return table.columns, guess_columns(table, LifeTestColumns())


def analyse(source: Source, question: Question, options: ReadOptions = GUESS) -> Analysis:
    from wearline.data.life_tests import LifeTestColumns, guess_columns, life_test_of
    from wearline.data.reader.vocabulary import age_unit

    table = read_table(source, options)
    given = dict(question.columns)
    needed = {"temperature": question.law != "power", "stress": question.law != "arrhenius"}
    given |= {role: "" for role, used in needed.items() if not used}
    columns = guess_columns(table, LifeTestColumns(**given))  # type: ignore[arg-type]
    if question.steps:
        if columns.asset:
            raise WearlineError("Give the steps either as one profile or as rows by asset.")
        stepped = "stress" if needed["stress"] else "temperature"
        columns, needed[stepped] = replace(columns, **{stepped: None}), False  # type: ignore[arg-type]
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
    unit = age_unit(table.units.get(columns.time or "") or columns.time or "") or ""
    name = columns.stress if columns.stress and table.has_header else "stress"
    return Analysis(fit, unit, name, (*table.notes, *fit.warnings))


def example() -> tuple[str, bytes]:
    """A simulated test of winding insulation, stopped after 8,000 hours."""
    heat = np.repeat([170, 185, 200, 215], 12)
    scale = 9000 * np.exp(11_500 * (1 / (heat + 273.15) - 1 / 443.15))
    lives = scale * np.random.default_rng(1996).weibull(3, heat.size)
    rows = (f"{t},{min(h, 8000):.0f},{int(h < 8000)}\n" for t, h in zip(heat, lives, strict=True))
    return "Simulated insulation test", f"Temperature,Hours,Failed\n{''.join(rows)}".encode()
