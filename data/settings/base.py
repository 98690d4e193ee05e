"""What all settings share: validation, a section name, and a fingerprint."""

import hashlib
import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from wearline.models.errors import WearlineError


class Part(BaseModel):
    """A validated, immutable group of values, such as one band of a kind."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def of(cls, /, **values: Any) -> Self:
        """Build from users' input; a bad value raises an error that names its key."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise WearlineError(explain(error)) from None

    def changed(self, **values: Any) -> Self:
        return self.of(**{**dict(self), **values})


class Setting(Part):
    """One named entry of a section: `[section."name"]` in the plant file.

    Stored entries must open in every later version, so a new field needs a default, and a field
    is never renamed or removed.
    """

    section: ClassVar[str]
    single: ClassVar[bool] = False
    """The section has one entry, whose name is the empty text."""
    in_plant_file: ClassVar[bool] = True
    named_after: ClassVar[Literal["assets", "kinds"] | None] = None
    """Entries take the name of an asset or a kind, and are removed with it."""
    secret: ClassVar[bool] = False
    """The audit trail records that an entry changed, but not its values."""

    @classmethod
    def check_together(cls, entries: Mapping[str, Self]) -> None:
        """Raise where entries contradict one another. Runs before a change is committed."""


def fingerprint(setting: Setting | None) -> str:
    """Names the version that a form showed, so that a save can tell that it changed since."""
    body = setting.model_dump_json() if setting else ""
    return hashlib.sha256(body.encode()).hexdigest()[:16]


@cache
def sections() -> dict[str, type[Setting]]:
    """Every setting class by its section, the plant's own first."""
    package = importlib.import_module(__package__)
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{__package__}.{module.name}")
    classes = [cls for cls in Setting.__subclasses__() if cls.__module__.startswith(__package__)]
    classes.sort(key=lambda cls: (not cls.__module__.endswith(".plant"), cls.__module__))
    return {cls.section: cls for cls in classes}


def explain(error: ValidationError) -> str:
    problem = error.errors()[0]
    where = ".".join(map(str, problem["loc"]))
    what = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] == "extra_forbidden":
        what = "this key is not known. Check its spelling"
    return f"{where}: {what}." if where else f"{what}."
