"""The time zone that a column's name, a line of text or an attribute states."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

MAX_OFFSET_HOURS = 14
MAX_CHARACTERS = 300
ABBREVIATIONS = {
    "z": 0, "ut": 0, "utc": 0, "gmt": 0, "tu": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "met": 1,
    "mest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "sast": 2, "msk": 3, "wib": 7, "wita": 8, "awst": 8,
    "hkt": 8, "sgt": 8, "jst": 9, "kst": 9, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12,
    "nzdt": 13, "brt": -3, "nst": -3.5, "ndt": -2.5, "adt": -3, "est": -5, "edt": -4, "cdt": -5, "mst": -7,
    "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
}  # fmt: skip
# Each of these names several zones, or none in particular.
AMBIGUOUS = ("cst", "ist", "bst", "ast", "gst", "lst", "ldt", "lt")
_IN_WORDS = {
    r"(?:coordinated )?universal (?:coordinated )?time|greenwich mean time|zulu|temps universel": "UTC",
    r"australian eastern standard time|eastern standard time \(?australia": "AEST",
    r"australian eastern daylight time": "AEDT",
    r"australian central standard time": "ACST",
    r"australian western standard time": "AWST",
    r"new zealand standard time": "NZST",
    r"japan(?:ese)? standard time": "JST",
    r"korean? standard time": "KST",
    r"central european (?:standard )?time": "CET",
    r"(?:beijing|china standard) time|北京时间": "UTC+8",
    **{
        f"{region} {season} time": f"{region[0]}{season[0]}T".upper()
        for region in ("atlantic", "eastern", "central", "mountain", "pacific", "hawaii")
        for season in ("standard", "daylight")
    },
}
_PHRASES = re.compile("|".join(f"({phrase})" for phrase in _IN_WORDS), re.IGNORECASE)
_AUSTRALIAN = re.compile(r"(?i)australia|queensland|\bnsw\b|new south wales|\bmhl\b|manly hydraulics")
_TIME = (
    r"(?:(?<![a-z])(?:zones?|tz|hours?|hh|hr|mm|ss|t|ts|uur|uhr|heures?|horas?|huso|ora|fecha)(?![a-z])"
    r"|time(?:zone)?|date|stamp|clock|tijd(?:zone)?|zeit(?:zone)?|datum|tid(?!e|al)|시간|일시|時|时)"
)
_LABEL = r"(?:time[ _]?zone|(?:utc|gmt|time)[ _]offset)(?:[ _]hours)?[\s:=,;\"]*"
_OFFSET = r"(?P<sign>[-+]) ?(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d)|(?P<fraction>[.,]\d+))?(?![\d/])"
_NO_AMOUNT = r"(?! ?(?:m|mins?|minutes?|hourly)\b)"  # as in "Times in UTC - 10 min means"
_ZONE = re.compile(
    r"(?<![a-z])(?:"
    r"(?P<place>(?:africa|america|asia|atlantic|australia|etc|europe|indian|pacific|us)/[a-z_/]+(?:[-+]\d\d?)?)"
    rf"|(?:utc?|gmt|tu|(?:^|(?<=[(\[])|{_LABEL})(?=[-+]\d)) ?{_OFFSET}"
    rf"{_NO_AMOUNT}"
    rf"|{_LABEL}(?P<ahead>\d\d?(?:\.\d+)?)(?=[\s,;\"]*$| ?h)"
    r"|(?P<count>\d\d?(?:\.\d+)?) ?(?:h|hrs?|hours?) (?P<side>ahead of|behind) (?:utc|gmt)"
    rf"|(?P<name>{'|'.join([*ABBREVIATIONS, *AMBIGUOUS])}|lo[ck]a+le?)(?![a-z])"
    r")",
    re.IGNORECASE | re.ASCII,
)
# The zone of the moment at which a file was written need not be that of its rows.
_OF_THE_FILE = re.compile(
    r"(?i)creat|generat|download|export|retriev|extract|print|updat|modif|issued|access"
)
_UNKNOWN = re.compile(
    r"(?i:time[ _]?zone)\W*[:=,;\t]\W*(?!None|Unknown)([A-Z][A-Za-z]{2,})|(?i:time|date) ?\(([A-Z]{2,3}T)\)"
)
_ALSO_WORDS = ("z", "tu", "ut", "met", "mest", "west", "wet", "est", "ist", "lt", "ast", "gst", "lst")


@dataclass(frozen=True)
class Zone:
    name: str
    """As the file writes it."""
    hours: float | None
    """Ahead of UTC. None if the name leaves that open, as CST, local time and zones with summer time do."""


def stated_offset_hours(texts: Iterable[str]) -> float | None:
    """The hours ahead of UTC by `stated_zone`; None if no zone is named, or an ambiguous one."""
    zone = stated_zone(texts)
    return zone.hours if zone else None


def stated_zone(texts: Iterable[str]) -> Zone | None:
    """The zone of the first text that names one. Give the time column's name and unit first, then notes.

    A later text may settle an ambiguous name, but a mention of plain UTC does not settle local time.
    """
    lines = [text[:MAX_CHARACTERS] for text in texts]
    zones = [zone for line in lines if (zone := zone_in(line))]
    if not zones:
        return next((Zone(m[1] or m[2], None) for line in lines if (m := _UNKNOWN.search(line))), None)
    zone = zones[0] if zones[0].hours is not None else next((z for z in zones if z.hours), zones[0])
    is_australian = zone.name.upper() in ("EST", "EDT") and any(map(_AUSTRALIAN.search, lines))
    return Zone(zone.name, ABBREVIATIONS[f"a{zone.name.lower()}"]) if is_australian else zone


@lru_cache(1024)
def zone_in(text: str) -> Zone | None:
    """The zone of one text, if its name is known."""
    if _OF_THE_FILE.search(text) and not re.search(r"(?i)time ?zone", text):
        text = " ; ".join(c for c in re.split(r"[;.,] ", text) if not re.search(r"\d:\d\d|\d{4}", c))
    text = re.sub("[\u2212\u2013]", "-", text.strip(" \t\r\"'#%!").replace("\uff08", "("))
    text = re.sub(r"(?<=[a-z])(?=UTC|GMT|Utc|Gmt|Local|[AN][EWCZ]ST)|(?i:\bnot (in )?(utc|gmt))", " ", text)
    text = re.sub(r"(?<=offset)[ _]seconds\W+?(-?\d{1,5})\b", lambda m: f": {int(m[1]) / 3600:+g}", text)
    text = re.sub(r"(?i)(?<=utc|gmt)_(?:(plus)|minus)_", lambda m: "+" if m[1] else "-", text)
    text = _PHRASES.sub(lambda match: f"time {list(_IN_WORDS.values())[(match.lastindex or 1) - 1]}", text)
    found = [match for match in _ZONE.finditer(text) if _is_of_time(match)]
    zones = [zone for match in found if (zone := _zone_of(match))]
    known = [zone for zone in zones if zone.hours is not None]
    offsets = sorted({zone.hours for zone in known if zone.hours is not None})
    has_summer_time = re.search(r"(?i)(?<!no )(?<!not )(?<!without )\b(daylight|dst|summer time)", text)
    is_pair = re.search(r"(?i)[a-z\d] ?(/|\bor\b) ?[a-z]{1,2}[sd]t\b", text) and len(zones) > 1
    if zones and (is_pair or (has_summer_time and any(offsets) and "not" not in text.lower())):
        return Zone("/".join(dict.fromkeys(zone.name for zone in zones)), None)
    if len(known) > 1 and known[0].hours and known[0].name.isalpha() and not known[1].name.isalpha():
        return known[1]  # as in "EST (UTC+10)"
    return next(iter(known or zones), None)


def _is_of_time(match: re.Match[str]) -> bool:
    """MET is also an institute and WEST a direction, and a line may merely give a local name."""
    before, after, name = match.string[: match.start()], match.string[match.end() :], match["name"]
    if re.search(r"\d{4}.*\d:\d\d\W*$", before) and "since" not in before:
        return False  # of one moment, such as a deployment
    if not name:
        is_bare = match["sign"] and match[0][0] in "+-"
        return not is_bare or bool(re.fullmatch(r"[-+]\d\d?:\d\d|[-+]\d{4}", match[0]) and after[:1] in ")]")
    if not re.search(r"\w", before + after):
        return True
    follows = re.search(rf"(?i){_TIME}s?(?:[\W_]+(?:is|are|in|en|im|of|given|all|the))*[\W_]*$", before)
    precedes = re.match(r"(?i)[\W_]*(standard )?(time|date|tijd|zeit)", after)
    if name.lower().startswith("lo"):
        return bool(precedes or (follows and "datum" not in follows[0].lower()))
    if name.lower() in _ALSO_WORDS:
        stands_apart = before.endswith(("(", "[")) and after.startswith((")", "]"))
        is_last = not re.match(r"[ _]?[A-Za-z]", after)
        return bool(
            (follows and is_last) or (name.isupper() and stands_apart and re.search(_TIME, before.lower()))
        )
    return bool(re.search(_TIME, f"{before} {after}".lower()))


def _zone_of(match: re.Match[str]) -> Zone | None:
    if match["place"]:
        return Zone(match[0], _fixed_offset(match[0]))
    if match["name"]:
        return Zone(match[0], ABBREVIATIONS.get(match[0].lower()))
    if match["sign"]:
        fraction = float((match["fraction"] or "0").replace(",", "."))
        hours = int(match["hours"]) + int(match["minutes"] or 0) / 60 + fraction
    else:
        hours = float(match["ahead"] or match["count"])
    is_behind = match["sign"] == "-" or (match["side"] or "").lower() == "behind"
    return Zone(match[0], -hours + 0.0 if is_behind else hours) if hours <= MAX_OFFSET_HOURS else None


def _fixed_offset(place: str) -> float | None:
    """Of a zone of the IANA database, if it has kept one offset in winter and summer since 1995."""
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        zone = ZoneInfo(place)
        offsets = {zone.utcoffset(datetime(year, month, 1)) for year in range(1995, 2026) for month in (1, 7)}
        if len(offsets) == 1 and (offset := offsets.pop()) is not None:
            return offset.total_seconds() / 3600
    return None
