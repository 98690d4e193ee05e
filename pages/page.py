"""What a page is, and how pages link to one another."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal
from urllib.parse import urlencode

from wearline.services.view import View

if TYPE_CHECKING:
    from wearline.pages.wiring import Wiring

Query = Mapping[str, str]

_MENU_ORDER = (
    *("", "degradation", "remaining-life", "health", "seasons", "plan"),
    *("data", "validation", "states", "vibration", "stress-life", "inspection-study", "audit"),
)


@dataclass(frozen=True)
class Page:
    """A module or package of `pages` that defines `PAGE` is served at `/<path>`.

    `layout` runs again whenever the URL changes. For a `live` page it also runs when stored data
    changes; a page with forms is not live, and gives its callbacks `REFRESH` as an input instead.
    """

    path: str
    title: str
    group: Literal["Operate", "Engineer"]
    symbol: str
    layout: Callable[[View, Query], Any]
    callbacks: Callable[["Wiring"], None] | None = None
    live: bool = False


def all_pages() -> dict[str, Page]:
    package = importlib.import_module(__package__)
    names = (f"{__package__}.{module.name}" for module in pkgutil.iter_modules(package.__path__))
    pages = [
        page for name in names if (page := getattr(importlib.import_module(name), "PAGE", None))
    ]
    return {page.path: page for page in sorted(pages, key=lambda p: _MENU_ORDER.index(p.path))}


def href(view: View, path: str, **query: Any) -> str:
    """A link that keeps the as-of date. It is relative, so it works under any path prefix."""
    given = {key: value for key, value in {"as_of": view.pinned, **query}.items() if value}
    return f"./{path}?{urlencode(given)}" if given else f"./{path}"
