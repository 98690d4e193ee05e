"""Who changed what, and when?"""

import json
from dataclasses import dataclass
from typing import Any

from wearline.data.store.records import Change
from wearline.services.view import View

MOST_LINES = 2000
_LONGEST_VALUE = 120


@dataclass(frozen=True)
class AuditLine:
    time: float
    author: str
    action: str
    subject: str
    details: str
    reason: str


def audit_trail(view: View) -> list[AuditLine]:
    """The newest `MOST_LINES`, newest first."""
    return [_line(change) for change in view.store.changes(most=MOST_LINES)]


def _line(change: Change) -> AuditLine:
    old, new = change.old or {}, change.new or {}
    if old and new:
        changed = [key for key in new if old.get(key) != new[key]]
        details = [f"{key}: {_short(old.get(key))} → {_short(new[key])}" for key in changed]
    else:
        details = [f"{key}: {_short(value)}" for key, value in (old or new).items() if value]
    subject = ": ".join(filter(None, (change.section.replace("_", " "), change.name)))
    return AuditLine(
        change.time, change.author, change.action, subject, "; ".join(details), change.reason
    )


def _short(value: Any) -> str:
    text = "none" if value is None else json.dumps(value, ensure_ascii=False).strip('"')
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"
