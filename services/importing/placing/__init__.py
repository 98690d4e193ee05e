"""Where in the plant a file's readings and events go, and what must be created for them."""

from wearline.data.reader.events import EventsFile
from wearline.models.timescale import DAY, to_seconds
from wearline.models.wording import count
from wearline.services.importing.choices import Choices
from wearline.services.importing.contents import Contents
from wearline.services.importing.placing.draft import Draft, Placement
from wearline.services.importing.placing.events import place_events
from wearline.services.importing.placing.inspections import place_inspections
from wearline.services.importing.placing.signals import place_signals


def place(draft: Draft, contents: Contents, choices: Choices) -> Placement:
    file = contents.file
    if isinstance(file, EventsFile):
        place_events(draft, file, choices)
    elif contents.content == "signals":
        place_signals(draft, file, choices)
    else:
        place_inspections(draft, file, choices, graded=contents.content == "states")
    _note_future(draft, contents)
    return draft.finish_file()


def _note_future(draft: Draft, contents: Contents) -> None:
    """No page shows them yet, which would look as if they were lost."""
    # A day's grace, since it is already tomorrow east of Greenwich.
    file, edge = contents.file, to_seconds(draft.view.workspace.today()) + 2 * DAY
    late = [b.series.rows[b.series.times >= edge] for b in draft.placed.batches]
    if file.scale.dated and (total := sum(rows.size for rows in late)):
        first = min(rows.min() for rows in late if rows.size)
        draft.placed.notes.append(
            f"{file.name}: {count(total, 'reading')} dated after today, first in row {first}, "
            "will not be used until then. Check the dates."
        )
