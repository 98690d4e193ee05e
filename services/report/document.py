"""Gathers the sections that the plant has the set-up for, and writes the page."""

from importlib.metadata import version
from pathlib import Path

import jinja2

from wearline.data.settings.planning import Plan
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.timescale import DATES
from wearline.services.fleet import fleet
from wearline.services.planning.drafts import saved_plan
from wearline.services.planning.plans import plan
from wearline.services.planning.setup import missing
from wearline.services.report import evidence, findings
from wearline.services.report.charts import WIDTH
from wearline.services.report.parts import Section
from wearline.services.seasons.risks import headline, season_risks
from wearline.services.view import View

_TEMPLATE = Path(__file__).resolve().parents[2] / "assets" / "report.html"


def report_html(view: View, draft: Plan | None = None, progress: Progress = no_progress) -> str:
    """With the saved plan, unless another `draft` is given."""
    summary, sections = _contents(view, draft or saved_plan(view), progress)
    templates = jinja2.Environment(autoescape=True, trim_blocks=True)
    return templates.from_string(_TEMPLATE.read_text(encoding="utf-8")).render(
        plant=view.info.name,
        as_of=DATES.moment(view.now),
        simulated=view.simulated,
        summary=summary,
        sections=sections,
        width=WIDTH,
        version=version("wearline"),
    )


def _contents(view: View, draft: Plan, progress: Progress) -> tuple[list[str], list[Section]]:
    if not view.plant.assets:
        return ["This plant has no assets yet, so there is nothing to report."], []
    components = fleet(view)
    summary, sections, answer = [components.sentence], [], None
    progress(0.2)
    try:
        if season_risks(view).seasons:
            answer = None if missing(view) else plan(view, draft)
    except WearlineError as error:
        sections.append(Section("The plan", [f"No plan could be made. {error}"]))
    progress(0.6)
    try:
        if main := headline(view):
            summary.insert(0, main.sentence)
            sections.insert(0, findings.seasons(view, answer))
    except WearlineError as error:
        sections = [Section("Season risks", [f"The seasons could not be assessed. {error}"])]
    if answer:
        summary = [answer.sentence, answer.detail, *summary]
        sections.append(findings.overhauls(view, answer))
    found = [
        findings.components(components),
        evidence.track_record(view, lambda share: progress(0.7 + 0.3 * share)),
        evidence.assumptions(view, answer),
    ]
    return summary, [*sections, *filter(None, found)]
