"""Long work in the background, with progress, so that no page waits for it."""

import logging
import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from wearline.models.errors import WearlineError
from wearline.models.progress import Progress

log = logging.getLogger(__name__)

_KEPT_JOBS = 32


class Cancelled(Exception):
    """Raised inside a job by its progress function."""


@dataclass(eq=False)
class Job:
    """Once `done` is set, there is a `result`, or an `error` to show, or it was `cancelled`."""

    id: str
    title: str
    share: float = 0.0
    result: Any = None
    error: str | None = None
    cancelled: bool = False
    started: float = field(default_factory=time.monotonic)
    done: threading.Event = field(default_factory=threading.Event)

    def report(self, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = share

    def cancel(self) -> None:
        self.cancelled = True


class Jobs:
    def __init__(self, threads: int) -> None:
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="wearline-job")
        self._lock = threading.Lock()
        self._jobs: OrderedDict[str, Job] = OrderedDict()
        self._latest: dict[Hashable, tuple[Hashable, Job]] = {}
        self.finished = 0

    def start(self, title: str, work: Callable[[Progress], Any]) -> Job:
        with self._lock:
            return self._start(title, work)

    def once(
        self, question: Hashable, depends: Hashable, title: str, work: Callable[[Progress], Any]
    ) -> Job:
        """Start `work` unless a job on `question` is under way.

        That job is left to finish even if it is for older data: under a steady feed of readings,
        restarting would never give an answer.
        """
        with self._lock:
            known, job = self._latest.get(question, (None, None))
            if job is None or (job.done.is_set() and not (job.error and known == depends)):
                job = self._start(title, work)
                self._latest = {q: v for q, v in self._latest.items() if v[1].id in self._jobs}
                self._latest[question] = (depends, job)
            return job

    def get(self, job_id: str | None) -> Job:
        job = self._jobs.get(job_id or "")
        if job is None:
            raise WearlineError("That work is no longer known to the server. Start it again.")
        return job

    def running(self) -> list[Job]:
        with self._lock:
            return [job for job in self._jobs.values() if not job.done.is_set()]

    def close(self) -> None:
        for job in self.running():
            job.cancel()
        self._pool.shutdown()

    def _start(self, title: str, work: Callable[[Progress], Any]) -> Job:
        for old in [job for job in self._jobs.values() if job.done.is_set()][:-_KEPT_JOBS]:
            del self._jobs[old.id]
        job = Job(secrets.token_hex(8), title)
        self._jobs[job.id] = job
        self._pool.submit(self._run, job, work)
        return job

    def _run(self, job: Job, work: Callable[[Progress], Any]) -> None:
        try:
            job.report(0.0)
            job.result = work(job.report)
            job.cancelled = False
        except Cancelled:
            pass
        except WearlineError as error:
            job.error = str(error)
        except Exception:
            log.exception("%s failed", job.title)
            job.error = f"{job.title} failed unexpectedly. The server's log has the details."
        finally:
            with self._lock:
                self.finished += 1
                job.done.set()
