"""The plan as a spreadsheet and as a calendar."""

import hashlib
import io
from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from typing import Any

from wearline.models.money import money
from wearline.services.planning.answer import PlanAnswer


def plan_xlsx(answer: PlanAnswer, plant: str) -> bytes:
    """Every text is written as text, so a name such as `=1+1` is never a formula."""
    import xlsxwriter

    buffer, unit = io.BytesIO(), f" ({answer.currency})" if answer.currency else ""
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        styles = {"date": "yyyy-mm-dd", "number": "#,##0", "share": "0.0%", "text": "@"}
        formats = {name: book.add_format({"num_format": code}) for name, code in styles.items()}
        heading = book.add_format({"bold": True, "bottom": 1})

        def sheet(name: str, columns: Sequence[tuple[str, str]], rows: Sequence[Sequence]) -> None:
            page = book.add_worksheet(name)
            for column, (title, style) in enumerate(columns):
                page.write_string(0, column, title, heading)
                write: Any = {"text": page.write_string, "date": page.write_datetime}.get(
                    style, page.write_number
                )
                for row, values in enumerate(rows, 1):
                    write(row, column, values[column], formats[style])
            page.freeze_panes(1, 0)
            page.autofit()

        sheet(
            "Jobs",
            [
                *((title, "text") for title in ("Component", "Train")),
                *((title, "date") for title in ("First day", "Last day")),
                ("Days", "number"),
                (f"Cost{unit}", "number"),
                ("Risk removed", "share"),
                ("In season", "text"),
                (f"Cost of waiting a year{unit}", "number"),
                ("Status", "text"),
            ],
            [
                (
                    *(job.label, job.train, job.start, job.last_day, job.days, job.cost),
                    *(job.risk_removed, job.season, job.cost_of_waiting, job.status),
                )
                for job in answer.jobs
            ],
        )
        sheet(
            "Comparison",
            [
                ("Policy", "text"),
                *((part + unit, "number") for part in answer.plan.bill.lines),
                *((f"Risk of {season.name}", "share") for season in answer.seasons),
            ],
            [(one.name, *one.bill.lines.values(), *one.risks) for one in answer.outcomes],
        )
        lines = [f"{plant}, as of {answer.as_of}", answer.sentence, answer.detail, answer.verdict]
        sheet("About", [("Overhaul plan", "text")], [[line] for line in (*lines, *answer.notes)])
    return buffer.getvalue()


def plan_ics(answer: PlanAnswer, plant: str) -> bytes:
    """One all-day event a job. Its id is the same in a later export, so calendars update it."""
    from icalendar import Calendar, Event

    calendar = Calendar()
    calendar.add("prodid", "-//Wearline//Overhaul plan//EN")
    calendar.add("version", "2.0")
    in_year: dict[tuple[str, int], int] = {}
    for job in answer.jobs:
        key = (job.asset, job.start.year)
        in_year[key] = in_year.get(key, 0) + 1
        identity = hashlib.sha256(repr((plant, key, in_year[key])).encode()).hexdigest()[:32]
        event = Event()
        event.add("uid", f"{identity}@wearline")
        event.add("dtstamp", _midnight(answer.as_of))
        event.add("summary", f"Overhaul {job.label}")
        event.add("location", ", ".join(filter(None, [plant, job.train])))
        event.add("dtstart", job.start)
        event.add("dtend", job.end)
        event.add("status", "TENTATIVE" if job.status == "Proposed" else "CONFIRMED")
        event.add(
            "description",
            f"Costs {money(job.cost, answer.currency)}. Risk removed: {job.risk_text}. "
            f"Planned as of {answer.as_of}.",
        )
        calendar.add_component(event)
    return calendar.to_ical()


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)
