"""Saving one setting from a form, and the plant file as a whole."""

from typing import Any, TypeVar

from wearline.data.plant_file import read_plant_file, write_plant_file
from wearline.data.settings.base import Setting, fingerprint
from wearline.data.settings.plant import Kind
from wearline.models.errors import WearlineError
from wearline.services.view import View

S = TypeVar("S", bound=Setting)


def version_of(setting: Setting | None) -> str:
    """For a form to keep, and to hand back as `seen` when it saves."""
    return fingerprint(setting)


def change(
    view: View, cls: type[S], name: str, /, seen: str | None = None, reason: str = "", **values: Any
) -> S:
    """Set some values of an entry, which is created if need be. Returns it as saved."""
    with view.write() as transaction:
        old = transaction.settings(cls).get(name)
        new = old.changed(**values) if old else cls.of(**values)
        transaction.save(name, new, seen=seen, reason=reason)
    return new


def require_own_plant(view: View) -> None:
    """Call before storing anything from a user's file."""
    if view.simulated:
        raise WearlineError(
            "This is the simulated demo plant, which takes no files. Start your own plant first."
        )


def export_plant_file(view: View) -> str:
    return write_plant_file(view.settings)


def import_plant_file(view: View, name: str, data: bytes) -> int:
    """Entries in the file replace those of the same name; others stay. Returns how many changed."""
    require_own_plant(view)
    entries = read_plant_file(name, data)
    try:
        with view.write() as transaction:
            kinds = transaction.settings(Kind)
            entries = [(n, _tied_to_readings(s, kinds.get(n))) for n, s in entries]
            changed = [(n, s) for n, s in entries if transaction.settings(type(s)).get(n) != s]
            for entry, setting in changed:
                transaction.save(entry, setting, reason=f"From {name}")
    except WearlineError as error:
        raise type(error)(f"{name}: {error}") from None
    return len(changed)


def _tied_to_readings(setting: Setting, old: Kind | None) -> Setting:
    """A file that only gives a kind's limit must not cut the kind off from its readings."""
    if (
        old is None
        or not isinstance(setting, Kind)
        or setting.model_fields_set & {"signal", "source"}
    ):
        return setting
    kept = {"signal", "source", "unit", "time_unit"} | (
        {"model"} if old.model == "markov" else set()
    )
    return setting.changed(**{key: getattr(old, key) for key in kept - setting.model_fields_set})
