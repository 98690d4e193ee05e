import pytest
from support.plants import START

from wearline.data.settings.seasons import Season
from wearline.models.timescale import DAY
from wearline.pages.web.api import ROUTES
from wearline.services.admin import accounts
from wearline.services.forecasts import outlook


@pytest.fixture
def client_as(make_app, workspace):
    app = make_app()

    def client(role):
        made = app.server.test_client()
        token = accounts.add_token(workspace.view(), role, role) if role else "wl_guess"
        made.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
        return made

    return client


def reading(**values):
    return {"asset": "Pump 1", "time": "2026-01-20T01:00:00+01:00", "value": 2.75} | values


def test_every_route_needs_a_token_and_posting_an_operators(client_as):
    for role, get, post in ((None, 401, 401), ("viewer", 200, 403), ("operator", 200, 200)):
        client = client_as(role)
        for route in ROUTES:
            response = client.open(
                f"/api/v1/{route.name}", method=route.method, json={route.name: []}
            )
            assert response.status_code == (post if route.takes else get), (role, route.name)


def test_a_posted_reading_is_stored_once_and_moves_the_forecast(client_as, workspace):
    client = client_as("operator")
    answers = [
        client.post("/api/v1/readings", json={"readings": [one]}).json
        for one in (reading(), reading(time="2026-01-20"), reading(value=3))
    ]
    assert [list(answer.values()) for answer in answers] == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    assert workspace.view().readings("Pump 1", "Wear").times[-1] == START + 750 * DAY
    assert workspace.store.imports()[0].author == "token operator"

    first = client.get("/api/v1/forecasts?as_of=2026-06-15").json["forecasts"][0]
    assert (first["level"], first["origin"]) == (2.75, "2026-01-20T00:00:00Z")
    assert first["p50"] == outlook(workspace.view(), "Pump 1").range[1]


def test_a_posted_failure_is_stored_once(client_as):
    client = client_as("operator")
    body = {"events": [{"asset": "Pump 2", "time": "2026-01-01", "type": "failure"}]}
    assert [client.post("/api/v1/events", json=body).json["new"] for _ in range(2)] == [1, 0]
    failed = client.get("/api/v1/forecasts").json["forecasts"][1]
    assert (failed["status"], failed["p95"]) == ("failed", 0)


def test_a_posted_failure_raises_an_advisory_and_makes_a_shortfall_certain(client_as, workspace):
    client = client_as("operator")
    assert client.get("/api/v1/seasons").json["seasons"] == []
    with workspace.view().write() as transaction:
        transaction.save("Winter", Season(start="10-01", end="03-31"))
    body = {"events": [{"asset": "Pump 2", "time": "2026-06-01", "type": "failure"}]}
    client.post("/api/v1/events", json=body)

    winter = client.get("/api/v1/seasons?as_of=2026-06-15").json["seasons"][0]
    assert winter == {
        "name": "Winter",
        "start": "2026-10-01",
        "end": "2027-03-31",
        "p_shortfall": 1,
    }
    raised = client.get("/api/v1/advisories").json["advisories"]
    assert ("Pump 2", "risk", "new") in [(a["asset"], a["cause"], a["state"]) for a in raised]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (reading(asset="Pump 9"), 'no asset named "Pump 9"'),
        (reading(time=1234), "ISO date"),
        (reading(time="yesterday"), "readings.1.time"),
        (reading(time="0001-01-01"), "between the years"),
        (reading(value="Bad"), "is no number"),
        (reading(value=None), "readings.1.value"),
        (reading(value=float("nan")), "readings.1.value"),
        (reading(colour="red"), "readings.1.colour"),
    ],
)
def test_one_bad_reading_refuses_them_all_and_is_named(client_as, workspace, bad, message):
    client = client_as("operator")
    before = workspace.store.revisions()
    response = client.post("/api/v1/readings", json={"readings": [reading(asset="Pump 2"), bad]})
    assert (response.status_code, message in response.json["error"]) == (400, True), response.json
    assert workspace.store.revisions() == before


def test_the_description_has_every_route_and_its_references_resolve(make_app):
    app = make_app()
    client = app.server.test_client()
    response = client.get("/api/v1/openapi.json")
    served = {rule.rule for rule in app.server.url_map.iter_rules() if "/api/v1/" in rule.rule}
    assert {f"/api/v1{path}" for path in (*response.json["paths"], "/openapi.json")} == served
    named = {part.partition('"')[0] for part in response.text.split("#/components/schemas/")[1:]}
    assert named == set(response.json["components"]["schemas"])
    assert client.get("/healthz").json == {"status": "ok"}
