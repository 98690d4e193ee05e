"""A classifier that reads the last weeks of the indices and gives the chance of a failure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.health.alarms import Rule
from wearline.models.health.scoring import Record, Trace
from wearline.models.health.timing import Flags, trailing_mean
from wearline.models.health.tuning import HeldOut, best_fault, cut, folds, parts, suggest
from wearline.models.progress import Progress, no_progress

LOOK_BACK_STEPS = (1, 3, 7, 28)
FEWEST_FAILURES = 2


@dataclass(frozen=True)
class EarlyWarning:
    """`chance[i]` is asset i's chance of failure within the lag, at each of `time[i]`."""

    classifier: HeldOut
    threshold_rule: HeldOut
    time: list[Floats]
    chance: list[Floats]
    alarm_above: float

    @property
    def is_better(self) -> bool:
        ours, theirs = self.classifier.score.confusion, self.threshold_rule.score.confusion
        return ours.mcc > theirs.mcc and self.classifier.beats_chance


def features(record: Record, trace: Trace) -> Floats:
    """A row a step: its peak, and its worst and average input, averaged over each look-back.

    None names a particular signal, so what is learnt on one asset carries to its sisters.
    """
    values, steps = record.inputs.values, trace.steps
    worst = steps.means(np.fmax.reduce(values, axis=0))
    average = steps.means(np.nanmean(values, axis=0))
    return np.column_stack(
        [
            trailing_mean(steps.start, np.log1p(series), (count - 0.5) * steps.length)
            for series in (trace.peaks, worst, average)
            for count in LOOK_BACK_STEPS
        ]
    )


def _train(rows: Floats, positive: Flags) -> Callable[[Floats], Floats]:
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    if positive.all() or not positive.any():
        return lambda new: np.zeros(len(new))
    # A handful of failures supports only a heavily restrained linear model.
    model = make_pipeline(StandardScaler(), LogisticRegression(C=0.01, class_weight="balanced"))
    model.fit(rows, positive)
    # Weighting failures up made them look as common as healthy steps: put the true odds back.
    prior = np.log(positive.sum() / (~positive).sum())
    return lambda new: np.exp(-np.logaddexp(0.0, -model.decision_function(new) - prior))


def early_warning(
    records: Sequence[Record], rule: Rule, progress: Progress = no_progress
) -> EarlyWarning:
    """Trains the classifier, and scores it and the tuned threshold rule on the same folds."""
    traces, threshold_rule = [Trace.of(record, rule) for record in records], None
    if any(trace.positive.any() for trace in traces):
        threshold_rule = suggest(records, rule, lambda share: progress(0.3 * share)).held_out
    if threshold_rule is None or threshold_rule.score.failures < FEWEST_FAILURES:
        raise WearlineError(
            f"Early warning needs at least {FEWEST_FAILURES} logged failures with readings before "
            "them: one to learn from and one to be tested on. Import a failure log first."
        )
    rows = [features(record, trace) for record, trace in zip(records, traces, strict=True)]
    all_parts = parts(traces)

    def trained(without: Sequence[int]) -> tuple[Callable[[Floats], Floats], float]:
        used = [part for number, part in enumerate(all_parts) if number not in without]
        known = np.concatenate([rows[asset][steps] for asset, steps in used])
        positive = np.concatenate([traces[asset].positive[steps] for asset, steps in used])
        predict = _train(known, positive)
        return predict, best_fault(predict(known), positive, rule)[1]

    left_out, cut_offs = [], []
    for fold in folds(len(all_parts)):
        predict, cut_off = trained(without=fold)
        for asset, steps in (all_parts[number] for number in fold):
            trace, chances = traces[asset], predict(rows[asset])
            # A step's verdict is known only when the step ends, so it cannot warn before that.
            ends = np.nextafter(trace.steps.start + rule.step, -np.inf)
            left_out.append(cut(replace(trace, time=ends, level=chances, peaks=chances), steps))
            cut_offs.append(cut_off)
        progress(0.3 + 0.7 * len(left_out) / len(all_parts))
    predict, cut_off = trained(without=())
    return EarlyWarning(
        HeldOut.of(left_out, cut_offs),
        threshold_rule,
        [trace.steps.start for trace in traces],
        [predict(own) for own in rows],
        cut_off,
    )
