"""Which plants a server offers: the one it was given, or the demo beside the user's own."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor
from datetime import date

from wearline.data.home import home
from wearline.data.store.store import Store
from wearline.services.demo import open_demo
from wearline.services.workspace import Workspace, utc_today


class Plants:
    """`main` is the given database or, with none, the demo."""

    def __init__(
        self,
        database: str | None = None,
        today: Callable[[], date] = utc_today,
        executor: Executor | None = None,
    ) -> None:
        store = Store.open(database) if database else open_demo(today())
        self.main = Workspace(store, today, executor)
        self.own_path = None if database else home() / "plant.db"
        self._own: Workspace | None = None
        self._lock = threading.Lock()

    @property
    def own_exists(self) -> bool:
        return self.own_path is not None and self.own_path.exists()

    def own(self) -> Workspace:
        """The user's plant, which is created when it is first asked for."""
        if self.own_path is None:
            return self.main
        with self._lock:
            if self._own is None:
                main = self.main
                self._own = Workspace(Store.open(self.own_path), main.today, main.executor)
            return self._own

    def close(self) -> None:
        for workspace in filter(None, (self.main, self._own)):
            workspace.close()
