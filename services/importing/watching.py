"""Importing the files that a historian drops into a folder, once each is fully written."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from wearline.data.store.connection import StoreError
from wearline.models.errors import WearlineError
from wearline.services.importing.choices import Choices
from wearline.services.importing.storing import Report, import_files
from wearline.services.workspace import Workspace

log = logging.getLogger(__name__)

QUIET_SECONDS = 5.0
"""A file is taken once it has not changed for this long."""
UNFINISHED_SECONDS = 60.0
"""The wait for one that stops in mid-line, or cannot be read: its writer may only have paused."""

_TEXT = (".csv", ".tsv", ".txt", ".dat")
_SUFFIXES = (*_TEXT, ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".gz", ".zip")


@dataclass
class _Seen:
    version: tuple[int, int]
    since: float
    wait: float = QUIET_SECONDS
    done: bool = False
    cut_short: bool = False


class Watcher:
    """Files are left where they are. One that changes is read again, which doubles nothing."""

    def __init__(self, workspace: Workspace, folder: Path, choices: Choices) -> None:
        if not folder.is_dir():
            raise WearlineError(f"{folder} is not a folder.")
        self._workspace = workspace
        self._folder = folder
        self._choices = choices
        self._seen: dict[Path, _Seen] = {}
        self._reachable = True

    def poll(self, now: float) -> Iterator[Report | WearlineError]:
        """Import what is ready at `now`, in seconds on any steady clock, oldest first."""
        try:
            versions = self._versions()
        except OSError as error:
            if self._reachable:
                yield WearlineError(f"{self._folder} cannot be read: {error.strerror}. Waiting.")
            self._reachable = False
            return
        self._reachable = True
        self._seen = {path: seen for path, seen in self._seen.items() if path in versions}
        for path in sorted(versions, key=lambda path: (versions[path], path)):
            seen = self._seen.get(path)
            if seen is None or seen.version != versions[path]:
                self._seen[path] = _Seen(
                    versions[path], now, cut_short=bool(seen and seen.cut_short)
                )
            elif not seen.done and now - seen.since >= seen.wait:
                yield from self._take(path, seen, now)

    def _versions(self) -> dict[Path, tuple[int, int]]:
        found = {}
        for path in self._folder.iterdir():
            if path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~")):
                try:
                    status = path.stat()
                except FileNotFoundError:
                    continue
                if path.is_file():
                    found[path] = (status.st_mtime_ns, status.st_size)
        return found

    def _take(self, path: Path, seen: _Seen, now: float) -> Iterator[Report | WearlineError]:
        last_chance = seen.wait >= UNFINISHED_SECONDS
        seen.wait = UNFINISHED_SECONDS
        try:
            in_mid_line = _stops_in_mid_line(path)
            if in_mid_line and not last_chance:
                return
            # A last value that was taken half-written must give way to the whole one.
            choices = replace(self._choices, replace=self._choices.replace or seen.cut_short)
            feed = f"Folder {self._folder.resolve().name}"
            yield from import_files(self._workspace.view(), [path], choices, feed=feed)
            seen.done, seen.cut_short = True, in_mid_line
        except (StoreError, OSError) as error:
            seen.since = now
            yield WearlineError(f"{path.name} will be tried again: {error}")
        except Exception as error:
            seen.done = last_chance
            if last_chance and not isinstance(error, WearlineError):
                log.exception("Importing %s failed", path.name)
                yield WearlineError(f"{path.name} could not be imported.")
            elif last_chance and isinstance(error, WearlineError):
                yield error


def _stops_in_mid_line(path: Path) -> bool:
    if path.suffix.lower() not in _TEXT:
        return False
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 4, 0))
        return not file.read(4).rstrip(b"\x00\x1a").endswith((b"\n", b"\r"))
