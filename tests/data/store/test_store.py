import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wearline.data.settings.base import fingerprint
from wearline.data.settings.plant import Asset, Exclusions, Kind
from wearline.data.store import tables
from wearline.data.store.records import Event, EventType, SignalRole
from wearline.data.store.store import Store
from wearline.data.store.transaction import EditConflict
from wearline.models.errors import WearlineError


def add(store, readings, source="file.csv", daily=False, **options):
    with store.write("ada") as transaction:
        batch = transaction.begin_import(source, daily)
        times, values = list(readings), list(readings.values())
        return batch, transaction.add_readings(batch, "Pump", "wear", times, values, **options)


def held(store):
    found = store.readings(store.signals())
    return dict(zip(found[0].times, found[0].values, strict=True)) if found else {}


def undo(store, batch):
    with store.write("ada") as transaction:
        transaction.undo_import(batch)


def test_the_migrations_build_the_tables_that_the_code_uses(store):
    with store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_a_dense_signal_comes_back_exactly(store):
    values = np.random.default_rng(0).normal(size=150_000)
    add(store, dict(enumerate(values)))
    (signal,) = store.signals()
    assert (signal.count, signal.first, signal.last) == (150_000, 0, 149_999)
    np.testing.assert_array_equal(store.readings([signal])[0].values, values)


def test_a_repeated_import_changes_nothing(store):
    add(store, {1: 0.5, 2: 0.7})
    before = store.revisions()
    _, added = add(store, {1: 0.5, 2: 0.7})
    assert (added.new, added.repeated, added.conflicts) == (0, 2, 0)
    assert store.revisions() == before
    assert len(store.imports()) == 1


def test_a_conflict_is_reported_and_rounding_is_not(store):
    add(store, {1: 1.23456, 2: 5.0})
    _, added = add(store, {1: 1.23, 2: 5.4, 3: 6.0})
    assert (added.new, added.repeated, added.conflicts) == (1, 1, 1)
    assert (added.example.time, added.example.stored, added.example.given) == (2, 5.0, 5.4)
    assert held(store) == {1: 1.23456, 2: 5.0, 3: 6.0}


def test_undoing_a_replacement_brings_the_old_value_back(store):
    add(store, {1: 5.0})
    batch, _ = add(store, {1: 7.0}, replace=True)
    assert held(store) == {1: 7.0}
    undo(store, batch)
    assert held(store) == {1: 5.0}


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=10)
@given(st.lists(st.sets(st.integers(0, 12), min_size=1), min_size=1, max_size=4), st.randoms())
def test_undoing_leaves_what_the_other_imports_gave(store, batches, random):
    standing = {}
    for times in batches:
        batch, added = add(store, {time: 2.0 * time for time in times})
        if added.new:
            standing[batch] = times
    for batch in random.sample(list(standing), len(standing)):
        assert set(held(store)) == set().union(*standing.values())
        assert store.signals()[0].count == len(held(store))
        undo(store, batch)
        del standing[batch]
    assert store.signals() == []


def test_undoing_removes_the_assets_and_kinds_that_the_import_made(store):
    with store.write("ada") as transaction:
        batch = transaction.begin_import("lasers.csv")
        transaction.save("Laser", Kind(limit=10), import_id=batch)
        transaction.save("Rack", Asset(), import_id=batch)
        transaction.save("007", Asset(kind="Laser", parent="Rack"), import_id=batch)
        transaction.save("007", Exclusions(times={"wear": (1.0,)}))
        transaction.add_readings(batch, "007", "wear", [1], [2])
        transaction.add_event(Event("007", 1, EventType.NOTE), batch)
        transaction.add_blob(batch, "007", "waves", "a.csv", 1, b"\0\1", {"rate": 5})
    (blob,) = store.blobs("waves")
    assert (blob.details, store.blob_data(blob.id)) == ({"rate": 5}, b"\0\1")
    undo(store, batch)
    assert list(store.settings(Asset)) == ["Pump"]
    assert not (store.settings(Kind) or store.settings(Exclusions))
    assert not (store.events() or store.blobs("waves"))


def test_a_live_feed_makes_one_import_and_one_chunk(store):
    for time in range(20):
        add(store, {time: time}, "API", daily=True)
    assert [entry.readings for entry in store.imports()] == [20]
    assert held(store) == {time: time for time in range(20)}
    with store.engine.connect() as connection:
        assert len(connection.execute(tables.chunks.select()).all()) == 1


def test_words_keep_their_meaning_across_imports(store):
    add(store, {1: 0, 2: 1}, labels=["Good", "Fair"], role=SignalRole.STATE)
    add(store, {3: 1, 4: 0}, labels=["Bad", "Fair"])
    labels = store.signals()[0].labels
    assert [labels[int(v)] for v in held(store).values()] == ["Good", "Fair", "Fair", "Bad"]
    with pytest.raises(WearlineError, match="holds words"):
        add(store, {5: 1.0})


def test_dates_and_plain_ages_do_not_mix(store):
    add(store, {1: 1.0})
    with pytest.raises(WearlineError, match="timed by dates"):
        add(store, {2: 1.0}, dated=False)


def test_an_outage_is_ended_by_giving_it_again(store):
    with store.write("ada") as transaction:
        assert transaction.add_event(Event("Pump", 10, EventType.OUTAGE))
        assert not transaction.add_event(Event("Pump", 10, EventType.OUTAGE))
        assert transaction.add_event(Event("Pump", 10, EventType.OUTAGE, end=30))
    (event,) = store.events()
    assert event.end == 30
    with store.write("ada") as transaction:
        transaction.remove_event(event.id)
    assert store.events() == []


@pytest.mark.parametrize(
    ("asset", "message"),
    [
        (Asset(parent="Nowhere"), "no asset"),
        (Asset(parent="New"), "part of itself"),
        (Asset(kind="Unknown"), "not set up"),
    ],
)
def test_a_refused_change_keeps_none_of_its_transaction(store, asset, message):
    with pytest.raises(WearlineError, match=message), store.write("ada") as transaction:
        transaction.add_readings(transaction.begin_import("x"), "Pump", "wear", [1], [1])
        transaction.save("New", asset)
    assert (list(store.settings(Asset)), store.signals(), store.imports()) == (["Pump"], [], [])


def test_an_asset_with_readings_cannot_be_removed(store):
    add(store, {1: 1.0})
    with pytest.raises(WearlineError, match="still has readings"), store.write("ada") as change:
        change.remove(Asset, "Pump")


def test_the_second_of_two_engineers_is_told(store):
    seen = fingerprint(store.settings(Asset)["Pump"])
    with store.write("ada") as transaction:
        transaction.save("Pump", Asset(label="First"), seen=seen, reason="clearer")
    with pytest.raises(EditConflict, match="ada"), store.write("bo") as transaction:
        transaction.save("Pump", Asset(label="Second"), seen=seen)
    latest = store.changes("assets", "Pump")[0]
    assert (latest.author, latest.old["label"], latest.new["label"]) == ("ada", None, "First")
    assert latest.reason == "clearer"


def test_names_stay_text_in_queries(store):
    name = "x'); DROP TABLE settings; -- %s :a"
    with store.write("ada") as transaction:
        transaction.save(name, Asset())
    assert list(store.settings(Asset)) == ["Pump", name]


def test_writers_take_turns(store, location):
    def count_up(_):
        other = Store.open(location)
        for _ in range(5):
            with other.write("ada") as transaction:
                kind = transaction.settings(Kind).get("Count") or Kind(limit=0)
                transaction.save("Count", Kind(limit=kind.limit + 1))
        other.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count_up, range(4)))
    assert store.settings(Kind)["Count"].limit == 20


def test_several_processes_can_start_on_one_new_database(location):
    code = "import sys; from wearline.data.store.store import Store; Store.open(sys.argv[1])"
    processes = [subprocess.Popen([sys.executable, "-c", code, location]) for _ in range(3)]
    assert [process.wait() for process in processes] == [0, 0, 0]


def test_only_the_newest_results_are_kept(store):
    for number in range(20):
        store.keep_result("fit", str(number), {"c": number})
    assert store.result("fit", "19") == {"c": 19}
    assert store.result("fit", "0") is None
