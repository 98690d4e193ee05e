"""One open plant: its store, its cache and its background work."""

from collections.abc import Callable
from concurrent.futures import Executor
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Self

from wearline.data.home import home
from wearline.data.store.connection import StoreError as StoreError
from wearline.data.store.store import Store
from wearline.services.cache import Cache
from wearline.services.jobs import Jobs
from wearline.services.roles import LOCAL_USER, User
from wearline.services.view import View

ANSWER_BYTES, READING_BYTES = 600_000_000, 200_000_000


def utc_today() -> date:
    return datetime.now(UTC).date()


def own_plant_path() -> Path:
    """Where the user's own plant is kept when no database is named."""
    return home() / "plant.db"


class Workspace:
    """Fits run through `executor`, or else in the thread that asks for them."""

    def __init__(
        self, store: Store, today: Callable[[], date] = utc_today, executor: Executor | None = None
    ) -> None:
        self.store = store
        self.today = today
        self.executor = executor
        self.cache = Cache(ANSWER_BYTES)
        self.readings_cache = Cache(READING_BYTES)
        """Apart, so that loading readings never pushes out answers that were slow to compute."""
        self.refreshes = Jobs(threads=3)
        """Work that pages need and that starts by itself: see `View.slow`."""
        self.jobs = Jobs(threads=2)
        """Work that a user started, and may cancel."""

    @classmethod
    def open(cls, location: str | Path, create: bool = True) -> Self:
        return cls(Store.open(location, create))

    def view(self, as_of: date | None = None, user: User = LOCAL_USER) -> View:
        """The plant as it is now stored, seen from `as_of`. Waits for every answer."""
        return View(self, as_of, user)

    def close(self) -> None:
        self.refreshes.close()
        self.jobs.close()
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
