"""Accounts for people and tokens for programs."""

import hashlib
import hmac
import secrets
from functools import cache

from werkzeug.security import check_password_hash, generate_password_hash

from wearline.data.settings.access import Account, SessionKey, Token
from wearline.models.errors import WearlineError
from wearline.services.roles import Role, User
from wearline.services.view import View

SHORTEST_PASSWORD = 10
ROLE_NAMES = tuple(role.name.lower() for role in Role)


def accounts(view: View) -> dict[str, str]:
    """Roles by name."""
    return {name: account.role for name, account in view.settings(Account).items()}


def tokens(view: View) -> dict[str, str]:
    return {name: token.role for name, token in view.settings(Token).items()}


def add_account(view: View, name: str, role: str, password: str) -> None:
    account = Account.of(role=role, password_hash=_hashed(password))
    with view.write() as transaction:
        if name in transaction.settings(Account):
            raise WearlineError(f'"{name}" already has an account. Use `wearline user change`.')
        transaction.save(name, account, reason=f"Role: {role}")


def change_account(view: View, name: str, role: str | None, password: str | None) -> None:
    """A new password also ends the account's open sessions."""
    values = {"role": role, "password_hash": None if password is None else _hashed(password)}
    with view.write() as transaction:
        old = transaction.settings(Account).get(name)
        if old is None:
            raise WearlineError(f'"{name}" has no account.')
        new = old.changed(**{key: value for key, value in values.items() if value})
        transaction.save(name, new, reason=f"Role: {new.role}" + ", new password" * bool(password))


def remove_account(view: View, name: str) -> None:
    _remove(view, Account, name, f'"{name}" has no account.')


def add_token(view: View, name: str, role: str) -> str:
    """The token, which cannot be shown again."""
    token = f"wl_{secrets.token_urlsafe(32)}"
    with view.write() as transaction:
        if name in transaction.settings(Token):
            raise WearlineError(f'There is already a token named "{name}". Remove it first.')
        transaction.save(
            name, Token.of(role=role, token_hash=_digest(token)), reason=f"Role: {role}"
        )
    return token


def remove_token(view: View, name: str) -> None:
    _remove(view, Token, name, f'There is no token named "{name}".')


def _remove(view: View, cls: type[Account | Token], name: str, missing: str) -> None:
    with view.write() as transaction:
        if name not in transaction.settings(cls):
            raise WearlineError(missing)
        transaction.remove(cls, name)


def session_key(view: View) -> str:
    if stored := view.setting(SessionKey):
        return stored.key
    with view.write() as transaction:
        key = transaction.settings(SessionKey).get("") or SessionKey(key=secrets.token_hex(32))
        transaction.save("", key)
    return key.key


def log_in(view: View, name: str, password: str) -> str | None:
    """What to keep in the session for `user_of_session`, or None if the password is wrong."""
    account = view.setting(Account, name)
    # An unknown name takes as long as a known one, so that timing does not tell them apart.
    right = check_password_hash(account.password_hash if account else _decoy(), password)
    return _session_id(name, account) if account and right else None


def user_of_session(view: View, session_id: str) -> User | None:
    name = session_id.partition(":")[2]
    account = view.setting(Account, name)
    if account is None or session_id != _session_id(name, account):
        return None
    return User(name, Role[account.role.upper()])


def user_of_token(view: View, token: str) -> User | None:
    digest = _digest(token)
    for name, stored in view.settings(Token).items():
        if hmac.compare_digest(stored.token_hash, digest):
            return User(f"token {name}", Role[stored.role.upper()])
    return None


def _session_id(name: str, account: Account) -> str:
    return f"{_digest(account.password_hash)[:24]}:{name}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _hashed(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise WearlineError(f"A password needs at least {SHORTEST_PASSWORD} characters.")
    return generate_password_hash(password)


@cache
def _decoy() -> str:
    return generate_password_hash(secrets.token_hex())
