"""The login page, and the session cookie that it sets."""

import logging
import math
import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import flask
import flask_login
from flask import request

from wearline.pages.web.address import Address
from wearline.pages.web.rate_limit import RateLimit
from wearline.services.admin import accounts
from wearline.services.roles import User
from wearline.services.workspace import Workspace

log = logging.getLogger(__name__)

IDLE_DAYS = 7

_OWN_PAGE = re.compile(r"[a-z-]*(\?[!-~]*)?")
_PAGE = """<!doctype html>
<html lang="en"><head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Log in · Wearline</title>
<link rel="icon" href="./assets/icon.svg">
<link rel="stylesheet" href="./bootstrap/bootstrap.min.css">
<link rel="stylesheet" href="./bootstrap/font/bootstrap-icons.min.css">
<link rel="stylesheet" href="./assets/wearline.css"><script src="./assets/shell.js"></script>
</head><body><main><form method="post" class="panel stack login">
<h1 class="brand"><img src="./assets/icon.svg" height="26" alt="">Wearline</h1>
{% if problem %}<div class="notice tone tone-alarm" role="alert"><div>{{ problem }}</div></div>
{% endif %}
<label class="field">Name<input class="form-control" name="name" value="{{ name }}"
  autocomplete="username" required autofocus></label>
<label class="field">Password<input class="form-control" name="password" type="password"
  autocomplete="current-password" required></label>
<button class="btn btn-primary">Log in</button>
</form></main></body></html>"""


@dataclass(eq=False)
class _Session(flask_login.UserMixin):
    id: str
    user: User | None = None


def logged_in_user() -> User | None:
    return getattr(flask_login.current_user, "user", None)


def install(server: flask.Flask, workspace: Workspace, address: Address) -> None:
    server.config.update(
        SECRET_KEY=accounts.session_key(workspace.view()),
        SESSION_COOKIE_NAME="wearline_session",
        SESSION_COOKIE_PATH=address.prefix,
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=address.secure,
        PERMANENT_SESSION_LIFETIME=timedelta(days=IDLE_DAYS),
    )
    manager = flask_login.LoginManager(server)
    manager.session_protection = None
    by_name, by_address = RateLimit(5, 1 / 60), RateLimit(50, 1 / 6)

    @manager.user_loader
    def load(session_id: str) -> _Session | None:
        user = accounts.user_of_session(workspace.view(), session_id)
        return _Session(session_id, user) if user else None

    @server.route("/login", methods=["GET", "POST"])
    def login() -> Any:
        if request.method != "POST":
            return flask.render_template_string(_PAGE)
        request.max_content_length = 10_000
        name, source = request.form.get("name", "").strip(), request.remote_addr
        if wait := math.ceil(by_address.take(source) or by_name.take(name)):
            problem = f"Too many attempts. Try again in {wait} seconds."
            page = flask.render_template_string(_PAGE, name=name, problem=problem)
            return page, 429, {"Retry-After": wait}
        session_id = accounts.log_in(workspace.view(), name, request.form.get("password", ""))
        if session_id is None:
            log.warning("A login as %r from %s failed", name[:60], source)
            problem = "The name or the password is wrong."
            return flask.render_template_string(_PAGE, name=name, problem=problem), 401
        by_name.give_back(name)
        by_address.give_back(source)
        flask.session.clear()
        flask.session.permanent = True
        flask_login.login_user(_Session(session_id))
        log.info("%r logged in from %s", name, source)
        wanted = request.args.get("next", "")
        return flask.redirect(address.prefix + (wanted if _OWN_PAGE.fullmatch(wanted) else ""), 303)

    @server.post("/logout")
    def logout() -> Any:
        flask_login.logout_user()
        flask.session.clear()
        return flask.redirect(f"{address.prefix}login", 303)
