"""Files that were dropped on a page and wait to be confirmed.

They wait on disk, so that they fill no memory and every process of one server finds them.
"""

import base64
import re
import secrets
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from wearline.data.home import home
from wearline.models.errors import WearlineError
from wearline.models.timescale import DAY
from wearline.services.editing import require_own_plant
from wearline.services.roles import Role
from wearline.services.view import View


def decoded(names: Sequence[str], urls: Sequence[str]) -> list[tuple[str, bytes]]:
    """Each file's name and content, from the `data:` URLs that a drop zone gives."""
    try:
        return [
            (" ".join(name.split())[:200], base64.b64decode(url.partition(",")[2]))
            for name, url in zip(names, urls, strict=True)
        ]
    except ValueError:
        raise WearlineError("The upload arrived damaged. Drop the file again.") from None


def keep(view: View, data: bytes) -> str:
    """Returns the token to `fetch` it by. What was left a day ago is cleared away."""
    view.user.require(Role.ENGINEER)
    require_own_plant(view)
    token = secrets.token_hex(16)
    try:
        _folder().mkdir(mode=0o700, exist_ok=True)
        for old in _folder().iterdir():
            with suppress(FileNotFoundError):
                if old.stat().st_mtime < time.time() - DAY:
                    old.unlink()
        _path(token).write_bytes(data)
    except OSError as error:
        discard(token)
        raise WearlineError(f"The file cannot be kept in {_folder()}: {error.strerror}.") from None
    return token


def fetch(name: str, token: str) -> tuple[str, bytes]:
    try:
        return name, _path(token).read_bytes()
    except OSError:
        raise WearlineError(f"{name} is no longer waiting. Drop it again.") from None


def discard(token: str) -> None:
    with suppress(OSError):
        _path(token).unlink()


def _folder() -> Path:
    return home() / "uploads"


def _path(token: str) -> Path:
    if not re.fullmatch(r"[0-9a-f]{32}", token):
        raise WearlineError("That upload is not known. Drop the file again.")
    return _folder() / token
