import multiprocessing
import random
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import sqlalchemy as sa
from alembic import command

from wearline.data.settings.plant import Asset
from wearline.data.store import connection
from wearline.data.store.records import Event, EventType
from wearline.data.store.store import Store
from wearline.models.errors import WearlineError
from wearline.services.admin.backups import back_up, restore


def fill(store, assets=20, readings=20_000):
    with store.write("ada") as transaction:
        batch = transaction.begin_import("big.csv")
        for name in map(str, range(assets)):
            transaction.save(name, Asset(), import_id=batch)
            transaction.add_readings(batch, name, "wear", np.arange(readings), np.ones(readings))
            transaction.add_event(Event(name, 0, EventType.NOTE), batch)


def contents(store):
    readings = sum(map(len, store.readings(store.signals())))
    return len(store.settings(Asset)), readings, len(store.events()), len(store.imports())


def is_sound(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def test_a_backup_taken_during_a_write_restores_what_was_committed(store, location, tmp_path):
    fill(store, 3, 10)
    with store.write("ada") as transaction:
        transaction.save("Uncommitted", Asset())
        back_up(location, tmp_path / "backup")
    before = store.revisions()

    kept = restore(tmp_path / "backup", location)

    assert contents(store) == (4, 30, 3, 1)
    assert all(store.revisions()[scope] > number for scope, number in before.items())
    with closing(Store.open(kept)) as replaced:
        assert "Uncommitted" in replaced.settings(Asset)
    fill(store, 5, 10)
    assert contents(store) == (6, 50, 5, 2)


def test_a_backup_never_overwrites_and_rubbish_is_never_restored(store, location, tmp_path):
    (tmp_path / "notes.txt").write_text("not a database, but worth keeping " * 9)
    with pytest.raises(WearlineError, match="already exists"):
        back_up(location, tmp_path / "notes.txt")
    with pytest.raises(WearlineError, match=r"notes\.txt: this file is not a Wearline database"):
        restore(tmp_path / "notes.txt", location)
    assert list(store.settings(Asset)) == ["Pump"]


def test_a_database_from_a_newer_version_is_refused_untouched(tmp_path):
    path = tmp_path / "plant.db"
    Store.open(path).close()
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '99'")
    before = path.read_bytes()
    with pytest.raises(WearlineError, match="newer Wearline"):
        Store.open(path)
    assert path.read_bytes() == before


def test_another_programs_database_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as database:
        database.execute("CREATE TABLE invoices (id)")
    with pytest.raises(WearlineError, match="another program"):
        Store.open(tmp_path / "other.db")


def test_a_backup_is_made_before_a_migration_and_a_failed_one_changes_nothing(
    store, location, tmp_path, monkeypatch
):
    upgrade, current = command.upgrade, connection.FORMATS

    def next_format_fails(config, target):
        if target != "next":
            return upgrade(config, target)
        config.attributes["connection"].exec_driver_sql("DROP TABLE settings")
        raise RuntimeError("interrupted")

    monkeypatch.setenv("WEARLINE_HOME", str(tmp_path))
    monkeypatch.setattr(connection, "FORMATS", (*current, "next"))
    monkeypatch.setattr(command, "upgrade", next_format_fails)
    with pytest.raises(RuntimeError, match="interrupted"):
        Store.open(location)
    monkeypatch.undo()

    (saved,) = tmp_path.glob(f"*.format-{current[-1]}.*.bak")
    with closing(Store.open(saved)) as copy:
        assert list(copy.settings(Asset)) == list(store.settings(Asset)) == ["Pump"]


def test_a_full_disk_gives_a_clear_error_and_a_sound_database(tmp_path):
    with closing(Store.open(tmp_path / "plant.db")) as store:
        fill(store, 2, 10)
        store.close()

        # SQLite then fails exactly as it does when the file cannot grow.
        @sa.event.listens_for(store.engine, "connect")
        def little_room(database, _):
            database.execute("PRAGMA max_page_count = 100")

        with pytest.raises(WearlineError, match=r"disk is full.*Nothing was changed"):
            fill(store)
        assert contents(store) == (2, 20, 2, 1)
    assert is_sound(tmp_path / "plant.db")


def test_an_import_killed_at_any_moment_leaves_all_of_it_or_none(tmp_path):
    def run(path, started):
        store = Store.open(path)
        started.set()
        fill(store)

    def attempt(number, wait):
        path, forks = tmp_path / f"{number}.db", multiprocessing.get_context("fork")
        path.write_bytes(empty)
        started = forks.Event()
        process = forks.Process(target=run, args=(path, started))
        process.start()
        assert started.wait(60)
        begun = time.monotonic()
        process.join(wait)
        process.kill()
        process.join()
        took = time.monotonic() - begun
        with closing(Store.open(path)) as store:
            found = contents(store)
        assert is_sound(path)
        path.unlink()
        return found, took

    Store.open(tmp_path / "empty.db").close()
    empty = Path(tmp_path / "empty.db").read_bytes()
    whole, took = attempt("whole", None)
    assert whole == (20, 400_000, 20, 1)
    moments = random.Random(1)
    outcomes = {attempt(number, moments.uniform(0, 1.1 * took))[0] for number in range(50)}
    assert (0, 0, 0, 0) in outcomes
    assert outcomes <= {(0, 0, 0, 0), whole}
