"""Opening a database, bringing it to the current format, and explaining its failures."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from wearline.data.store.migrations import FORMATS
from wearline.models.errors import WearlineError

log = logging.getLogger(__name__)

WRITE_WAIT_SECONDS = 60
_MIGRATION_LOCK = 0x5745_4152


class StoreError(WearlineError):
    """The database failed, through no fault of the input."""


def engine_for(location: str | Path) -> sa.Engine:
    """`location` is a file's path, or a `sqlite:///` or `postgresql://` URL."""
    text = str(location)
    try:
        url = sa.make_url(text) if "://" in text else sa.URL.create("sqlite", database=text)
    except (sa.exc.ArgumentError, ValueError):
        raise WearlineError("The database URL cannot be read. Check its spelling.") from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        try:
            return sa.create_engine(url.set(drivername="postgresql+psycopg"), pool_pre_ping=True)
        except ImportError:
            raise WearlineError("PostgreSQL needs the `postgres` extra of Wearline.") from None
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise WearlineError("The database must be a file's path or a postgresql:// URL.")
    engine = sa.create_engine(
        url.set(database=str(Path(str(url.database)).expanduser().absolute())),
        connect_args={"timeout": WRITE_WAIT_SECONDS},
        max_overflow=-1,
    )

    # The driver's own transactions leave out schema changes, so they are begun here instead.
    @sa.event.listens_for(engine, "connect")
    def leave_transactions_to_us(connection: sqlite3.Connection, _: Any) -> None:
        connection.isolation_level = None

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        wait = connection.get_execution_options().get("write_wait")
        if wait is not None:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {int(wait * 1000)}")
        connection.exec_driver_sql("BEGIN" if wait is None else "BEGIN IMMEDIATE")

    return engine


def describe(engine: sa.Engine) -> str:
    """Where the database is, without its password."""
    if engine.name == "sqlite":
        return str(engine.url.database)
    return engine.url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)


@contextmanager
def reading(engine: sa.Engine) -> Iterator[sa.Connection]:
    with _explained(engine), engine.connect() as connection:
        yield connection


@contextmanager
def writing(engine: sa.Engine, wait: float = WRITE_WAIT_SECONDS) -> Iterator[sa.Connection]:
    """One transaction: all of it is kept, or none."""
    with _explained(engine), engine.execution_options(write_wait=wait).begin() as connection:
        yield connection


@contextmanager
def _explained(engine: sa.Engine) -> Iterator[None]:
    try:
        yield
    except sa.exc.DBAPIError as error:
        cause = str(error.orig).strip().splitlines()[0]
        if any(words in cause for words in ("disk is full", "No space left", "disk I/O error")):
            cause = "the disk is full or failing. Free some space and try again"
        elif "is locked" in cause:
            cause = "another change is still being saved. Try again in a moment"
        elif "unable to open" in cause:
            cause = "it cannot be opened. Check that its folder exists and can be written to"
        elif "not a database" in cause:
            cause = "this file is not a Wearline database"
        raise StoreError(f"{describe(engine)}: {cause}. Nothing was changed.") from error


def stored_format(connection: sa.Connection) -> str | None:
    """The database's format, or None if it is empty. Refuses one that it cannot own."""
    tables = sa.inspect(connection).get_table_names()
    if not tables:
        return None
    where = describe(connection.engine)
    if not {"alembic_version", "revisions"} <= set(tables):
        raise WearlineError(f"{where} holds another program's tables. Give Wearline its own.")
    found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if found not in FORMATS:
        raise WearlineError(
            f"{where} was written by a newer Wearline (format {found}; this one knows up to "
            f"{FORMATS[-1]}). It was left untouched. Upgrade Wearline to open it."
        )
    return str(found)


def migrate(engine: sa.Engine, target: str | None = None) -> None:
    """Create or upgrade the tables in one transaction, one process at a time."""
    from alembic import command
    from alembic.config import Config

    if engine.name == "sqlite":
        # Write-ahead logging lets pages read during an import. It cannot be set in a transaction.
        with reading(engine) as connection:
            # Readings come in large chunks, which large pages store faster.
            connection.connection.execute("PRAGMA page_size = 16384")
            connection.connection.execute("PRAGMA journal_mode = WAL")
    with writing(engine) as connection:
        if engine.name == "postgresql":
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", _scripts_folder().replace("%", "%%"))
        command.upgrade(config, target or FORMATS[-1])


def _scripts_folder() -> str:
    return str(Path(__file__).parent / "migrations")
