"""Checks that every request passes first, and the headers that every response gets."""

import logging
import time
from typing import Any
from urllib.parse import urlsplit

import flask
from flask import request
from werkzeug.exceptions import Forbidden, HTTPException, RequestEntityTooLarge

from wearline.models.errors import WearlineError
from wearline.pages.web.address import Address, is_loopback
from wearline.pages.web.limits import MOST_REQUEST_BYTES, MOST_UPLOAD_BYTES
from wearline.services import roles
from wearline.services.workspace import StoreError

log = logging.getLogger(__name__)

SLOW_SECONDS = 5.0

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self' 'unsafe-inline' data: blob:; "
        "frame-ancestors 'self'; form-action 'self'; base-uri 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def install(server: flask.Flask, address: Address) -> None:
    server.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    server.wsgi_app = _under_prefix(server.wsgi_app, address.prefix)  # type: ignore[method-assign]

    @server.before_request
    def check_request() -> None:
        flask.g.started = time.monotonic()
        if request.path != "/healthz":
            _check_host(address)
        if request.method not in ("GET", "HEAD"):
            _check_origin(address)
        if (request.content_length or 0) > MOST_REQUEST_BYTES:
            raise RequestEntityTooLarge(f"The limit is {MOST_UPLOAD_BYTES // 10**6} MB of files.")

    @server.after_request
    def finish(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        took = time.monotonic() - flask.g.started
        if response.status_code in (403, 413, 429) or took > SLOW_SECONDS:
            who = (request.remote_addr, request.method, request.path)
            log.warning("%s %s %r: status %d in %.1f s", *who, response.status_code, took)
        return response

    @server.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> Any:
        headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
        return flask.jsonify(error=error.description), error.code, headers

    @server.errorhandler(WearlineError)
    def explain(error: WearlineError) -> Any:
        status = {roles.Forbidden: 403, StoreError: 503}.get(type(error), 400)
        return flask.jsonify(error=str(error)), status


def _check_host(address: Address) -> None:
    """With no login, a name that some other site points at this machine must not work."""
    if not address.local:
        return
    if not is_loopback(urlsplit(f"//{request.host}").hostname):
        raise Forbidden("Wearline is serving this machine only. Open it as 127.0.0.1 or localhost.")
    if any(name in request.headers for name in ("Forwarded", "X-Forwarded-For", "X-Real-IP")):
        raise Forbidden("Behind a proxy, start Wearline with --url, so that it asks for a login.")


def _check_origin(address: Address) -> None:
    """Browsers say which site a request comes from; other programs say nothing, and may pass."""
    origin = request.headers.get("Origin")
    if origin is None:
        foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    else:
        foreign = origin != address.origin and origin.partition("://")[2] != request.host
    if foreign:
        raise Forbidden("This request came from another site.")


def _under_prefix(application: Any, prefix: str) -> Any:
    """Works whether or not the proxy strips the prefix."""
    bare = prefix.rstrip("/")

    def serve(environ: dict[str, Any], start_response: Any) -> Any:
        path = environ["PATH_INFO"]
        if path == bare:
            return flask.redirect(prefix)(environ, start_response)
        environ |= {"SCRIPT_NAME": bare, "PATH_INFO": "/" + path.removeprefix(prefix).lstrip("/")}
        return application(environ, start_response)

    return serve if bare else application
