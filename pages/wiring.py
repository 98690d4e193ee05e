"""Registers callbacks, giving each a `View` and the same handling of roles, errors and waiting."""

import functools
import logging
import time
from collections.abc import Callable
from datetime import date
from enum import StrEnum
from typing import Any
from urllib.parse import parse_qsl

from dash import Dash, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from wearline.components.status import notice, working
from wearline.components.theme import Tone
from wearline.models.errors import WearlineError
from wearline.services.roles import Role
from wearline.services.view import Pending, View

log = logging.getLogger(__name__)

Callback = Callable[..., Any]


class Shell(StrEnum):
    URL = "url"
    REFRESH = "refresh"
    MESSAGE = "message"
    WAITING = "waiting"
    WAITING_TICK = "waiting-tick"
    SEEN = "seen-revision"


REFRESH = Input(Shell.REFRESH, "data")
"""Fires after a save, when new data arrives, and when background work for the page is done."""


def query_of(search: str | None) -> dict[str, str]:
    return dict(parse_qsl((search or "").removeprefix("?")))


def parse_date(text: str | None, what: str = "The date") -> date:
    """What a `date_input` gave."""
    try:
        day = date.fromisoformat(text or "")
    except ValueError:
        raise WearlineError(
            f"{what} is missing or incomplete. Give it as year-month-day."
        ) from None
    if not 1900 <= day.year <= 2200:
        raise WearlineError(f"{what} must lie between the years 1900 and 2200.")
    return day


def notify(text: str, problem: bool = False) -> None:
    """A message in the corner. One about a problem stays until it is dismissed."""
    header, duration = ("That did not work", None) if problem else ("Done", 6000)
    props = {"children": text, "header": header, "duration": duration, "is_open": True}
    set_props(Shell.MESSAGE, props | {"icon": "danger" if problem else None})


def refresh() -> None:
    set_props(Shell.REFRESH, {"data": time.time()})


def revision_token(view: View) -> str:
    return f"{view.revision('store')[0]}/{view.workspace.today()}"


class Wiring:
    """Dependencies are given flat and by position. A callback gets a `View`, then their values.

    A `WearlineError` becomes a message, and leaves the outputs as they were.
    """

    def __init__(self, app: Dash, view_at: Callable[[date | None], View]) -> None:
        self.app = app
        self._view_at = view_at
        self.roles: dict[str, Role] = {}
        """The role that each callback needs, by its key in `app.callback_map`."""

    def reads(
        self, *dependencies: Any, inline: bool = False, **options: Any
    ) -> Callable[[Callback], Callback]:
        """For a callback that stores nothing; the view refuses to write.

        With `inline`, errors and progress appear in the first output, which must be `children`.
        """
        return self._register(Role.VIEWER, dependencies, inline, options)

    def writes(
        self, role: Role, *dependencies: Any, inline: bool = False, **options: Any
    ) -> Callable[[Callback], Callback]:
        """For a callback that may store something. It runs only on a user's action, only for
        `role` and above, and is followed by `REFRESH` if anything changed."""
        return self._register(role, dependencies, inline, {"prevent_initial_call": True, **options})

    def _register(
        self, role: Role, dependencies: tuple, inline: bool, options: dict[str, Any]
    ) -> Callable[[Callback], Callback]:
        outputs = sum(isinstance(dependency, Output) for dependency in dependencies)

        def instead(shown: Any) -> Any:
            if not inline:
                return no_update if outputs else None
            return shown if outputs == 1 else [shown, *[no_update] * (outputs - 1)]

        def decorate(function: Callback) -> Callback:
            @functools.wraps(function)
            def run(*values: Any) -> Any:
                # Dash also fires a callback when its inputs first appear on the page.
                if role > Role.VIEWER and not any(map(_acted, ctx.triggered)):
                    raise PreventUpdate
                try:
                    return self._run(function, role, values[-1], values[:-1])
                except Pending as pending:
                    return instead(working(str(pending)))
                except PreventUpdate:
                    raise
                except Exception as error:
                    problem = explained(error)
                    if not inline:
                        notify(problem, problem=True)
                    return instead(notice(problem, Tone.ALARM))

            self.app.callback(*dependencies, State(Shell.URL, "search"), **options)(run)
            self.roles[next(reversed(self.app.callback_map))] = role
            return function

        return decorate

    def _run(self, function: Callback, role: Role, search: str | None, values: tuple) -> Any:
        try:
            as_of = parse_date(query_of(search).get("as_of"))
        except WearlineError:
            as_of = None
        view = self._view_at(as_of).for_page(may_write=role > Role.VIEWER)
        view.user.require(role)
        finished, before = view.workspace.refreshes.finished, revision_token(view)
        try:
            result = function(view, *values)
        finally:
            if view.stale_answers:
                set_props(Shell.WAITING, {"data": finished})
                set_props(Shell.WAITING_TICK, {"disabled": False})
        if view.may_write and (after := revision_token(view.fresh())) != before:
            set_props(Shell.SEEN, {"data": after})
            refresh()
        return result


def _acted(trigger: dict[str, Any]) -> bool:
    value = trigger["value"]
    return value is not None and not (value == 0 and trigger["prop_id"].endswith("n_clicks"))


def explained(error: Exception) -> str:
    """The sentence to show for an error. One that is Wearline's own fault is logged."""
    if isinstance(error, WearlineError):
        return str(error)
    log.error("A request failed", exc_info=error)
    return "Something went wrong in Wearline. The server's log has the details."
