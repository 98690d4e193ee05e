"""Adding readings to a signal, and keeping its row in step with its chunks."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import sqlalchemy as sa

from wearline.data.store import chunks, tables
from wearline.data.store.records import Added, Conflict, Readings, SignalRole
from wearline.models.errors import WearlineError

_SMALL_CHUNK_BYTES = 16 * 2048
_ADD_SIGNAL = tables.signals.insert().returning(tables.signals.c.id)
_FIND_SIGNAL = sa.select(tables.signals).where(
    tables.signals.c.asset == sa.bindparam("asset"), tables.signals.c.name == sa.bindparam("name")
)


class SignalWriter:
    """Works inside a `Transaction`, whose `revision` it gives to each signal that it changes."""

    def __init__(self, connection: sa.Connection, revision: int) -> None:
        self._run = connection.execute
        self._revision = revision

    def add(
        self,
        import_id: int,
        signal: dict[str, Any],
        given: Readings,
        labels: Sequence[str],
        replace: bool,
    ) -> Added:
        """`signal` holds the columns that describe it, which are stored if it is new."""
        known = self._run(_FIND_SIGNAL, signal).first()
        if known is None:
            row = signal | self._extent(given) | {"labels": json.dumps(list(labels))}
            signal_id = self._run(_ADD_SIGNAL, row).scalar_one()
            self._run(tables.chunks.insert(), _chunk_rows(signal_id, import_id, given))
            return Added(len(given), 0, 0)
        if known.dated != signal["dated"]:
            have, got = ("dates", "plain ages") if known.dated else ("plain ages", "dates")
            raise WearlineError(f'"{known.name}" of "{known.asset}" is timed by {have}, not {got}.')
        if labels or known.labels != "[]":
            given = self._relabelled(known, given, labels)
        return self._add_to_signal(import_id, known, given, replace)

    def recount(self, signal_id: int) -> None:
        """After chunks were deleted. A signal with none left goes too."""
        left, this = self._stored(signal_id), tables.signals.c.id == signal_id
        if len(left):
            self._run(tables.signals.update().where(this).values(self._extent(left)))
        else:
            self._run(tables.signals.delete().where(this))

    def _relabelled(self, known: Any, given: Readings, labels: Sequence[str]) -> Readings:
        """Positions in the signal's own list of words, which only ever grows."""
        stored = json.loads(known.labels)
        if not (stored and labels):
            have, got = ("words", "numbers") if stored else ("numbers", "words")
            raise WearlineError(f'"{known.name}" of "{known.asset}" holds {have}, not {got}.')
        stored = list(dict.fromkeys([*stored, *labels]))
        this = tables.signals.c.id == known.id
        self._run(tables.signals.update().where(this).values(labels=json.dumps(stored)))
        positions = np.array([stored.index(label) for label in labels], dtype=float)
        return Readings(given.times, positions[given.values.astype(int)])

    def _add_to_signal(self, import_id: int, known: Any, given: Readings, replace: bool) -> Added:
        stored = self._stored(known.id, given.times[0], given.times[-1])
        _, here, there = np.intersect1d(given.times, stored.times, True, return_indices=True)
        if known.role == SignalRole.STATE:
            same = given.values[here] == stored.values[there]
        else:
            same = chunks.same_but_for_rounding(given.values[here], stored.values[there])
        clash, example = np.flatnonzero(~same), None
        if clash.size:
            mine, theirs = given[here[clash[0]]], stored[there[clash[0]]]
            example = Conflict(float(mine.times), float(theirs.values), float(mine.values))
        added = Added(len(given) - here.size, int(same.sum()), clash.size, example)

        # Repeated readings are stored again, to outlive the undoing of their first import.
        layer = Readings(given.times, given.values.copy())
        layer.values[here[same]] = stored.values[there[same]]
        if not replace:
            layer = layer[np.delete(np.arange(len(layer)), here[clash])]
        if len(layer):
            layer = self._join_last_chunk(known.id, import_id, layer)
            self._run(tables.chunks.insert(), _chunk_rows(known.id, import_id, layer))
        if added.new or (replace and added.conflicts):
            extent = {
                "count": known._mapping["count"] + added.new,
                "first": min(known.first, float(given.times[0])),
                "last": max(known.last, float(given.times[-1])),
                "revision": self._revision,
            }
            self._run(tables.signals.update().where(tables.signals.c.id == known.id).values(extent))
        return added

    def _join_last_chunk(self, signal_id: int, import_id: int, layer: Readings) -> Readings:
        """Take in the signal's newest chunk if it is small and this import's, as a feed's is."""
        chunk = tables.chunks.c
        newest = sa.select(sa.func.max(chunk.id)).where(chunk.signal_id == signal_id)
        taken = tables.chunks.delete().where(
            chunk.id == newest.scalar_subquery(),
            chunk.import_id == import_id,
            sa.func.length(chunk.data) < _SMALL_CHUNK_BYTES,
        )
        last = chunks.unpack(self._run(taken.returning(chunk.data)).scalars().all())
        return chunks.in_order(
            np.append(last.times, layer.times), np.append(last.values, layer.values)
        )

    def _stored(self, signal_id: int, start: float = -1e300, end: float = 1e300) -> Readings:
        chunk = tables.chunks.c
        query = sa.select(chunk.data).where(
            chunk.signal_id == signal_id, chunk.last >= float(start), chunk.first <= float(end)
        )
        return chunks.unpack(self._run(query.order_by(chunk.id)).scalars().all())

    def _extent(self, readings: Readings) -> dict[str, Any]:
        first, last = float(readings.times[0]), float(readings.times[-1])
        return {"count": len(readings), "first": first, "last": last, "revision": self._revision}


def _chunk_rows(signal_id: int, import_id: int, readings: Readings) -> list[dict[str, Any]]:
    return [{"signal_id": signal_id, "import_id": import_id, **c} for c in chunks.pack(readings)]
