"""Backups. One is always a SQLite database, whichever kind it was taken from."""

import os
import time
from datetime import UTC, datetime
from pathlib import Path

import sqlalchemy as sa

from wearline.data.home import home
from wearline.data.store import connection as db
from wearline.models.errors import WearlineError

_BATCH_ROWS = 64


def back_up(engine: sa.Engine, target: Path) -> None:
    """Copy one consistent moment of the database to a new file, while others use it."""
    if target.exists():
        raise WearlineError(f"{target} already exists. Choose a new name for the backup.")
    partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
    copy = db.engine_for(partial)
    try:
        partial.touch(mode=0o600)
        if engine.name == "postgresql":
            engine = engine.execution_options(isolation_level="REPEATABLE READ")
        with db.reading(engine) as source:
            db.migrate(copy, db.stored_format(source))
            with db.writing(copy) as destination:
                _replace_rows(source, destination)
        copy.dispose()
        partial.replace(target)
    except OSError as error:
        raise WearlineError(f"{target} cannot be written: {error.strerror}.") from None
    finally:
        copy.dispose()
        partial.unlink(missing_ok=True)


def before_upgrade(engine: sa.Engine, found: str) -> Path:
    return keep_copy(engine, f"format-{found}")


def keep_copy(engine: sa.Engine, occasion: str) -> Path:
    """Back up beside a SQLite database, or into Wearline's own folder for PostgreSQL."""
    name = str(engine.url.database)
    beside = Path(name) if engine.name == "sqlite" else home() / name
    target = beside.with_name(f"{beside.name}.{occasion}.{datetime.now(UTC):%Y%m%dT%H%M%S%f}.bak")
    back_up(engine, target)
    return target


def replace_contents(source: sa.Engine, target: sa.Engine) -> None:
    """Make `target` hold what `source` does, in one transaction. Both are in the same format."""
    with db.reading(source) as origin, db.writing(target) as destination:
        destination.exec_driver_sql("UPDATE revisions SET number = number WHERE scope = 'store'")
        _replace_rows(origin, destination)
        # Running servers cache by revision, so none may repeat a number that they have seen.
        for table, column in (("revisions", "number"), ("signals", "revision")):
            renew = sa.text(f"UPDATE {table} SET {column} = :now")
            destination.execute(renew, {"now": time.time_ns() // 1000})


def _replace_rows(source: sa.Connection, destination: sa.Connection) -> None:
    schema = sa.MetaData()
    schema.reflect(destination)
    for table in schema.sorted_tables:
        destination.execute(table.delete())
        rows = source.execute(sa.select(table).execution_options(yield_per=_BATCH_ROWS))
        for batch in rows.mappings().partitions():
            destination.execute(table.insert(), [dict(row) for row in batch])
        if destination.engine.name == "postgresql" and "id" in table.c:
            sequence = sa.func.pg_get_serial_sequence(table.name, "id")
            following = sa.func.coalesce(sa.func.max(table.c.id), 0) + 1
            destination.execute(sa.select(sa.func.setval(sequence, following, False)))
