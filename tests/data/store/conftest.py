import itertools

import psycopg
import pytest
from support.postgres import running_postgres

from wearline.data.settings.plant import Asset
from wearline.data.store.store import Store

_numbers = itertools.count()


@pytest.fixture(scope="session")
def postgres_server():
    with running_postgres() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return str(tmp_path / "plant.db")
    server, name = request.getfixturevalue("postgres_server"), f"plant_{next(_numbers)}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{server}/{name}"


@pytest.fixture
def store(location):
    """Has one asset, "Pump"."""
    opened = Store.open(location)
    with opened.write("test") as transaction:
        transaction.save("Pump", Asset())
    yield opened
    opened.close()
