"""Wear seen through noisy readings, by a Kalman filter.

    level(t) = level(t₀) + pace·ΔΛ + σ·W(ΔΛ),   reading = level + noise

on the level itself or, for geometric Brownian motion, on its logarithm or a power of it. A gamma
process with noisy readings is filtered by its mean and variance.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from wearline.models.arrays import Floats
from wearline.models.wear.cases import Cases, Future
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.paced_gamma import GammaFuture
from wearline.models.wear.passage import wiener_cdf

# The noise of the points that pad a short life.
_UNREAD = 1e14


@dataclass(frozen=True, eq=False)
class _Scale:
    """The scale on which wear is steady: the level or, where `geometric`, its Box-Cox `power`."""

    frame: Frame
    geometric: np.ndarray
    power: Floats

    def wear(self, level: Floats | float) -> tuple[Floats, Floats]:
        """The wear at `level`, and how fast it changes with the level."""
        frame = self.frame
        plain = np.asarray(level * (frame.sign / frame.rise)), np.array(1 / frame.rise)
        if not self.geometric.any():
            return plain
        positive = np.maximum(level, frame.lowest * 1e-3)
        grown = np.expm1(np.minimum(self.power * np.log(positive / frame.centre), 100))
        wear = grown * (frame.sign / frame.log_rise / self.power)
        slope = np.maximum(grown + 1, 1e-30) / (positive * frame.log_rise)
        return np.where(self.geometric, wear, plain[0]), np.where(self.geometric, slope, plain[1])

    def level(self, wear: Floats) -> Floats:
        frame = self.frame
        if not self.geometric.any():
            return frame.sign * frame.rise * wear
        grown = np.maximum(self.power * (frame.sign * frame.log_rise) * wear, -1 + 1e-12)
        level = frame.centre * np.exp(np.minimum(np.log1p(grown) / self.power, 100))
        return np.where(self.geometric, level, frame.sign * frame.rise * wear)

    def noise(self, lingering: Floats, counts: Floats, levels: Floats, slope: Floats) -> Floats:
        """Each point's variance: noise that lingers, and white noise that averages out."""
        frame = self.frame
        plain = lingering + frame.white / frame.rise**2 / counts
        if not self.geometric.any():
            return plain
        relative = lingering * frame.log_rise**2 + frame.log_white / counts
        stretched = relative * (slope * np.maximum(levels, frame.lowest * 1e-3)) ** 2
        return np.where(self.geometric, stretched, plain)


@dataclass(frozen=True, eq=False)
class WienerFuture(Future):
    """After a run s, wear is normal with mean `wear + pace·s` and variance
    `doubt + variance·s + pace_doubt·(lag + s)²`: the filtered level leans on the pace by `lag`.
    """

    scale: _Scale
    wear: Floats
    doubt: Floats
    pace: Floats
    pace_doubt: Floats
    lag: Floats
    variance: Floats

    def _spread(self, passed: Floats) -> Floats:
        return np.sqrt(
            self.doubt + self.variance * passed + self.pace_doubt * (self.lag + passed) ** 2
        )

    def _typical_run(self, limit: float) -> tuple[Floats, Floats]:
        distance = np.maximum(self.scale.wear(limit)[0] - self.wear, np.sqrt(self.doubt) + 1e-9)
        pace = np.maximum(self.pace, np.sqrt(self.pace_doubt))
        run = distance / (pace + self.variance / distance / 2)
        return run, self._spread(run) / distance

    def reached(self, passed: Floats, limit: float, doubt: float) -> Floats:
        end, slope = self.scale.wear(limit)
        leaning = self.pace_doubt * self.lag
        extra = (self.doubt + (doubt * slope) ** 2 + leaning * self.lag) + 2 * leaning * passed
        return wiener_cdf(passed, end - self.wear, self.pace, self.variance, self.pace_doubt, extra)

    def now(self) -> tuple[Floats, Floats]:
        level = self.scale.level(self.wear)
        return level, self.frame.sign * self.pace / self.scale.wear(level)[1]

    def levels(self, passed: Floats, shares: Floats) -> Floats:
        return self.scale.level(
            self.wear + self.pace * passed + self._spread(passed) * ndtri(shares[1])
        )


class Filtered:
    """`log_weights` is each case's prior times its likelihood of each life of `series`.

    One filter runs over the readings and over the clock alike. What is left of each, step by
    step, makes a regression with independent errors, whose slope is the pace.
    """

    def __init__(self, cases: Cases, frame: Frame, series: Series) -> None:
        self._cases, self._frame, self._series = cases, frame, series
        own = cases.arrays
        scale = _Scale(frame, cases.by_draw("geometric"), cases.by_draw("power"))
        levels, counts, real = map(cases.aligned, (series.levels, series.counts, series.real))
        wear, slope = scale.wear(levels)
        self._last = cases.by_case(wear[-1])
        noises = scale.noise(cases.by_draw("noise"), counts, levels, slope)
        per_step = np.log(slope / np.sqrt(2 * np.pi)) + np.zeros(real.shape)
        if not real.all():
            noises = np.where(real, noises, _UNREAD)
            per_step = np.where(real, per_step, np.log(_UNREAD) / 2)
        rises = cases.by_case(wear[1:] - wear[:-1])
        self._filter(rises, cases.runs(series.ages), cases.by_case(noises))

        misses, lags = self._left[:, 0], self._left[:, 1]
        weighted = lags / self._spreads
        self._products = np.einsum("i...,i...->...", weighted, misses)
        self._information = np.einsum("i...,i...->...", weighted, lags)
        squares = np.einsum("i...,i...->...", misses / self._spreads, misses)
        self._pace_doubt = 1 / (self._information + 1 / own["pace_doubt"])
        self._pace = (self._products + own["pace"] / own["pace_doubt"]) * self._pace_doubt
        misfit = squares + own["pace"] ** 2 / own["pace_doubt"] - self._pace**2 / self._pace_doubt
        volume = np.log(self._spreads).sum(axis=0) + np.log(own["pace_doubt"] / self._pace_doubt)
        rescaling = cases.by_case(per_step[1:].sum(axis=0))
        self.log_weights = own["log_prior"] + rescaling - (volume + misfit) / 2

    def _filter(self, rises: Floats, runs: Floats, noises: Floats) -> None:
        scatters = self._cases.arrays["variance"] * runs
        if self._series.blur.any():
            # The mean of a stretch of a Wiener path varies less than its middle, exactly as if
            # it were read with noise of negative variance.
            beside = np.concatenate([scatters[:1], scatters, scatters[-1:]])
            noises = noises - self._cases.aligned(self._series.blur) * np.minimum(
                beside[1:], beside[:-1]
            )
        shape = np.broadcast_shapes(
            noises.shape[1:], scatters.shape[1:], self._cases.arrays["pace"].shape
        )
        self._spreads = np.empty((len(runs), *shape))
        self._left = np.empty((len(runs), 2, *shape))
        self._left[:, 0], self._left[:, 1] = rises, runs
        doubt, carried = noises[0] + np.zeros(shape), np.zeros((2, *shape))
        for left, spread, scatter, noise in zip(
            self._left, self._spreads, scatters, noises[1:], strict=True
        ):
            left += carried
            doubt += scatter
            share = noise / np.add(doubt, noise, out=spread)
            doubt *= share
            carried = left * share
        (self._miss, self._lag), self._doubt = carried, np.maximum(doubt, 0.0)

    def future(self, kept: np.ndarray) -> Future:
        """For the `kept` cases of a flat row."""
        start = (self._frame, float(self._series.ages[-1, 0]), self._cases.clocks_of(kept))
        own = self._cases.arrays
        scale = _Scale(self._frame, own["geometric"][kept], own["power"][kept])
        wear = (self._last - self._miss + self._pace * self._lag)[kept]
        doubt, pace, pace_doubt, lag = (
            x[kept] for x in (self._doubt, self._pace, self._pace_doubt, self._lag)
        )
        variance = own["variance"][kept]
        if not self._cases.gamma:
            return WienerFuture(*start, scale, wear, doubt, pace, pace_doubt, lag, variance)
        # The gamma process with the filter's mean and variance.
        pace = np.maximum(pace, np.sqrt(pace_doubt) / 3)
        c, alpha = pace**2 / variance, 1 + pace**2 / pace_doubt
        beta = (alpha - 0.5) * pace / c
        return GammaFuture(*start, scale.level(wear), c, alpha, beta, doubt + pace_doubt * lag**2)

    def own_pace(self) -> tuple[Floats, Floats]:
        """The pace by each life's readings alone, and its standard error."""
        information = np.maximum(self._information, 1e-12)
        return self._products / information, 1 / np.sqrt(information)

    def residuals(self) -> Floats:
        """By step and case."""
        return (self._left[:, 0] - self._pace * self._left[:, 1]) / np.sqrt(self._spreads)
