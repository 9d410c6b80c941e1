"""The convention of a column of directions, from its name, its attributes or the notes of its table.

A record keeps where the waves come from, in degrees clockwise from north.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, words
from waverisk.records.glossary import in_english
from waverisk.records.name_patterns import NO_WAVE_DIRECTION
from waverisk.records.reader_interface import Rows, Singles

MAX_NOTES = 200
SHORT_CLAUSE = 6  # words; a longer one must itself speak of waves or directions
BEARINGS = {"north": 0, "east": 90, "south": 180, "west": 270}

_NO_POINT = r"(?! (the )?(true |magnetic |grid |geographic |positive )?(north|east|south|west|[newsx]|\d+)\b)"
_MOVING = r"(go|goes|going|travel\w*|propagat\w*|mov(e|es|ing)|heading)"
_COMING = r"(com(e|es|ing)|arriv\w+|approach\w*)"
_TIDY = r"( deg\w*)?$"
_NAMES = "oceanographic|oceanographical|meteorological|nautical|cartesian|mathematical|trigonometric"
_SAYS = {
    "to": rf"\b{_MOVING} (to|towards?)($| (conv|dir|deg|in\b|cw|ccw|\w*clock|true|rel|meas|(the )?north))"
    rf"|\b(to|towards?) (which|where|dir)|dir\w* (to|towards?){_TIDY}"
    rf"|\btowards?{_TIDY}|^to$|\b(propagation|travel) dir|dir\w* (of|de|di) (wave )?(propaga|travel)"
    r"|^propagation$|dir\w* propagation|in which (the )?waves (are )?(travel|propagat|mov|go)"
    r"|(^|direction (that |the )*waves (are )?)(travel\w*|propagat\w+|going)$"
    r"|(^|\b0 |zero )(is |means )?towards? (the |true )?north"
    r"|ausbreitungsrichtung|\bhacia\b|^vers$",
    "from": rf"\b({_COMING}|{_MOVING}) from\b|\bfrom (which|where|dir)|dir\w* from\b{_NO_POINT}|^from$"
    r"|\bproced(encia)?\b|provenance|provenienza|herkunft",
    "oceanographic": r"\boceanogra(ph|f)i\w+|^ocean(o| convention)?$",
    "nautical": r"\bnauti\w+|\bmeteorologi\w+|^(naut|met|meteo)( convention)?$",
    "cartesian": r"\b[ck]artesi\w+|\bmath(ematical)?\b|trigonometri|^cart$",
    "anticlockwise": r"\b(ccw|acw|(counter|anti) ?clock ?wise|anti ?horai?r\w+)\b|gegen den uhrzeiger"
    r"|(^|\be |\beast |and )90 (deg\w* )?(is )?n(orth)?$",
    "clockwise": r"\bcw\b|(?<!counter )(?<!anti )\bclock ?wise",
    "local": r"\b(shore|beach|coast)(line)? normal|(relative to|(deg\w*|wise|angle) from) (the )?"
    r"(shore|beach|coast|normal|bow|ship|vessel|structure|breakwater)(line)?\b",
}
_SAYS |= {
    point: r"(wise|cw|(?<!\d )\bdeg\w*|measured|relative|respect) (from|to|of) (the )?(true |due |positive )?"
    rf"({point}|{point[0]}{'|x' * (point == 'east')})\b"
    rf"|(^|where |with |deg |degrees )(0|zero) (deg\w* )?(is |at )?({point}|{point[0]})\b"
    for point in BEARINGS
}
_PATTERNS = {fact: re.compile(pattern) for fact, pattern in _SAYS.items()}
# In running text these words are also in the names of institutes and data sets.
_NAMED_CONVENTION = re.compile(
    rf"\b({_NAMES}) (conv|sense|deg|dir|angle|notation|wave dir)|^({_NAMES})$"
    rf"|\b(convention|dir\w*|degrees?)( (is|are|in|the|given|use|uses|follows?))* ({_NAMES})\b"
)
_DENIAL = re.compile(r" ?\b(not|rather than|instead of|opposite|unlike|add|subtract)\b.*")
_BARE_NAME = re.compile(rf"\b({_NAMES}|(ocean|met)$)\b")
_DIRECTION = re.compile(r"dir(ections?)?\b|convention")
_CLAUSES = re.compile(r"[;,()\[\]\t]|\. |: |(?:(?<=from)|(?<=to)|(?<=towards)) and | while | whereas | but ")


@dataclass(frozen=True)
class Convention:
    zero: str = "north"
    is_anticlockwise: bool = False
    is_towards: bool = False
    doubt: str | None = None
    """Continues "The file …"."""

    @property
    def is_usual(self) -> bool:
        return self.zero == "north" and not self.is_anticlockwise and not self.is_towards

    def __str__(self) -> str:
        sense = "the direction of travel" if self.is_towards else "where the waves come from"
        return f"{sense}, {'anti' * self.is_anticlockwise}clockwise from {self.zero}"

    def to_usual(self, degrees: Singles) -> Singles:
        turned = (
            BEARINGS[self.zero] + 180 * self.is_towards + (-degrees if self.is_anticlockwise else degrees)
        )
        return (turned % 360).astype(np.float32)


def convert_directions(
    rows: Rows, column: Column, columns: Sequence[Column], notes: Sequence[str]
) -> str | None:
    """Turn the table's directions to the usual convention, and return the note for their column."""
    convention = find_convention(column, columns, notes)
    if convention.doubt:
        message = (
            f"The file {convention.doubt}, so {column.label} was read as {convention}. If that is wrong, put "
            "the convention in its header alone, such as 'dir (going to, clockwise from north)'."
        )
        rows.warnings.append(Caution("direction_convention_assumed", message))
    if convention.is_usual:
        return None
    values = rows.others["direction"]
    known = values[~np.isnan(values)]
    # Once turned, radians and numbers of compass points would pass the screen as degrees.
    signed = np.where(known > 180, known - 360, known)
    if ((signed >= -3.2) & (signed <= 6.3)).all() and np.unique(known).size >= 10:
        values = np.degrees(np.where(values > 180, values - 360, values))
        message = f"All of {column.label} lies between −π and 2π, so it was taken as radians."
        rows.warnings.append(Caution("directions_not_in_degrees", message))
    elif (known <= 36).all() and not (known % 1).any() and known.size >= 20 and np.unique(known).size > 3:
        return None
    rows.others["direction"] = convention.to_usual(values)
    return f"Given as {convention}, and turned to {Convention()}."


def find_convention(column: Column, columns: Sequence[Column], notes: Sequence[str]) -> Convention:
    """What the column says of itself outranks the notes, and plain words outrank the name of a convention."""
    own = _facts(_CLAUSES.split(f"{column.name};{column.unit};{column.meaning}"))
    own |= _facts(_about_waves(column.comment, column, columns))
    subject = re.compile(rf"{_DIRECTION.pattern}|\b{re.escape(column.bare or 'dir')}\b")
    noted = _facts(
        clause
        for note in notes[:MAX_NOTES]
        if subject.search(in_english(words(note)))
        for clause in _about_waves(note, column, columns)
    )
    senses, names = {"to", "from"}, {"oceanographic", "nautical", "cartesian"}
    if own & names or own & BEARINGS.keys():
        noted &= set() if own & names else senses | {"oceanographic"}
    if own & senses:
        noted -= senses
    facts = own | noted
    zeros = [point for point in BEARINGS if point in facts]
    is_cartesian = "cartesian" in facts or (zeros == ["east"] and "anticlockwise" in facts)
    if "local" in facts:
        return Convention(doubt="measures directions from a shore or a structure")
    if (
        facts >= senses
        or len(zeros) > 1
        or facts >= {"clockwise", "anticlockwise"}
        or (len(facts & names) > 1 and (is_cartesian or not facts & senses))
        or (is_cartesian and bool(facts & {"north", "south", "west", "clockwise", "nautical"}))
        or ("from" in own and "cartesian" in noted)
    ):
        return Convention(doubt="states conventions of direction that contradict each other")
    is_towards = "to" in facts or ("from" not in facts and (is_cartesian or "oceanographic" in facts))
    if is_cartesian:
        return Convention("east", is_anticlockwise=True, is_towards=is_towards)
    zero, is_anticlockwise = next(iter(zeros), "north"), "anticlockwise" in facts
    is_whole = zeros and facts & {"clockwise", "anticlockwise"} and facts & (senses | names)
    if (is_anticlockwise or zero != "north") and not is_whole:
        doubt = "states only a part of an unusual convention of direction"
        return Convention(zero, is_anticlockwise, is_towards, doubt)
    return Convention(zero, is_anticlockwise, is_towards)


def _facts(clauses: Iterable[str]) -> set[str]:
    said = [text for clause in clauses if (text := in_english(words(clause)))]
    return {fact for fact, pattern in _PATTERNS.items() if any(map(pattern.search, said))}


def _about_waves(note: str, column: Column, columns: Sequence[Column]) -> Iterator[str]:
    """Its clauses, but for those about the wind, the current or another column, and for denials."""
    is_ours, names = True, {other.bare for other in columns if other.bare}
    for clause in _CLAUSES.split(note[:1000]):
        said = in_english(words(clause))
        if said != column.bare and said in names:
            is_ours = False
        elif said == column.bare or re.search(r"\bwaves?\b", said):
            is_ours = True
        elif NO_WAVE_DIRECTION.search(said) or re.search(r"\bwinds?\b", said):
            is_ours = False
        is_about = said.count(" ") < SHORT_CLAUSE or "wave" in said or _DIRECTION.search(said)
        if is_ours and is_about:
            said = _DENIAL.sub("", said)
            yield said if _NAMED_CONVENTION.search(said) else _BARE_NAME.sub("", said)
