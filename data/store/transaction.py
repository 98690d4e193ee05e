"""Every change to a plant, with its line in the audit trail."""

import json
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
import sqlalchemy as sa
from numpy.typing import ArrayLike

from wearline.data.settings.base import Setting, fingerprint, sections
from wearline.data.settings.plant import Asset, Kind
from wearline.data.store import chunks, tables
from wearline.data.store.records import Added, Event, Readings, SignalRole
from wearline.data.store.signal_writer import SignalWriter
from wearline.models.errors import WearlineError
from wearline.models.timescale import DATES, DAY
from wearline.models.wording import listing

S = TypeVar("S", bound=Setting)

LONGEST_NAME = 200


class EditConflict(WearlineError):
    """Someone else saved the same setting first."""


def read_section(connection: sa.Connection, cls: type[S]) -> dict[str, S]:
    """In the order in which the entries were created."""
    setting = tables.settings.c
    query = sa.select(setting.name, setting.body).where(setting.section == cls.section)
    rows = connection.execute(query.order_by(setting.id))
    return {name: cls.model_validate_json(body) for name, body in rows}


class Transaction:
    """Made by `Store.write`. Holds the plant's one write lock until it ends."""

    def __init__(self, connection: sa.Connection, author: str, now: float) -> None:
        self._run = connection.execute
        self._connection = connection
        self._author = author
        self._now = now
        self._scopes: set[str] = set()
        self._sections: dict[type[Setting], dict[str, Any]] = {}
        self._imports: dict[int, dict[str, int]] = {}
        lock = sa.select(tables.revisions.c.number).where(tables.revisions.c.scope == "store")
        # Taken from the clock, so that a restored database never repeats a revision.
        self._revision = max(self._run(lock.with_for_update()).scalar_one() + 1, int(now * 1e6))
        self._signals = SignalWriter(connection, self._revision)

    def finish(self) -> None:
        for import_id, added in self._imports.items():
            self._close_import(import_id, added)
        for cls, entries in self._sections.items():
            if cls.section in self._scopes:
                cls.check_together(entries)
        if self._scopes & {Asset.section, Kind.section}:
            for name, asset in self.settings(Asset).items():
                if asset.kind is not None and asset.kind not in self.settings(Kind):
                    raise WearlineError(f'"{name}" is of kind "{asset.kind}", which is not set up.')
        if self._scopes:
            scopes = [*self._scopes, "store"]
            self._run(tables.revisions.delete().where(tables.revisions.c.scope.in_(self._scopes)))
            self._run(tables.revisions.insert(), [{"scope": s, "number": 0} for s in self._scopes])
            changed = tables.revisions.update().where(tables.revisions.c.scope.in_(scopes))
            self._run(changed.values(number=self._revision))

    def record(
        self,
        action: str,
        section: str,
        name: str,
        old: str | None = None,
        new: str | None = None,
        reason: str = "",
    ) -> None:
        """Add a line to the audit trail. `old` and `new` are JSON."""
        line = {"action": action, "section": section, "name": name, "old": old, "new": new}
        when = {"time": self._now, "author": self._author, "reason": reason}
        self._run(tables.changes.insert(), line | when)

    # Settings

    def settings(self, cls: type[S]) -> dict[str, S]:
        """The section as this transaction sees it. Not to be changed in place."""
        if cls not in self._sections:
            self._sections[cls] = read_section(self._connection, cls)
        return self._sections[cls]

    def save(
        self,
        name: str,
        setting: Setting,
        *,
        seen: str | None = None,
        reason: str = "",
        import_id: int | None = None,
    ) -> None:
        """Create or replace an entry.

        `seen` is the `fingerprint` of what the user's form showed; the save is refused if that
        has changed since. An asset or kind created under `import_id` goes when that is undone.
        """
        cls = type(setting)
        if not cls.single:
            _check_name(name)
        if cls.named_after and name not in self.settings(_OWNERS[cls.named_after]):
            raise WearlineError(f'"{name}" is not among the plant\'s {cls.named_after}.')
        old = self.settings(cls).get(name)
        if old == setting:
            return
        if seen is not None and seen != fingerprint(old):
            raise EditConflict(self._who_was_first(cls, name))
        body = setting.model_dump_json()
        if old is None:
            row = {"section": cls.section, "name": name, "body": body, "import_id": import_id}
            self._run(tables.settings.insert(), row)
        else:
            self._run(tables.settings.update().where(_entry(cls, name)).values(body=body))
        self.settings(cls)[name] = setting
        self._scopes.add(cls.section)
        if old is not None or import_id is None:
            was = old.model_dump_json() if old else None
            before, after = (None, None) if cls.secret else (was, body)
            self.record("change" if old else "add", cls.section, name, before, after, reason)

    def remove(self, cls: type[Setting], name: str, reason: str = "") -> None:
        """Remove an entry and those named after it. An asset must hold no data."""
        old = self.settings(cls).get(name)
        if old is None:
            return
        if cls is Asset and name in self._assets_with_data(name):
            files = self._sources_of(name)
            remedy = f"undo the import of {listing(files)}" if files else "remove its events"
            raise WearlineError(f'"{name}" still has readings or other data. First {remedy}.')
        self._run(tables.settings.delete().where(_entry(cls, name)))
        del self.settings(cls)[name]
        self._scopes.add(cls.section)
        body = None if cls.secret else old.model_dump_json()
        self.record("remove", cls.section, name, body, reason=reason)
        if cls.section in _OWNERS:
            for dependant in sections().values():
                if dependant.named_after == cls.section:
                    self.remove(dependant, name, reason)

    def _who_was_first(self, cls: type[Setting], name: str) -> str:
        change = tables.changes.c
        query = sa.select(change.author, change.time).order_by(change.id.desc())
        last = self._run(query.where(change.section == cls.section, change.name == name)).first()
        who = f"{last.author} ({DATES.moment(last.time, 0)} UTC)" if last else "An import"
        return (
            f"{who} changed this while you were editing, so yours was not saved. "
            "Reload the page to see the new values, then make your change again."
        )

    def _assets_with_data(self, only: str | None = None) -> set[str]:
        names: set[str] = set()
        for table in (tables.signals, tables.events, tables.blobs):
            query = sa.select(table.c.asset).distinct()
            names.update(self._run(query.where(table.c.asset == only) if only else query).scalars())
        return names

    def _sources_of(self, asset: str) -> list[str]:
        """What the imports that gave an asset its data are called."""
        own = sa.select(tables.signals.c.id).where(tables.signals.c.asset == asset)
        ids = sa.union(
            sa.select(tables.chunks.c.import_id).where(tables.chunks.c.signal_id.in_(own)),
            *(
                sa.select(t.c.import_id).where(t.c.asset == asset)
                for t in (tables.events, tables.blobs)
            ),
        )
        entry = tables.imports.c
        query = sa.select(entry.source).where(entry.id.in_(ids)).order_by(entry.id)
        return list(dict.fromkeys(f'"{source}"' for source in self._run(query).scalars()))

    def _require_asset(self, name: str) -> None:
        if name not in self.settings(Asset):
            raise WearlineError(f'There is no asset named "{name}".')

    # Imports

    def begin_import(self, source: str, daily: bool = False) -> int:
        """The id under which to add data. An import that adds nothing leaves no trace.

        With `daily`, the day's earlier import from this source and author is continued, so that
        a live feed makes one entry a day.
        """
        found, entry = None, tables.imports.c
        if daily:
            today = entry.time >= self._now // DAY * DAY
            same = (entry.source == source) & (entry.author == self._author)
            found = self._run(sa.select(entry.id).where(same, today)).scalar()
        counts = {"readings": 0, "events": 0, "blobs": 0}
        if found is None:
            row = {"time": self._now, "author": self._author, "source": source, **counts}
            found = self._run(tables.imports.insert().returning(entry.id), row).scalar_one()
        self._imports.setdefault(found, counts)
        return found

    def _close_import(self, import_id: int, added: dict[str, int]) -> None:
        this = tables.imports.c.id == import_id
        before = self._run(sa.select(tables.imports).where(this)).one()
        first = not (before.readings or before.events or before.blobs)
        if any(added.values()):
            totals = {name: getattr(before, name) + amount for name, amount in added.items()}
            self._run(tables.imports.update().where(this).values(totals))
            if first:
                self.record("import", "imports", before.source, new=json.dumps(added))
        elif first:
            self._delete_import(import_id)

    def _delete_import(self, import_id: int) -> None:
        for table in (tables.chunks, tables.events, tables.blobs):
            self._run(table.delete().where(table.c.import_id == import_id))
        self._run(tables.imports.delete().where(tables.imports.c.id == import_id))

    def undo_import(self, import_id: int) -> None:
        """Remove what only this import gave, and the assets and kinds that this leaves unused."""
        entry = self._run(sa.select(tables.imports).where(tables.imports.c.id == import_id)).first()
        if entry is None:
            raise WearlineError("That import has already been undone.")
        chunk = tables.chunks.c
        query = sa.select(chunk.signal_id).where(chunk.import_id == import_id).distinct()
        touched = self._run(query).scalars().all()
        self._delete_import(import_id)
        for signal_id in touched:
            self._signals.recount(signal_id)
        self._scopes |= {"readings", "events", "blobs"}
        self.record("undo", "imports", entry.source)
        self._remove_leftovers(f"Undoing {entry.source}")

    def _remove_leftovers(self, reason: str) -> None:
        setting = tables.settings.c
        undone = setting.import_id.is_not(None) & setting.import_id.not_in(
            sa.select(tables.imports.c.id)
        )
        orphans = set(map(tuple, self._run(sa.select(setting.section, setting.name).where(undone))))
        assets, with_data = self.settings(Asset), self._assets_with_data()
        while True:
            needed = with_data | {asset.parent for asset in assets.values()}
            unused = [n for n in assets if (Asset.section, n) in orphans and n not in needed]
            if not unused:
                break
            for name in unused:
                self.remove(Asset, name, reason)
        for name in set(self.settings(Kind)) - {asset.kind for asset in assets.values()}:
            if (Kind.section, name) in orphans:
                self.remove(Kind, name, reason)

    # Readings

    def add_readings(
        self,
        import_id: int,
        asset: str,
        signal: str,
        times: ArrayLike,
        values: ArrayLike,
        *,
        dated: bool = True,
        unit: str = "",
        role: SignalRole = SignalRole.WEAR,
        labels: Sequence[str] = (),
        replace: bool = False,
    ) -> Added:
        """Add one signal's readings, leaving out those that are not finite.

        A value that conflicts with the stored one at its time is counted, and is stored only
        with `replace`. `unit` and `role` apply where the signal is new. With `labels`, the
        readings are words, and each value is a position in that list.
        """
        self._require_asset(asset)
        _check_name(signal)
        given = Readings(np.asarray(times, dtype=float), np.asarray(values, dtype=float))
        given = given[np.isfinite(given.times) & np.isfinite(given.values)]
        given = chunks.in_order(given.times, given.values)
        if not len(given):
            return Added(0, 0, 0)
        described = {"asset": asset, "name": signal, "unit": unit, "role": role.value}
        added = self._signals.add(import_id, described | {"dated": dated}, given, labels, replace)
        if changed := added.new + (added.conflicts if replace else 0):
            self._imports[import_id]["readings"] += changed
            self._scopes.add("readings")
        return added

    # Events and blobs

    def add_event(self, event: Event, import_id: int | None = None) -> bool:
        """Returns whether the event is new. Giving a known outage again with an end sets it."""
        self._require_asset(event.asset)
        if not np.isfinite(event.time) or (event.end is not None and not event.end >= event.time):
            raise WearlineError("An event needs a time, and cannot end before it starts.")
        end = None if event.end is None else float(event.end)
        row = {"asset": event.asset, "time": float(event.time), "type": str(event.type)}
        row |= {"note": event.note}
        copies = self._run(sa.select(tables.events).where(_same_event(row))).all()
        new = not copies or end not in (None, copies[0].end)
        if new:
            self._run(tables.events.update().where(_same_event(row)).values(end=end))
            self._scopes.add("events")
            if import_id is None:
                self.record("add", "events", event.asset, new=json.dumps(row | {"end": end}))
            else:
                self._imports[import_id]["events"] += 1
        if all(copy.import_id != import_id for copy in copies):
            rest = {"end": end if new else copies[0].end, "dated": event.dated}
            self._run(tables.events.insert(), row | rest | {"import_id": import_id})
        return new

    def remove_event(self, event_id: int) -> None:
        found = self._run(sa.select(tables.events).where(tables.events.c.id == event_id)).first()
        if found is None:
            raise WearlineError("That event has already been removed.")
        row = {name: found._mapping[name] for name in ("asset", "time", "type", "note")}
        self._run(tables.events.delete().where(_same_event(row)))
        self._scopes.add("events")
        self.record("remove", "events", found.asset, old=json.dumps(row | {"end": found.end}))

    def add_blob(
        self,
        import_id: int,
        asset: str,
        collection: str,
        name: str,
        time: float,
        data: bytes,
        details: dict[str, Any] | None = None,
    ) -> bool:
        """Store raw data. Returns whether the asset had none of this name and time."""
        self._require_asset(asset)
        key = {"asset": asset, "collection": collection, "name": name, "time": float(time)}
        new = self._run(sa.select(tables.blobs.c.id).filter_by(**key)).first() is None
        body = {"import_id": import_id, "details": json.dumps(details or {}), "data": data}
        self._run(tables.blobs.insert(), key | body)
        self._imports[import_id]["blobs"] += new
        self._scopes.add("blobs")
        return new


_OWNERS: dict[str, type[Setting]] = {Asset.section: Asset, Kind.section: Kind}


def _check_name(name: str) -> None:
    if not name.strip() or len(name) > LONGEST_NAME or any(letter < " " for letter in name):
        raise WearlineError(
            f"{name[:40]!r} cannot be a name: it needs 1 to {LONGEST_NAME} characters on one line."
        )


def _entry(cls: type[Setting], name: str) -> sa.ColumnElement[bool]:
    return (tables.settings.c.section == cls.section) & (tables.settings.c.name == name)


def _same_event(row: dict[str, Any]) -> sa.ColumnElement[bool]:
    return sa.and_(*(tables.events.c[name] == value for name, value in row.items()))
