"""A stress law fitted to a life test by maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.estimates import Parameter
from wearline.models.stress.laws import BOLTZMANN_EV, Conditions, StressLaw, inverse_kelvin
from wearline.models.stress.life_test import LifeTest
from wearline.models.stress.likelihood import SCATTERS, Censored, Exposure, Seen, maximise
from wearline.models.wording import count, number

_Z95 = 1.959963984540054
_FEW_FAILURES = 10
_FAR_IN_TIME = 10.0
"""A life this many times the longest time on test is a far extrapolation."""


@dataclass(frozen=True, eq=False)
class StressFit:
    """`log life = x·β + σ·ε`, where x is 1, then `1/T` and `−log(V − v0)` as far as they apply.

    `theta` is (β, log σ), and `covariance` the inverse of its observed information. Intervals are
    normal on that scale, and hold 95 %.
    """

    test: LifeTest
    distribution: str
    v0: float
    theta: Floats
    covariance: Floats
    log_likelihood: float

    @property
    def sigma(self) -> float:
        return float(np.exp(self.theta[-1]))

    @property
    def law(self) -> StressLaw:
        b = float(self.theta[1]) if self.test.temperatures is not None else None
        n = float(self.theta[-2]) if self.test.stresses is not None else None
        return StressLaw(b, n, self.v0)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        def one(name: str, index: int, meaning: str, power: int = 0) -> Parameter:
            reach = _Z95 * np.sqrt(self.covariance[index, index])
            ends = self.theta[index] + np.array([0, -reach, reach])
            value, *bounds = (_exp(power * ends) if power else ends).tolist()
            return Parameter(name, value, min(bounds), max(bounds), meaning)

        law, found = self.law, []
        if self.distribution == "weibull":
            found.append(one("shape", -1, "Above 1, units wear out; below 1, they fail early", -1))
        else:
            found.append(one("sigma", -1, "The standard deviation of log life", 1))
        if law.b is not None:
            energy = number(law.b * BOLTZMANN_EV)
            found.append(one("B", 1, f"In kelvin: an activation energy of {energy} eV"))
        if law.n is not None:
            factor = number(float(_exp(law.n * np.log(1.1))))
            found.append(one("n", -2, f"10 % more stress divides life by {factor}"))
        if law.b is None:
            return (*found, one("K", 0, "The constant in life = 1 / (K·Vⁿ)", -1))
        formula = "C·exp(B/T)" if law.n is None else "C·exp(B/T) / Vⁿ"
        return (*found, one("C", 0, f"The constant in life = {formula}", 1))

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if self.test.failures < _FEW_FAILURES:
            found.append(
                f"With only {count(self.test.failures, 'failure')}, the intervals are rough, and "
                "probably too narrow."
            )
        for one in self.parameters:
            what = {"B": "temperature", "n": "stress"}.get(one.name)
            if what and one.value < 0:
                found.append(f"In this test life grows with {what}. Check the columns.")
            elif what and one.low is not None and one.low < 0:
                found.append(f"This test does not show clearly that {what} shortens life.")
        return tuple(found)

    def life(self, conditions: Conditions, probabilities: ArrayLike = 0.5) -> Floats:
        """The time by which each share has failed: rows are the estimate, low and high."""
        variates = SCATTERS[self.distribution].quantile(np.atleast_1d(probabilities))
        x = self._terms(conditions)
        if x is None:
            return np.full((3, variates.size), np.inf)
        slopes = np.column_stack([np.tile(x, (variates.size, 1)), self.sigma * variates])
        return self._with_interval(x @ self.theta[:-1] + self.sigma * variates, slopes)

    def acceleration(self, conditions: Conditions, reference: Conditions) -> Floats:
        """Life at `reference` over life at `conditions`: the estimate, low and high."""
        fast, slow = self._terms(conditions), self._terms(reference)
        if fast is None or slow is None:
            return np.full(3, 0.0 if fast is None else np.inf)
        slopes = np.append(slow - fast, 0.0)[None, :]
        return self._with_interval(slopes @ self.theta, slopes)[:, 0]

    def equivalent_times(self, times: Floats, conditions: Conditions) -> Floats:
        """How long each row would take under `conditions` to age as it had by its time."""
        x, ages = _design(self.test, self.v0)
        here = self._terms(conditions)
        if here is None:
            raise WearlineError(f"Nothing ages at or below a stress of {self.v0:g}.")
        return (self.test.dwell(times) * ages * _exp((here - x) @ self.theta[:-1])).sum(1)

    def extrapolation(self, conditions: Conditions) -> str:
        """A warning where `conditions` lie far from what was tested, else the empty text."""
        here = self._terms(conditions)
        if here is None:
            return ""
        x, ages = _design(self.test, self.v0)
        tested = x[(self.test.dwell(self.test.ends) * ages > 0) & self.test.broke[:, None]][:, 1:]
        outside = np.maximum(tested.min(axis=0) - here[1:], here[1:] - tested.max(axis=0))
        spans = float((outside / np.ptp(tested, axis=0)).max())
        longer = float(self.life(conditions)[0, 0] / self.test.ends.max())
        reasons = []
        if spans > 1:
            reasons.append(
                f"these conditions lie outside those with failures by {number(spans, 2)} times "
                "the range that was tested"
            )
        if spans > 0 and longer > _FAR_IN_TIME:
            reasons.append(f"the median life is {number(longer, 2)} times the longest test")
        if not reasons:
            return ""
        return (
            f"Far extrapolation: {', and '.join(reasons)}. The interval takes the law as given, "
            "but another way of failing may take over."
        )

    def _terms(self, conditions: Conditions) -> Floats | None:
        """None where nothing ages."""
        x = [1.0]
        if self.test.temperatures is not None:
            if conditions.temperature is None:
                raise WearlineError("This law needs a temperature to give a life.")
            x.append(float(inverse_kelvin(conditions.temperature)))
        if self.test.stresses is not None:
            if conditions.stress is None:
                raise WearlineError("This law needs a stress to give a life.")
            if conditions.stress <= self.v0:
                return None
            x.append(-np.log(conditions.stress - self.v0))
        return np.array(x)

    def _with_interval(self, logs: Floats, slopes: Floats) -> Floats:
        variance = np.einsum("ri,ij,rj->r", slopes, self.covariance, slopes)
        reach = _Z95 * np.sqrt(np.maximum(variance, 0.0))
        return _exp(np.array([logs, logs - reach, logs + reach]))


def fit_life_test(test: LifeTest, distribution: str = "weibull", v0: float = 0.0) -> StressFit:
    """Arrhenius on the test's temperatures and the inverse power on its stresses, as it has them.

    Raises an error that says what cannot be estimated where the test does not tell.
    """
    if distribution not in SCATTERS:
        raise WearlineError(f"There is no distribution {distribution}. Use weibull or lognormal.")
    if test.temperatures is None and test.stresses is None:
        raise WearlineError("A stress law needs a temperature or a stress for every row.")
    if not np.isfinite(v0):
        raise WearlineError("V₀ must be a number.")
    x, ages = _design(test, v0)
    dwell = test.dwell(test.ends) * ages
    _require_estimable(test, x, dwell, distribution)

    # 1/T varies only in its third digit, so the search runs on centred and scaled terms.
    centre, scale = x[dwell > 0].mean(axis=0), x[dwell > 0].std(axis=0)
    centre[0], scale[0] = 0.0, 1.0
    theta, value, covariance = _search(test, (x - centre) / scale, ages, distribution)
    if covariance is None:
        raise WearlineError(_no_maximum(test, theta))
    back = np.diag(np.append(1 / scale, 1.0))
    back[0, 1:-1] = -centre[1:] / scale[1:]
    return StressFit(test, distribution, v0, back @ theta, back @ covariance @ back.T, value)


def _exp(logs: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        return np.exp(logs)


def _design(test: LifeTest, v0: float) -> tuple[Floats, np.ndarray]:
    """x for each row and step, and whether anything ages in that step."""
    terms, ages = [np.ones(test.starts.shape)], np.ones(test.starts.shape, dtype=bool)
    if test.temperatures is not None:
        terms.append(inverse_kelvin(test.temperatures))
    if test.stresses is not None:
        ages = test.stresses > v0
        terms.append(-np.log(np.where(ages, test.stresses - v0, 1.0)))
    return np.stack(terms, axis=-1), ages


def _search(
    test: LifeTest, x: Floats, ages: np.ndarray, distribution: str
) -> tuple[Floats, float, Floats | None]:
    sound, ends = test.dwell(test.sound) * ages, test.dwell(test.ends) * ages
    seen = test.sound == test.failed
    between, running = test.broke & ~seen, ~test.broke & ends.any(axis=1)
    last = (test.starts < test.ends[:, None]).sum(axis=1) - 1
    rows = np.arange(last.size)
    if np.any(seen & ~ages[rows, last]) or np.any(between & ~(ends > sound).any(axis=1)):
        raise WearlineError(
            "A unit failed at a stress at which the power law lets nothing age. Stresses must lie "
            "above V₀, which is 0 unless it is set."
        )

    groups: list[Seen | Censored] = []
    if seen.any():
        groups.append(Seen(Exposure(x[seen], ends[seen]), x[rows, last][seen], test.counts[seen]))
    if running.any():
        groups.append(Censored(Exposure(x[running], ends[running]), None, test.counts[running]))
    if between.any():
        bounds = (Exposure(x[between], dwell[between]) for dwell in (sound, ends))
        groups.append(Censored(next(bounds), next(bounds), test.counts[between]))

    # A flat law with wide scatter keeps every z moderate, however heavy the censoring.
    times = ends.sum(axis=1)
    start = np.zeros(x.shape[-1] + 1)
    start[0] = np.log(test.counts @ times / test.counts[test.broke].sum())
    start[-1] = np.log(max(1.0, np.log(times[times > 0]).std()))
    return maximise(groups, SCATTERS[distribution], start)


def _slopes(test: LifeTest) -> list[tuple[str, str, str, Floats]]:
    """For each stress: the word, its parameter, its unit and its levels."""
    both = (("temperature", "B", " °C", test.temperatures), ("stress", "n", "", test.stresses))
    return [(word, key, unit, levels) for word, key, unit, levels in both if levels is not None]


def _require_estimable(test: LifeTest, x: Floats, dwell: Floats, distribution: str) -> None:
    names = " and ".join(key for _, key, _, _ in _slopes(test))
    if not test.broke.any():
        raise WearlineError(
            f"No unit failed, so life, its scatter and {names} cannot be estimated. The test only "
            f"shows that {count(test.units, 'unit')} lasted up to {number(test.ends.max())}. "
            "Run it longer or at a higher stress, or check which rows are marked as failed."
        )
    if test.failures < 2:
        raise WearlineError(
            f"Only one unit failed, so the scatter of life and {names} cannot be estimated. They "
            "need at least three failures, at two or more stress levels."
        )
    loaded = test.dwell(test.ends) > 0
    for word, key, unit, levels in _slopes(test):
        with_failures = np.unique(levels[loaded & test.broke[:, None]])
        if with_failures.size == 1:
            who = "Every unit ran" if np.ptp(levels[loaded]) == 0 else "Units failed only"
            raise WearlineError(
                f"{who} at one {word} level, {with_failures[0]:g}{unit}, so {key}, which says how "
                f"life depends on {word}, cannot be estimated. "
                f"{_life_at_one_level(test, levels, with_failures[0], distribution)}"
                "Add failures at a second level, or use a rule of thumb."
            )
    terms = x[(dwell > 0) & test.broke[:, None]][:, 1:]
    if not terms.size or not np.ptp(terms, axis=0).all():
        raise WearlineError(
            f"{names} cannot be estimated: that needs failures at two or more stresses above V₀, "
            "which is 0 unless it is set."
        )
    if terms.shape[1] == 2 and abs(np.corrcoef(terms.T)[0, 1]) > 1 - 1e-9:
        raise WearlineError(
            "Temperature and stress change together in this test, so B and n cannot be estimated "
            "apart. Add failures at a third combination, or fit one law."
        )


def _life_at_one_level(test: LifeTest, levels: Floats, level: float, distribution: str) -> str:
    """What can still be said, as a sentence."""
    if test.stepped or len(_slopes(test)) > 1:
        return ""
    here = levels == level
    theta, _, covariance = _search(test, np.ones((*here.shape, 1)), here, distribution)
    if covariance is None:
        return ""
    sigma = np.exp(theta[1])
    median = np.exp(theta[0] + sigma * SCATTERS[distribution].quantile(np.array(0.5)))
    scatter = f"shape {number(1 / sigma)}" if distribution == "weibull" else f"σ {number(sigma)}"
    return f"At that level the median life is {number(float(median))}, with {scatter}. "


def _no_maximum(test: LifeTest, theta: Floats) -> str:
    if theta[-1] < -3:
        return (
            "The failures can lie exactly on the law, so the scatter of life cannot be estimated. "
            "Add more failures, or inspect more often."
        )
    names = " and ".join(key for _, key, _, _ in _slopes(test))
    return (
        f"{names} and the scatter of life cannot be estimated: ever more extreme values fit this "
        "test as well. Add failures at the lower stress levels."
    )
