import pytest
from support.plants import add_pumps

from wearline.app import create_app
from wearline.services.admin import accounts


@pytest.fixture
def make_app(workspace, tmp_path):
    """The app on a small plant. It takes `create_app`'s options."""
    add_pumps(workspace)
    apps = []

    def make(**options):
        apps.append(create_app(**{"db": str(tmp_path / "plant.db")} | options))
        return apps[-1]

    yield make
    for app in apps:
        app.server.extensions["wearline"]["plants"].close()


@pytest.fixture
def staffed(workspace):
    """Accounts named after their roles, all with the password "correct horse"."""
    for role in accounts.ROLE_NAMES:
        accounts.add_account(workspace.view(), role, role, "correct horse")
