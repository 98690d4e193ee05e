"""The automatic choice: the blend of wear processes, unless earlier lives forecast better."""

from dataclasses import replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.wear import trajectory
from wearline.models.wear.backtest import Backtest, backtest, end_of_life
from wearline.models.wear.base import Candidate, Limit, Lives, WearFit, WearOptions
from wearline.models.wear.blend import BlendFit
from wearline.models.wear.selection import fit_blend

_FEWEST_ENDED, _MOST_TRIED, _FOLDS = 4, 16, 4


def fit_auto(
    lives: Lives, limit: Limit | None, options: WearOptions, progress: Progress = no_progress
) -> WearFit:
    """Where several lives have ended, the trajectory model may challenge the blend on them."""
    blend = fit_blend(lives, limit, options, lambda share: progress(0.8 * share))
    stated = None if blend.learned else limit
    direction = blend.summary.direction
    ended = [life for life in lives if end_of_life(life, stated, direction) is not None]
    if options.shape or len(ended) < _FEWEST_ENDED:
        return blend

    tried = ended[:: -(-len(ended) // _MOST_TRIED)]
    rest = [life for life in lives if life not in tried]
    similar = replace(options, model="trajectory", direction=direction)

    def fit_similar(some: Lives) -> trajectory.TrajectoryFit:
        return trajectory.fit_trajectory([*rest, *some], stated, similar)

    # The blend has seen these lives. That flatters it, which suits a challenge and saves refits.
    holder = backtest(tried, stated, lambda _: blend, direction, most_folds=1)
    progress(0.9)
    challenger = backtest(tried, stated, fit_similar, direction, most_folds=_FOLDS)
    if holder.lives < _FEWEST_ENDED:
        return blend
    scores = challenger.scores.interval_score, holder.scores.interval_score
    candidate = Candidate(trajectory.LABEL, similar, score=scores[0])
    if _wins(_by_life(holder) - _by_life(challenger), blend):
        try:
            fit = fit_similar(tried)
        except WearlineError as refusal:
            candidate = replace(candidate, refusal=str(refusal))
        else:
            reason = (
                f"{trajectory.LABEL}: it forecast {holder.lives} of this kind's ended lives, each "
                f"left out, better than the wear processes (interval score {scores[0]:.2f} "
                f"against {scores[1]:.2f})."
            )
            beaten = (replace(other, weight=0.0) for other in blend.summary.candidates)
            candidates = (replace(candidate, weight=1.0), *beaten)
            return replace(fit, summary=replace(fit.summary, reason=reason, candidates=candidates))
    return replace(
        blend, summary=replace(blend.summary, candidates=(*blend.summary.candidates, candidate))
    )


def _by_life(result: Backtest) -> Floats:
    """The mean interval score of each life that was forecast."""
    _, lives = np.unique([trial.life for trial in result.trials], return_inverse=True)
    return np.bincount(lives, [trial.interval_score for trial in result.trials]) / np.bincount(
        lives
    )


def _wins(gains: Floats, blend: BlendFit) -> bool:
    """To a stated limit the mean gain over n lives must exceed `1 + 6/n` standard errors.

    A learned limit is only a stand-in for failure, so there the blend has no such privilege.
    """
    error = gains.std(ddof=1) / np.sqrt(gains.size)
    return bool(gains.mean() > (0.0 if blend.learned else error * (1 + 6 / gains.size)))
