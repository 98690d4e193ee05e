"""What are the features of these waveform files?"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wearline.data.waveforms.batch import Skipped, read_each
from wearline.data.waveforms.sources import Upload, open_sources
from wearline.data.waveforms.waveform import Column, Waveform
from wearline.models.arrays import Floats
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.vibration.features import NAMES, features


@dataclass(frozen=True, eq=False)
class FeatureTable:
    """`values` has a row for each of `files`, in the order of `NAMES`."""

    files: list[str]
    values: Floats
    column: str
    skipped: list[Skipped]


def feature_table(
    given: Iterable[Path | Upload], column: str | None = None, progress: Progress = no_progress
) -> FeatureTable:
    """With no `column`, the first that holds neither time nor a constant is used in every file."""
    files: list[str] = []
    skipped, used = [], ""
    with open_sources(given) as sources:
        values = np.empty((len(sources), len(NAMES)))
        for found in read_each(sources, progress):
            if isinstance(found, Skipped):
                skipped.append(found)
                continue
            name, waveform = found
            try:
                chosen = waveform.column(column) if column else default_channel(waveform, used)
                values[len(files)] = features(chosen.samples)
            except WearlineError as error:
                skipped.append(Skipped(name, str(error)))
                continue
            files.append(name)
            used = used or chosen.name
    if not files:
        raise nothing_read(skipped)
    return FeatureTable(files, values[: len(files)], used, skipped)


def default_channel(waveform: Waveform, so_far: str = "") -> Column:
    channels = waveform.channels
    same = (channel for channel in channels if channel.name == so_far)
    varying = (channel for channel in channels if np.ptp(channel.samples) > 0)
    return next(same, None) or next(varying, channels[0])


def nothing_read(skipped: list[Skipped]) -> WearlineError:
    more = f" {len(skipped) - 1:,} more were skipped." if len(skipped) > 1 else ""
    return WearlineError(f"No file could be used. {skipped[0]}{more}")
