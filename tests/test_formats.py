"""What a release stored must open whole in every later one.

Each folder of `formats/` has a small simulated plant as that format's release wrote it, and its
`contents.json`. They are never changed: a new format adds a folder.
"""

import gzip
import hashlib
import json
from dataclasses import asdict
from datetime import date
from pathlib import Path

import pytest

from wearline.data.plant_file import FORMAT, read_plant_file
from wearline.data.settings.base import sections
from wearline.data.store.connection import FORMATS
from wearline.data.store.store import Store
from wearline.services.admin import accounts
from wearline.services.forecasts import outlook
from wearline.services.vibration.snapshots import COLLECTION
from wearline.services.workspace import Workspace

KEPT = sorted(Path(__file__).with_name("formats").iterdir())


def contents(store):
    signals = store.signals()
    return {
        "settings": {
            section: {name: one.model_dump(mode="json") for name, one in stored.items()}
            for section, cls in sections().items()
            if (stored := store.settings(cls))
        },
        "signals": {
            f"{signal.asset}/{signal.name}": {
                **{key: getattr(signal, key) for key in ("unit", "role", "dated", "labels")},
                "times": readings.times.tolist(),
                "values": readings.values.tolist(),
            }
            for signal, readings in zip(signals, store.readings(signals), strict=True)
        },
        "events": list(map(asdict, store.events())),
        "imports": list(map(asdict, store.imports())),
        "waveforms": {
            blob.name: hashlib.sha256(store.blob_data(blob.id)).hexdigest()
            for blob in store.blobs(COLLECTION)
        },
        "changes": {str(one.id): [one.author, one.action, one.name] for one in store.changes()},
    }


def only_keys_of(kept, found):
    """A later version may add keys."""
    if isinstance(kept, dict) and isinstance(found, dict):
        return {key: only_keys_of(kept[key], found[key]) for key in kept if key in found}
    if isinstance(kept, list) and isinstance(found, list | tuple) and len(kept) == len(found):
        return [only_keys_of(*pair) for pair in zip(kept, found, strict=True)]
    return found


def recorded(folder):
    return json.loads((folder / "contents.json").read_text(encoding="utf-8"))


def test_the_current_formats_are_kept():
    assert {FORMATS[-1], str(FORMAT)} <= {folder.name for folder in KEPT}


@pytest.mark.parametrize("folder", KEPT, ids=lambda folder: folder.name)
def test_a_released_database_opens_whole_and_works(folder, tmp_path):
    path = tmp_path / "plant.db"
    path.write_bytes(gzip.decompress((folder / "plant.db.gz").read_bytes()))
    with Workspace(Store.open(path), lambda: date(2026, 6, 15)) as workspace:
        kept = recorded(folder)
        assert only_keys_of(kept, contents(workspace.store)) == kept
        view = workspace.view()
        assert accounts.log_in(view, "engineer", "correct horse")
        # It has worn 2.04 of its 4 mm, at 0.1 mm in 30 days.
        assert outlook(view, "Pump 1").range[1] == pytest.approx(588, rel=0.25)


@pytest.mark.parametrize("folder", KEPT, ids=lambda folder: folder.name)
def test_a_released_plant_file_opens_whole(folder):
    found = {}
    for name, setting in read_plant_file("plant.toml", (folder / "plant.toml").read_bytes()):
        found.setdefault(setting.section, {})[name] = setting.model_dump(mode="json")
    kept = {s: v for s, v in recorded(folder)["settings"].items() if sections()[s].in_plant_file}
    assert only_keys_of(kept, found) == kept
