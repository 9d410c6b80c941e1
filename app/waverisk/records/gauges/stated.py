"""The unit, datum, zone and site that the head of a gauge file states."""

import re
from collections.abc import Sequence

from waverisk.records.column_names import Column, units_in, words
from waverisk.records.formats.uploads import printable
from waverisk.records.gauges.producers import Fact, Producer, search
from waverisk.records.gauges.rows import Stated
from waverisk.records.reader_interface import Units
from waverisk.records.time.zones import Zone, stated_zone

MAX_CHARACTERS = 1200  # of a line; it bounds the time that the patterns take

_DATUM = re.compile(
    r"\b(MLLW|MLW|MHHW|MHW|MTL|MSL|STND|NAVD ?(?:88)?|NGVD ?(?:29)?|IGLD|LAT(?! *[:=\d-])|ACD|OD Malin"
    r"|AOD|OD[NM]?|NAP|NHN|PNP|AHD|TAW|CD|ZH|RH ?2000|NN ?2000|DVR ?90|N2000"
    r"|(?i:(?:chart|ordnance) datum|(?<=tide )[oc]d))\b"
)
_METRES_ABOVE = re.compile(r"(?<![A-Za-z])m(A?OD|A?CD|AHD|NAP|TAW|LAT|MSL)\b")
_LABELS: dict[Fact, str] = {
    "units": r"(?:(?:water |sea )?level |data )?unit[seé]?|eenheid|einheit|enhet|unidad(?:es)?",
    "datum": r"(?:vertical |sea level |reference )?datum(?: information| name)?|reference level",
    "zone": r"time ?zone",
    "site": r"site(?: name)?|station(?: name)?",
    "latitude": r"lat(?:itude)?(?: decimal degrees)?|geospatial lat min",
    "missing": r"(?:null|missing|fill|no ?data)(?: data)? values?",
}
IN_A_SENTENCE = (
    r"\b(?:levels?|heights?|elevations?|data|values)(?: (?:are|is|given|all))* in ([^\W\d_]+)\b(.*)"
)


def datum_in(text: str) -> str | None:
    return found[0] if (found := _DATUM.search(text.replace("_", " "))) else None


def is_same_datum(given: str, stated: str) -> bool:
    """`CD` is `Admiralty Chart Datum`, and `ODN` is `OD`."""

    def holds(whole: str, part: str) -> bool:
        initials = "".join(word[0] for word in words(whole).split())
        return part.lower() in whole.lower() or (len(part) > 1 and part.lower() in initials)

    return holds(stated, given) or holds(given, stated)


def sole_unit(units: set[Units]) -> Units | None:
    return next(iter(units)) if len(units) == 1 else None


def read_stated(
    producer: Producer, head: Sequence[str], header: str, level: Column, time_texts: Sequence[str]
) -> Stated:
    """`head` is every line above the rows. `time_texts` are the names and units of the time's columns."""
    text = "\n".join(line[:MAX_CHARACTERS] for line in head)
    notes = [line[:MAX_CHARACTERS] for line in head if line != header]

    def fact(name: Fact) -> str:
        if name in producer.facts:
            found = search(producer.facts[name], text)
        else:
            label = _LABELS[name].replace(" ", "[ _]")
            pattern = re.compile(rf"[#%/!\s\"]*+(?:{label})[\s:=,;\"]++(.*)", re.IGNORECASE)
            found = next((m for line in notes if (m := pattern.match(line)) and re.search(r"\w", m[1])), None)
        value = printable(found[1].strip(' \t,;"'), 100) if found else ""
        return "" if re.match(r"(?i)unknown|unspecified|not |none$|n/?a$", value) else value

    sentence = search(IN_A_SENTENCE, "\n".join(notes))
    sentence_units = units_in(sentence[1]) if sentence else set()
    name, unit, own = (_METRES_ABOVE.sub(r"m \1", text) for text in (level.name, level.unit, fact("units")))
    units = Column(0, name, unit).units or units_in(own) or sentence_units
    # Further cells of the line are no part of the datum's name.
    first_cell = re.split(r"[;\t]|,(?!\d)", fact("datum"))[0].strip(' "')
    datum = (first_cell if datum_in(first_cell) else fact("datum")) or datum_in(
        f"{name} {unit} {level.meaning} {own}"
    )
    if not datum and sentence and sentence_units:
        datum = datum_in(sentence[2])
    latitude, missing = _number(fact("latitude")), _number(fact("missing"))
    if latitude is not None and re.search(r"\d\W*S\b", fact("latitude")):
        latitude = -abs(latitude)
    return Stated(
        units=None if level.scaled_unit and units else sole_unit(units) or producer.units,
        datum=datum or producer.datum,
        zone=zone_of(producer, [*time_texts, f"time zone {fact('zone')}", *notes]),
        site=fact("site") or None,
        latitude=latitude if latitude is not None and abs(latitude) <= 90 else None,
        missing=(*producer.missing, *([] if missing is None else [missing])),
        is_predicted=bool(producer.predicted and search(producer.predicted, text)),
    )


def zone_of(producer: Producer, texts: Sequence[str]) -> Zone | None:
    if zone := stated_zone(texts):
        return Zone(zone.name, producer.zones.get(zone.name.upper(), zone.hours))
    return None if producer.utc_offset_hours is None else Zone(producer.name, producer.utc_offset_hours)


def _number(text: str) -> float | None:
    return float(found[0].replace(",", ".")) if (found := re.match(r"[-+]?\d+([.,]\d+)?", text)) else None
