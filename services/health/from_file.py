"""The health index of every asset in one file, with nothing stored."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wearline.data.reader.events import events_of
from wearline.data.reader.options import NeedsOption, ReadOptions, Source
from wearline.data.reader.readings import ReadingsFile, readings_of
from wearline.data.reader.table import Table, read_table
from wearline.data.reader.vocabulary import name_and_unit
from wearline.models.errors import WearlineError
from wearline.models.health.aggregation import Inputs, check_thresholds
from wearline.models.health.alarms import Rule
from wearline.models.health.cleaning import VERDICT_WORDS, Verdict, near_duplicates
from wearline.models.health.curve import zone
from wearline.models.health.scoring import Confusion, Record, Score, Trace, fault_threshold
from wearline.models.health.signals import Cleaned, Recipe, Running, against_sisters, clean, scale
from wearline.models.timescale import DAY
from wearline.models.wording import count, listing
from wearline.services.health.indices import nearest_sisters
from wearline.services.health.trial import Trial

Events = dict[tuple[str, str], list[float]]


@dataclass(frozen=True)
class Request:
    """`running` reads like `Power>=80`. `reference` counts from each signal's first reading.

    In a file with plain ages, the rule's step and lag count DAY for each unit of age. One step
    then stands for one day, so that a "year" is 365 steps.
    """

    signals: Sequence[str]
    rule: Rule = field(default_factory=Rule)
    failures: Sequence[Source] = ()
    components: Sequence[str] = ()
    running: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    bad_when_low: Sequence[str] = ()
    conditions: Sequence[str] = ()
    sisters: bool = False
    reference: float | None = None


@dataclass(frozen=True)
class AssetHealth:
    """`index` is the latest, and None where no reading gave one."""

    asset: str
    index: float | None
    zone: str | None
    score: Score


@dataclass(frozen=True)
class FileHealth:
    assets: list[AssetHealth]
    fault: float
    warnings: list[str]


def file_health(source: Source, options: ReadOptions, request: Request) -> FileHealth:
    rule = request.rule
    check_thresholds(rule.warning, rule.critical)
    if not request.signals:
        raise WearlineError("Name at least one column with --signals.")
    load, at_least = _running_rule(request.running)
    asked = [*request.signals, *request.conditions, *request.bad_when_low, *filter(None, [load])]
    readings, names = _read(source, options, asked)
    warnings = list(readings.notes)
    events = _events(readings, options, request, warnings)
    signals = list(dict.fromkeys(names[name] for name in request.signals))
    falling = {names[name] for name in request.bad_when_low}
    unit, duration_unit = 1.0, DAY
    if not readings.scale.dated:
        unit = duration_unit = DAY * DAY / rule.step
        rule = replace(rule, step=DAY, lag=rule.lag * DAY / rule.step)

    cleaned: dict[str, dict[str, tuple[Cleaned, Recipe]]] = {}
    for asset, found in readings.series.items():
        series = {name: (one.times * unit, one.values) for name, one in found.items()}
        needed = [names[name] for name in (*request.conditions, *filter(None, [load]))]
        if absent := [name for name in (*signals, *needed) if name not in series]:
            warnings.append(f"{asset} has no readings of {listing(absent)}, so does without.")
        shared = Recipe(
            minimum=request.minimum,
            maximum=request.maximum,
            renewals=np.array(events[asset, "renewal"]) * unit,
        )
        if load and names[load] in series:
            shared = replace(shared, running=Running(series[names[load]], at_least))
        cleaned[asset] = {}
        for name in filter(series.__contains__, signals):
            others = [names[c] for c in request.conditions if names[c] != name]
            recipe = replace(
                shared,
                bad_when_low=name in falling,
                conditions=[series[other] for other in others if other in series],
                reference_end=request.reference
                and series[name][0][0] + request.reference * duration_unit,
            )
            cleaned[asset][name] = clean(*series[name], recipe), recipe

    traces = {}
    for asset, own in cleaned.items():
        if own:
            inputs = _inputs(asset, cleaned, request.sisters, warnings)
            traces[asset] = Trace.of(Record(inputs, np.sort(events[asset, "failure"]) * unit), rule)
    if not any(trace.time.size for trace in traces.values()):
        why = " ".join(warnings[len(readings.notes) :][:3])
        raise WearlineError(f"{readings.name} gives no health index. {why}".strip())
    tried = Trial(rule, fault_threshold((t.healthy for t in traces.values()), rule), traces)
    if not tried.calibrated:
        warnings.append(
            f"The reference period is too short to set a fault threshold from, so {tried.fault:g} "
            "was used. Give one with --fault."
        )
    return FileHealth([_result(asset, tried, warnings) for asset in cleaned], tried.fault, warnings)


def _result(asset: str, tried: Trial, warnings: list[str]) -> AssetHealth:
    trace = tried.traces.get(asset)
    score = tried.score(asset) if trace else Score(Confusion(), (), tried.rule.step)
    if unseen := len(score.outcomes) - score.failures:
        warnings.append(
            f"{asset}: {count(unseen, 'failure')} had no usable readings within the lag."
        )
    if trace is None or not trace.time.size:
        return AssetHealth(asset, None, None, score)
    return AssetHealth(asset, float(trace.index[-1]), zone(trace.index[-1]), score)


def _inputs(
    asset: str,
    cleaned: dict[str, dict[str, tuple[Cleaned, Recipe]]],
    sisters: bool,
    warnings: list[str],
) -> Inputs:
    scaled, dropped = {}, Counter[Verdict]()
    for name, (own, recipe) in cleaned[asset].items():
        if sisters:
            theirs = (cleaned[other] for other in nearest_sisters(list(cleaned), asset))
            own = against_sisters(own, [one[name][0] for one in theirs if name in one], recipe)
        scaled[name] = scale(own, recipe)
        dropped.update(own.dropped())
    inputs = Inputs([signal.index for signal in scaled.values()])
    if dropped:
        parts = [f"{amount:,} {VERDICT_WORDS[why]}" for why, amount in dropped.items()]
        warnings.append(f"{asset}: readings dropped: {listing(parts, 5)}.")
    for (name, signal), values in zip(scaled.items(), inputs.values, strict=True):
        if signal.problem:
            warnings.append(f"{asset}: {name} is left out: {signal.problem}.")
        elif values.size and np.isnan(values[-1]):
            warnings.append(f"{asset}: {name} is silent or dead, so the latest index lacks it.")
    pairs = near_duplicates({name: (s.cleaned.time, s.cleaned.value) for name, s in scaled.items()})
    if pairs:
        alike = listing([f"{one} with {other}" for one, other, _ in pairs])
        warnings.append(f"{asset}: near-duplicate signals: {alike}.")
    return inputs


def _running_rule(text: str | None) -> tuple[str | None, float]:
    if text is None:
        return None, 0.0
    found = re.fullmatch(r"\s*(.+?)\s*>=\s*([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)\s*", text)
    if not found:
        raise WearlineError(
            f'--running takes a column and a level, as in "Power>=80", not "{text}".'
        )
    return found[1], float(found[2])


def _read(
    source: Source, options: ReadOptions, asked: Sequence[str]
) -> tuple[ReadingsFile, dict[str, str]]:
    """The readings, and the signal that each name stands for: a column, or a row's label."""
    table = read_table(source, replace(options, wide="signals"))
    try:
        columns = {name: table.find(name) for name in asked}
    except NeedsOption as no_column:
        try:
            readings = readings_of(table, "all")
        except WearlineError:
            raise no_column from None
        if not readings.columns.signal:
            raise
        if unknown := [name for name in asked if name not in readings.signals]:
            have = listing(readings.signals, 30)
            raise WearlineError(
                f'{table.name} has no signal "{unknown[0]}". It has {have}.'
            ) from None
        return readings, {name: name for name in asked}
    table.options = replace(table.options, value_cols=tuple(columns.values()), signal_col="")
    readings = readings_of(table, "all")
    if readings.labels:
        raise WearlineError(
            f'{table.name}: "{next(iter(readings.labels))}" holds words, not numbers.'
        )
    return readings, {
        name: column if column in readings.signals else name_and_unit(column)[0]
        for name, column in columns.items()
    }


def _log(source: Source, options: ReadOptions) -> Table:
    """A log has a layout of its own, but shares the clock, and any column named in both files."""
    table = read_table(source, ReadOptions(day_first=options.day_first, timezone=options.timezone))
    for key in ("asset_col", "time_col"):
        if table.has_header and (column := getattr(options, key)) in table.columns:
            table.options = replace(table.options, **{key: column})
    return table


def _events(
    readings: ReadingsFile, options: ReadOptions, request: Request, warnings: list[str]
) -> Events:
    """The times of events by (asset, type)."""
    logged = []
    for source in request.failures:
        log = events_of(_log(source, options))
        if log.scale.dated != readings.scale.dated:
            raise WearlineError(
                f"Of {readings.name} and {log.name}, one has dates and the other plain ages. "
                "Give both the same kind of time."
            )
        warnings += log.notes
        # Where either file names no asset, a lone asset in each must be the same one.
        unnamed = not (log.columns.assets and readings.columns.assets)
        if unnamed and len(readings.series) == len({e.asset for e in log.events}) == 1:
            logged += [replace(e, asset=next(iter(readings.series))) for e in log.events]
        else:
            logged += log.events
    components = sorted({event.component for event in logged if event.component})
    wanted = {name.casefold() for name in request.components}
    if unknown := wanted - {name.casefold() for name in components}:
        have = f"It has {listing(components, 30)}." if components else "It names none."
        raise WearlineError(f'The failure log has no component "{min(unknown)}". {have}')
    if len(components) > 1 and not wanted:
        warnings.append(
            f"Failures of every component are scored ({listing(components)}). "
            "Choose those that the signals can see with --component."
        )

    known = {_spelling(asset): asset for asset in readings.series}
    events: Events = defaultdict(list)
    strangers = Counter[str]()
    for event in dict.fromkeys(replace(event, row=0) for event in logged):
        asset = event.asset if event.asset in readings.series else known.get(_spelling(event.asset))
        if wanted and event.component.casefold() not in wanted:
            continue
        if asset is not None:
            events[asset, event.type or "failure"].append(event.time)
        elif event.type in (None, "failure"):
            strangers[event.asset] += 1
    if strangers:
        warnings.append(
            f"Not scored, for lack of signals: {count(strangers.total(), 'failure')} of "
            f"{listing(list(strangers), 10)}."
        )
    return events


def _spelling(asset: str) -> str:
    return asset.casefold().removesuffix(".0")
