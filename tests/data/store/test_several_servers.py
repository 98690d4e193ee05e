import json
from urllib.request import Request, urlopen

import pytest
from browsing import Server
from support.plants import add_pumps

from wearline.services.admin.accounts import add_token
from wearline.services.workspace import Workspace


@pytest.mark.parametrize("location", ["postgresql"], indirect=True)
def test_a_reading_posted_to_one_server_moves_the_forecast_of_another(location):
    with Workspace.open(location) as workspace:
        add_pumps(workspace)
        token = add_token(workspace.view(), "historian", "operator")
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def call(server, route, body=None):
        data = body and json.dumps(body).encode()
        return json.load(urlopen(Request(f"{server.url}api/v1/{route}", data, headers)))

    first, second = Server("--db", location), Server("--db", location)
    try:
        assert call(second, "forecasts")["forecasts"][0]["status"] == "ok"
        reading = {"asset": "Pump 1", "time": "2026-01-20", "value": 9.0}
        assert call(first, "readings", {"readings": [reading]})["new"] == 1
        assert call(second, "forecasts")["forecasts"][0]["status"] == "past_limit"
        assert call(second, "readings", {"readings": [reading]})["repeated"] == 1
    finally:
        first.stop()
        second.stop()
