"""The API under /api/v1, and /healthz. `Sessions` checks the token before any of this runs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

import flask
from flask import request
from pydantic import ValidationError
from pydantic.json_schema import models_json_schema

from wearline.models.errors import WearlineError
from wearline.models.strict_json import strict
from wearline.models.timescale import to_datetime
from wearline.pages.web import api_bodies as bodies
from wearline.pages.web.limits import MOST_API_BYTES
from wearline.pages.wiring import parse_date
from wearline.services.advisories.register import Entry, advisories
from wearline.services.forecasts import outlooks
from wearline.services.outlook import Outlook
from wearline.services.records import feed
from wearline.services.roles import Role
from wearline.services.seasons.risks import season_risks
from wearline.services.view import View

ROOT = "/api/v1"


def post_readings(view: View, body: bodies.Readings) -> dict[str, Any]:
    """Store readings of existing assets: all of them or none. Safe to repeat."""
    posted = [feed.PostedReading(**dict(reading)) for reading in body.readings]
    return feed.post_readings(view, posted, body.replace)


def post_events(view: View, body: bodies.Events) -> dict[str, Any]:
    """Store events of existing assets: all of them or none. Safe to repeat."""
    return feed.post_events(view, [feed.PostedEvent(**dict(event)) for event in body.events])


def get_assets(view: View) -> dict[str, Any]:
    """The plant's tree."""
    return {
        "assets": [
            {
                "asset": name,
                "label": view.plant.label(name),
                "parent": asset.parent,
                "kind": asset.kind,
                "signals": list(view.signals(name)),
            }
            for name, asset in view.plant.assets.items()
        ]
    }


def get_forecasts(view: View) -> dict[str, Any]:
    """Every component's remaining life."""
    return {"as_of": view.as_of, "forecasts": list(map(_forecast, outlooks(view).values()))}


def _forecast(one: Outlook) -> dict[str, Any]:
    return {
        **{key: getattr(one, key) for key in ("asset", "status", "basis", "level", "limit")},
        **dict(zip(("p05", "p50", "p95"), one.range, strict=True)),
        "time_unit": one.scale.duration_unit,
        "origin": to_datetime(one.origin) if one.scale.dated else one.origin,
        "summary": one.sentence,
    }


def get_seasons(view: View) -> dict[str, Any]:
    """The chance of falling short in each coming season."""
    return {"as_of": view.as_of, "seasons": [one.to_json() for one in season_risks(view).seasons]}


def get_advisories(view: View) -> dict[str, Any]:
    """All advisories there have been, the open ones first. They are about the present."""
    return {"advisories": list(map(_advisory, advisories(view)))}


def _advisory(entry: Entry) -> dict[str, Any]:
    stored = entry.advisory
    return {
        "id": entry.number,
        "asset": stored.asset,
        "cause": stored.cause,
        "state": entry.state,
        "raised": stored.history[0].time,
        "text": entry.text,
    }


@dataclass(frozen=True)
class Route:
    """One that `takes` a body is a POST, and needs an operator's token."""

    name: str
    answer: Callable[..., dict[str, Any]]
    gives: type[bodies.Body]
    takes: type[bodies.Body] | None = None

    @property
    def method(self) -> str:
        return "post" if self.takes else "get"


ROUTES = (
    Route("readings", post_readings, bodies.ReadingsStored, bodies.Readings),
    Route("events", post_events, bodies.EventsStored, bodies.Events),
    Route("assets", get_assets, bodies.Assets),
    Route("forecasts", get_forecasts, bodies.Forecasts),
    Route("seasons", get_seasons, bodies.Seasons),
    Route("advisories", get_advisories, bodies.Advisories),
)


def install(server: flask.Flask, view_at: Callable[[date | None], View]) -> None:
    def serve(route: Route) -> flask.Response:
        as_of = request.args.get("as_of")
        view = view_at(parse_date(as_of, "as_of") if as_of else None)
        if route.takes:
            view.user.require(Role.OPERATOR)
        answer = route.answer(view, _body(route.takes)) if route.takes else route.answer(view)
        text = route.gives.model_validate(strict(answer)).model_dump_json()
        return flask.Response(text, mimetype="application/json")

    for route in ROUTES:
        rule = f"{ROOT}/{route.name}"
        server.add_url_rule(rule, rule, serve, methods=[route.method], defaults={"route": route})

    @server.get(f"{ROOT}/openapi.json")
    def describe() -> Any:
        return openapi(request.script_root + ROOT)

    @server.get("/api/<path:unknown>")
    def not_found(unknown: str) -> Any:
        flask.abort(404, f"No such route. See {ROOT}/openapi.json.")

    @server.get("/healthz")
    def health() -> Any:
        # Making a view reads from the database; if that fails, the answer is 503.
        try:
            view_at(None)
        except WearlineError:
            return {"status": "database unavailable"}, 503
        return {"status": "ok"}


def _body(cls: type[bodies.Body]) -> bodies.Body:
    request.max_content_length = MOST_API_BYTES
    try:
        return cls.model_validate_json(request.get_data())
    except ValidationError as error:
        problem = error.errors()[0]
        where = ".".join(map(str, problem["loc"][:3])) or "The body"
        raise WearlineError(f"{where}: {problem['msg']}.") from None


def openapi(url: str) -> dict[str, Any]:
    classes: list[type[bodies.Body]] = [bodies.Problem]
    classes += [cls for route in ROUTES for cls in (route.gives, route.takes) if cls]
    references, schemas = models_json_schema(
        [(cls, "validation") for cls in classes], ref_template="#/components/schemas/{model}"
    )

    def content(cls: type[bodies.Body], description: str) -> dict[str, Any]:
        schema = references[cls, "validation"]
        return {"description": description, "content": {"application/json": {"schema": schema}}}

    def operation(route: Route) -> dict[str, Any]:
        as_of = {"name": "as_of", "in": "query", "schema": {"type": "string", "format": "date"}}
        given: dict[str, Any] = {"parameters": [as_of]}
        if route.takes:
            given = {"requestBody": content(route.takes, "What to store") | {"required": True}}
        responses = {
            "200": content(route.gives, "Done"),
            "default": content(bodies.Problem, "Refused"),
        }
        name, summary = route.answer.__name__, route.answer.__doc__
        return {"operationId": name, "summary": summary, **given, "responses": responses}

    return {
        "openapi": "3.1.0",
        "info": {"title": "Wearline", "version": "1"},
        "servers": [{"url": url}],
        "security": [{"token": []}],
        "paths": {f"/{route.name}": {route.method: operation(route)} for route in ROUTES},
        "components": {
            "schemas": schemas["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
