"""Where in the plant a file's readings and events go, and what must be created for them."""

from wearline.data.reader.events import EventsFile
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
    return draft.finish_file()
