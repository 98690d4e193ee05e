import threading

import numpy as np
import pytest

from wearline.models.errors import WearlineError
from wearline.services import view as view_module
from wearline.services.cache import Cache
from wearline.services.roles import Forbidden, Role, User
from wearline.services.view import Pending


def test_a_page_gets_progress_then_the_previous_answer_while_work_goes_on(workspace, monkeypatch):
    monkeypatch.setattr(view_module, "PAGE_WAIT_SECONDS", 0)
    go = threading.Event()

    def ask(revision):
        view = workspace.view().for_page(may_write=False)

        def slow():
            return view.slow("q", revision, "Thinking", lambda *_: go.wait() and revision)

        return view.cached("built on it", revision, slow)

    def finish():
        running = workspace.refreshes.running()
        go.set()
        assert all(job.done.wait(30) for job in running)
        go.clear()

    with pytest.raises(Pending, match="Thinking"):
        ask(1)
    finish()
    assert ask(1) == 1
    assert ask(2) == 1
    finish()
    assert ask(2) == 2


def test_an_error_in_the_background_reaches_the_page_and_is_not_retried(workspace, monkeypatch):
    monkeypatch.setattr(view_module, "PAGE_WAIT_SECONDS", 30)
    tries = []

    def fail(*_):
        tries.append(1)
        raise WearlineError("No seasons are set up.")

    for _ in range(2):
        with pytest.raises(WearlineError, match="No seasons"):
            workspace.view().for_page(may_write=False).slow("q", 1, "Thinking", fail)
    assert len(tries) == 1


def test_a_job_stops_when_it_is_cancelled(workspace):
    def endless(progress):
        while True:
            progress(0.5)

    job = workspace.jobs.start("Study", endless)
    job.cancel()
    assert job.done.wait(30)
    assert (job.cancelled, job.result, job.error) == (True, None, None)


def test_only_a_writing_request_of_an_operator_or_above_can_write(workspace):
    with pytest.raises(Forbidden):
        workspace.view().for_page(may_write=False).write()
    with pytest.raises(Forbidden, match="operator role"):
        workspace.view(user=User("guest", Role.VIEWER)).write()


def test_the_cache_drops_the_least_recently_used_beyond_its_size():
    cache = Cache(most_bytes=2_500_000)
    for question in "abc":
        cache.get("a")
        cache.put(question, 1, {"readings": np.zeros(125_000)})
    assert [question for question in "abc" if cache.get(question)] == ["a", "c"]
