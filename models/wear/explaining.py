"""What a default fit tells its user about the choice that it made."""

from collections.abc import Sequence
from dataclasses import replace

from wearline.models.arrays import Floats
from wearline.models.lifetime import SHARED_DRAWS
from wearline.models.wear.base import Candidate, Limit, Lives, WearOptions
from wearline.models.wear.belief import Member
from wearline.models.wear.drawn_life import Correction
from wearline.models.wear.posterior import Mode
from wearline.models.wear.trials import Record, Trial

# In standard deviations of a forecast.
_NOTABLE_SHIFT = 0.2


def candidates(
    modes: Sequence[Mode], records: Sequence[Record], weights: Floats, options: WearOptions
) -> tuple[Candidate, ...]:
    return tuple(
        Candidate(
            mode.design.label,
            replace(options, model=mode.design.model, shape=mode.design.shape),
            mode.aicc,
            float(records[at].scores.mean()) if at < len(records) else None,
            float(weights[at]) if at < weights.size else 0.0,
        )
        for at, mode in enumerate(modes)
    )


def reason(
    members: Sequence[Member], compared: int, trials: Sequence[Trial], correction: Correction
) -> str:
    chosen = members[0].design.label
    if len(members) > 1:
        percent = 100 / SHARED_DRAWS
        *most, last = (f"{percent * len(m.draws):.0f} % {m.design.label}" for m in members)
        chosen = f"A blend of {', '.join(most)} and {last}"
    if compared == 1:
        why = ", as asked"
    elif trials:
        lives = len({trial.life for trial in trials})
        why = (
            f": of {compared} models, the best by fit and by {len(trials)} forecasts of {lives} "
            "of this kind's own lives, each left out in turn"
        )
    else:
        why = (
            f": the best of {compared} models by AICc, as too few lives have worn enough to try "
            "forecasts on"
        )
    changes = []
    if correction.shift <= -_NOTABLE_SHIFT:
        changes.append("dates are moved earlier")
    if correction.widening >= 1.005:
        changes.append("intervals are widened")
    allowed = f"; {' and '.join(changes)} for the model's own error" if changes else ""
    return f"{chosen}{why}{allowed}."


def warnings(
    lives: Lives, trending: bool, limit: Limit | None, options: WearOptions
) -> tuple[str, ...]:
    found = []
    if not trending:
        found.append("The readings show no clear trend toward the limit.")
        if limit and not options.direction:
            found[0] += " If they began beyond it, state the direction in which the signal wears."
    elif len(lives) == 1:
        found.append(
            "Only one life has readings, so the shape of the wear ahead rests on it alone. "
            "Sisters or earlier lives make the forecast safer."
        )
    return tuple(found)
