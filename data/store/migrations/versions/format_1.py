"""Format 1: settings, readings in chunks, events, blobs, the audit trail and stored results."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None

_TEXT, _INT, _BIG, _REAL = sa.Text, sa.Integer, sa.BigInteger, sa.Double
_TABLES: dict[str, dict[str, type[sa.types.TypeEngine]]] = {
    "settings": {"section": _TEXT, "name": _TEXT, "body": _TEXT, "import_id?": _INT},
    "imports": {
        "time": _REAL, "author": _TEXT, "source": _TEXT,
        "readings": _BIG, "events": _INT, "blobs": _INT,
    },
    "signals": {
        "asset": _TEXT, "name": _TEXT, "unit": _TEXT, "role": _TEXT, "dated": sa.Boolean,
        "count": _BIG, "first": _REAL, "last": _REAL, "revision": _BIG, "labels": _TEXT,
    },
    "chunks": {
        "signal_id": _INT, "import_id": _INT, "first": _REAL, "last": _REAL, "data": sa.LargeBinary,
    },
    "events": {
        "asset": _TEXT, "time": _REAL, "type": _TEXT, "note": _TEXT, "end?": _REAL,
        "dated": sa.Boolean, "import_id?": _INT,
    },
    "blobs": {
        "import_id": _INT, "asset": _TEXT, "collection": _TEXT, "name": _TEXT, "time": _REAL,
        "details": _TEXT, "data": sa.LargeBinary,
    },
    "changes": {
        "time": _REAL, "author": _TEXT, "action": _TEXT, "section": _TEXT, "name": _TEXT,
        "old?": _TEXT, "new?": _TEXT, "reason": _TEXT,
    },
    "results": {"topic": _TEXT, "digest": _TEXT, "body": _TEXT},
}  # fmt: skip
_UNIQUE = {"settings": ("section", "name"), "signals": ("asset", "name")}
_INDEXED = (
    "chunks.signal_id", "chunks.import_id", "events.asset", "blobs.import_id", "blobs.asset",
    "changes.section", "results.topic",
)  # fmt: skip


def upgrade() -> None:
    revisions = op.create_table(
        "revisions",
        sa.Column("scope", _TEXT, primary_key=True),
        sa.Column("number", _BIG, nullable=False),
    )
    op.bulk_insert(revisions, [{"scope": "store", "number": 0}])
    for table, columns in _TABLES.items():
        parts: list[sa.schema.SchemaItem] = [sa.Column("id", _INT, primary_key=True)]
        for name, kind in columns.items():
            parts.append(sa.Column(name.rstrip("?"), kind, nullable=name.endswith("?")))
        if table in _UNIQUE:
            parts.append(sa.UniqueConstraint(*_UNIQUE[table], name=f"uq_{table}"))
        op.create_table(table, *parts, sqlite_autoincrement=True)
    for indexed in _INDEXED:
        table, column = indexed.split(".")
        op.create_index(f"ix_{table}_{column}", table, [column])
