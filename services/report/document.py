"""Gathers the sections that the plant has the set-up for, and writes the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import jinja2

from wearline.data.settings.planning import Plan
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.timescale import DATES
from wearline.services.fleet import fleet
from wearline.services.health.latest import in_alarm, latest_indices
from wearline.services.planning.answer import PlanAnswer
from wearline.services.planning.drafts import saved_plan
from wearline.services.planning.plans import plan
from wearline.services.planning.setup import missing
from wearline.services.report import evidence, findings
from wearline.services.report.charts import WIDTH
from wearline.services.report.parts import KeyFigure, Section
from wearline.services.seasons.risks import headline
from wearline.services.view import View

_TEMPLATE = Path(__file__).resolve().parents[2] / "assets" / "report.html"


@dataclass(frozen=True)
class _Contents:
    summary: list[str]
    figures: Sequence[KeyFigure] = ()
    sections: Sequence[Section] = ()


def report_html(view: View, draft: Plan | None = None, progress: Progress = no_progress) -> str:
    """With the saved plan, unless another `draft` is given."""
    templates = jinja2.Environment(autoescape=True, trim_blocks=True)
    text = templates.from_string(_TEMPLATE.read_text(encoding="utf-8")).render(
        vars(_contents(view, draft or saved_plan(view), progress)),
        plant=view.info.name,
        as_of=DATES.moment(view.now),
        simulated=view.simulated,
        width=WIDTH,
        version=version("wearline"),
    )
    return text.replace(" %", "\N{NO-BREAK SPACE}%")


def _contents(view: View, draft: Plan, progress: Progress) -> _Contents:
    if not view.plant.assets:
        return _Contents(["This plant has no assets yet, so there is nothing to report."])
    components = fleet(view)
    alarmed = list(in_alarm(view, latest_indices(view)).values())
    progress(0.2)
    summary, sections, answer = _seasons_and_plan(view, draft)
    progress(0.5)
    # The components follow the season risks that they explain, and then share their page.
    nearest = findings.components(components, alarmed, 6 if sections else 20)
    later = [
        evidence.track_records(view, lambda share: progress(0.5 + share / 2)),
        evidence.assumptions(view, answer),
    ]
    return _Contents(
        [*summary, components.sentence(alarmed)],
        findings.key_figures(view, components, answer),
        [*sections[:1], nearest, *sections[1:], *filter(None, later)],
    )


def _seasons_and_plan(
    view: View, draft: Plan
) -> tuple[list[str], list[Section], PlanAnswer | None]:
    """What cannot be worked out is said in its section, and the rest of the report stands."""
    try:
        main = headline(view)
    except WearlineError as error:
        return [], [Section("Season risks", [f"The seasons could not be assessed. {error}"])], None
    if main is None:
        return [], [], None
    if missing(view):
        return [main.sentence], [findings.seasons(view, None)], None
    try:
        answer = plan(view, draft)
    except WearlineError as error:
        no_plan = Section("The plan", [f"No plan could be made. {error}"])
        return [main.sentence], [findings.seasons(view, None), no_plan], None
    cause = f"With no overhaul: {main.sentence}"
    summary = (
        [answer.sentence, answer.detail, cause] if answer.jobs else [main.sentence, answer.reason]
    )
    return summary, [findings.seasons(view, answer), findings.overhauls(view, answer)], answer
