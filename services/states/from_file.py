"""The transition rates in a file of gradings, with no plant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from wearline.models.errors import WearlineError
from wearline.models.states.fit import StateFit, fit_states
from wearline.models.states.order import scale_for
from wearline.models.states.scale import grade_key
from wearline.models.states.steps import GradedLife, Inspection
from wearline.models.timescale import TimeScale
from wearline.services.files import ReadOptions, Source, read_readings


@dataclass(frozen=True)
class FileStates:
    """Rates are per unit of `time`. The fit's warnings include what the reader skipped."""

    fit: StateFit
    time: TimeScale


def fit_file(
    source: Source,
    options: ReadOptions,
    order: Sequence[str] = (),
    transitions: Sequence[str] = (),
    exact: str | None = None,
) -> FileStates:
    """`exact` names a state whose rows give the very time at which it was entered."""
    file = read_readings(source, options, want="grades")
    series = file.of()
    grades = file.labels[file.signals[0]]
    is_exact = [exact is not None and grade_key(grade) == grade_key(exact) for grade in grades]
    lives = []
    for asset, one in series.items():
        ages = file.scale.since(one.times[0], one.times)
        rows = zip(ages.tolist(), one.values.astype(int).tolist(), one.rows.tolist(), strict=True)
        seen = [Inspection(age, grades[at], f"row {row}", is_exact[at]) for age, at, row in rows]
        lives.append(GradedLife(asset, seen))
    try:
        scale, notes = scale_for(lives, order, transitions)
        if exact is not None:
            scale.position(exact)
        fit, _ = fit_states(lives, scale)
    except WearlineError as error:
        raise WearlineError(f"{file.name}: {error}") from None
    return FileStates(replace(fit, warnings=(*file.notes, *notes, *fit.warnings)), file.scale)
