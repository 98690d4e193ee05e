"""Alembic migrations. `FORMATS` lists their revisions, oldest first."""

FORMATS = ("1",)
