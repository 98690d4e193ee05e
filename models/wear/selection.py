"""Fit the default models to a kind, and blend those that forecast its history best."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.progress import Progress, no_progress
from wearline.models.wear import explaining, limits
from wearline.models.wear.backtest import first_readings
from wearline.models.wear.base import FitSummary, Life, Limit, Lives, WearOptions
from wearline.models.wear.belief import Member
from wearline.models.wear.blend import CLEAR_TREND, BlendFit, fingerprint
from wearline.models.wear.cases import Cases
from wearline.models.wear.cleaning import clean, slip
from wearline.models.wear.design import Design, log_sum
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.increments import Increments
from wearline.models.wear.naming import estimates
from wearline.models.wear.posterior import (
    Mode,
    Posterior,
    evaluate,
    find_mode,
    resample,
    sample_posterior,
)
from wearline.models.wear.shapes import SHAPE_PARAMETERS, SHAPES
from wearline.models.wear.trials import Record, Trial, correction, run_trials, trials_of

# How many lives are used: to compare models, to try forecasts on, and at most for the final fit,
# where lives × variants is also bounded.
_COMPARED, _TRIED, _FITTED, _FITTED_CASES = 24, 12, 400, 1500
_FEWEST_TRIED = 2
_FEWEST_FOR_BAND, _BANDS = 10, 4.0
_FINALISTS = 6
_MEMBERS = 4
_LEAST_WEIGHT = 0.1
# Beyond this spread, the usual grid of paces has gaps.
_COARSE_SPREAD = 0.55
# Log prior odds against each step away from steady wear on the level's own scale. Curved models
# outnumber the straight one, and would otherwise outvote it where the readings cannot tell.
# A geometric fall slows toward a zero that is often arbitrary, and errs late, so it counts twice.
_ODDS = {"gbm": 1.0, "power": 0.7, "sinh": 1.0, "feedback": 0.7}


def fit_blend(
    lives: Lives, limit: Limit | None, options: WearOptions, progress: Progress = no_progress
) -> BlendFit:
    """All models that `options` leave open are fitted, tried on the kind's history and blended."""
    direction = limits.direction_of(lives, limit, options.direction)
    sign = limits.sign_of(direction)
    informative = [life for life in lives if life.ages.size > 1]
    sampled = _spread_over(informative, _FITTED, sign)
    way = _way(sampled, limit, limits.typical_start(lives))
    parts = [part for life in sampled for part in clean(life, sign, way).parts]
    parts = [
        first_readings(part, part.ages.size - 1) if slip(part, sign, way) else part
        for part in parts
    ]
    parts = [part for part in parts if part.ages.size > 1]
    _require_readings(parts)
    parts = _wearing(parts, sign)
    if options.model == "gbm":
        limits.require_positive(parts, limit)
    frame = Frame.of(parts, sign, options.resolution)

    compared = _spread_over(parts, _COMPARED, sign)
    series = Series.beside([frame.condense(life) for life in compared])
    modes = []
    for mode in _modes(frame, series, limit, options):
        modes.append(mode)
        progress(min(0.04 * len(modes), 0.45))
    modes.sort(key=lambda mode: round(mode.aicc / 3 + _odds(mode.design, frame), 4))
    finalists = [sample_posterior(mode, frame, series) for mode in modes[:_FINALISTS]]

    scores = _trend_scores(modes[0], frame, series)
    trials = _trials(compared, scores, frame, limit)
    records = []
    for number, posterior in enumerate(finalists if trials else []):
        progress(0.5 + 0.3 * number / len(finalists))
        records.append(run_trials(posterior, frame, trials))
    weights = _weights(finalists, records, frame)
    ranked = [int(at) for at in np.argsort(-weights, kind="stable") if weights[at] > 0]

    progress(0.85)
    fitted = [_refit(finalists[at], frame, series, parts) for at in ranked]
    rows = np.bincount(resample(weights[ranked], SHARED_DRAWS))
    members = tuple(
        Member(posterior.mode.design, posterior.draws(count).round(5))
        for (posterior, _), count in zip(fitted, rows, strict=True)
    )
    point, parameters, likelihood = estimates(fitted[0][0], frame, fitted[0][1])
    allowance = correction(records, weights, parts, limit)
    trending = _trending(scores, frame, series)
    lead = members[0].design
    start_age, start = _first_seen(lives)
    summary = FitSummary(
        model=lead.model,
        shape=lead.shape,
        label=lead.label + (", blended" if len(members) > 1 else ""),
        direction=direction,
        limit=limit,
        parameters=parameters,
        log_likelihood=likelihood,
        reason=explaining.reason(members, len(modes), trials, allowance),
        candidates=explaining.candidates(modes, records, weights, options),
        warnings=explaining.warnings(parts, trending, limit, options),
    )
    return BlendFit(
        summary=summary,
        frame=frame,
        members=members,
        point=point,
        way=way,
        start_age=start_age,
        start=start,
        trending=trending,
        correction=allowance,
        seen=tuple(map(fingerprint, informative)) if len(informative) <= _COMPARED else None,
        learned=limit is not None and limit == limits.learn_limit(lives),
    )


def _spread_over(lives: Lives, count: int, sign: float) -> list[Life]:
    """At most `count` lives, evenly from the least worn to the most."""
    if len(lives) <= count:
        return list(lives)
    worn = np.array([sign * (life.levels[-1] - life.levels[0]) for life in lives])
    order = np.argsort((worn / (np.abs(worn).max() or 1)).round(9), kind="stable")
    return [lives[at] for at in order[np.linspace(0, len(lives) - 1, count).round().astype(int)]]


def _way(lives: Lives, limit: Limit | None, start: float) -> float:
    """How far the signal runs in a life, as far as that bears on what is a large jump."""
    widest = max((float(np.ptp(life.levels)) for life in lives), default=0.0)
    return min(abs(limit.level - start), 3 * widest) if limit else widest


def _first_seen(lives: Lives) -> tuple[float, float]:
    """The typical age and level at the first reading, among the lives that were read earliest."""
    ages, levels = np.array([(life.ages[0], life.levels[0]) for life in lives]).T
    early = ages <= np.quantile(ages, 0.25, method="lower")
    return float(np.median(ages[early])), float(np.median(levels[early]))


def _require_readings(lives: Lives) -> None:
    steps = sum(life.ages.size - 1 for life in lives)
    if steps < 2:
        raise limits.TooFewReadings(
            "Too few readings: a forecast needs three of one asset, or two each of two assets "
            "of the kind. Add readings."
        )
    if Increments.of(lives).unchanged.all():
        raise limits.NoTrend("No trend: every reading equals the one before it.")


def _wearing(lives: list[Life], sign: float) -> list[Life]:
    """Without those that are stuck or plainly improve, where others plainly wear.

    They say nothing of how the kind wears, and would make its pace look wildly uncertain.
    """
    steps = [sign * np.diff(life.levels) for life in lives]
    rises = np.array([step.sum() for step in steps])
    scatters = np.array([np.sqrt(step @ step) for step in steps])
    tick = Increments.of(lives).resolution
    stuck = (
        (scatters == 0) & np.array([step.size > 3 for step in steps]) & (rises.max() > 20 * tick)
    )
    if not np.any(rises > 2 * scatters):
        return lives
    return [lives[at] for at in np.flatnonzero(~stuck & (rises >= -2 * scatters))]


def _modes(
    frame: Frame, series: Series, limit: Limit | None, options: WearOptions
) -> Iterator[Mode]:
    """Each family with each shape, then the costlier per-asset curves on the best family."""
    models = [options.model]
    if options.model == "auto":
        positive = frame.lowest > 0 and (limit is None or limit.level > limit.spread)
        models = ["gamma"] * frame.monotone + ["wiener"] + ["gbm"] * positive
    # A curve through hardly more steps than it has parameters says nothing about its shape.
    shapes = [s for s in SHAPES if s == "linear" or series.steps > len(SHAPE_PARAMETERS[s]) + 3]
    found: dict[tuple[str, str], Mode] = {}
    for model in models:
        hint = None
        for shape in (options.shape,) if options.shape else shapes:
            design = Design(model, shape, exact=model == "gamma" and frame.monotone)
            hint = found[model, shape] = _mode(design, frame, series, hint)
            yield hint
    if options.model == "auto" and ("gbm", "linear") in found and "power" in shapes:
        steady = found["gbm", "linear"]
        yield _mode(replace(steady.design, extra="feedback"), frame, series, steady)
    if series.ages.shape[1] > 1:
        best = min(found.values(), key=lambda mode: round(mode.aicc, 4)).design.model
        if (power := found.get((best, "power"))) is not None:
            yield find_mode(replace(power.design, extra="bend"), frame, series, power)
        if (sinh := found.get((best, "sinh"))) is not None:
            yield find_mode(replace(sinh.design, extra="stretch", fine=False), frame, series, sinh)


def _mode(design: Design, frame: Frame, series: Series, hint: Mode | None) -> Mode:
    mode = find_mode(replace(design, fine=bool(hint and hint.design.fine)), frame, series, hint)
    spread = np.exp(mode.point[design.names.index("spread")])
    if spread > _COARSE_SPREAD and not (design.exact or mode.design.fine):
        return find_mode(replace(design, fine=True), frame, series, mode)
    return mode


def _trend_scores(mode: Mode, frame: Frame, series: Series) -> Floats:
    """Each life's pace by its own readings, in standard errors."""
    with np.errstate(all="ignore"):
        state = evaluate(Cases.grid(mode.design, frame, mode.point[None]), frame, series)
        pace, error = state.own_pace()
        weights = np.exp(state.log_weights - log_sum(state.log_weights)[..., None, None])
    return np.nan_to_num(np.sum(weights * pace / error, axis=(0, 2, 3)))


def _trending(scores: Floats, frame: Frame, series: Series) -> bool:
    """Whether the kind wears: all its lives together, any one of them, or by never moving back.

    A level that wanders has a doubtful pace for long. It counts once it has left the band of its
    own noise far behind.
    """
    together = scores.sum() / np.sqrt(scores.size)
    moved = frame.sign * np.mean(series.levels[-1] - series.levels[0])
    escaped = series.steps >= _FEWEST_FOR_BAND and moved > _BANDS * frame.head_start
    return bool(
        together > (1 if escaped else 2)
        or scores.max() > CLEAR_TREND + 0.5
        or (frame.monotone and series.steps > 2)
    )


def _trials(lives: Lives, scores: Floats, frame: Frame, limit: Limit | None) -> list[Trial]:
    """Only lives that clearly wear: when a flat one reaches its latest level is mere chance."""
    worn = [at for at, life in enumerate(lives) if scores[at] > CLEAR_TREND and life.ages.size > 3]
    if len(worn) > _TRIED:
        worn = [worn[at] for at in np.linspace(0, len(worn) - 1, _TRIED).round().astype(int)]
    trials = [trial for at in worn for trial in trials_of(at, lives[at], frame, limit)]
    return trials if len({trial.life for trial in trials}) >= _FEWEST_TRIED else []


def _odds(design: Design, frame: Frame) -> float:
    traits = [design.model, design.shape, design.extra] + [design.model] * (frame.sign < 0)
    return sum(_ODDS.get(trait, 0.0) for trait in traits)


def _weights(finalists: Sequence[Posterior], records: Sequence[Record], frame: Frame) -> Floats:
    """Akaike weights, updated by the trials.

    AICc judges one step ahead, where a model can win by far and still miss the limit's date, and
    it takes sisters' steps as independent. So it is discounted, and where there are trials a
    large lead in it counts only by its logarithm. With Δ a model's AICc above the best:

        log weight = −Δ/3 − odds                                without trials
        log weight = log score − 2·log(1 + Δ/6) − odds          with them
    """
    aicc = np.array([posterior.mode.aicc for posterior in finalists])
    behind = aicc - aicc.min()
    logs = -behind / 3
    if records:
        logs = np.array([record.evidence for record in records]) - 2 * np.log1p(behind / 6)
    logs -= [_odds(posterior.mode.design, frame) for posterior in finalists]
    weights = np.exp(logs - logs.max())
    weights[np.argsort(-weights, kind="stable")[_MEMBERS:]] = 0
    weights[weights < _LEAST_WEIGHT * weights.sum()] = 0
    return weights / weights.sum()


def _refit(
    posterior: Posterior, frame: Frame, series: Series, lives: Lives
) -> tuple[Posterior, Series]:
    """The chosen model on as many of a large kind's lives as can be afforded."""
    design = posterior.mode.design
    used = _spread_over(lives, _FITTED_CASES // design.variants, frame.sign)
    if len(used) <= _COMPARED:
        return posterior, series
    series = Series.beside([frame.condense(life) for life in used])
    return sample_posterior(find_mode(design, frame, series, posterior.mode), frame, series), series
