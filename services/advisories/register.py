"""The advisories that stand, their history, and what operators do with them."""

import logging
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from wearline.data.settings.advisories import Advisory, Step
from wearline.models.advisories import (
    OPEN_STATES,
    Cause,
    Sign,
    Standing,
    State,
    after_action,
    after_check,
)
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress
from wearline.services.advisories.checks import Findings, findings, findings_revision
from wearline.services.view import View
from wearline.services.workspace import Workspace

log = logging.getLogger(__name__)

AUTHOR = "Wearline"
REVIEW_SECONDS = 60.0

_EVIDENCE = {Cause.FAULT: "health", Cause.RISK: "remaining-life", Cause.EARLIER: "remaining-life"}


@dataclass(frozen=True)
class Entry:
    """An advisory as it is shown. `text` is the latest finding, and `page` has the evidence."""

    number: str
    advisory: Advisory
    label: str
    text: str
    page: str

    @property
    def state(self) -> State:
        return self.advisory.state

    @property
    def open(self) -> bool:
        return self.state in OPEN_STATES


def advisories(view: View) -> list[Entry]:
    """All there have been, brought up to date: the open ones first, new and grave before others.

    They are about the present, whatever the view's as-of date.
    """
    found = review(view) if view.pinned is None else Findings({}, frozenset())
    entries = []
    for number, one in view.fresh().settings(Advisory).items():
        latest = found.by_key.get((one.asset, one.cause)) if one.latched else None
        label = view.plant.label(one.asset) if one.asset in view.plant.assets else one.asset
        page = latest.page if latest and latest.page else _EVIDENCE.get(one.cause, "degradation")
        entries.append(Entry(number, one, label, latest.text if latest else one.text, page))

    def rank(entry: Entry) -> tuple[float, ...]:
        if not entry.open:
            return len(OPEN_STATES), -int(entry.number)
        cause = list(Cause).index(entry.advisory.cause)
        latest = found.by_key.get((entry.advisory.asset, entry.advisory.cause))
        weight = latest.weight if latest else 0.0
        return OPEN_STATES.index(entry.state), cause, -weight, int(entry.number)

    return sorted(entries, key=rank)


def review(view: View) -> Findings:
    """Raise, wake and end advisories by what the checks find now."""

    def compute(view: View, _: Progress) -> Findings:
        found, now = findings(view), _now(view)
        if _updates(view.store.settings(Advisory), found, now):
            # Wearline's own doing, whoever is looking. Another process may have been first.
            with view.store.write(AUTHOR) as transaction:
                for number, one in _updates(transaction.settings(Advisory), found, now).items():
                    transaction.save(number, one)
        return found

    hour = _now(view).replace(minute=0, second=0)
    return view.slow("advisories", (findings_revision(view), hour), "Checking advisories", compute)


def _updates(stored: Mapping[str, Advisory], found: Findings, now: datetime) -> dict[str, Advisory]:
    updates, latched = {}, set()
    for number, one in stored.items():
        if one.latched:
            latched.add((one.asset, one.cause))
            standing = after_check(one.standing, found.sign(one.asset, one.cause), now)
            if standing != one.standing:
                note = "The snooze is over." if standing.state is State.NEW else ""
                step = Step(time=now, author=AUTHOR, state=standing.state, note=note)
                updates[number] = _moved(one, standing, step)
    serial = max(map(int, stored), default=0)
    for (asset, cause), finding in found.by_key.items():
        if finding.sign is Sign.ABNORMAL and (asset, cause) not in latched:
            serial += 1
            history = (Step(time=now, author=AUTHOR, state=State.NEW),)
            updates[str(serial)] = Advisory(
                asset=asset, cause=cause, text=finding.text, history=history
            )
    return updates


def _moved(one: Advisory, standing: Standing, step: Step) -> Advisory:
    told = step.author != AUTHOR or standing.state is not one.state
    return one.changed(
        history=(*one.history, step) if told else one.history,
        latched=standing.latched,
        snoozed_until=standing.snoozed_until,
        normal_since=standing.normal_since,
    )


def act(view: View, number: str, wanted: State, note: str = "", snooze_days: int = 7) -> None:
    """Acknowledge, snooze or close. Closing needs a note."""
    note, now = note.strip(), _now(view)
    if wanted is State.CLOSED and not note:
        raise WearlineError("Write in the note why it can be closed, for whoever comes next.")
    until = now + timedelta(days=snooze_days)
    with view.write() as transaction:
        one = transaction.settings(Advisory).get(number)
        if one is None:
            raise WearlineError(f"There is no advisory {number}.")
        step = Step.of(time=now, author=view.user.name, state=wanted, note=note)
        transaction.save(number, _moved(one, after_action(one.standing, wanted, until), step))


def acknowledge_new(view: View, numbers: Iterable[str]) -> int:
    """Those of `numbers` that are still new. Returns how many they were."""
    step = Step(time=_now(view), author=view.user.name, state=State.ACKNOWLEDGED)
    with view.write() as transaction:
        stored = transaction.settings(Advisory)
        new = {n: stored[n] for n in numbers if n in stored and stored[n].state is State.NEW}
        for number, one in new.items():
            transaction.save(number, _moved(one, after_action(one.standing, step.state), step))
    return len(new)


def _now(view: View) -> datetime:
    clock = datetime.now(UTC).replace(microsecond=0).timetz()
    return datetime.combine(view.workspace.today(), clock)


def watch(workspaces: Callable[[], Iterable[Workspace]], stop: threading.Event) -> None:
    """Review until told to stop, so that advisories are raised on time with no page open."""
    while not stop.wait(REVIEW_SECONDS):
        for workspace in workspaces():
            try:
                review(workspace.view())
            except Exception:
                log.exception("Checking advisories failed")
