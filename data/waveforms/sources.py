"""The files in folders, zips and uploads, each read only when its turn comes.

A zip's members are read into memory one at a time. Nothing is unpacked to disk, so no member's
name is ever used as a path.
"""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from wearline.models.errors import WearlineError

MOST_FILE_BYTES = 200_000_000
MOST_ZIP_BYTES = 4_000_000_000
"""The unpacked size of one zip."""
MOST_FILES = 100_000

Upload = tuple[str, bytes]

_LITTER = {"__macosx", "thumbs.db", "desktop.ini"}


@dataclass(frozen=True, slots=True)
class Source:
    """`read` raises an error that says why a file cannot be read, without naming it."""

    name: str
    read: Callable[[], bytes]


def file_order(name: str) -> list[str | int]:
    """A sort key that puts 2.csv before 10.csv."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part[:50]) if index % 2 else part for index, part in enumerate(parts)]


@contextmanager
def open_sources(given: Iterable[Path | Upload]) -> Iterator[list[Source]]:
    """Every file among `given`, in the order of their names. Hidden files are left out."""
    with ExitStack() as stack:
        found: list[Source] = []
        for one in given:
            if isinstance(one, Path) and one.is_dir():
                found += _folder(one)
            elif isinstance(one, Path) and not one.exists():
                raise WearlineError(f"There is no file or folder {one}.")
            else:
                name = one.name if isinstance(one, Path) else one[0]
                if name.lower().endswith(".zip"):
                    found += _zip(name, one if isinstance(one, Path) else io.BytesIO(one[1]), stack)
                elif isinstance(one, Path):
                    found.append(Source(name, partial(_file, str(one))))
                else:
                    found.append(Source(name, partial(bytes, one[1])))
        found = [source for source in found if not _is_litter(source.name)]
        if not found:
            raise WearlineError("There are no files to read. Give waveforms as CSV, WAV or MAT.")
        if len(found) > MOST_FILES:
            raise WearlineError(f"That is over {MOST_FILES:,} files. Give fewer at a time.")
        found.sort(key=lambda source: file_order(source.name))
        yield found


def _is_litter(name: str) -> bool:
    parts = name.casefold().split("/")
    return any(part in _LITTER or (part[:1] == "." and part.strip(".") != "") for part in parts)


def _folder(folder: Path) -> Iterator[Source]:
    for parent, _, names in os.walk(folder):
        inner = Path(parent).relative_to(folder)
        for name in names:
            yield Source((inner / name).as_posix(), partial(_file, os.path.join(parent, name)))


def _require_small(size: int) -> None:
    if size > MOST_FILE_BYTES:
        raise WearlineError(f"it is over the {MOST_FILE_BYTES // 10**6} MB limit for one waveform")


def _file(path: str) -> bytes:
    try:
        if not os.path.isfile(path):
            raise WearlineError("it is not an ordinary file")
        _require_small(os.path.getsize(path))
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise WearlineError(f"it cannot be opened: {error.strerror}") from None


def _zip(name: str, file: Path | io.BytesIO, stack: ExitStack) -> list[Source]:
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        raise WearlineError(f"{name} is damaged, or is not a zip file. Pack it again.") from None
    members = [member for member in archive.infolist() if not member.is_dir()]
    size = sum(member.file_size for member in members)
    if size > MOST_ZIP_BYTES:
        raise WearlineError(
            f"{name} unpacks to {size / 1e9:.3g} GB, and the limit is {MOST_ZIP_BYTES / 1e9:g} GB. "
            "Split it into several."
        )
    return [
        Source(str(PurePosixPath(m.filename.replace("\\", "/"))), partial(_member, archive, m))
        for m in members
    ]


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    _require_small(member.file_size)
    # Python unpacks the other methods without a bound, whatever size the zip declares.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise WearlineError("it is packed by an unusual method; zip it again with the default one")
    if member.flag_bits & 1:
        raise WearlineError("it is protected by a password")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError):
        raise WearlineError("it is damaged in the zip") from None
