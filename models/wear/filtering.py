"""Wear seen through noisy readings, by a Kalman filter.

    level(t) = level(t₀) + pace·ΔΛ + σ·W(ΔΛ),   reading = level + noise

on the level itself or, for geometric Brownian motion, on its logarithm or a power of it. Pace
is lognormal across assets, written as a sum of normal variants, and σ grows with it as
`pace^coupling`. The gamma process has coupling 1, and is filtered by its mean and variance.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from wearline.models.arrays import Floats
from wearline.models.wear.design import Design, Values, clock_steps, grid
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.outlook import Outlook
from wearline.models.wear.paced_gamma import GammaOutlook
from wearline.models.wear.passage import wiener_cdf

_UNREAD = 1e14
# A variant's normal range of pace, relative to its mean, stays clear of negative paces.
_WIDEST_VARIANT = 0.3


def _to_wear(frame: Frame, power: Floats | None, level: Floats | float) -> tuple[Floats, Floats]:
    """The scale on which wear is steady, and its slope: the level, or its Box-Cox `power`."""
    if power is None:
        return np.asarray(frame.sign * level / frame.rise), np.asarray(1 / frame.rise)
    positive = np.maximum(level, frame.lowest * 1e-3)
    log = np.log(positive / frame.centre)
    wear = frame.sign * np.expm1(power * log) / power / frame.log_rise
    return wear, np.exp(power * log) / positive / frame.log_rise


def _to_level(frame: Frame, power: Floats | None, wear: Floats) -> Floats:
    if power is None:
        return frame.sign * frame.rise * wear
    inner = np.maximum(power * frame.sign * frame.log_rise * wear, -1 + 1e-12)
    return frame.centre * np.exp(np.clip(np.log1p(inner) / power, -100, 100))


@dataclass(frozen=True, eq=False)
class WienerOutlook(Outlook):
    """After a run s, wear is normal with mean `wear + pace·s` and variance
    `doubt + variance·s + pace_doubt·(lag + s)²`: the filtered level leans on the pace by `lag`.
    """

    power: Floats | None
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
        left = _to_wear(self.frame, self.power, limit)[0] - self.wear
        distance = np.maximum(left, np.sqrt(self.doubt) + 1e-9)
        pace = np.maximum(self.pace, np.sqrt(self.pace_doubt))
        run = distance / (pace + self.variance / distance / 2)
        return run, self._spread(run) / distance

    def reached(self, passed: Floats, limit: float, doubt: float) -> Floats:
        end, slope = _to_wear(self.frame, self.power, limit)
        extra = (
            self.doubt + (doubt * slope) ** 2 + self.pace_doubt * self.lag * (self.lag + 2 * passed)
        )
        return wiener_cdf(passed, end - self.wear, self.pace, self.variance, self.pace_doubt, extra)

    def now(self) -> tuple[Floats, Floats]:
        level = _to_level(self.frame, self.power, self.wear)
        return level, self.frame.sign * self.pace / _to_wear(self.frame, self.power, level)[1]

    def levels(self, passed: Floats, shares: Floats) -> Floats:
        wear = self.wear + self.pace * passed + self._spread(passed) * ndtri(shares[1])
        return _to_level(self.frame, self.power, wear)


class Filtered:
    """The likelihood of `series` at each row of `points`, for each life and variant.

    One filter runs over the readings and over the clock alike. What is left of each, step by
    step, makes a regression with independent errors, whose slope is the pace.
    """

    def __init__(self, design: Design, frame: Frame, series: Series, points: Floats) -> None:
        values = design.values(points)
        self._design, self._frame, self._series = design, frame, series
        self._clock, self._gain, log_prior = design.clocks(values, frame)
        self._power = None
        if design.model == "gbm":
            power = 1 - values.get("feedback", np.ones((1, 1, 1, 1)))
            self._power = np.where(np.abs(power) < 1e-9, 1e-9, power)
        prior_pace, prior_doubt, self._variance, log_pace = _pace_variants(design, values)

        levels, real = (x[:, None, :, None, None] for x in (series.levels, series.real))
        wear, slope = _to_wear(frame, self._power, levels)
        self._last = wear[-1]
        self._rises = np.diff(wear, axis=0)
        self._runs = clock_steps(self._clock, self._gain, series.ages)
        self._noises = np.where(real, self._noise(values, levels, slope), _UNREAD)
        log_spread, squares = self._filter()

        self._pace_doubt = 1 / (self._clock_squares + 1 / prior_doubt)
        self._pace = (self._products + prior_pace / prior_doubt) * self._pace_doubt
        misfit = squares + prior_pace**2 / prior_doubt - self._pace**2 / self._pace_doubt
        per_step = np.where(real, np.log(slope) - np.log(2 * np.pi) / 2, np.log(_UNREAD) / 2)
        self.log_weights = (log_prior + log_pace + per_step[1:].sum(axis=0)) - (
            log_spread + misfit + np.log(prior_doubt / self._pace_doubt)
        ) / 2

    def _noise(self, values: Values, levels: Floats, slope: Floats) -> Floats:
        """Each point's variance: noise that lingers, and white noise that averages out."""
        frame, counts = self._frame, self._series.counts[:, None, :, None, None]
        if self._power is None:
            return values["noise"] ** 2 + frame.white / frame.rise**2 / counts
        relative = (values["noise"] * frame.log_rise) ** 2 + frame.log_white / counts
        return relative * (slope * np.maximum(levels, frame.lowest * 1e-3)) ** 2

    def _filter(
        self, trace: list[tuple[Floats, Floats, Floats]] | None = None
    ) -> tuple[Floats, Floats]:
        runs, variance = self._runs, self._variance
        noises: Floats = self._noises
        if self._series.blur.any():
            # The mean of a stretch of a Wiener path varies less than its middle, exactly as if
            # it were read with noise of negative variance.
            shorter = np.minimum(
                np.concatenate([runs[:1], runs]), np.concatenate([runs, runs[-1:]])
            )
            noises = noises - self._series.blur[:, None, :, None, None] * shorter * variance
        shape = np.broadcast_shapes(noises.shape[1:], runs.shape[1:], variance.shape)
        doubt = noises[0] + np.zeros(shape)
        miss, lag, squares, products, clock_squares, log_spread = np.zeros((6, *shape))
        for rise, run, noise in zip(self._rises, runs, noises[1:], strict=True):
            doubt += variance * run
            spread = doubt + noise
            miss += rise
            lag += run
            if trace is not None:
                trace.append((miss.copy(), lag.copy(), spread))
            log_spread += np.log(spread)
            scaled_miss, scaled_lag = miss / spread, lag / spread
            squares += scaled_miss * miss
            products += scaled_miss * lag
            clock_squares += scaled_lag * lag
            miss, lag = scaled_miss * noise, scaled_lag * noise
            doubt *= noise / spread
        self._miss, self._lag, self._doubt = miss, lag, np.maximum(doubt, 0.0)
        self._products, self._clock_squares = products, clock_squares
        return log_spread, squares

    def outlook(self) -> Outlook:
        """For a series of one life."""
        frame = self._frame
        start = (frame, float(self._series.ages[-1, 0]), self._clock, self._gain)
        wear = self._last - self._miss + self._pace * self._lag
        if self._design.model != "gamma":
            return WienerOutlook(
                *start,
                self._power,
                wear,
                self._doubt,
                self._pace,
                self._pace_doubt,
                self._lag,
                self._variance,
            )
        # The gamma process with the filter's mean and variance.
        pace = np.maximum(self._pace, np.sqrt(self._pace_doubt) / 3)
        c = pace**2 / self._variance
        alpha = 1 + pace**2 / self._pace_doubt
        doubt = self._doubt + self._pace_doubt * self._lag**2
        return GammaOutlook(
            *start, _to_level(frame, None, wear), c, alpha, (alpha - 0.5) * pace / c, doubt
        )

    def own_pace(self) -> tuple[Floats, Floats]:
        """The pace by each life's readings alone, and its standard error."""
        information = np.maximum(self._clock_squares, 1e-12)
        return self._products / information, information**-0.5

    def residuals(self) -> Floats:
        """Shaped (steps, points, lives, clocks, paces)."""
        trace: list[tuple[Floats, Floats, Floats]] = []
        self._filter(trace)
        return np.array(
            [(miss - self._pace * lag) / np.sqrt(spread) for miss, lag, spread in trace]
        )


def _pace_variants(design: Design, values: Values) -> tuple[Floats, Floats, Floats, Floats]:
    """Each variant's mean and variance of pace, its σ², and its log prior."""
    pace, spread = values["pace"], values["spread"]
    if design.pace_nodes == 1:
        return pace, (pace * spread) ** 2, values["sigma"] ** 2, np.zeros(1)
    nodes, widths, log_prior = grid(design.pace_nodes)
    factor = np.exp(0.85 * spread * nodes)
    relative = 0.5 * spread * widths
    relative = relative / (1 + (relative / _WIDEST_VARIANT) ** 4) ** 0.25
    variance = (values["sigma"] * factor ** values.get("coupling", 1.0)) ** 2
    return pace * factor, (pace * factor * relative) ** 2, variance, log_prior
