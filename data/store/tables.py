"""The tables as they are now. The migrations create them; a test holds the two together."""

import sqlalchemy as sa

metadata = sa.MetaData()


def _table(name: str, *parts: sa.schema.SchemaItem) -> sa.Table:
    # An id is never used twice, so a stale page cannot undo or remove the wrong thing.
    key = sa.Column("id", sa.Integer, primary_key=True)
    return sa.Table(name, metadata, key, *parts, sqlite_autoincrement=True)


def _required(name: str, kind: type[sa.types.TypeEngine], index: bool = False) -> sa.Column:
    return sa.Column(name, kind, nullable=False, index=index)


revisions = sa.Table(
    "revisions",
    metadata,
    sa.Column("scope", sa.Text, primary_key=True),
    _required("number", sa.BigInteger),
)

settings = _table(
    "settings",
    _required("section", sa.Text),
    _required("name", sa.Text),
    _required("body", sa.Text),
    sa.Column("import_id", sa.Integer),
    sa.UniqueConstraint("section", "name", name="uq_settings"),
)

imports = _table(
    "imports",
    _required("time", sa.Double),
    _required("author", sa.Text),
    _required("source", sa.Text),
    _required("readings", sa.BigInteger),
    _required("events", sa.Integer),
    _required("blobs", sa.Integer),
)

signals = _table(
    "signals",
    _required("asset", sa.Text),
    _required("name", sa.Text),
    _required("unit", sa.Text),
    _required("role", sa.Text),
    _required("dated", sa.Boolean),
    _required("count", sa.BigInteger),
    _required("first", sa.Double),
    _required("last", sa.Double),
    _required("revision", sa.BigInteger),
    _required("labels", sa.Text),
    sa.UniqueConstraint("asset", "name", name="uq_signals"),
)

chunks = _table(
    "chunks",
    _required("signal_id", sa.Integer, index=True),
    _required("import_id", sa.Integer, index=True),
    _required("first", sa.Double),
    _required("last", sa.Double),
    _required("data", sa.LargeBinary),
)

events = _table(
    "events",
    _required("asset", sa.Text, index=True),
    _required("time", sa.Double),
    _required("type", sa.Text),
    _required("note", sa.Text),
    sa.Column("end", sa.Double),
    _required("dated", sa.Boolean),
    sa.Column("import_id", sa.Integer),
)

blobs = _table(
    "blobs",
    _required("import_id", sa.Integer, index=True),
    _required("asset", sa.Text, index=True),
    _required("collection", sa.Text),
    _required("name", sa.Text),
    _required("time", sa.Double),
    _required("details", sa.Text),
    _required("data", sa.LargeBinary),
)

changes = _table(
    "changes",
    _required("time", sa.Double),
    _required("author", sa.Text),
    _required("action", sa.Text),
    _required("section", sa.Text, index=True),
    _required("name", sa.Text),
    sa.Column("old", sa.Text),
    sa.Column("new", sa.Text),
    _required("reason", sa.Text),
)

results = _table(
    "results",
    _required("topic", sa.Text, index=True),
    _required("digest", sa.Text),
    _required("body", sa.Text),
)
