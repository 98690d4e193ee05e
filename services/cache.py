"""A bounded cache that keeps one answer a question and computes each only once at a time."""

import sys
import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any
from weakref import WeakValueDictionary

import numpy as np


@dataclass(frozen=True)
class Entry:
    """`depends` names the data and settings from which `value` was computed."""

    depends: Hashable
    value: Any
    size: int


class Cache:
    """Drops the least recently used answers once their estimated size passes `most_bytes`."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._bytes = 0
        self._entries: OrderedDict[Hashable, Entry] = OrderedDict()
        self._lock = threading.Lock()
        self._computing: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()

    def get(self, question: Hashable) -> Entry | None:
        """The last answer, which may be out of date: compare its `depends`."""
        with self._lock:
            if question in self._entries:
                self._entries.move_to_end(question)
            return self._entries.get(question)

    def put(self, question: Hashable, depends: Hashable, value: Any) -> None:
        entry = Entry(depends, value, 500 + estimated_bytes(value))
        with self._lock:
            replaced = self._entries.pop(question, None)
            self._bytes += entry.size - (replaced.size if replaced else 0)
            self._entries[question] = entry
            while self._bytes > self._most_bytes and len(self._entries) > 1:
                self._bytes -= self._entries.popitem(last=False)[1].size

    @contextmanager
    def alone(self, key: Hashable) -> Iterator[None]:
        """Lets one thread at a time work on `key`; the others then find its answer."""
        with self._lock:
            lock = self._computing.setdefault(key, threading.RLock())
        with lock:
            yield


def estimated_bytes(value: Any, depth: int = 6, seen: set[int] | None = None) -> int:
    """Arrays count in full, and shared objects once; a long collection is judged by a sample."""
    seen = set() if seen is None else seen
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes + 100
    if not isinstance(value, type) and hasattr(value, "__dict__"):
        value = vars(value)
    parts = value.values() if isinstance(value, dict) else value
    if not depth or not isinstance(value, dict | list | tuple) or not parts:
        return sys.getsizeof(value)
    sample = list(islice(parts, 0, None, 1 + len(parts) // 32))
    inside = sum(estimated_bytes(part, depth - 1, seen) for part in sample)
    return sys.getsizeof(value) + inside * len(parts) // len(sample)
