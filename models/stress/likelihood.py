"""The likelihood of a life test with its exact derivatives, and the search for its maximum.

A unit's exposure is `e(t) = Σ dwell · exp(−x·β)` over its steps, where x holds 1 and the
transformed stresses. It fails when `z = log e / σ` reaches a standard variate: the smallest
extreme value for Weibull scatter, the normal for lognormal. The parameters are (β, log σ).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri

from wearline.models.arrays import Floats

_STEPS = 80


class Scatter(ABC):
    """The standard variate of log life."""

    label: str

    @abstractmethod
    def log_pdf(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """The log density, and its first and second derivatives."""

    @abstractmethod
    def log_sf(self, z: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, probability: Floats) -> Floats: ...


class _Weibull(Scatter):
    label = "Weibull"

    def log_pdf(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        hazard = np.exp(z)
        return z - hazard, 1 - hazard, -hazard

    def log_sf(self, z: Floats) -> Floats:
        return -np.exp(z)

    def quantile(self, probability: Floats) -> Floats:
        return np.log(-np.log1p(-probability))


class _Lognormal(Scatter):
    label = "Lognormal"

    def log_pdf(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        return -(z * z + np.log(2 * np.pi)) / 2, -z, np.full_like(z, -1.0)

    def log_sf(self, z: Floats) -> Floats:
        return log_ndtr(-z)

    def quantile(self, probability: Floats) -> Floats:
        return ndtri(probability)


SCATTERS: dict[str, Scatter] = {"weibull": _Weibull(), "lognormal": _Lognormal()}


@dataclass(frozen=True, eq=False)
class Exposure:
    """`x` is shaped (rows, steps, terms), and `dwell` (rows, steps); it is 0 where nothing ages."""

    x: Floats
    dwell: Floats

    def standardised(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        """z with its gradient and Hessian. A row with no exposure has z = −∞ and neither."""
        sigma = np.exp(theta[-1])
        aged = np.asarray(self.dwell.any(axis=1))
        logs = np.log(np.where(aged[:, None], self.dwell, 1.0)) - self.x @ theta[:-1]
        top = logs.max(axis=1)
        shares = np.exp(logs - top[:, None])
        total = shares.sum(axis=1)
        shares /= total[:, None]
        z = (top + np.log(total)) / sigma
        mean = np.einsum("rs,rsi->ri", shares, self.x)
        centred = self.x - mean[:, None, :]

        gradient = np.column_stack([-mean / sigma, -z])
        hessian = np.empty((z.size, theta.size, theta.size))
        hessian[:, :-1, :-1] = np.einsum("rs,rsi,rsj->rij", shares, centred, centred) / sigma
        hessian[:, -1, :] = hessian[:, :, -1] = -gradient
        return np.where(aged, z, -np.inf), gradient * aged[:, None], hessian * aged[:, None, None]


Terms = tuple[float, Floats, Floats]


@dataclass(frozen=True, eq=False)
class Seen:
    """Failures seen as they happened. `last` is x in the step in which each did."""

    exposure: Exposure
    last: Floats
    counts: Floats

    def terms(self, theta: Floats, scatter: Scatter) -> Terms:
        """The density in time is `f(z) · exp(−last·β) / (σ · e)`, and `log e = σ z`."""
        z, dz, ddz = self.exposure.standardised(theta)
        log_f, slope, curve = scatter.log_pdf(z)
        sigma, n = np.exp(theta[-1]), self.counts
        value = n @ (log_f - theta[-1] - sigma * z - self.last @ theta[:-1])
        gradient = (n * slope) @ dz
        gradient[:-1] -= n @ (sigma * dz[:, :-1] + self.last)
        gradient[-1] -= n.sum()
        hessian = (dz.T * (n * curve)) @ dz + np.einsum("r,rij->ij", n * slope, ddz)
        hessian[:-1, :-1] -= sigma * np.einsum("r,rij->ij", n, ddz[:, :-1, :-1])
        return float(value), gradient, hessian


@dataclass(frozen=True, eq=False)
class Censored:
    """Units that fail after `sound`, and by `failed` unless that is None."""

    sound: Exposure
    failed: Exposure | None
    counts: Floats

    def terms(self, theta: Floats, scatter: Scatter) -> Terms:
        ends = [(1.0, *self.sound.standardised(theta))]
        log_p = scatter.log_sf(ends[0][1])
        if self.failed is not None:
            ends.append((-1.0, *self.failed.standardised(theta)))
            log_p = log_p + np.log(-np.expm1(scatter.log_sf(ends[1][1]) - log_p))
        n = self.counts
        rows, hessian = np.zeros((n.size, theta.size)), np.zeros((theta.size, theta.size))
        for sign, z, dz, ddz in ends:
            log_f, slope, _ = scatter.log_pdf(np.maximum(z, -1e4))
            pull = -sign * np.exp(log_f - log_p)
            rows += pull[:, None] * dz
            bend = np.where(pull != 0, n * pull * slope, 0.0)
            hessian += (dz.T * bend) @ dz + np.einsum("r,rij->ij", n * pull, ddz)
        return float(n @ log_p), n @ rows, hessian - (rows.T * n) @ rows


def maximise(
    groups: list[Seen | Censored], scatter: Scatter, theta: Floats
) -> tuple[Floats, float, Floats | None]:
    """The parameters, the log likelihood and the covariance, by Newton's method from `theta`.

    The covariance is None where the likelihood has no maximum, but keeps rising along a ridge.
    """

    def evaluate(theta: Floats) -> Terms:
        # A trial step may overflow; it then counts as no better, and is halved.
        with np.errstate(all="ignore"):
            value, gradient, hessian = map(
                sum, zip(*(group.terms(theta, scatter) for group in groups), strict=True)
            )
        finite = np.isfinite(value) and np.isfinite(hessian).all()
        return (value if finite else -np.inf), np.asarray(gradient), np.asarray(hessian)

    value, gradient, hessian = evaluate(theta)
    for _ in range(_STEPS if np.isfinite(value) else 0):
        curvatures, axes = np.linalg.eigh(-hessian)
        step = axes @ (axes.T @ gradient / np.maximum(np.abs(curvatures), 1e-12))
        longest = np.abs(step).max()
        if longest < 1e-6:
            peaked = curvatures[0] > 1e-6
            return theta + step, value, (axes / curvatures) @ axes.T if peaked else None
        step *= min(1.0, 2 / longest)
        for _ in range(30):
            trial = evaluate(theta + step)
            if trial[0] >= value - 1e-13 * abs(value):
                break
            step /= 2
        else:
            break
        theta, (value, gradient, hessian) = theta + step, trial
    return theta, value, None
