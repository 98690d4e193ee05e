"""The uncertainty of a kind's parameters, by adaptive importance sampling from a fixed seed.

With few assets the posterior of a spread is far from normal, so a normal approximation at the
mode only starts the search. The same input always gives the same draws.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.wear.cases import Cases
from wearline.models.wear.design import Design, log_sum
from wearline.models.wear.filtering import Filtered
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.optimise import Peak, maximise
from wearline.models.wear.paced_gamma import PacedGamma

_ROUNDS = (96, 96, 192)
_TAIL_DEGREES = 7
_FLATTENING = 0.75 ** np.arange(24)[:, None]
# Arrays of about this many numbers stay in the processor's cache.
_CHUNK = 3000


def evaluate(cases: Cases, frame: Frame, series: Series) -> PacedGamma | Filtered:
    """The lives of `series` under each of `cases`."""
    return (PacedGamma if cases.exact else Filtered)(cases, frame, series)


def log_likelihoods(design: Design, frame: Frame, series: Series, points: Floats) -> Floats:
    """Shaped (points, lives), in the user's unit of level."""
    size = max(_CHUNK // (series.ages.shape[1] * design.variants), 1)
    with np.errstate(all="ignore"):
        grids = (
            Cases.grid(design, frame, points[at : at + size]) for at in range(0, len(points), size)
        )
        values = np.vstack([log_sum(evaluate(cases, frame, series).log_weights) for cases in grids])
    return np.where(np.isfinite(values), values, -1e30)


@dataclass(frozen=True, eq=False)
class Mode:
    """The most probable parameters, and the normal approximation around them."""

    design: Design
    point: Floats
    covariance: Floats
    log_likelihood: float
    aicc: float


def find_mode(design: Design, frame: Frame, series: Series, hint: Mode | None = None) -> Mode:
    """`hint` is the mode of a related design, from which the search starts.

    AICc counts `k = Σ (1 − posterior variance / prior variance)` parameters, so one that is left
    at its prior, such as a lone asset's spread, does not count as fitted.
    """
    mean, deviation = design.prior(frame)

    def log_posterior(points: Floats) -> Floats:
        prior = -np.sum(((points - mean) / deviation) ** 2, axis=1) / 2
        return log_likelihoods(design, frame, series, points).sum(axis=1) + prior

    starts = _starts(design, mean, hint)
    peak = maximise(
        log_posterior, starts, *design.bounds(frame), tolerance=0.2, width=0.03, steps=14
    )
    covariance = _covariance(peak, deviation)
    likelihood = peak.value + np.sum(((peak.point - mean) / deviation) ** 2) / 2
    k = float(np.sum(1 - np.diag(covariance) / deviation**2))
    aicc = -2 * likelihood + 2 * k + 2 * k * (k + 1) / max(series.steps - k - 1, 0.5)
    return Mode(design, peak.point, covariance, float(likelihood), float(aicc))


def _starts(design: Design, mean: Floats, hint: Mode | None) -> Floats:
    known = dict(zip(hint.design.names, hint.point, strict=True)) if hint else {}
    base = np.array(
        [known.get(name, value) for name, value in zip(design.names, mean, strict=True)]
    )
    if hint and hint.design == design:
        return base[None]
    trials = {
        "sigma": (-1.0, 0.0, 1.0) if "sigma" not in known else (-0.7, 0.0),
        "noise": (0.0, 1.5, 2.5) if "noise" not in known else (0.0,),
        "smoothness": (-2.0, 0.0, 2.0),
        "spread": (0.0, 1.0) if "spread" not in known else (-1.5, 0.0) if design.extra else (0.0,),
        "u": (-0.6, 0.0, 0.6) if "u" not in known else (0.0,),
        "a": (-0.3, 0.7) if "a" not in known else (0.0, 0.5),
        "m": (-0.4, 0.1, 0.5) if "m" not in known else (0.0,),
        "bend": (0.0, 1.0),
        "stretch": (-0.7, 0.5),
        "feedback": (-0.5, 0.0, 1.0),
    }
    offsets = np.meshgrid(*(trials.get(name, (0.0,)) for name in design.names))
    return base + np.reshape(offsets, (base.size, -1)).T


def _covariance(peak: Peak, deviation: Floats) -> Floats:
    """The inverse information, but in no direction wider than the prior."""
    scale = np.outer(deviation, deviation)
    curvatures, axes = np.linalg.eigh(peak.information * scale)
    return (axes / np.maximum(np.abs(curvatures), 1.0)) @ axes.T * scale


@dataclass(frozen=True, eq=False)
class Posterior:
    """Weighted `points`, with the log-likelihood that each gives to each life."""

    mode: Mode
    points: Floats
    log_weights: Floats
    by_life: Floats

    def draws(self, count: int, without: int | None = None) -> Floats:
        """Equally likely points; as if the life numbered `without` had never been seen."""
        logs = self.log_weights if without is None else self.log_weights - self.by_life[:, without]
        order = np.argsort(self.points[:, 0], kind="stable")
        return self.points[order[resample(tempered(logs, 16)[order], count)]]

    def interval(self, values: Floats) -> tuple[float, float]:
        """The middle 95 % of a quantity that has `values` at the points."""
        weights = tempered(self.log_weights, 16)
        low, high = np.quantile(values, [0.025, 0.975], weights=weights, method="inverted_cdf")
        return float(low), float(high)


def sample_posterior(mode: Mode, frame: Frame, series: Series) -> Posterior:
    """Each round samples around the weighted points so far; all rounds count in the end."""
    design = mode.design
    mean, deviation = design.prior(frame)
    low, high = design.bounds(frame)
    centre, covariance = mode.point, mode.covariance
    points, by_life = np.empty((0, mean.size)), np.empty((0, series.ages.shape[1]))
    proposals = []
    for turn, count in enumerate(_ROUNDS):
        root = np.linalg.cholesky(covariance) * 1.1
        proposals.append((count, centre, root))
        fresh = centre + _standard_points(turn, count, mean.size) @ root.T
        points = np.vstack([points, fresh])
        by_life = np.vstack(
            [by_life, log_likelihoods(design, frame, series, fresh.clip(low, high))]
        )
        log_proposal = np.logaddexp.reduce([_log_density(points, *one) for one in proposals])
        log_prior = -np.sum(((points - mean) / deviation) ** 2, axis=1) / 2
        log_weights = by_life.sum(axis=1) + log_prior - log_proposal
        weights = tempered(log_weights, 24)
        trust = 1 / (1 + 3 * mean.size * weights @ weights)
        moved = weights @ points
        scatter = (points - moved).T * weights @ (points - moved)
        centre = centre + trust * (moved - centre)
        covariance = covariance + trust * (scatter - covariance)
    return Posterior(mode, points.clip(low, high), log_weights, by_life)


@cache
def _standard_points(seed: int, count: int, size: int) -> Floats:
    """Student's t, in mirrored pairs."""
    rng = np.random.default_rng(seed)
    half = rng.standard_normal((count // 2, size))
    half /= np.sqrt(rng.chisquare(_TAIL_DEGREES, (count // 2, 1)) / _TAIL_DEGREES)
    return np.vstack([half, -half])


def _log_density(points: Floats, count: int, centre: Floats, root: Floats) -> Floats:
    distance = np.sum(np.linalg.solve(root, (points - centre).T) ** 2, axis=0)
    falloff = (_TAIL_DEGREES + centre.size) / 2 * np.log1p(distance / _TAIL_DEGREES)
    return np.log(count) - np.log(np.diag(root)).sum() - falloff


def tempered(log_weights: Floats, fewest: float) -> Floats:
    """Weights that sum to 1, flattened until they are worth `fewest` equal ones.

    A handful of points would claim a certainty that comes only from the sampling.
    """
    weights = np.exp(_FLATTENING * (log_weights - log_weights.max()))
    weights /= weights.sum(axis=1, keepdims=True)
    enough = np.sum(weights**2, axis=1) * fewest <= 1
    return weights[np.argmax(enough) if enough.any() else -1]


def resample(weights: Floats, count: int) -> np.ndarray:
    """`count` indices, each as often as its weight deserves."""
    edges = np.cumsum(weights)
    return np.searchsorted(edges, (np.arange(count) + 0.4871) / count * edges[-1])
