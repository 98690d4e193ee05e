import io
import zipfile

from icalendar import Calendar
from python_calamine import CalamineWorkbook
from support.station import SOUND, WORN

from wearline.data.settings.planning import Plan
from wearline.services.planning.exports import plan_ics, plan_xlsx
from wearline.services.planning.plans import plan


def test_the_spreadsheet_has_every_job_and_no_formula(station):
    answer = plan(station.view(), Plan())
    content = plan_xlsx(answer, "=2+2")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    jobs = book.get_sheet_by_name("Jobs").to_python()[1:]
    assert [(row[0], row[2], row[5]) for row in jobs] == [
        (job.label, job.start, job.cost) for job in answer.jobs
    ]
    assert {WORN, SOUND} <= {row[0] for row in jobs}
    for _, *parts in book.get_sheet_by_name("Comparison").to_python()[1:]:
        assert round(sum(parts[:4])) == round(parts[4])
    with zipfile.ZipFile(io.BytesIO(content)) as files:
        assert not any(b"<f>" in files.read(name) for name in files.namelist())


def test_the_calendar_has_an_event_a_job_whose_id_outlives_a_change_of_date(station):
    def events(draft):
        answer = plan(station.view(), draft)
        return answer, Calendar.from_ical(plan_ics(answer, "A; B,\nC")).walk("VEVENT")

    answer, found = events(Plan())
    assert [(one["summary"], one.start, one.end) for one in found] == [
        (f"Overhaul {job.label}", job.start, job.end) for job in answer.jobs
    ]
    assert found[0]["location"] == "A; B,\nC, Train 1"
    assert len({one["uid"] for one in found}) == len(found)
    moved = events(Plan(margin_days=80))[1][0]
    assert moved.start != found[0].start and moved["uid"] == found[0]["uid"]
