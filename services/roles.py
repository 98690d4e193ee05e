"""Who is asking, and what they may do."""

from dataclasses import dataclass
from enum import IntEnum

from wearline.models.errors import WearlineError


class Role(IntEnum):
    """Each role may do all that the ones before it may."""

    VIEWER = 1
    OPERATOR = 2
    ENGINEER = 3


class Forbidden(WearlineError):
    """The user's role does not allow this."""


@dataclass(frozen=True)
class User:
    name: str
    role: Role

    def require(self, role: Role) -> None:
        if self.role < role:
            raise Forbidden(
                f"This needs the {role.name.lower()} role, and yours is {self.role.name.lower()}. "
                "Nothing was changed."
            )


LOCAL_USER = User("local user", Role.ENGINEER)
"""Whoever runs a command, or uses the app on the machine that serves it with no accounts."""
