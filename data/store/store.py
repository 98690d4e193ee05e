"""Reading from the database, and beginning a change to it."""

import json
import logging
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

import sqlalchemy as sa

from wearline.data.settings.base import Setting
from wearline.data.store import backup, chunks, tables
from wearline.data.store import connection as db
from wearline.data.store.records import (
    Blob,
    Change,
    Event,
    EventType,
    Import,
    Readings,
    Signal,
    SignalRole,
)
from wearline.data.store.transaction import Transaction, read_section
from wearline.models.errors import WearlineError

log = logging.getLogger(__name__)
S = TypeVar("S", bound=Setting)

_RESULTS_A_TOPIC = 12


class Store:
    """One plant's database. Safe to share between threads, and to open from several processes."""

    def __init__(self, engine: sa.Engine) -> None:
        self.engine = engine
        self.location = db.describe(engine)

    @classmethod
    def open(cls, location: str | Path, create: bool = True) -> Self:
        """Open a database, creating it or, after a backup, upgrading it as needed."""
        store = cls(db.engine_for(location))
        missing = f"There is no plant at {store.location}. Check the path, or import a file."
        if not create and store.engine.name == "sqlite" and not Path(store.location).exists():
            raise WearlineError(missing)
        try:
            with db.reading(store.engine) as connection:
                found = db.stored_format(connection)
            if found is None and not create:
                raise WearlineError(missing)
            if found != db.FORMATS[-1]:
                if found is not None:
                    log.warning("Saved a backup to %s", backup.before_upgrade(store.engine, found))
                db.migrate(store.engine)
        except BaseException:
            store.close()
            raise
        return store

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def write(self, author: str) -> Iterator[Transaction]:
        """All changes made in the block are kept, or none. Writers take turns."""
        with db.writing(self.engine) as connection:
            transaction = Transaction(connection, author, time.time())
            yield transaction
            transaction.finish()

    def _rows(self, query: sa.Select) -> Sequence[sa.Row]:
        with db.reading(self.engine) as connection:
            return connection.execute(query).all()

    def revisions(self) -> dict[str, int]:
        """A number for each section, and for `readings`, `events`, `blobs` and the whole `store`,
        that changes whenever it does."""
        return {row.scope: row.number for row in self._rows(sa.select(tables.revisions))}

    def settings(self, cls: type[S]) -> dict[str, S]:
        with db.reading(self.engine) as connection:
            return read_section(connection, cls)

    def signals(self) -> list[Signal]:
        rows = self._rows(sa.select(tables.signals).order_by(tables.signals.c.id))
        return [
            Signal(
                **{
                    **row._mapping,
                    "role": SignalRole(row.role),
                    "labels": tuple(json.loads(row.labels)),
                }
            )
            for row in rows
        ]

    def readings(self, signals: Sequence[Signal]) -> list[Readings]:
        layers: dict[int, list[bytes]] = defaultdict(list)
        chunk = tables.chunks.c
        for start in range(0, len(signals), 500):
            wanted = chunk.signal_id.in_([signal.id for signal in signals[start : start + 500]])
            query = sa.select(chunk.id, chunk.signal_id, chunk.data).where(wanted)
            for _, signal_id, data in sorted(self._rows(query), key=lambda row: row.id):
                layers[signal_id].append(data)
        return [chunks.unpack(layers.pop(signal.id, [])) for signal in signals]

    def events(self) -> list[Event]:
        """In order of time. One that several imports gave appears once."""
        rows = self._rows(
            sa.select(tables.events).order_by(tables.events.c.time, tables.events.c.id)
        )
        distinct = {(row.asset, row.time, row.type, row.note): row for row in rows}
        return [
            Event(row.asset, row.time, EventType(row.type), row.note, row.end, row.dated, row.id)
            for row in distinct.values()
        ]

    def imports(self) -> list[Import]:
        """Newest first."""
        query = sa.select(tables.imports).order_by(tables.imports.c.id.desc())
        return [Import(*row) for row in self._rows(query)]

    def blobs(self, collection: str, asset: str | None = None) -> list[Blob]:
        """In order of time, without their data. Of two with one name and time, the later."""
        blob = tables.blobs.c
        query = sa.select(blob.id, blob.asset, blob.collection, blob.name, blob.time, blob.details)
        query = query.where(blob.collection == collection).order_by(blob.time, blob.id)
        rows = self._rows(query if asset is None else query.where(blob.asset == asset))
        distinct = {(row.asset, row.name, row.time): row for row in rows}
        return [Blob(**_decoded(row, "details")) for row in distinct.values()]

    def blob_data(self, blob_id: int) -> bytes:
        rows = self._rows(sa.select(tables.blobs.c.data).where(tables.blobs.c.id == blob_id))
        if not rows:
            raise WearlineError("That data is no longer stored: its import was undone.")
        return bytes(rows[0].data)

    def changes(
        self, section: str | None = None, name: str | None = None, most: int = 2000
    ) -> list[Change]:
        """The audit trail, newest first."""
        change = tables.changes.c
        query = sa.select(tables.changes).order_by(change.id.desc()).limit(most)
        for column, wanted in ((change.section, section), (change.name, name)):
            if wanted is not None:
                query = query.where(column == wanted)
        return [Change(**_decoded(row, "old", "new")) for row in self._rows(query)]

    def result(self, topic: str, digest: str) -> Any | None:
        """What `keep_result` stored for exactly these inputs, if it is still there."""
        result = tables.results.c
        rows = self._rows(
            sa.select(result.body).where(result.topic == topic, result.digest == digest)
        )
        return json.loads(rows[0].body) if rows else None

    def keep_result(self, topic: str, digest: str, body: Any) -> None:
        """Save work for after a restart. It can be redone, so a busy database just drops it."""
        result = tables.results.c
        newest = sa.select(result.id).where(result.topic == topic).order_by(result.id.desc())
        try:
            with db.writing(self.engine, wait=0.5) as connection:
                values = {"topic": topic, "digest": digest, "body": json.dumps(body)}
                connection.execute(tables.results.insert(), values)
                old = result.id.not_in(newest.limit(_RESULTS_A_TOPIC))
                connection.execute(tables.results.delete().where(result.topic == topic, old))
        except db.StoreError as error:
            log.info("A result was not stored: %s", error)


def _decoded(row: sa.Row, *json_columns: str) -> dict[str, Any]:
    values = row._asdict()
    return values | {name: json.loads(values[name] or "null") for name in json_columns}
