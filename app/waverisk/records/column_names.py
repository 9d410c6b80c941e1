"""What the name of a column or a variable says: its quantity and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from waverisk.records.dimensions import Dimension, dimensions_of
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.glossary import in_english
from waverisk.records.reader_interface import PERIOD_KINDS, Period, PeriodKind, Units

Direction = Literal["mean_direction", "peak_direction"]
Label = Literal["station", "parameter", "value", "unit", "latitude", "longitude"]
Role = Literal["height", "second_height", Period, Direction, "wind_speed", Label, "other"]
"""A `second_height` is a significant height that is taken only if there is no `height`."""

MAX_LISTED = 40
MAX_NAME_LENGTH = 300  # the time that a pattern takes may grow with the square of the length

_BRACKETS = re.compile(r"[(\[{\uff08]([^()\[\]{}\uff08\uff09]*)(?:[)\]}\uff09]|$)")
_WORD_JOINTS = re.compile(
    r"(?<=[a-z]{3})(?=[A-Z])|(?<=Hs|In)(?=[A-Z][a-z])"
    r"|(?i:(?:(?<=hs)|(?<=hm[0o])|(?<=hsig)|(?<=swh)|(?<=wvht)|(?<=height))(?=(?:[cdm]m|ft|feet)\b))"
)
_UNITS: dict[Units, str] = {
    "m": r"m|met(?:er|re|ro)s?|公尺|米",
    "dm": r"decimet(?:er|re|ro)s?",
    "cm": r"cm|centimet(?:er|re|ro)s?|公分|厘米",
    "mm": r"mm|millimet(?:er|re|ro)s?",
    "ft": r"ft|feet|foot",
    "in": r"inch|inches|^in$",
}
# These are units only where a unit is expected: Dm is also a direction.
_SIGNS: dict[str, Units] = {"dm": "dm", "'": "ft"}
_SIGNIFICANT = re.compile(
    r"\b(hs|h s|hm0|hmo|h0|h m0|hm 0|hsig|h sig|hsign|h1 3|h 1 3|h13|swh|swht|wvht|wvhgt|vhm0|vavh|vghs|vcar"
    r"|htsgw\w*|sigwaveheight|significantwaveheight)\b"
    r"|\b(sig|sign|signifi\w+)\b.*(height|\bht\b|hgt|hohe|hoehe|wellenh|hoogte|hoyde)|height.*\bsignifi"
)
_ANY_HEIGHT = re.compile(
    r"wave ?(heights?|ht|hgt)\b|height (\w+ ){0,2}wave$|^annual max\w*$"
    r"|^(heights?|h|values?|peaks?)( \w\w?)?$"
)
_PART_OF_SEA = re.compile(
    r"swell|wind|\b(ww|sw\d?|ws|partition\d*|f?ig|sea\d+|infragravity|secondary wave)\b"
    r"|\b(hs|hsig|hm0|swh|t[pz]|tm\w*|thq|p?dir|d[pm]|mwd) sea\b(?! surface)"
    r"|(?<!total )\bsea (hs|hsig|hm0|swh|tp)\b"
)
_WHOLE_SEA = re.compile(r"combined|(wind|sea)( waves?| sea)? (and|plus) swell|swell( waves?)? and (wind|sea)")
_ANNUAL = re.compile(r"\b(annual|yearly|storm|peak|monthly|daily)\b")
_HIGHEST = re.compile(r"(?<!density )\b(h?max\w*|vzmx|vcmx|highest(?! (one )?third| 1 3))\b")
_HIGHEST_WAVE = re.compile(
    r"\b(hmaxd?|h max|hmx|vzmx|vcmx|vemh|wmxh|wh max|max ?(wvht|wh))\b"
    r"|\b(max\w*|highest)\b.*\b(height|ht)\b|\bheight\b.*\b(max\w*|highest)\b"
)
_ABOUT_A_VALUE = re.compile(
    r"\b(qc|qartod|flags?|quality|std|stdev|sd|err|error|uncertainty|count|(?<!\d )min|spread\w*)\b| dm$"
)
_OTHER_QUANTITY = re.compile(
    r"period|dir|speed|wind|gust|temp|press|depth|tide|level|crest"
    r"|\b(wspd|gst|u10|v10|sst|lat\w*|lon\w*|h10|h1 10|hrms|hmean|rms|mean wave height"
    r"|anemometer|sensor)\b"
)
_OF_WEATHER_OR_TIDE = re.compile(
    r"precip|\brain|temperat|\btemp\b|humid|\bdew|salin|snow|\bheat\b|radiation|cloud|evapor"
    r"|(water|sea) level|surface elevation"
)
_NOT_OF_WAVES = re.compile(r"\bice\b|pressure|depth|thickness|elevation|altitude|energy|flux|power|density")
_OF_WAVES = re.compile(r"wave|swell|signif|period|frequency|direction|speed|\bhm0\b")
_SPELLED_OUT = re.compile(r"period|frequency|direction|wind ?speed|signif|wave ?height")
_SPEED_UNIT = re.compile(r"m ?/ ?s|m s-1|knots|\bkts?\b|km/h|mph")
_SIGNIFICANT_PERIOD = re.compile(
    r"\b(tsig|t1 3|th1 3|t13|th13)\b|significant (wave )?period|period.* (third|h1 3|1 3)\b"
)
_PERIODS: dict[Period, re.Pattern[str]] = {
    "tz": re.compile(
        r"\b(t ?z|tzc|t0?2|t ?m ?0?2|t 02|apd|mp2|vtm02|vtza)\b|zero.*(period|cross)|(up|down) ?cross.*period"
        r"|period.*second (frequency )?moment"
    ),
    "tp": re.compile(
        r"\b(t ?p[s1]?|t ?peak|tpk|dpd|pp1d|vtpk|pwp|rtpeak|tpsmoo)\b"
        r"|(peak|dominant|modal|primary wave).*period"
        r"|period.*(peak|density maximum)|\b(peak|pk) per$"
    ),
    "tm01": re.compile(r"\b(t ?m0?1(?! 0)|t ?m 01|t ?01|mp1)\b|period.*first (frequency )?moment"),
    "tm10": re.compile(
        r"\b(t ?e|t ?m ?10|t ?m ?1 0|tm 1|tmm10|t0m1|mwp|vtm10)\b|energy.*period|inverse frequency moment"
    ),
    "tm": re.compile(r"\b(tm|ta|t ?(mean|avg|ave))\b|^t m\b|(mean|average|avg).*period|period.*\bmean\b"),
    "unknown": re.compile(r"^(sea surface |total )?(wave ?)?periods?( s| sec)?$"),
}
_FREQUENCIES = {"fp": "tp", "fpeak": "tp", "fz": "tz", "f02": "tz", "fm02": "tz", "f01": "tm01"}
_FREQUENCY_UNIT = re.compile(r"(?i)\bhz\b|hertz|(^|[(\[ ])(1 ?/ ?s|s ?\^?-1)|rad(ians?)? ?(/ ?s|s-1)")
_DIRECTIONS: dict[Direction, re.Pattern[str]] = {
    "peak_direction": re.compile(
        r"\b(d ?p|d ?peak|dpm|(p|pk|pw) ?dir|dir ?pk?|vped|pwd|theta ?p(eak)?|thtp)\b"
        r"|(peak|dominant|primary wave).*dir"
        r"|\bdir.*(peak|density maximum|\btp\b)"
    ),
    "mean_direction": re.compile(
        r"\b(mwd|vmdr|(m|mn|mw|avg?|average) ?dir(ection)?|dir ?(m|mn|avg|mean)|thq|dm|d ?mean)\b"
        r"|\btheta ?m(ean)?\b|mean.*dir|\bdir.*\bmean\b|wave ?(from |to )?dir(?!ectional)"
        r"|^(total )?(dir|directions?)( tot| total| of( the)? waves?)?( from| to)?( deg\w*)?$"
    ),
}
NO_WAVE_DIRECTION = re.compile(
    r"current|\bcurr?\b|curdir|flow|spread|\bspr|width|\b(wdir|wnd|cdir|gust|tid(e|al)|heading|drift)\b"
)
_WIND_SPEED = re.compile(r"\b(wspd|wind ?(speed|spd|velocity))\b|speed.*\bwind\b|^(ws|ws10|[uw]10|wnd|ff)$")
_ID = r"( ?(id|name|code|no|number))?"
_LABELS: dict[Label, re.Pattern[str]] = {
    "station": re.compile(rf"(station|stn|buoy|site|platform|location|spotter){_ID}"),
    "parameter": re.compile(rf"(parameter|param|variable|quantity|element){_ID}"),
    "value": re.compile(r"((data|obs|observed|measured|numeric) )?(values?|result|measurement|reading)"),
    "unit": re.compile(r"units?( code)?|uom"),
    "latitude": re.compile(r"(gps )?lat(itude)?( deg\w*)?( n| north)?"),
    "longitude": re.compile(r"(gps )?(lon|long|lng|longitude)( deg\w*)?( e| east)?"),
}


@lru_cache(4096)
def _words(text: str) -> str:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.replace("ø", "o")))
    spaced = _WORD_JOINTS.sub(" ", unicodedata.normalize("NFC", plain))
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def words(text: str) -> str:
    """Lower-case words without accents or punctuation: `waveHs_m` is `wave hs m`."""
    return _words(text[:300])


@lru_cache(4096)
def _english(text: str) -> str:
    return in_english(_words(text))


def units_in(text: str) -> set[Units]:
    """The units of length that a text names, other than after a number (`at 10 m`) or in `m/s`."""
    plain = words(
        re.sub(
            r"(?<![A-Za-z\d/])\d+(\.\d+)?\s*[A-Za-z]+|[A-Za-z]+\s*/\s*s\b|(?i:dd?\W?mm|mm\W?dd|hh\W?mm)",
            " ",
            text,
        )
    )
    return {unit for unit, names in _UNITS.items() if re.search(rf"\b({names})\b", plain)}


@dataclass(frozen=True)
class Column:
    number: int
    """From 0."""
    name: str
    """Empty in a file without a header."""
    unit: str = ""
    """From a units row or an attribute."""
    meaning: str = ""
    """A standard or long name."""
    role: Role | None = None
    """What the table of producers says that it is. It overrules the rules for names."""
    rank: int = 0
    """Its place in that table. Of several columns with one role, the first there is taken."""

    def __post_init__(self) -> None:
        for text in ("name", "unit", "meaning"):
            object.__setattr__(self, text, getattr(self, text)[:MAX_NAME_LENGTH])

    @property
    def label(self) -> str:
        return printable(self.name) or f"column {self.number + 1}"

    @cached_property
    def bare(self) -> str:
        """The name's words, without what stands in brackets."""
        return words(_BRACKETS.sub(" ", self.name))

    @cached_property
    def english(self) -> str:
        """`bare`, translated."""
        return _english(self.bare)

    @cached_property
    def said(self) -> str:
        """The words of the whole name and of the meaning, translated."""
        return _english(f"{self.name} {self.meaning}"[:300])

    @property
    def units(self) -> set[Units]:
        stated = [self.unit, *_BRACKETS.findall(self.name)]
        signs = {_SIGNS[sign] for text in stated if (sign := text.strip("()[] ")) in _SIGNS}
        return signs.union(*map(units_in, stated)) or units_in(self.name)

    @cached_property
    def dimensions(self) -> dict[Dimension, str]:
        """What its units measure, with each unit as written."""
        return dimensions_of(self.name, [self.unit, *_BRACKETS.findall(self.name)])

    @property
    def is_spelled_out(self) -> bool:
        """Its name or its long name says in words what it holds."""
        return bool(_SPELLED_OUT.search(self.said))

    @cached_property
    def is_foreign(self) -> bool:
        """Called rain, a temperature or the like, whatever its short name."""
        named = _OF_WEATHER_OR_TIDE.search(self.said) or _NOT_OF_WAVES.search(words(self.meaning))
        return bool(named) and not _OF_WAVES.search(self.said)

    def may_measure(self, *dimensions: Dimension) -> bool:
        """A unit or a long name outranks a short name, and the role that a producer gives to that."""
        fits = not self.dimensions or any(dimension in self.dimensions for dimension in dimensions)
        return (fits or self.is_spelled_out) and not self.is_foreign

    @cached_property
    def is_part_of_sea(self) -> bool:
        """Of swell or wind sea alone, or of the wind."""
        return bool(_PART_OF_SEA.search(self.said)) and not _WHOLE_SEA.search(self.said)

    @cached_property
    def of_whole_sea(self) -> bool:
        return not self.is_part_of_sea and not _ABOUT_A_VALUE.search(self.english)

    @property
    def is_maximum(self) -> bool:
        return bool(_HIGHEST.search(self.said))

    @cached_property
    def is_highest_wave(self) -> bool:
        """The height of the highest single wave of each sea state."""
        other = re.search(r"period|\bt ?hmax|dir|crest|trough|tide|level|third|tenth|\b1 (3|10)\b", self.said)
        is_named = _HIGHEST_WAVE.search(self.said) and not (other or _SIGNIFICANT.search(self.said))
        return bool(is_named) and self.of_whole_sea and not self.role and self.may_measure("length")

    @property
    def is_other_quantity(self) -> bool:
        """Known to be something else than a significant height."""
        if not self.may_measure("length"):
            return True
        if self.role:
            return self.role not in ("height", "second_height", "value")
        single_wave = self.is_maximum and not _ANNUAL.search(self.said)
        other = _OTHER_QUANTITY.search(self.english) and not _WHOLE_SEA.search(self.said)
        speed = _SPEED_UNIT.search(f"{self.name} {self.unit}".lower())
        return bool(
            single_wave or other or speed or self.period or not self.of_whole_sea or "hmax" in self.said
        )

    @cached_property
    def is_significant_height(self) -> bool:
        if self.role:
            return self.role in ("height", "second_height") and self.may_measure("length")
        other = "period" in self.said or "direction" in self.said
        is_named = _SIGNIFICANT.search(self.said) and self.of_whole_sea and not other
        return bool(is_named) and self.may_measure("length")

    @property
    def is_wave_height(self) -> bool:
        """Called a height or a value, and not known to be another one than the significant height."""
        named = self.role == "value" or _ANY_HEIGHT.search(self.english)
        return bool(named) and not self.is_other_quantity

    @cached_property
    def is_frequency(self) -> bool:
        if _FREQUENCY_UNIT.search(" ".join([self.unit, *_BRACKETS.findall(self.name)])):
            return True
        named = self.bare.partition(" ")[0] in _FREQUENCIES or re.search(r"\bfreq(uency)?\b", self.said)
        return bool(named) and not re.search(r"period|moment", self.said) and words(self.unit) != "s"

    @property
    def period_kind(self) -> PeriodKind | None:
        return PERIOD_KINDS[self.period] if self.period else None

    @cached_property
    def period(self) -> Period | None:
        """The kind of period that it holds, or whose inverse it holds."""
        return self.named_period if self.named_period and self.may_measure("time", "frequency") else None

    @cached_property
    def named_period(self) -> Period | None:
        if self.role:
            return next((kind for kind in PERIOD_KINDS if kind == self.role), None)
        if "dir" in self.said:
            return None
        texts = [*filter(None, [words(self.meaning)]), self.english, self.said]
        if self.is_frequency:
            as_period = re.sub(r"\bfreq(uency)?\b", "period", self.said)
            texts = [_FREQUENCIES.get(self.bare.partition(" ")[0], self.english), as_period]
        elif _SIGNIFICANT_PERIOD.search(self.said):
            return "unknown"
        kinds = [kind for text in texts for kind, names in _PERIODS.items() if names.search(text)]
        # `Average (zero crossing) period` is Tz, so the most definite reading counts.
        return min(kinds, key=lambda kind: (kind == "unknown", kind == "tm"), default=None)

    @cached_property
    def direction(self) -> Direction | None:
        """Which direction of the whole sea it holds; never that of wind or current."""
        return self.named_direction if self.named_direction and self.may_measure("angle") else None

    @cached_property
    def named_direction(self) -> Direction | None:
        if self.role:
            return next((kind for kind in _DIRECTIONS if kind == self.role), None)
        if not self.of_whole_sea or NO_WAVE_DIRECTION.search(self.said):
            return None
        texts = (self.said, self.english)
        return next((kind for kind, names in _DIRECTIONS.items() if any(map(names.search, texts))), None)

    @cached_property
    def is_wind_speed(self) -> bool:
        if self.role:
            return self.role == "wind_speed" and self.may_measure("speed")
        by_unit = self.english == "wind" and _SPEED_UNIT.search(f"{self.name} {self.unit}".lower())
        named = by_unit or _WIND_SPEED.search(self.english) or _WIND_SPEED.search(self.said)
        other = re.search(
            r"gust|max|dir|peak|component|eastward|northward|friction|current|apparent|\brel", self.said
        )
        is_named = named and not other and not _ABOUT_A_VALUE.search(self.english)
        return bool(is_named) and self.may_measure("speed")

    def is_a(self, label: Label) -> bool:
        return self.role == label if self.role else bool(_LABELS[label].fullmatch(self.english))


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.label for column in columns[:MAX_LISTED]) + ", …" * (len(columns) > MAX_LISTED)


def matching(columns: Sequence[Column], wanted: str) -> Column | None:
    """The column that an option gives by name, in any case and with or without its unit, or by number."""
    wanted = wanted.strip()
    for matches in (
        [column for column in columns if wanted in (column.name, column.label)],
        [column for column in columns if wanted == str(column.number + 1)],
        [column for column in columns if words(wanted) in (words(column.name), column.bare) and column.bare],
    ):
        if len(matches) == 1:
            return matches[0]
    return None


def named(columns: Sequence[Column], wanted: str, option: str) -> Column:
    if column := matching(columns, wanted):
        return column
    raise refusal(
        f"No single column is called {printable(wanted.strip())!r}. Set {option} to a number from 1, "
        f"or to one of: {listed(columns)}.",
        "column_not_found",
        option,
    )
