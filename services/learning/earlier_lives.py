"""Lives that ended in failure and belong to no asset of today: rig tests, or retired machines.

A kind learns from them, but they are no part of the plant, so they are kept as a blob a file.
"""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.data.store.records import Blob
from wearline.models.arrays import Floats
from wearline.models.timescale import TimeScale
from wearline.models.wear.base import Life
from wearline.models.wear.fusion import Record
from wearline.services.view import View

COLLECTION = "earlier lives"


@dataclass(frozen=True, eq=False)
class EarlierLife:
    """`values` has a row for each of `times` and a column for each of `signals`; NaN is unread."""

    name: str
    file: str
    dated: bool
    times: Floats
    signals: tuple[str, ...]
    values: Floats

    def record(self, signals: Sequence[str], conditions: Sequence[str] = ()) -> Record:
        """A dated life counts its age from its first reading."""
        padded = np.column_stack([self.values, np.full(self.times.size, np.nan)])
        columns = (
            padded[:, [self.signals.index(n) if n in self.signals else -1 for n in names]]
            for names in (signals, conditions)
        )
        ages = TimeScale().since(self.times[0], self.times) if self.dated else self.times
        return Record(f"{self.name} in {self.file}", ages, next(columns), next(columns), True)


def _blobs(view: View, kind_name: str | None) -> list[Blob]:
    every = view.cached(COLLECTION, view.revision("blobs"), lambda: view.store.blobs(COLLECTION))
    return [blob for blob in every if blob.details["kind"] == kind_name]


def revision(view: View, kind_name: str | None) -> tuple[str, ...]:
    return tuple(blob.name for blob in _blobs(view, kind_name))


def stored(view: View, kind_name: str) -> list[EarlierLife]:
    """Those that had ended by the as-of date. A life that two files hold counts once."""

    def load() -> list[EarlierLife]:
        found = {}
        for blob in _blobs(view, kind_name):
            file, dated, signals = (blob.details[key] for key in ("file", "dated", "signals"))
            with np.load(io.BytesIO(view.store.blob_data(blob.id)), allow_pickle=False) as arrays:
                for name, rows in zip(blob.details["lives"], arrays.values(), strict=True):
                    if not dated or rows[-1, 0] < view.cutoff:
                        life = EarlierLife(name, file, dated, rows[:, 0], signals, rows[:, 1:])
                        found[name, rows.tobytes()] = life
        return list(found.values())

    return view.cached((COLLECTION, kind_name), revision(view, kind_name), load, bulky=True)


def of_signal(view: View, kind_name: str, signal: str) -> list[Life]:
    found = []
    for record in (life.record([signal]) for life in stored(view, kind_name)):
        if (read := np.isfinite(record.signals[:, 0])).any():
            found.append(Life(record.asset, record.ages[read], record.signals[read, 0], True))
    return found
