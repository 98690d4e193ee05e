"""What one request sees: the plant at one revision, from one as-of date, as one user."""

import copy
import hashlib
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import AbstractContextManager
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from wearline.data.settings.base import Setting
from wearline.data.settings.plant import Asset, Exclusions, Kind, PlantInfo, Simulated
from wearline.data.store.records import NO_READINGS, Event, Readings, Signal
from wearline.data.store.transaction import Transaction
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.timescale import DAY, to_date, to_seconds
from wearline.services.plant import Plant
from wearline.services.roles import Forbidden, Role, User

if TYPE_CHECKING:
    from wearline.services.workspace import Workspace

S = TypeVar("S", bound=Setting)
T = TypeVar("T")

HISTORICAL_AFTER_DAYS = 365
"""A plant with no reading or event for this long is seen from the last one, not from today."""
PAGE_WAIT_SECONDS = 0.6


class Pending(Exception):
    """The answer is being worked out in the background, and there is no earlier one to show."""


class View:
    """Made by `Workspace.view`. Every service takes one as its first argument."""

    def __init__(self, workspace: "Workspace", as_of: date | None, user: User) -> None:
        self.workspace = workspace
        self.store = workspace.store
        self.user = user
        self.pinned = as_of
        """The as-of date if the user chose one."""
        self.may_write = True
        self.stale_answers = 0
        self._deadline: float | None = None
        self._revisions = self.store.revisions()

    def for_page(self, may_write: bool) -> "View":
        """A view on which `slow` does not wait."""
        view = copy.copy(self)
        view.may_write, view._deadline = may_write, time.monotonic() + PAGE_WAIT_SECONDS
        return view

    def waiting(self) -> "View":
        """A view on which `slow` waits, for work that already runs in the background."""
        view = copy.copy(self)
        view.stale_answers, view._deadline = 0, None
        return view

    def fresh(self) -> "View":
        """The same view of what is stored now, as after a write."""
        self._revisions = self.store.revisions()
        for name in ("as_of", "plant", "_signals", "_events", "_exclusions"):
            vars(self).pop(name, None)
        return self

    def write(self) -> AbstractContextManager[Transaction]:
        if not self.may_write:
            raise Forbidden("This request may only read.")
        self.user.require(Role.OPERATOR)
        return self.store.write(self.user.name)

    # Time

    @cached_property
    def as_of(self) -> date:
        if self.pinned:
            return self.pinned
        today = self.workspace.today()
        depends = (self.revision("readings", "events"), today)
        return self._stored("default as-of", depends, lambda: self._default_as_of(today))

    def _default_as_of(self, today: date) -> date:
        signals = (signal for named in self._signals.values() for signal in named.values())
        last = max((signal.last for signal in signals if signal.dated), default=None)
        if last is None:
            return today
        # Events count too, or a failure logged long after the last reading would be hidden.
        times = (e.time for events in self._events.values() for e in events if e.dated)
        last = max([last, *(t for t in times if t < to_seconds(today) + DAY)])
        return to_date(last) if last < to_seconds(today) - HISTORICAL_AFTER_DAYS * DAY else today

    @property
    def now(self) -> float:
        """The start of the as-of date, in seconds since 1970."""
        return to_seconds(self.as_of)

    @property
    def cutoff(self) -> float:
        """The end of the as-of date. Nothing dated from here on is visible."""
        return self.now + DAY

    # Settings

    def settings(self, cls: type[S]) -> dict[str, S]:
        """Shared with other requests: not to be changed in place."""
        return self._stored(cls, self.revision(cls), lambda: self.store.settings(cls))

    def setting(self, cls: type[S], name: str = "") -> S | None:
        return self.settings(cls).get(name)

    @cached_property
    def plant(self) -> Plant:
        return self._stored(
            "plant",
            self.revision(Asset, Kind),
            lambda: Plant(self.settings(Asset), self.settings(Kind)),
        )

    @property
    def info(self) -> PlantInfo:
        return self.setting(PlantInfo) or PlantInfo()

    @property
    def simulated(self) -> bool:
        """Whether this is the demo plant, which takes no files."""
        return self.setting(Simulated) is not None

    # Readings and events

    @cached_property
    def _signals(self) -> dict[str, dict[str, Signal]]:
        def by_asset() -> dict[str, dict[str, Signal]]:
            found: dict[str, dict[str, Signal]] = defaultdict(dict)
            for signal in self.store.signals():
                found[signal.asset][signal.name] = signal
            return dict(found)

        return self._stored("signals", self.revision("readings"), by_asset)

    def signals(self, asset: str) -> dict[str, Signal]:
        return self._signals.get(asset, {})

    def readings(self, asset: str, signal: str, with_excluded: bool = False) -> Readings:
        """Those visible at the as-of date, as read-only arrays; none if there is no such signal."""
        found = self.signals(asset).get(signal)
        if found is None:
            return NO_READINGS
        readings = self._stored(
            found.id, found.revision, lambda: self.store.readings([found])[0], bulky=True
        )
        return self._visible(found, readings, with_excluded)

    def readings_of(self, assets: Iterable[str], signal: str) -> dict[str, Readings]:
        """One signal of many assets, in few queries and without filling the cache."""
        found = [self.signals(asset)[signal] for asset in assets if signal in self.signals(asset)]
        return {
            one.asset: self._visible(one, readings, with_excluded=False)
            for one, readings in zip(found, self.store.readings(found), strict=True)
        }

    def _visible(self, signal: Signal, readings: Readings, with_excluded: bool) -> Readings:
        if signal.dated:
            readings = readings.between(-np.inf, self.cutoff)
        if not with_excluded and (excluded := self.excluded(signal.asset, signal.name)):
            readings = readings[~np.isin(readings.times, excluded)]
        readings = readings[:]
        readings.times.flags.writeable = readings.values.flags.writeable = False
        return readings

    @cached_property
    def _exclusions(self) -> dict[str, Exclusions]:
        return self.settings(Exclusions)

    def excluded(self, asset: str, signal: str) -> tuple[float, ...]:
        entry = self._exclusions.get(asset)
        return entry.times.get(signal, ()) if entry else ()

    @cached_property
    def _events(self) -> dict[str, list[Event]]:
        def by_asset() -> dict[str, list[Event]]:
            found = defaultdict(list)
            for event in self.store.events():
                found[event.asset].append(event)
            return dict(found)

        return self._stored("events", self.revision("events"), by_asset)

    def events(self, asset: str) -> list[Event]:
        """The asset's own events up to the as-of date, oldest first."""
        return [e for e in self._events.get(asset, []) if not e.dated or e.time < self.cutoff]

    # Caching

    def revision(self, *scopes: str | type[Setting]) -> tuple[int, ...]:
        """Changes when any of these does: a setting class, `readings`, `events`, `blobs`, or
        `store` for anything at all."""
        return tuple(self._revisions.get(s if isinstance(s, str) else s.section, 0) for s in scopes)

    def revision_of(self, assets: Iterable[str], signals: Sequence[str] | None = None) -> str:
        """Changes when these assets do, or their readings (of `signals`), events or exclusions."""
        assets = tuple(assets)

        def digest() -> str:
            parts: list[Any] = []
            for asset in assets:
                for name in (asset, *self.plant.ancestors(asset)):
                    node = self.plant.assets[name]
                    parts += [name, *vars(node).values(), self._events.get(name)]
                for name, signal in self.signals(asset).items():
                    if signals is None or name in signals:
                        parts += [signal.id, signal.revision, self.excluded(asset, name)]
            return hashlib.sha256(repr(parts).encode()).hexdigest()

        question = ("revision of", assets, None if signals is None else tuple(signals))
        depends = self.revision(Asset, Exclusions, "readings", "events")
        return self._stored(question, depends, digest)

    def cached(
        self, question: Hashable, depends: Hashable, compute: Callable[[], T], bulky: bool = False
    ) -> T:
        """`compute()`, kept until `depends` or the as-of date changes.

        `question` says what is asked, with its arguments; `depends` holds the revisions and
        settings that the answer reads. A `bulky` answer is mostly readings, and quick to reload.
        """
        return self._stored((question, self.pinned), (depends, self.as_of), compute, bulky)

    def slow(
        self,
        question: Hashable,
        depends: Hashable,
        title: str,
        compute: Callable[["View", Progress], T],
        progress: Progress = no_progress,
    ) -> T:
        """As `cached`, for work that may take seconds. `compute` must use the view it is given.

        For a page it runs in the background under `title`. Meanwhile the previous answer is
        returned, or `Pending` is raised; the page is redrawn when the work is done.
        """
        if self._deadline is None:
            return self.cached(question, depends, lambda: compute(self, progress))
        key, current = (question, self.pinned), (depends, self.as_of)
        entry = self.workspace.cache.get(key)
        if entry is None or entry.depends != current:
            view = self.waiting()

            def work(report: Progress) -> None:
                view.slow(question, depends, title, compute, report)

            job = self.workspace.refreshes.once(key, current, title, work)
            # A job that has already outlasted one page's wait is not waited for again.
            until = min(self._deadline, job.started + PAGE_WAIT_SECONDS)
            if job.done.wait(until - time.monotonic()) and job.error:
                raise WearlineError(job.error)
            entry = self.workspace.cache.get(key)
        if entry is None or entry.depends != current:
            self.stale_answers += 1
        if entry is None:
            raise Pending(title)
        return entry.value

    def _stored(
        self, question: Hashable, depends: Hashable, compute: Callable[[], T], bulky: bool = False
    ) -> T:
        cache = self.workspace.readings_cache if bulky else self.workspace.cache
        entry = cache.get(question)
        if entry and entry.depends == depends:
            return entry.value
        # A page must not queue behind a background job that is computing the same thing.
        with cache.alone((question, depends, self._deadline is None)):
            entry = cache.get(question)
            if entry and entry.depends == depends:
                return entry.value
            stale_before = self.stale_answers
            value = compute()
            if self.stale_answers == stale_before:
                cache.put(question, depends, value)
            return value
