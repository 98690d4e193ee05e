"""The TOML plant file: a plant's settings, without its readings."""

import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

import tomli_w

from wearline.data.reader.unpacking import to_utf8
from wearline.data.settings.base import Setting, sections
from wearline.models.errors import WearlineError

FORMAT = 1
MOST_BYTES = 20_000_000


def _file_sections() -> dict[str, type[Setting]]:
    return {name: cls for name, cls in sections().items() if cls.in_plant_file}


def write_plant_file(settings_of: Callable[[type[Setting]], Mapping[str, Setting]]) -> str:
    """Values that equal their default are left out."""
    document: dict[str, Any] = {"format": FORMAT}
    for section, cls in _file_sections().items():
        entries = {
            name: setting.model_dump(mode="json", exclude_defaults=True)
            for name, setting in settings_of(cls).items()
        }
        if entries:
            document[section] = _without_none(entries[""] if cls.single else entries)
    return tomli_w.dumps(document)


def read_plant_file(name: str, data: bytes) -> list[tuple[str, Setting]]:
    """Every entry with its name, in an order in which they can be saved."""
    if len(data) > MOST_BYTES:
        raise WearlineError(f"{name} is over the {MOST_BYTES // 10**6} MB limit for a plant file.")
    document = _parse(name, data)
    version = document.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise WearlineError(f"{name}: format must be a whole number, such as {FORMAT}.")
    if version > FORMAT:
        raise WearlineError(
            f"{name} has format {version}; this Wearline reads up to {FORMAT}. Upgrade it."
        )
    known = _file_sections()
    if unknown := document.keys() - known.keys():
        raise WearlineError(f"{name}: [{min(unknown)}] is not one of {', '.join(known)}.")
    if not document:
        raise WearlineError(f"{name} holds no settings.")
    found: list[tuple[str, Setting]] = []
    for section, cls in known.items():
        body = document.get(section)
        if body is None:
            continue
        entries = {"": body} if cls.single or not isinstance(body, dict) else body
        for entry, values in entries.items():
            where = f'{name}, [{section}."{entry}"]' if entry else f"{name}, [{section}]"
            if not isinstance(values, dict):
                raise WearlineError(f"{where}: this must be a table of keys and values.")
            try:
                found.append((entry, cls.of(**values)))
            except WearlineError as error:
                raise WearlineError(f"{where}: {error}") from None
    return found


def _parse(name: str, data: bytes) -> dict[str, Any]:
    """TOML is UTF-8, but Windows editors also save UTF-16 and their own code page."""
    try:
        text = to_utf8(name, data, None)[0].decode()
    except WearlineError:
        raise WearlineError(f"{name} is not text. Save it as plain text in UTF-8.") from None
    try:
        # Text copied from a web page is laid out with no-break spaces.
        return tomllib.loads(
            re.sub('^[^"\n]+', lambda key: key[0].replace("\xa0", " "), text, flags=re.M)
        )
    except (ValueError, RecursionError) as error:
        problem = f"{name} is not valid TOML: {error}"
        if place := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(place[1]) - 1]
            problem += f", in `{line.strip()[:80]}`"
            if re.search("[“”„‘’]", line):
                problem += ". Use straight quotation marks"
        raise WearlineError(f"{problem}.") from None


def _without_none(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    return [_without_none(item) for item in value] if isinstance(value, list) else value
