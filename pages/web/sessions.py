"""Whose request this is, and for which plant."""

import math
from datetime import date
from typing import Any
from urllib.parse import urlencode

import flask
from dash import html
from flask import request
from werkzeug.exceptions import TooManyRequests, Unauthorized

from wearline.models.errors import WearlineError
from wearline.pages.shell import post_button
from wearline.pages.web import login
from wearline.pages.web.address import Address
from wearline.pages.web.limits import REQUESTS_A_SECOND, REQUESTS_AT_ONCE
from wearline.pages.web.rate_limit import RateLimit
from wearline.services.admin import accounts
from wearline.services.roles import LOCAL_USER, Role, User
from wearline.services.served_plants import Plants
from wearline.services.view import View

_PLANT_COOKIE = "wearline_plant"
_VISITOR = User("visitor", Role.VIEWER)
_OPEN_PATHS = ("/login", "/api/v1/openapi.json")
_OPEN_FOLDERS = ("/assets/", "/bootstrap/")


class Sessions:
    """Serves in one of three ways.

    To this machine alone, anyone is an engineer. To others, a plant needs a login, and the demo
    can only be read. The API always needs a token.
    """

    def __init__(self, server: flask.Flask, plants: Plants, address: Address) -> None:
        self._plants, self._address = plants, address
        self._rate = RateLimit(REQUESTS_AT_ONCE, REQUESTS_A_SECOND)
        self._can_switch = address.local and plants.own_path is not None
        self._needs_login = not address.local and plants.own_path is None
        if self._needs_login:
            if not accounts.accounts(plants.main.view()):
                raise WearlineError(
                    "Other machines could reach this plant, and it has no account yet. "
                    "Create one with: wearline user add NAME --role engineer --db "
                    + plants.main.store.location
                )
            login.install(server, plants.main, address)
        if self._can_switch:
            server.add_url_rule("/plant", view_func=self._switch_plant, methods=["POST"])
        server.before_request(self._identify)

    def view(self, as_of: date | None = None) -> View:
        workspace = self._plants.own() if self._in_own_plant() else self._plants.main
        return workspace.view(as_of, self._user())

    def controls(self) -> list[Any]:
        """What the header offers: logging out, or changing between the demo and one's own plant."""
        if self._needs_login:
            user = self._user()
            who = html.Span(f"{user.name}, {user.role.name.lower()}", className="plant-name")
            return [who, post_button("Log out", "logout")]
        if not self._can_switch:
            return [] if self._address.local else [html.Span("Read-only", className="chip")]
        if self._in_own_plant():
            return [post_button("See the demo", "plant", choice="demo")]
        label = "Open my plant" if self._plants.own_exists else "Start my own plant"
        return [post_button(label, "plant", primary=True, choice="own")]

    def _user(self) -> User:
        # Dash also builds the layout once with nobody asking, to check it.
        return (flask.g.get("user") if flask.has_request_context() else None) or _VISITOR

    def _in_own_plant(self) -> bool:
        if not (self._can_switch and flask.has_request_context()):
            return False
        if _for_api():
            return self._plants.own_exists
        return request.cookies.get(_PLANT_COOKIE) == "own"

    def _identify(self) -> Any:
        if request.path == "/healthz":
            return None
        if _for_api():
            token = request.authorization and request.authorization.token
            user = accounts.user_of_token(self.view(), token) if token else None
        elif self._needs_login:
            user = login.logged_in_user()
        else:
            user = LOCAL_USER if self._address.local else _VISITOR
        flask.g.user = user
        if wait := math.ceil(self._rate.take((user, request.remote_addr))):
            limit = f"The limit is {REQUESTS_A_SECOND} requests a second."
            raise TooManyRequests(limit, retry_after=wait)
        if user or request.path in _OPEN_PATHS or request.path.startswith(_OPEN_FOLDERS):
            return None
        if _for_api():
            raise Unauthorized("Send a token from `wearline token add` as: Authorization: Bearer …")
        if request.method != "GET" or request.path.startswith("/_"):
            raise Unauthorized("Log in first.")
        wanted = urlencode({"next": request.full_path.removeprefix("/").removesuffix("?")})
        return flask.redirect(f"{self._address.prefix}login?{wanted}")

    def _switch_plant(self) -> Any:
        own = request.form.get("choice") == "own"
        empty = own and not self._plants.own().view().plant.assets
        response = flask.redirect("./data" if empty else "./", 303)
        response.set_cookie(
            _PLANT_COOKIE, "own" if own else "demo", 400 * 86400, httponly=True, samesite="Lax"
        )
        return response


def _for_api() -> bool:
    return request.path.startswith("/api/")
