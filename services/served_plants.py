"""Which plants a server offers: the one it was given, or the demo beside the user's own."""

import threading
from concurrent.futures import Executor

from wearline.data.store.store import Store
from wearline.models.errors import WearlineError
from wearline.services.advisories.register import watch
from wearline.services.demo import open_demo
from wearline.services.workspace import Workspace, own_plant_path, utc_today


class Plants:
    """`main` is the given database or, with none, the demo."""

    def __init__(self, database: str | None = None, scheduler: str | None = None) -> None:
        executor = _dask_executor(scheduler) if scheduler else None
        store = Store.open(database) if database else open_demo(utc_today())
        self.main = Workspace(store, executor=executor)
        self.own_path = None if database else own_plant_path()
        self._own: Workspace | None = None
        self._lock = threading.Lock()
        self._closed = threading.Event()

    @property
    def own_exists(self) -> bool:
        return self.own_path is not None and self.own_path.exists()

    def own(self) -> Workspace:
        """The user's plant, which is created when it is first asked for."""
        if self.own_path is None:
            return self.main
        with self._lock:
            if self._own is None:
                self._own = Workspace(Store.open(self.own_path), executor=self.main.executor)
            return self._own

    def opened(self) -> list[Workspace]:
        return [self.main, self._own] if self._own else [self.main]

    def watch(self) -> None:
        """Check for advisories until `close`, so that they are raised with no page open."""
        arguments = (self.opened, self._closed)
        threading.Thread(target=watch, args=arguments, name="wearline-watch", daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        for workspace in self.opened():
            workspace.close()


def _dask_executor(scheduler: str) -> Executor:
    try:
        from distributed import Client
    except ImportError:
        raise WearlineError("--scheduler needs the `dask` extra of Wearline.") from None
    try:
        return Client(scheduler, timeout=10, set_as_default=False).get_executor(pure=False)
    except (OSError, ValueError) as error:
        raise WearlineError(
            f"The Dask scheduler at {scheduler} cannot be reached: {error}"
        ) from None
