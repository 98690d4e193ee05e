"""Audit trail: who changed what."""

from typing import Any

from wearline.components.layout import answer, card, empty_state, stack
from wearline.components.table import Cell, Column, Row, table
from wearline.models.timescale import DATES
from wearline.pages.page import Page, Query
from wearline.services.admin.audit import MOST_LINES, audit_trail
from wearline.services.roles import Role
from wearline.services.view import View

_COLUMNS = (
    Column("When (UTC)", 140),
    Column("Who", 100),
    Column("Did", 75),
    Column("To", 200),
    Column("Values", 340),
    Column("Reason", 150),
)


def layout(view: View, query: Query) -> Any:
    if view.user.role < Role.ENGINEER and not view.simulated:
        return empty_state(
            "For engineers", "The audit trail needs the engineer role.", symbol="lock"
        )
    lines = audit_trail(view)
    if not lines:
        return empty_state("Nothing has been changed yet", "Every change will be listed here.")
    rows: list[Row] = [
        [Cell(DATES.moment(c.time, 0), c.time), c.author, c.action, c.subject, c.details, c.reason]
        for c in lines
    ]
    last = lines[0]
    return stack(
        answer(
            f"The last change was by {last.author}, {DATES.at(last.time, 0)} UTC.",
            f"The latest {MOST_LINES:,} are listed." if len(lines) == MOST_LINES else None,
        ),
        card(None, table("audit-trail", _COLUMNS, rows, most_rows=15)),
    )


PAGE = Page("audit", "Audit trail", "Engineer", "journal-text", layout, live=True)
