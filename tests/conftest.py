import os
import shutil
from datetime import date
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from wearline.data.store.store import Store
from wearline.services.backtests.validation import track_record
from wearline.services.demo import build_demo
from wearline.services.forecasts import outlooks
from wearline.services.workspace import Workspace, utc_today

TODAY = date(2026, 6, 15)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data sets, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data sets are not in ../shared/data")
    return folder


@pytest.fixture(autouse=True, scope="session")
def private_home(tmp_path_factory):
    """No test may touch the folder where the developer's own plant is kept."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WEARLINE_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture
def workspace(tmp_path):
    """An empty plant in `tmp_path / "plant.db"`, on a day that never changes."""
    with Workspace(Store.open(tmp_path / "plant.db"), lambda: TODAY) as opened:
        yield opened


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    """Today's demo plant with its fits stored. Copy it before changing it."""
    own = tmp_path_factory.getbasetemp()
    path = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "demo.db"
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            build_demo(path, utc_today())
            with Workspace.open(path) as opened:
                outlooks(opened.view())
                track_record(opened.view(), "Motor")
    return path


@pytest.fixture
def demo(demo_file, tmp_path):
    """A private copy of the demo plant, in `tmp_path / "demo.db"`."""
    with Workspace.open(shutil.copy(demo_file, tmp_path / "demo.db")) as opened:
        yield opened
