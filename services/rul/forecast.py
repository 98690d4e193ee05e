"""Remaining life and its backtest straight from files, with no plant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearline.data.reader.options import ReadOptions, Source
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.timescale import TimeScale
from wearline.models.wear import limits
from wearline.models.wear.backtest import Backtest
from wearline.models.wear.base import (
    FitSummary,
    Forecast,
    Life,
    Limit,
    Status,
    WearFit,
    WearOptions,
)
from wearline.models.wear.fusion import Fusion, Record, learn_fusion
from wearline.models.wear.registry import fit_wear
from wearline.models.wording import count, listing, number
from wearline.services.backtests.backtesting import cautions, run_backtest
from wearline.services.rul.lives import FileLives, read_lives

_PERCENTS = np.arange(1, 100) / 100
_MEDIANS_IN_A_MEAN = 10
_MOST_REMARKS = 20
_NOTHING_TO_SCORE = (
    "No life is seen both before and at its end, so there is nothing to score. Give a limit that "
    "some lives reached, or lives that failed with --history."
)


@dataclass(frozen=True)
class Request:
    """What `rul` and `backtest` are both told."""

    source: Source | None
    history: Source | None
    reading: ReadOptions
    options: WearOptions
    limit: float | None = None
    limit_spread: float = 0.0
    regime_cols: tuple[str, ...] = ()


@dataclass(frozen=True)
class AssetLife:
    """From the asset's last reading. NaN is unknown, and infinity is never.

    Where the limit may never be reached, `mean` counts a life as at most `mean_horizon`.
    """

    asset: str
    status: Status
    age: float
    level: float
    percentiles: Floats
    mean: float = np.nan
    mean_horizon: float | None = None
    p_fail: float = np.nan
    p_never: float = np.nan


@dataclass(frozen=True)
class FileForecast:
    """`summary` is None where nothing could be fitted; a warning then says why."""

    summary: FitSummary | None
    limit: Limit | None
    scale: TimeScale
    assets: list[AssetLife]
    warnings: tuple[str, ...]


def forecast_file(
    request: Request, horizon: float | None = None, progress: Progress = no_progress
) -> FileForecast:
    if horizon is not None and not 0 <= horizon < np.inf:
        raise WearlineError("--horizon must be a length of time, 0 or more.")
    read, limit, options = _prepare(request)
    warnings = list(read.notes)
    if read.fused:
        fusion = learn_fusion(read.ended)
        warnings.append(_fusion_note(fusion, read.signals))
        running, ended = ([fusion.indicator(r) for r in rs] for rs in (read.running, read.ended))
    else:
        running, ended = _lives(read.running), _lives(read.ended)
    lives = [life for life in running + ended if life.ages.size]

    fit: WearFit | WearlineError
    try:
        fit = fit_wear(lives, limit, options, progress)
        summary, limit = fit.summary, fit.summary.limit
        warnings += summary.warnings
    except (limits.TooFewReadings, limits.NoTrend) as refusal:
        fit, summary = refusal, None
        warnings.append(str(refusal))
    direction = limits.direction_of(lives, limit, options.direction)

    assets, remarks = [], []
    for life in running:
        if not life.ages.size:
            forecast = Forecast(Status.TOO_FEW_READINGS, None, np.nan)
        elif isinstance(fit, WearlineError):
            forecast = limits.forecast_without_fit(life, limit, direction, fit)
        else:
            forecast = fit.forecast(life)
        assets.append(_asset_life(life, forecast, horizon))
        remarks += [f"{life.asset}, age {number(r.age, 4)}: {r.text}" for r in forecast.remarks]
    # A suspected renewal changes a forecast most, so it must not be among those left out.
    remarks.sort(key=lambda remark: "renewal" not in remark)
    warnings += remarks[:_MOST_REMARKS]
    if len(remarks) > _MOST_REMARKS:
        warnings.append(
            f"{count(len(remarks) - _MOST_REMARKS, 'more remark')} on readings left out."
        )
    if endless := [asset.asset for asset in assets if asset.p_never >= 0.001]:
        warnings.append(
            f"{listing(endless)} may never reach the limit, so the mean counts a life as at most "
            f"{_MEDIANS_IN_A_MEAN} times its median."
        )
    return FileForecast(summary, limit, read.scale, assets, tuple(warnings))


def backtest_file(
    request: Request, progress: Progress = no_progress
) -> tuple[Backtest, tuple[str, ...]]:
    """The backtest over the lives of both files, and its warnings."""
    read, limit, options = _prepare(request)
    records = sorted(
        (record for record in read.running + read.ended if record.ages.size),
        key=lambda record: record.asset,
    )
    lives = records if read.fused else _lives(records)
    result = run_backtest(lives, limit, options, progress=progress)
    warnings = cautions(result) if result.scored else [_NOTHING_TO_SCORE]
    return result, (*read.notes, *warnings)


def _prepare(request: Request) -> tuple[FileLives, Limit | None, WearOptions]:
    options = request.options
    if request.limit is None and request.history is None:
        raise WearlineError(
            "There is no limit to forecast to. Pass --limit, or --history with earlier lives "
            "that ended in failure."
        )
    if request.limit is None and request.limit_spread:
        raise WearlineError("--limit-spread needs --limit.")
    if options.resolution is not None and not 0 < options.resolution < np.inf:
        raise WearlineError("--resolution must be a number above 0.")
    limit = None
    if request.limit is not None:
        limit = limits.required(Limit(request.limit, request.limit_spread))
    read = read_lives(
        request.source, request.history, request.reading, request.regime_cols, limit is None
    )
    if not read.fused:
        return read, limit, options
    if request.history is None:
        raise WearlineError(
            f"Combining {listing(read.signals + read.regimes)} into one wear signal is learned "
            "from earlier lives. Pass --history, or name one column with --value-col."
        )
    if limit is not None:
        raise WearlineError(
            "A limit is a level of one signal, and here several columns are combined. Leave out "
            "--limit, so that it is learned from the history, or name one column with --value-col."
        )
    return read, None, replace(options, direction="up", resolution=None)


def _lives(records: Sequence[Record]) -> list[Life]:
    return [Life(r.asset, r.ages, r.signals[:, 0].copy(), r.failed) for r in records]


def _fusion_note(fusion: Fusion, signals: Sequence[str]) -> str:
    shares = sorted(fusion.shares.items(), key=lambda item: -item[1])
    parts = [f'"{signals[place]}" ({100 * share:.0f} %)' for place, share in shares]
    idle = [f'"{name}"' for place, name in enumerate(signals) if place not in fusion.shares]
    return (
        f"The level is an indicator, about 0 when new and 1 at failure, fused from "
        f"{listing(parts, 5)}."
        + (f" Left out for showing no wear: {listing(idle, 8)}." if idle else "")
    )


def _asset_life(life: Life, forecast: Forecast, horizon: float | None) -> AssetLife:
    age = float(life.ages[-1]) if life.ages.size else np.nan
    lifetime = forecast.lifetime
    if lifetime is None:
        return AssetLife(life.asset, forecast.status, age, forecast.level, _PERCENTS * np.nan)
    percentiles = lifetime.quantile(_PERCENTS)
    mean, until = lifetime.mean(), None
    typical = percentiles[49] or percentiles[np.isfinite(percentiles)].max(initial=0.0)
    if np.isinf(mean) and np.isfinite(typical):
        until = float(_MEDIANS_IN_A_MEAN * typical)
        mean = lifetime.mean(until)
    p_fail = np.nan if horizon is None else float(lifetime.cdf(horizon))
    return AssetLife(
        life.asset,
        forecast.status,
        age,
        forecast.level,
        percentiles,
        mean,
        until,
        p_fail,
        lifetime.p_never,
    )
