"""Whose request this is, and for which plant."""

from datetime import date
from typing import Any

import flask

from wearline.pages.shell import post_button
from wearline.services.plants import Plants
from wearline.services.view import View

PLANT_COOKIE = "wearline_plant"


class Sessions:
    def __init__(self, server: flask.Flask, plants: Plants) -> None:
        self._plants = plants
        server.add_url_rule("/plant", view_func=self._switch_plant, methods=["POST"])

    def _in_own_plant(self) -> bool:
        return flask.has_request_context() and flask.request.cookies.get(PLANT_COOKIE) == "own"

    def view(self, as_of: date | None = None) -> View:
        return (self._plants.own() if self._in_own_plant() else self._plants.main).view(as_of)

    def controls(self) -> list[Any]:
        if self._plants.own_path is None:
            return []
        if self._in_own_plant():
            return [post_button("See the demo", "plant", choice="demo")]
        label = "Open my plant" if self._plants.own_exists else "Start my own plant"
        return [post_button(label, "plant", primary=True, choice="own")]

    def _switch_plant(self) -> Any:
        own = flask.request.form.get("choice") == "own"
        empty = own and not self._plants.own().view().plant.assets
        response = flask.redirect("./data" if empty else "./", 303)
        response.set_cookie(
            PLANT_COOKIE, "own" if own else "demo", 400 * 86400, httponly=True, samesite="Lax"
        )
        return response
