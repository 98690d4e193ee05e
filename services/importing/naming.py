"""Guesses at names: a file's kind, and the component and role of a column."""

import re
from collections import Counter
from collections.abc import Iterable

from wearline.data.reader import vocabulary as v
from wearline.data.reader.events import event_type
from wearline.data.store.records import SignalRole

_COMPONENTS = {
    "Generator": "generator gen genr",
    "Gearbox": "gearbox gear gbx",
    "Hydraulics": "hydraulic hydraulics hyd hydr",
    "Transformer": "transformer trafo xfmr",
    "Converter": "converter conv inverter",
    "Drive": "drive vsd vfd",
    "Motor": "motor mot mtr",
    "Compressor": "compressor comp",
    "Pump": "pump",
    "Fan": "fan",
    "Engine": "engine",
    "Cooler": "cooler",
}
_OPERATING = v.word_set(
    "rpm speed power pwr load amb ambient outdoor outside wind flow throughput setting setpoint "
    "nac nacelle direction pitch humidity mw kw running"
)
_GENERAL = v.word_set("asset unit item sample specimen serial sn life run subject patient")
_VAGUE = v.word_set(
    "machine equipment device component anlage maschine enhet utstyr equipo equipement"
)
_FILLER = v.word_set("data export readings inspections inspection log final new copy of")


def key(name: str) -> str:
    """What two spellings of one name share: `101.0` and `101`, `m1` and `M1`."""
    return re.sub(r"(?<![\d.])(\d+)[.,]0+$", r"\1", name.casefold())


def is_bare(name: str) -> bool:
    """Whether any other file might use the same name for something else."""
    return len(name) == 1 or not any(map(str.isalpha, name))


def file_subject(file_name: str) -> str:
    """`pump_inspections_2024.csv` is about `Pump`."""
    stem = re.sub(r"(\.[A-Za-z]\w{1,6}){1,2}$", "", file_name)
    words = [w for w in re.split(r"[\W_]+", stem) if w and not w.isdigit()]
    return _sentence_case(" ".join(w for w in words if w.casefold() not in _FILLER))


def shared_words(assets: Iterable[str]) -> str:
    """`Pump 1` and `Pump 2` give `pump`."""
    first, *others = (v.words(asset) for asset in assets)
    return " ".join(word for word in first if all(word in other for other in others))


def kind_name(file_name: str, clues: Iterable[str]) -> str:
    """After a clue that is telling, as the header `Motor ID` is, or else after the file."""
    words = [w for clue in clues for w in v.words(clue) if w in v.ASSET - _GENERAL]
    telling = [w for w in words if w not in _VAGUE]
    vague = words[-1].capitalize() if words else "Asset"
    return telling[-1].capitalize() if telling else file_subject(file_name)[:80] or vague


def logged_type(file_name: str, time_column: str) -> str:
    """What a log's rows are where they do not say: `overhauls.csv` holds no failures."""
    types = {event_type(file_name), event_type(time_column)}
    return "renewal" if "renewal" in types and "failure" not in types else "failure"


def role_of(signal: str) -> SignalRole:
    return SignalRole.OPERATING if v.says(signal, _OPERATING) else SignalRole.HEALTH


def column_components(signals: list[str]) -> dict[str, str]:
    """Operating conditions stay with the asset, as does everything where no parts show."""
    health = [signal for signal in signals if role_of(signal) is SignalRole.HEALTH]
    prefixes = Counter(_prefix(signal) for signal in health)
    found = {
        signal: _known_component(signal) or (_prefix(signal) * (prefixes[_prefix(signal)] > 1))
        for signal in health
    }
    if len(set(found.values()) - {""}) < 2:
        found = {}
    return {signal: found.get(signal, "") for signal in signals}


def logged_component(name: str, existing: Iterable[str]) -> str:
    """The plant's own component that the log's name stands for, or else a tidy new name."""
    words, known = v.words(name), _known_component(name)
    if not words:
        return name
    # The longest first, so that `Generator bearing` wins over `Generator` where both exist.
    for component in sorted(existing, key=len, reverse=True):
        own = v.words(component)
        if own and own == words[: len(own)]:
            return component
    for component in existing:
        if known and _known_component(component) == known:
            return component
    return known or _sentence_case(name.replace("_", " "))


def _known_component(header: str) -> str:
    for word in v.words(header):
        for component, spellings in _COMPONENTS.items():
            if any(word == s or (len(s) > 4 and word.endswith(s)) for s in spellings.split()):
                number = re.search(rf"{word}[ _]?(\d\d?|(?-i:[A-D]))(?![^\W_])", header, re.I)
                return f"{component} {number[1]}" if number else component
    return ""


def _prefix(header: str) -> str:
    first, *rest = re.split(r"[_. ]+", header)
    usable = len(rest) > 1 and first.isalpha() and len(first) > 2 and not v.says(first, v.QUANTITY)
    return first.capitalize() if usable else ""


def _sentence_case(text: str) -> str:
    return text.capitalize() if text.isupper() and len(text) > 4 else text[:1].upper() + text[1:]
