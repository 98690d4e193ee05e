import pytest
from support.station import add_station


@pytest.fixture
def station(workspace):
    return add_station(workspace)
