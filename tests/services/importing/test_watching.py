import gzip

import pytest

from wearline.services.importing.choices import Choices
from wearline.services.importing.watching import Watcher

START = "pump,date,wear\nP1,2024-01-15,1.5\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def poll(workspace, folder):
    """Looks at the folder at each of these seconds, and returns what was said."""
    watcher = Watcher(workspace, folder, Choices(limit=4))
    return lambda *moments: [
        getattr(outcome, "sentence", None) or str(outcome)
        for now in moments
        for outcome in watcher.poll(now)
    ]


def wear(workspace):
    return workspace.view().readings("P1", "wear").values.tolist()


def test_a_file_is_taken_once_it_has_stopped_growing(workspace, folder, poll):
    (folder / "a.csv").write_text(START)
    (folder / "b.csv.part").write_text(START.replace("P1", "P2"))
    assert poll(0, 4) == []
    (folder / "a.csv").write_text(START + "P1,2024-02-15,2\n")
    assert poll(6, 10) == []
    assert poll(11, 12, 99) == ["a.csv: imported 2 readings of 1 asset."]
    assert list(workspace.view().plant.assets) == ["P1"]


def test_half_a_line_is_waited_for_and_mended_if_it_was_taken(workspace, folder, poll):
    (folder / "a.csv").write_text(START + "P1,2024-02-15,2")
    assert poll(0, 10, 50) == []
    assert len(poll(61)) == 1
    (folder / "a.csv").write_text(START + "P1,2024-02-15,27.5\n")
    poll(70, 80)
    assert wear(workspace) == [1.5, 27.5]


def test_half_an_archive_is_no_error_while_it_may_be_finished(workspace, folder, poll):
    packed = gzip.compress(START.encode())
    (folder / "a.csv.gz").write_bytes(packed[:30])
    assert poll(0, 10, 20) == []
    (folder / "a.csv.gz").write_bytes(packed)
    poll(21, 30)
    assert wear(workspace) == [1.5]


def test_a_bad_file_is_reported_once_and_stops_no_other(workspace, folder, poll):
    (folder / "a.csv").write_text("pump,date,wear\n")
    (folder / "b.csv").write_text(START)
    (folder / "c.csv").write_text(START + "P1,2024-02-15,2\n")
    *_, bad = said = poll(0, 10, 70, 200)
    assert len(said) == 3 and bad.startswith("a.csv has no rows")
    assert wear(workspace) == [1.5, 2]
    assert [one.source for one in workspace.store.imports()] == ["Folder in"]


def test_a_share_that_drops_out_is_waited_for(workspace, folder, poll):
    folder.rmdir()
    assert len(poll(0, 1, 2)) == 1
    folder.mkdir()
    (folder / "a.csv").write_text(START)
    poll(3, 10)
    assert wear(workspace) == [1.5]
