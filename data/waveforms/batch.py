"""Many waveform files, one at a time, where a bad one is named and skipped."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wearline.data.waveforms.formats import read_waveform
from wearline.data.waveforms.sources import Source
from wearline.data.waveforms.waveform import Waveform
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress


@dataclass(frozen=True, slots=True)
class Skipped:
    file: str
    reason: str

    def __str__(self) -> str:
        return f"{self.file}: {self.reason.rstrip('.')}."


def read_each(
    sources: Sequence[Source], progress: Progress = no_progress
) -> Iterator[tuple[str, Waveform] | Skipped]:
    """In the order given.

    Loggers often write a second numbered series beside the waveforms, such as temperatures. Its
    files are skipped where they have another number of channels than the main series.
    """
    series = Counter(_series(source.name) for source in sources)
    main = max(series, key=lambda name: series[name])
    others = {
        name
        for name, size in series.items()
        if name != main and size > 1 and name.rpartition(".")[2] == main.rpartition(".")[2]
    }
    width = None
    if others:
        readable = (_read(source) for source in sources if _series(source.name) == main)
        width = next((len(one.channels) for one in readable if isinstance(one, Waveform)), None)
    for done, source in enumerate(sources):
        progress(done / len(sources))
        found = _read(source)
        if isinstance(found, Skipped):
            yield found
        elif width and len(found.channels) != width and _series(source.name) in others:
            yield Skipped(source.name, f"it has other columns than the {main} files")
        else:
            yield source.name, found


def _series(name: str) -> str:
    return re.sub(r"[0-9]+", "*", name.rpartition("/")[2])


def _read(source: Source) -> Waveform | Skipped:
    try:
        return read_waveform(source.name, source.read())
    except WearlineError as error:
        return Skipped(source.name, str(error))
