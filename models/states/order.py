"""The order of the states, where the user gives none or gives it failed first."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from wearline.models.errors import WearlineError
from wearline.models.states.scale import MOST_STATES, Scale, as_number, grade_key, tidy
from wearline.models.states.steps import GradedLife, some_of

_FAILED_WORDS = {"failed", "failure", "fail", "broken", "dead", "unserviceable", "scrapped"}
# A grade is rare below this share of the inspections, or if it is alone among this many.
_RARE_SHARE, _ENOUGH = 0.005, 30


def scale_for(
    lives: Sequence[GradedLife], order: Sequence[str], transitions: Sequence[str]
) -> tuple[Scale, tuple[str, ...]]:
    """The scale that the user gave or the grades imply, and notes if it was not taken as given."""
    if order and not runs_backward(lives, order):
        return Scale.of(order, transitions), ()
    if order:
        scale = Scale.of(order[::-1], transitions)
        return scale, (f"Assets move against the order given, so it is read as: {scale.listed}.",)
    guessed = guess_order(lives)
    if len(guessed) < 2:
        found = f'Every grade is "{guessed[0]}"' if guessed else "There are no grades"
        raise WearlineError(f"{found}, so the states are not known. Give their order.")
    scale = Scale.of(guessed, transitions)
    note = (
        f"The order of the states was guessed as {scale.listed}, the last being failure. "
        "Give the order to confirm or change this."
    )
    return scale, (note, *_rare_note(lives, scale))


def guess_order(lives: Sequence[GradedLife]) -> tuple[str, ...]:
    """The grades seen, best first, by the way in which assets mostly move between them.

    On a numbered scale, a rare grade that is no number near the others is taken for a slip.
    """
    names, counts = _grades(lives)
    if len(names) > MOST_STATES:
        raise WearlineError(
            f"There are {len(names)} different grades, and at most {MOST_STATES} states are "
            "possible. Choose the column that holds the grade, or cut a measurement into bands."
        )
    numbers = {key: number for key in names if (number := as_number(key)) is not None}
    usual = names.keys() - _rare(counts)
    if len(usual) > 1 and usual <= numbers.keys():
        marks = [numbers[key] for key in usual]
        numbers = {key: n for key, n in numbers.items() if key in usual or _belongs(n, marks)}
    elif len(numbers) < len(names):
        return tuple(names[key] for key in _by_precedence(lives, list(names)))
    rising, changes = sorted(numbers, key=numbers.__getitem__), _changes(lives)
    rise = sum(changes[a, b] - changes[b, a] for a, b in combinations(rising, 2))
    return tuple(names[key] for key in rising)[:: -1 if rise < 0 else 1]


def runs_backward(lives: Sequence[GradedLife], order: Sequence[str]) -> bool:
    """Whether `order` is plainly worst first: nearly all changes would be improvements."""
    rank = {grade_key(state): position for position, state in enumerate(order)}
    known = [(rank[a] > rank[b], n) for (a, b), n in _changes(lives).items() if {a, b} <= set(rank)]
    better = sum(n for improved, n in known if improved)
    return better >= 3 and better >= 0.75 * sum(n for _, n in known)


def _belongs(number: float, marks: list[float]) -> bool:
    """Whether it lies about a step or two from the `marks`: 5 beside 1, 2, 3, but not 2.5 or 22."""
    steps, distance = np.diff(sorted(marks)), min(abs(number - mark) for mark in marks)
    return bool(0.75 * steps.min() <= distance <= 2 * steps.max())


def _by_precedence(lives: Sequence[GradedLife], keys: list[str]) -> list[str]:
    """Ranked pairs: the clearest "a is seen before b" are fixed first, unless they close a loop.

    Only a grade's first sighting in a life counts, so unlogged renewals do not turn the order.
    """
    before: Counter[tuple[str, str]] = Counter()
    for life in lives:
        spelled = dict.fromkeys(s.grade for s in sorted(life.inspections, key=lambda s: s.time))
        before.update(combinations(dict.fromkeys(map(grade_key, spelled)), 2))
    margins = {(a, b): n - before[b, a] for (a, b), n in before.items() if n > before[b, a]}
    to_failure = [(a, b) for a in keys for b in keys if b in _FAILED_WORDS - {a}]
    leads_to = {key: {key} for key in keys}
    for a, b in (*to_failure, *sorted(margins, key=lambda pair: -margins[pair])):
        if a not in leads_to[b]:
            for later in leads_to.values():
                if a in later:
                    later |= leads_to[b]
    return sorted(keys, key=lambda key: -len(leads_to[key]))


def _grades(lives: Sequence[GradedLife]) -> tuple[dict[str, str], Counter[str]]:
    """Each grade's commonest spelling and its count, by its key."""
    names: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for grade, n in Counter(s.grade for life in lives for s in life.inspections).most_common():
        names.setdefault(grade_key(grade), tidy(grade))
        counts[grade_key(grade)] += n
    return names, counts


def _rare(counts: Counter[str]) -> set[str]:
    most = max(1, _RARE_SHARE * counts.total()) if counts.total() >= _ENOUGH else 0
    return {key for key, n in counts.items() if n <= most}


def _rare_note(lives: Sequence[GradedLife], scale: Scale) -> tuple[str, ...]:
    """A mistyped word cannot be told from a state that is seldom seen, so the user is asked."""
    rare = {grade_key(state) for state in scale.states} & _rare(_grades(lives)[1])
    cases = [
        f'{life.asset}, {seen.place} ("{tidy(seen.grade)}")'
        for life in (lives if rare else ())
        for seen in life.inspections
        if grade_key(seen.grade) in rare
    ]
    text = f"A rare grade was taken as a state, so check that it is no slip: {some_of(cases)}."
    return (text,) if cases else ()


def _changes(lives: Sequence[GradedLife]) -> Counter[tuple[str, str]]:
    spelled = Counter(
        (before.grade, after.grade)
        for life in lives
        for before, after in pairwise(sorted(life.inspections, key=lambda seen: seen.time))
        if after.time > before.time
    )
    changes: Counter[tuple[str, str]] = Counter()
    for (before, after), count in spelled.items():
        if grade_key(before) != grade_key(after):
            changes[grade_key(before), grade_key(after)] += count
    return changes
