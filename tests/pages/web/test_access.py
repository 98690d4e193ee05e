import json
import re

import pytest
from click.testing import CliRunner

from wearline.cli import main
from wearline.data.store.store import Store
from wearline.models.errors import WearlineError
from wearline.pages.web import guards, sessions
from wearline.pages.web.rate_limit import RateLimit
from wearline.services.admin import accounts
from wearline.services.roles import Role

EVERYWHERE = "0.0.0.0"  # Only named to the app: these tests open no socket.
PUBLIC = {"/login", "/healthz", "/api/v1/openapi.json", "/assets/x", "/bootstrap/x"}


def logged_in(app, name, password="correct horse"):
    client = app.server.test_client()
    assert client.post("/login", data={"name": name, "password": password}).status_code == 303
    return client


def fire(client, key, spec, headers=None):
    """Call a callback as the browser does, with the first input clicked and all else empty."""

    def described(dependency, value=None):
        if dependency["id"].startswith("{"):
            pattern = json.loads(dependency["id"])
            named = {k: "x" if isinstance(v, list) else v for k, v in pattern.items()}
            one = {"id": named, "property": dependency["property"], "value": value}
            return [one] if ["ALL"] in pattern.values() else one
        return {**dependency, "value": value}

    inputs = [described(dependency, 1) for dependency in spec["inputs"]]
    first = inputs[0][0] if isinstance(inputs[0], list) else inputs[0]
    name = first["id"]
    name = name if isinstance(name, str) else json.dumps(name, sort_keys=True, separators=",:")
    outputs = [] if spec.get("no_output") else spec["output"]
    several = isinstance(outputs, list)
    targets = [described(o.to_dict()) for o in (outputs if several else [outputs])]
    body = {
        "output": key,
        "outputs": targets if several else targets[0],
        "inputs": inputs,
        "state": [described(dependency) for dependency in spec["state"]],
        "changedPropIds": [f"{name}.{first['property']}"],
    }
    return client.post("/_dash-update-component", json=body, headers=headers)


def test_every_route_refuses_nobody(make_app, staffed):
    app = make_app(host=EVERYWHERE)
    client, open_paths = app.server.test_client(), set()
    for rule in app.server.url_map.iter_rules():
        path = re.sub(r"<[^>]+>", "x", rule.rule)
        for method in rule.methods - {"OPTIONS"}:
            response = client.open(path, method=method)
            to_login = response.status_code == 302 and response.location.startswith("/login")
            if not (to_login or (response.status_code == 401 and path != "/login")):
                open_paths.add(path)
    assert open_paths == PUBLIC


def test_every_callback_that_writes_needs_its_role(make_app, staffed, workspace):
    app = make_app(host=EVERYWHERE)
    roles = app.server.extensions["wearline"]["wiring"].roles
    on_server = {key: spec for key, spec in app.callback_map.items() if "callback" in spec}
    assert set(roles) == set(on_server), "a callback was registered without the wiring"
    writers = {key: role for key, role in roles.items() if role > Role.VIEWER}
    assert writers

    nobody = app.server.test_client()
    assert {fire(nobody, key, on_server[key]).status_code for key in roles} == {401}
    for role in Role:
        client = logged_in(app, role.name.lower())
        for key, needed in writers.items():
            before = workspace.store.revisions()
            response = fire(client, key, on_server[key])
            refused = f"needs the {needed.name.lower()} role" in response.text
            assert refused == (role < needed), (role, on_server[key]["inputs"], response.text)
            assert not refused or workspace.store.revisions() == before


@pytest.mark.parametrize("where", [{"host": EVERYWHERE}, {"url": "https://plant.example/wear/"}])
def test_a_plant_with_no_account_is_not_served_to_others(make_app, where):
    with pytest.raises(WearlineError, match="wearline user add"):
        make_app(**where)


def test_others_can_only_read_the_demo(make_app, demo_file, monkeypatch):
    monkeypatch.setattr(
        "wearline.services.served_plants.open_demo", lambda _: Store.open(demo_file)
    )
    app = make_app(db=None, host=EVERYWHERE)
    client = app.server.test_client()
    client.set_cookie("wearline_plant", "own")
    layout = client.get("/_dash-layout").text
    assert "Simulated" in layout and "Read-only" in layout
    assert client.post("/plant", data={"choice": "own"}).status_code == 405
    for key, role in app.server.extensions["wearline"]["wiring"].roles.items():
        if role > Role.VIEWER:
            assert "yours is viewer" in fire(client, key, app.callback_map[key]).text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "127.0.0.1:8050", "Origin": "http://127.0.0.1:8050"}, 200),
        ({"Host": "[::1]:8050"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://localhost:9999"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"X-Forwarded-For": "192.0.2.1"}, 403),
    ],
)
def test_other_sites_cannot_drive_the_app_on_loopback(make_app, headers, status):
    app = make_app()
    client = app.server.test_client()
    key = next(key for key in app.callback_map if "watch-heard" in key)
    assert fire(client, key, app.callback_map[key], headers).status_code == status


def test_guessing_passwords_is_stopped(make_app, staffed):
    client = make_app(host=EVERYWHERE).server.test_client()
    attempts = ["wrong"] * 5 + ["correct horse"]
    answers = [client.post("/login", data={"name": "viewer", "password": p}) for p in attempts]
    assert [answer.status_code for answer in answers] == [401] * 5 + [429]
    assert "Too many attempts" in answers[-1].text


def test_a_session_survives_a_restart_but_not_a_new_password(make_app, staffed, workspace):
    cookie = logged_in(make_app(host=EVERYWHERE), "operator").get_cookie("wearline_session")
    client = make_app(host=EVERYWHERE).server.test_client()
    client.set_cookie(cookie.key, cookie.value)
    assert client.get("/_dash-layout").status_code == 200
    accounts.change_account(workspace.view(), "operator", None, "battery staple")
    assert client.get("/_dash-layout").status_code == 401


@pytest.mark.parametrize("kept", ["/wear", ""])
def test_behind_a_proxy_the_cookie_is_safe_and_login_stays_in_the_app(make_app, staffed, kept):
    client = make_app(url="https://plant.example/wear/").server.test_client()
    assert client.get(f"{kept}/seasons?x=1").location == "/wear/login?next=seasons%3Fx%3D1"
    for wanted, reached in (("seasons?x=1", "/wear/seasons?x=1"), ("//other.example", "/wear/")):
        response = client.post(
            f"{kept}/login",
            query_string={"next": wanted},
            data={"name": "viewer", "password": "correct horse"},
            headers={"Origin": "https://plant.example"},
        )
        assert response.location == reached
    for attribute in ("Secure", "HttpOnly", "SameSite=Lax", "Path=/wear/"):
        assert attribute in response.headers["Set-Cookie"]


def test_no_secret_is_stored_as_given_or_shown_in_the_audit_trail(workspace, tmp_path):
    db = ["--db", str(tmp_path / "plant.db")]
    run = CliRunner().invoke
    assert run(main, ["user", "add", "ada", *db], input="short\n").exit_code == 2
    assert run(main, ["user", "add", "ada", *db], input="correct horse\n").exit_code == 0
    assert run(main, ["user", "change", "ada", "--role", "engineer", *db]).exit_code == 0
    token = run(main, ["token", "add", "historian", *db]).stdout.strip()
    assert "engineer" in run(main, ["user", "list", *db]).stdout

    view = workspace.view()
    assert accounts.log_in(view, "ada", "correct horse")
    assert accounts.user_of_token(view, token).role is Role.VIEWER
    stored = b"".join(path.read_bytes() for path in tmp_path.glob("plant.db*"))
    assert b"correct horse" not in stored and token.encode() not in stored
    assert [(change.old, change.new) for change in view.store.changes()] == [(None, None)] * 3

    assert run(main, ["token", "remove", "historian", *db]).exit_code == 0
    assert accounts.user_of_token(workspace.view(), token) is None


def test_too_large_and_too_frequent_requests_are_refused(make_app, monkeypatch):
    monkeypatch.setattr(sessions, "REQUESTS_AT_ONCE", 3)
    monkeypatch.setattr(sessions, "REQUESTS_A_SECOND", 0.001)
    client = make_app().server.test_client()
    claimed = {"CONTENT_LENGTH": str(guards.MOST_REQUEST_BYTES + 1)}
    large = client.post("/_dash-update-component", environ_overrides=claimed)
    assert (large.status_code, "MB" in large.json["error"]) == (413, True)
    answers = [client.get("/assets/icon.svg") for _ in range(4)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
    assert int(answers[-1].headers["Retry-After"]) > 0


def test_a_rate_limit_refills_with_time_for_each_key_apart():
    now = [0.0]
    limit = RateLimit(2, 0.5, lambda: now[0])
    assert [limit.take("a"), limit.take("a"), limit.take("a"), limit.take("b")] == [0, 0, 2, 0]
    now[0] = 2.0
    assert [limit.take("a"), limit.take("a")] == [0, 2]
