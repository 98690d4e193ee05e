"""What the words in a header say about its column."""

import re
import unicodedata


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


ASSET = word_set(
    "asset unit machine equipment specimen sample item device component serial sn motor pump "
    "turbine wtg engine battery cell bearing train compressor generator transformer gearbox fan "
    "valve filter pipe tool vehicle subject patient life run anlage maschine enhet utstyr equipo "
    "equipement pumpe laser gear rotor blower boiler crusher mill conveyor truck wheel tire tyre "
    "brake cable breaker tank vessel exchanger bridge robot spindle membrane"
)
IDENTIFIER = word_set("id no nr num number nummer name tag code")
SIGNAL = word_set(
    "signal tag tagname parameter variable measurement metric sensor channel quantity"
)
UNIT = word_set("unit units uom einheit")
VALUE = word_set("value val reading measurement result wert messwert verdi valeur valor")
GRADE = word_set("state grade grading condition rating zustand tilstand")
DATE = word_set(
    "date datetime timestamp datum dato fecha day when epoch unix utc zeitstempel ts inspected"
)
TIME = word_set("time t zeit tid temps tiempo uhrzeit")
OTHER_DATE = word_set(
    "commissioned commissioning installed install installation built created modified updated "
    "exported entered next due end ended until finish finished to restored closed"
)
END = word_set("end ended until finish finished to restored")
REMARK = word_set(
    "remark remarks comment comments note notes description text details cause bemerkung "
    "kommentar message"
)
BYSTANDER = REMARK | word_set("inspector operator technician by user quality status flag source")
ANSWER = word_set("rul remaining ttf label target failed censored limit threshold")
"""Columns that hold the answer or a setting, which no forecast may take for a reading."""
ROW_NUMBER = word_set("index unnamed row line")
RECORD = word_set("sample order report record ticket notification inspection test lab wo")
"""What a number can identify, other than an asset."""
WEAR = word_set(
    "wear degradation damage crack thickness clearance capacity corrosion erosion discharge "
    "verschleiss usure slitasje desgaste"
)
EXPENSE = word_set(
    "cost costs price downtime duration hours days minutes order priority severity code loss lost"
)
"""The figures that a log of events may carry."""
COMPONENT = word_set("component comp subsystem part assembly system komponente")
EVENT_TYPE = word_set("type event kind category action")
POSITION = word_set("phase bearing stage sensor channel ch temp zone cylinder winding axis setting")
QUANTITY = POSITION | word_set(
    "temperature thermocouple vib vibration pressure press oil current voltage flow level speed "
    "power load value signal feature reading point probe gauge accel acc rms col column"
)
TOTAL = word_set("total totals sum subtotal average avg mean min max count summe gesamt")

_AGE_UNITS = {
    word: unit
    for unit, spellings in {
        "seconds": "seconds second secs sec s",
        "minutes": "minutes minute mins min",
        "hours": "hours hour hrs hr h stunden betriebsstunden timer heures horas smu",
        "days": "days day d tage",
        "weeks": "weeks week",
        "months": "months month",
        "years": "years year yrs yr jahre jahr",
        "cycles": "cycles cycle zyklen",
        "kilocycles": "kilocycles kcycles",
        "megacycles": "megacycles mcycles",
        "starts": "starts",
        "revolutions": "revolutions revs",
        "km": "km kilometres kilometers odometer",
        "miles": "miles mileage",
    }.items()
    for word in spellings.split()
}
_AGE_QUALIFIERS = word_set(
    "age operating operation running run service elapsed in of since new total cumulative "
    "number no count n index inspection test engine op meter counter"
)
_UNITS = word_set(
    "% °c °f degc k mm µm μm um nm cm m in inch inches mil mils mm/s in/s m/s m/s2 m/s² g kg mg "
    "pa kpa mpa bar mbar psi v mv kv a ma ah mah w kw mw kwh hz khz rpm nc pc ppm db ohm mohm ω "
    "n kn l/min m3/h $ € £ volts amps mpy"
)
_NARROW_BRACKETS = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
_STEPS = word_set("step period cut pass shot shots operations")
_COMPOUND = re.compile(rf"\b({'|'.join(sorted(ASSET))})(id|nr|no|num|number|nummer|name)\b")


def words(header: str) -> list[str]:
    """`Gen_BearTemp (°C)` gives gen, bear, temp and c."""
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header)
    if not plain.isascii():
        letters = unicodedata.normalize("NFKD", plain)
        plain = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", _COMPOUND.sub(r"\1 \2", plain.casefold()))


def says(header: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(header))


def says_only(header: str, vocabulary: frozenset[str]) -> bool:
    found = words(name_and_unit(header)[0])
    return bool(found) and vocabulary.issuperset(found)


def is_unit(text: str) -> bool:
    return text.lower().replace("deg ", "deg") in _UNITS or text.lower() in _AGE_UNITS


def name_and_unit(header: str) -> tuple[str, str]:
    """`Qm [nC]` gives Qm and nC. A header such as `capacity_Ah` stays whole, and gives Ah."""
    narrow = header.translate(_NARROW_BRACKETS)
    found = re.fullmatch(r"(.*\S) ?(?:\[([^][]{1,20})\]|\(([^()]{1,20})\))", narrow)
    if found and (found[2] or is_unit(found[3])):
        return found[1], found[2] or found[3]
    last = re.split(r"[_ ]", header)[-1]
    # A lone letter is more often a phase or a position than a unit.
    return header, last if last.lower() in _UNITS and (len(last) > 1 or last == "%") else ""


def age_unit(header: str) -> str | None:
    return next((_AGE_UNITS[w] for w in reversed(words(header)) if w in _AGE_UNITS), None)


def age_rank(header: str) -> int:
    """How surely the header names a plain age: 2 for `hours` or `Time`, 1 for `age`, else 0."""
    found = set(words(header))
    if not found or found & ANSWER or not found <= {*_AGE_UNITS, *TIME, *DATE, *_AGE_QUALIFIERS}:
        return 0
    if found & (TIME | DATE) or any(
        len(word) > 1 and word != "min" for word in found & {*_AGE_UNITS}
    ):
        return 2
    return 1 if "age" in found or found == {"h"} else 0


def hints_at_age(header: str) -> bool:
    """`Exposure time` and `Oil hours` may be the age, though `Closing time` may be the wear."""
    found = set(words(header))
    units = {word for word in found & {*_AGE_UNITS} if len(word) > 3}
    return not found & ANSWER and bool(units or found & (TIME - {"t"} | {"age"} | _STEPS))
