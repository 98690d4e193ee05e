"""Importing files: all of them in one transaction, each as an import that can be undone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wearline.data.reader.options import Source
from wearline.data.reader.table import read_table
from wearline.data.reader.unpacking import load
from wearline.data.settings.plant import Asset, Kind
from wearline.data.store.records import Added
from wearline.data.store.transaction import Transaction
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.wording import count, listing, number
from wearline.services.editing import import_plant_file, require_own_plant
from wearline.services.importing.choices import Choices, Content
from wearline.services.importing.contents import Contents, guess_layout, read_contents
from wearline.services.importing.placing import place
from wearline.services.importing.placing.draft import Batch, Draft, Placement
from wearline.services.roles import Role
from wearline.services.view import View


@dataclass(frozen=True)
class Report:
    """`readings` and `events` count what is new; `repeated`, what the plant already had."""

    file: str
    content: Content
    kind: str | None
    assets: tuple[str, ...]
    new_assets: tuple[str, ...]
    readings: int
    events: int
    repeated: int
    conflicts: int
    notes: tuple[str, ...]

    @property
    def sentence(self) -> str:
        what = "event" if self.content == "events" else "reading"
        if not self.readings + self.events:
            known = count(self.repeated + self.conflicts, what)
            return f"{self.file}: nothing new. The plant already has {known} at these times."
        text = f"{self.file}: imported {count(self.readings + self.events, what)} "
        text += f"of {count(len(self.assets), 'asset')}."
        return text + (f" The plant already had {self.repeated:,} more." if self.repeated else "")


def import_files(
    view: View,
    sources: Sequence[Source],
    choices: Choices,
    progress: Progress = no_progress,
    feed: str | None = None,
) -> list[Report]:
    """With `feed`, the day's files make one import of that name, and set no limit anew."""
    view.user.require(Role.ENGINEER)
    require_own_plant(view)
    files = []
    for done, source in enumerate(sources, 1):
        table = read_table(source, choices.options)
        files.append(read_contents(view, table, guess_layout(view, table, choices), choices))
        del table
        progress(0.7 * done / len(sources))
    # A log finds its components only once the signals have created them.
    files.sort(key=lambda contents: contents.content == "events")
    reports = []
    with view.write() as transaction:
        draft = Draft(view.fresh())
        placed = [(contents, place(draft, contents, choices)) for contents in files]
        unused = set(choices.components).difference(*(p.components for _, p in placed))
        if unused and placed and not feed:
            raise WearlineError(f'No file has a column or component named "{min(unused)}".')
        for done, (contents, placement) in enumerate(placed, 1):
            try:
                reports.append(_store(transaction, contents, placement, choices, feed))
            except WearlineError as error:
                raise type(error)(f"{contents.file.name}: {error}") from None
            progress(0.7 + 0.3 * done / len(files))
    return reports


def import_plant_files(view: View, sources: Sequence[Source]) -> int:
    """Returns how many entries changed."""
    return sum(import_plant_file(view, *load(source)) for source in sources)


def _store(
    transaction: Transaction,
    contents: Contents,
    placed: Placement,
    choices: Choices,
    feed: str | None,
) -> Report:
    file = contents.file
    import_id = transaction.begin_import(feed or file.name, daily=feed is not None)
    notes = [*file.notes, *placed.notes]
    new_assets = tuple(name for name in placed.assets if name not in transaction.settings(Asset))
    for name, kind in placed.kinds.items():
        old = transaction.settings(Kind).get(name)
        if old and old.limit not in (None, kind.limit):
            if feed:
                kind = kind.changed(limit=old.limit)
            else:
                notes.append(f"The limit of {name} went from {old.limit:g} to {kind.limit:g}.")
        transaction.save(name, kind, reason=f"Importing {file.name}", import_id=import_id)
    for name, asset in placed.assets.items():
        transaction.save(name, asset, reason=f"Importing {file.name}", import_id=import_id)
    added = [
        transaction.add_readings(
            import_id,
            batch.asset,
            batch.signal,
            batch.series.times,
            batch.series.values,
            dated=file.scale.dated,
            unit=batch.unit,
            role=batch.role,
            labels=batch.labels,
            replace=choices.replace,
        )
        for batch in placed.batches
    ]
    events = sum(transaction.add_event(event, import_id) for event in placed.events)
    conflicts = sum(one.conflicts for one in added)
    if conflicts:
        notes.append(_conflict_note(contents, zip(placed.batches, added, strict=True), choices))
    if contents.content == "wear" and transaction.settings(Kind)[placed.kind or ""].limit is None:
        notes.append(f"{placed.kind} has no limit yet. A forecast needs one, or earlier failures.")
    if contents.content == "events" and new_assets:
        notes.append(f"New assets: {listing(new_assets, 8)}.")
    touched = [*(b.asset for b in placed.batches), *(event.asset for event in placed.events)]
    return Report(
        file=file.name,
        content=contents.content,
        kind=placed.kind,
        assets=tuple(dict.fromkeys(touched)),
        new_assets=new_assets,
        readings=sum(one.new for one in added) + conflicts * choices.replace,
        events=events,
        repeated=sum(one.repeated for one in added) + len(placed.events) - events,
        conflicts=conflicts,
        notes=tuple(notes),
    )


def _conflict_note(
    contents: Contents, results: Iterable[tuple[Batch, Added]], choices: Choices
) -> str:
    clashes = [(batch, added) for batch, added in results if added.example]
    batch, example = clashes[0][0], clashes[0][1].example
    assert example is not None
    where = f"{batch.asset}, {batch.signal}, {contents.file.scale.at(example.time, 0)}"
    if not batch.labels:
        where += f": stored {number(example.stored, 6)}, file {number(example.given, 6)}"
    total = count(sum(added.conflicts for _, added in clashes), "reading")
    outcome = (
        "The file's values replaced them." if choices.replace else "The stored values were kept."
    )
    return f"{total} differed from what was stored by more than rounding ({where}). {outcome}"
