"""Who may use the plant. Passwords and tokens are stored only as hashes."""

from typing import Literal

from wearline.data.settings.base import Setting

RoleName = Literal["viewer", "operator", "engineer"]


class Account(Setting):
    section = "accounts"
    in_plant_file = False
    secret = True

    role: RoleName
    password_hash: str


class Token(Setting):
    section = "tokens"
    in_plant_file = False
    secret = True

    role: RoleName
    token_hash: str


class SessionKey(Setting):
    """Signs the login cookie. It is stored, so that all processes and restarts share it."""

    section = "session_key"
    single = True
    in_plant_file = False
    secret = True

    key: str
