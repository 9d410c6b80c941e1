"""What the name of a column or a variable says: its quantity and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.reader_interface import PERIOD_KINDS, Period, PeriodKind, Units

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_UNITS: dict[Units, str] = {
    "m": r"m|met(?:er|re|ro)s?",
    "dm": r"decimet(?:er|re|ro)s?",
    "cm": r"cm|centimet(?:er|re|ro)s?",
    "mm": r"mm|millimet(?:er|re|ro)s?",
    "ft": r"ft|feet|foot",
    "in": r"inch|inches|^in$",
}
# These are units only where a unit is expected: Dm is also a direction.
_SIGNS: dict[str, Units] = {"dm": "dm", "'": "ft"}
_SIGNIFICANT = re.compile(
    r"\b(hs|h s|hm0|hmo|h0|h m0|hm 0|hsig|h sig|hsign|h1 3|h 1 3|h13|swh|swht|wvht|wvhgt|vhm0|vavh|vghs|vcar"
    r"|htsgw\w*|sigwaveheight|significantwaveheight)\b"
    r"|\b(sig|sign|signifi\w+)\b.*(height|\bht\b|hgt|hohe|hoehe|wellenh|hoogte|hoyde)|(altura|hauteur|altezza).*signific"
)
_ANY_HEIGHT = re.compile(
    r"wave ?(heights?|ht|hgt)\b|wellenhohe|golfhoogte|^annual max\w*$|^(heights?|h|values?|peaks?)( \w\w?)?$"
)
_PART_OF_SEA = re.compile(
    r"swell|wind|\b(ww|sw\d?|ws|partition|ig)\b|\b(hs|hm0|swh) sea\b(?! surface)|\bsea (hs|hm0|swh)\b"
)
_WHOLE_SEA = re.compile(r"combined|wind waves? and swell")
_ANNUAL = re.compile(r"\b(annual|yearly|storm|peak|monthly|daily)\b")
_HIGHEST = re.compile(r"\b(h?max\w*|vzmx|vcmx|highest(?! (one )?third))\b")
_ABOUT_A_VALUE = re.compile(
    r"\b(qc|flags?|quality|std|stdev|sd|err|error|uncertainty|count|min|spread\w*)\b| dm$"
)
_OTHER_QUANTITY = re.compile(
    r"period|dir|speed|wind|gust|temp|press|depth|tide|level|crest"
    r"|\b(wspd|gst|u10|v10|sst|lat\w*|lon\w*|h10|h1 10|hrms|hmean|rms|mean wave height"
    r"|anemometer|sensor)\b"
)
_PERIODS: dict[Period, re.Pattern[str]] = {
    "tz": re.compile(
        r"\b(tz|t0?2|tm0?2|t m02|apd|mp2|vtm02|vtza)\b|zero.*(period|cross)|second frequency moment"
    ),
    "tp": re.compile(
        r"\b(tp|tpeak|dpd|pp1d|vtpk|pwp)\b|(peak|dominant).*period|period.*(peak|density maximum)"
    ),
    "tm01": re.compile(r"\b(tm0?1|t01|mp1)\b|period.*first (frequency )?moment"),
    "tm10": re.compile(r"\b(te|tm10|tm 10?|t0m1|mwp|vtm10)\b|energy.*period|inverse frequency moment"),
    "tm": re.compile(r"\b(tm|ta|tmean)\b|(mean|average).*period"),
    "unknown": re.compile(r"^(wave )?periode?s?( s| sec)?$"),
}
_DIRECTIONS = (
    re.compile(r"\b(mwd|vmdr|mdir|dirm|thq|dm)\b|mean.*dir|wave (from |to )?dir"),
    re.compile(r"\b(dp|pdir|dirp|vped|pwd)\b|peak.*dir|^(dir|directions?)( from| to)?( deg\w*)?$"),
)


def words(text: str) -> str:
    """Lower-case words without accents or punctuation: `waveHs_m` is `wave hs m`."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:300].replace("ø", "o")))
    return " ".join(
        re.findall(
            r"[^\W_]+", re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])|(?<=Hs)(?=[A-Z][a-z])", " ", plain).lower()
        )
    )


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

    @property
    def label(self) -> str:
        return printable(self.name) or f"column {self.number + 1}"

    @cached_property
    def bare(self) -> str:
        """The name's words, without what stands in brackets."""
        return words(_BRACKETS.sub(" ", self.name))

    @cached_property
    def said(self) -> str:
        return words(f"{self.name} {self.meaning}")

    @property
    def units(self) -> set[Units]:
        stated = [self.unit, *_BRACKETS.findall(self.name)]
        signs = {_SIGNS[sign] for text in stated if (sign := text.strip("()[] ")) in _SIGNS}
        return signs.union(*map(units_in, stated)) or units_in(self.name)

    @property
    def of_whole_sea(self) -> bool:
        partial = _PART_OF_SEA.search(self.said) and not _WHOLE_SEA.search(self.said)
        return not partial and not _ABOUT_A_VALUE.search(self.bare)

    @property
    def is_other_quantity(self) -> bool:
        """Known to be something else than a significant height."""
        single_wave = _HIGHEST.search(self.said) and not _ANNUAL.search(self.said)
        other = _OTHER_QUANTITY.search(self.bare) and not _WHOLE_SEA.search(self.said)
        speed = re.search(r"m ?/ ?s|m s-1|knots|\bkts?\b|km/h|mph", f"{self.name} {self.unit}".lower())
        return bool(
            single_wave or other or speed or self.period_kind or not self.of_whole_sea or "hmax" in self.said
        )

    @property
    def is_significant_height(self) -> bool:
        other = "period" in self.said or "direction" in self.said
        return bool(_SIGNIFICANT.search(self.said)) and self.of_whole_sea and not other

    @property
    def period_kind(self) -> PeriodKind | None:
        return PERIOD_KINDS[self.period] if self.period else None

    @property
    def period(self) -> Period | None:
        texts = (self.bare, self.said) if "dir" not in self.said else ()
        return next((kind for text in texts for kind, names in _PERIODS.items() if names.search(text)), None)


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.label for column in columns[:12]) + ", …" * (len(columns) > 12)


def named(columns: Sequence[Column], wanted: str, option: str) -> Column:
    """The column that an option gives by name, in any case and with or without its unit, or by number."""
    wanted = wanted.strip()
    for matches in (
        [column for column in columns if column.name == wanted],
        [column for column in columns if wanted == str(column.number + 1)],
        [column for column in columns if words(wanted) in (words(column.name), column.bare) and column.bare],
    ):
        if len(matches) == 1:
            return matches[0]
    raise refusal(
        f"No single column is called {printable(wanted)!r}. Set {option} to a number from 1, "
        f"or to one of: {listed(columns)}.",
        "column_not_found",
        option,
    )


def height_candidates(columns: Sequence[Column]) -> list[Column]:
    # Beside WWH, the height of wind waves, NDBC's SwH is that of swell.
    swell = "swh" if any(column.bare == "wwh" for column in columns) else None
    significant = [column for column in columns if column.is_significant_height and column.bare != swell]
    plain = [column for column in significant if not _HIGHEST.search(column.said)]
    general = [c for c in columns if _ANY_HEIGHT.search(c.bare) and not c.is_other_quantity]
    return plain or [column for column in columns if column in significant or column in general]


def height_column(columns: Sequence[Column], numeric: Sequence[Column], wanted: str | None) -> Column:
    """The significant height. `numeric` are the columns of numbers that are no part of the time."""
    if wanted:
        return named(columns, wanted, "column")
    if not columns:
        raise refusal("There is no column of wave heights beside the time.", "no_height_column")
    _refuse_table_of_bins(columns)
    candidates = height_candidates(columns)
    if not candidates and (len(numeric) == 1 or not any(column.name for column in columns)):
        candidates = [column for column in numeric if not column.is_other_quantity]
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        raise refusal(
            f"More than one column could be the significant wave height: {listed(candidates)}. "
            "Set column to the name or number of the right one.",
            "ambiguous_column",
            "column",
        )
    raise refusal(
        "No column is a significant wave height (Hs, Hm0, SWH, WVHT, VHM0). The columns are: "
        f"{listed(columns)}. If one of them is, set column to its name or number.",
        "no_height_column",
        "column",
    )


def _refuse_table_of_bins(columns: Sequence[Column]) -> None:
    """The header of a spectrum or a scatter diagram is a row of numbers or ranges."""
    bins = [m for c in columns if (m := re.fullmatch(r"(\d*\.?\d+)( ?- ?\d.*)?", c.name, re.ASCII))]
    if len(bins) >= 6:
        what = (
            "the frequencies of a spectrum; upload the standard meteorological file instead"
            if max(float(match[1]) for match in bins) < 1
            else "the bins of a table such as a scatter diagram; upload one height to a row instead"
        )
        detail = f"No column is a significant wave height. The columns {listed(columns)} are {what}."
        raise refusal(detail, "no_height_column", "column")


def period_columns(columns: Sequence[Column], wanted: str | None) -> list[Column]:
    """Candidates, best first: zero-crossing, peak, then other mean periods."""
    if wanted:
        return [named(columns, wanted, "period_column")]
    usable = [column for column in columns if column.of_whole_sea and not _HIGHEST.search(column.bare)]
    return [column for kind in _PERIODS for column in usable if column.period == kind]


def direction_columns(columns: Sequence[Column], wanted: str | None) -> list[Column]:
    """Candidates, best first: mean, then peak direction. Never that of wind or current."""
    if wanted:
        return [named(columns, wanted, "direction_column")]
    usable = [c for c in columns if c.of_whole_sea and not re.search("current|spread", c.said)]
    by_name = [c for names in _DIRECTIONS for c in usable if names.search(c.bare)]
    return by_name + [c for names in _DIRECTIONS for c in usable if names.search(c.said)]
