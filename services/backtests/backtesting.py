"""The one backtest that the command, the Validation page and track records all run."""

from collections.abc import Sequence

from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.wear import limits
from wearline.models.wear.backtest import (
    LONGEST,
    SCORED_SHARES,
    Backtest,
    affordable_folds,
    backtest,
)
from wearline.models.wear.base import Life, Limit, Lives, WearFit, WearOptions
from wearline.models.wear.fusion import Record, fused_backtest
from wearline.models.wear.registry import fit_wear


def run_backtest(
    lives: Sequence[Life] | Sequence[Record],
    limit: Limit | None,
    options: WearOptions,
    shares: Sequence[float] = SCORED_SHARES,
    progress: Progress = no_progress,
) -> Backtest:
    """Records of several signals are fused anew in each fold, and end at failure.

    Raises where `options` suit no fold at all. Too few readings are not that, but a miss.
    """
    unsuited: list[WearlineError] = []

    def fit(some: Lives) -> WearFit:
        try:
            return fit_wear(some, limit, options)
        except WearlineError as refusal:
            if not isinstance(refusal, limits.TooFewReadings | limits.NoTrend):
                unsuited.append(refusal)
            raise

    folds = affordable_folds(sum(limit is not None or life.failed for life in lives), options)
    if records := [life for life in lives if isinstance(life, Record)]:
        result = fused_backtest(records, fit, shares, folds, progress)
    else:
        single = [life for life in lives if isinstance(life, Life)]
        result = backtest(single, limit, fit, options.direction, shares, folds, progress)
    if unsuited and len(unsuited) == result.folds:
        raise unsuited[0]
    return result


def cautions(result: Backtest) -> list[str]:
    """What the headline figures do not show by themselves."""
    scores, found = result.scores, []
    if scores.failed:
        why = next(trial.refusal for trial in result.scored if trial.refusal)
        found.append(
            f"{scores.failed} of the {scores.forecasts} forecasts could not be made, and count as "
            f"misses. The first: {why}"
        )
    if scores.unbounded:
        found.append(
            f"{scores.unbounded} of the {scores.forecasts} intervals reach beyond {LONGEST:.0f} "
            "whole lives, and are scored as ending there."
        )
    return found
