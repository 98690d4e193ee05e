"""Which kind a file belongs to, and which of its assets the plant already has."""

from collections import Counter

import numpy as np

from wearline.data.reader import vocabulary as v
from wearline.data.reader.readings import ReadingsFile
from wearline.data.settings.plant import Asset
from wearline.models.errors import WearlineError
from wearline.models.wording import listing
from wearline.services.importing import naming
from wearline.services.importing.placing.draft import Draft, same_scale


def kind_for(draft: Draft, file: ReadingsFile, signal: str, wears: bool = True) -> str:
    """The kind that the file adds to, or else a name that no kind has."""
    default = naming.kind_name(file.name, [*file.columns.assets, naming.shared_words(file.series)])
    if not (file.columns.assets or file.columns.wide):
        # With a file an asset, `Pump 1.csv` and `Pump 2.csv` must come out as one kind.
        default = naming.kind_name(signal if wears else "Machine", file.series)
    fitting = [
        name
        for name, kind in draft.kinds.items()
        if kind.signal in (signal, None)
        and (same_scale(kind.scale, file.scale) or not (kind.time_unit or draft.is_timed(name)))
    ]
    votes: Counter[str] = Counter()
    for asset in file.series:
        owner = draft.assets[found].kind if (found := draft.find(asset)) else None
        for kind in {owner, *(k for k in fitting if draft.find(f"{k} {asset}"))} & {*fitting}:
            assert kind is not None
            if not naming.is_bare(asset) or _continues(draft, file, asset, signal, kind, default):
                votes[kind] += 1
    if votes and (default in votes or 2 * max(votes.values()) >= min(len(file.series), 10)):
        return default if default in votes else votes.most_common(1)[0][0]
    for name in (default, f"{default} {signal}", *(f"{default} {n}" for n in range(2, 999))):
        taken = next((k for k in draft.kinds if k.casefold() == name.casefold()), None)
        if taken is None or taken in fitting:
            break
    return name


def _continues(
    draft: Draft, file: ReadingsFile, asset: str, signal: str, kind: str, default: str
) -> bool:
    """Whether this file's asset `1` is the kind's asset `1`, which the name cannot tell."""
    if kind == default:
        return True
    if draft.kinds[kind].signal != signal or v.says_only(signal, v.VALUE) or signal.isdigit():
        return False
    given = file.series[asset].get(signal)
    stored = draft.view.readings(member(draft, asset, kind) or "", signal, with_excluded=True)
    if given is None or not len(stored):
        return False
    _, here, there = np.intersect1d(given.times, stored.times, True, return_indices=True)
    if here.size and signal not in file.labels:
        return bool(np.isclose(given.values[here], stored.values[there], 1e-3).mean() > 0.8)
    return given.times[0] >= stored.times[-1]


def member(draft: Draft, asset: str, kind: str) -> str | None:
    found = (draft.find(name) for name in (asset, f"{kind} {asset}"))
    return next((name for name in found if name and draft.assets[name].kind == kind), None)


def members(draft: Draft, assets: list[str], kind: str) -> dict[str, str]:
    """Where one name is another kind's, all new ones get their kind in front."""

    def is_free(asset: str) -> bool:
        found = draft.find(asset)
        if found is None:
            return True
        used = naming.is_bare(asset) and draft.has_signals(found)
        return draft.assets[found].kind is None and not used

    targets = {asset: member(draft, asset, kind) for asset in assets}
    new = [asset for asset in assets if targets[asset] is None]
    if taken := [asset for asset in new if not is_free(asset)]:
        draft.placed.notes.append(
            f"The plant already has {listing(taken, 3)} of another kind, so these assets are "
            f'named like "{kind} {taken[0]}".'
        )
    for asset in new:
        name = f"{kind} {asset}" if taken else asset
        if not is_free(name):
            raise WearlineError(f'"{name}" is an asset of another kind. Choose another kind.')
        name = draft.find(name) or name
        plain = naming.key(asset)
        label = f"{kind} {plain}" if naming.is_bare(asset) and plain != asset.casefold() else None
        known = draft.assets.get(name)
        draft.set_asset(name, known.changed(kind=kind) if known else Asset(kind=kind, label=label))
        targets[asset] = name
    return {asset: target or asset for asset, target in targets.items()}
