"""What the name of a column or a variable says: its quantity and its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from waverisk.records import name_patterns as patterns
from waverisk.records.dimensions import LENGTHS, SCALED, Dimension, dimensions_of
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.glossary import in_english, unaccented
from waverisk.records.name_patterns import Direction, Label
from waverisk.records.reader_interface import PERIOD_KINDS, Period, PeriodKind, Units

Role = Literal["height", "second_height", Period, Direction, "wind_speed", Label, "other"]
"""A `second_height` is a significant height that is taken only if there is no `height`."""

MAX_LISTED = 40
MAX_NAME_LENGTH = 300  # the time that a pattern takes may grow with the square of the length

_BRACKETS = re.compile(r"[(\[{\uff08]([^()\[\]{}\uff08\uff09]*)(?:[)\]}\uff09]|$)")
_WORD_JOINTS = re.compile(
    r"(?<=[a-z]{3})(?=[A-Z])|(?<=Hs|In)(?=[A-Z][a-z])"
    r"|(?i:(?:(?<=hs)|(?<=hm[0o])|(?<=hsig)|(?<=swh)|(?<=wvht)|(?<=height))(?=(?:[cdm]m|ft|feet)\b))"
)
_LENGTHS = {unit: re.compile(rf"\b({names})\b") for unit, names in LENGTHS.items()}
# These are units only where a unit is expected: Dm is also a direction.
_SIGNS: dict[str, Units] = {"dm": "dm", "'": "ft", "′": "ft", "″": "in"}


@lru_cache(4096)
def _words(text: str) -> str:
    spaced = _WORD_JOINTS.sub(" ", unaccented(text))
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
            r"(?<![A-Za-z\d/])\d+(\.\d+)?\s*[^\W\d_]+|[A-Za-z]+\s*/\s*s\b|(?i:dd?\W?mm|mm\W?dd|hh\W?mm)",
            " ",
            text,
        )
    )
    return {unit for unit, names in _LENGTHS.items() if names.search(plain)}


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
    comment: str = ""
    """Its other attributes, which may state a convention."""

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

    @cached_property
    def in_brackets(self) -> list[str]:
        return [text.strip() for text in _BRACKETS.findall(self.name)]

    @property
    def scaled_unit(self) -> str | None:
        """A unit with a power of ten, such as `0.1 m`, which may also be the precision of the values."""
        return next((text for text in (self.unit, *self.in_brackets) if SCALED.search(text)), None)

    @property
    def units(self) -> set[Units]:
        stated = [self.unit, *self.in_brackets]
        signs = {_SIGNS[sign] for text in stated if (sign := text.strip("()[] ")) in _SIGNS}
        return signs.union(*map(units_in, stated)) or units_in(self.name)

    @cached_property
    def dimensions(self) -> dict[Dimension, str]:
        """What its units measure, with each unit as written."""
        return dimensions_of(self.name, [self.unit, *self.in_brackets])

    @property
    def is_spelled_out(self) -> bool:
        """Its name or its long name says in words what it holds."""
        return bool(patterns.SPELLED_OUT.search(self.said))

    @cached_property
    def is_foreign(self) -> bool:
        """Called rain, a temperature or the like, whatever its short name."""
        named = patterns.OF_WEATHER_OR_TIDE.search(self.said) or patterns.NOT_OF_WAVES.search(
            words(self.meaning)
        )
        return bool(named) and not patterns.OF_WAVES.search(self.said)

    def may_measure(self, *dimensions: Dimension) -> bool:
        """A unit or a long name outranks a short name, and the role that a producer gives to that."""
        fits = not self.dimensions or any(dimension in self.dimensions for dimension in dimensions)
        return (fits or self.is_spelled_out) and not self.is_foreign

    @cached_property
    def is_part_of_sea(self) -> bool:
        """Of swell or wind sea alone, or of the wind."""
        return bool(patterns.PART_OF_SEA.search(self.said)) and not patterns.WHOLE_SEA.search(self.said)

    @cached_property
    def of_whole_sea(self) -> bool:
        return not self.is_part_of_sea and not patterns.ABOUT_A_VALUE.search(self.english)

    @property
    def is_maximum(self) -> bool:
        return bool(patterns.HIGHEST.search(self.said))

    @cached_property
    def is_highest_wave(self) -> bool:
        """The height of the highest single wave of each sea state."""
        other = re.search(r"period|\bt ?hmax|dir|crest|trough|tide|level|third|tenth|\b1 (3|10)\b", self.said)
        is_named = patterns.HIGHEST_WAVE.search(self.said) and not (
            other or patterns.SIGNIFICANT.search(self.said)
        )
        return bool(is_named) and self.of_whole_sea and not self.role and self.may_measure("length")

    @cached_property
    def is_other_statistic(self) -> bool:
        """A height such as the mean, the root mean square or that of the highest tenth of the waves."""
        if self.role or patterns.HIGHEST_THIRD.search(self.said):
            return False
        if any(patterns.SIGNIFICANT.fullmatch(words(text)) for text in self.in_brackets):
            return False  # as in `Average wave height (Hs)`
        said = _english(f"{self.name} {self.meaning}".replace("%", " percent ")[:300])
        if patterns.OVER_TIME.search(said):
            said = re.sub(r"\b(mean|average|avg|ave|median)\b", "", said)
        if patterns.OTHER_STATISTIC.search(said):
            return True
        is_height = patterns.ANY_HEIGHT.search(self.english) or re.search(r"height", self.said)
        return bool(
            is_height and patterns.QUALIFIED_HEIGHT.search(said) and not patterns.SIGNIFICANT.search(said)
        )

    @property
    def is_other_quantity(self) -> bool:
        """Known to be something else than a significant height."""
        if not self.may_measure("length") or self.is_other_statistic:
            return True
        if self.role:
            return self.role not in ("height", "second_height", "value")
        single_wave = self.is_maximum and not patterns.ANNUAL.search(self.said)
        other = patterns.OTHER_QUANTITY.search(self.english) and not patterns.WHOLE_SEA.search(self.said)
        speed = patterns.SPEED_UNIT.search(f"{self.name} {self.unit}".lower())
        return bool(
            single_wave or other or speed or self.period or not self.of_whole_sea or "hmax" in self.said
        )

    @cached_property
    def is_significant_height(self) -> bool:
        if self.role:
            return self.role in ("height", "second_height") and self.may_measure("length")
        other = "period" in self.said or "direction" in self.said
        is_named = patterns.SIGNIFICANT.search(self.said) and self.of_whole_sea and not other
        return bool(is_named) and self.may_measure("length") and not self.is_other_statistic

    @property
    def is_wave_height(self) -> bool:
        """Called a height or a value, and not known to be another one than the significant height."""
        named = self.role == "value" or patterns.ANY_HEIGHT.search(self.english)
        return bool(named) and not self.is_other_quantity

    @cached_property
    def is_frequency(self) -> bool:
        if patterns.FREQUENCY_UNIT.search(" ".join([self.unit, *self.in_brackets])):
            return True
        named = self.bare.partition(" ")[0] in patterns.FREQUENCIES or re.search(
            r"\bfreq(uency)?\b", self.said
        )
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
            texts = [patterns.FREQUENCIES.get(self.bare.partition(" ")[0], self.english), as_period]
        elif patterns.SIGNIFICANT_PERIOD.search(self.said):
            return "unknown"
        kinds = [kind for text in texts for kind, names in patterns.PERIODS.items() if names.search(text)]
        # `Average (zero crossing) period` is Tz, so the most definite reading counts.
        return min(kinds, key=lambda kind: (kind == "unknown", kind == "tm"), default=None)

    @cached_property
    def direction(self) -> Direction | None:
        """Which direction of the whole sea it holds; never that of wind or current."""
        return self.named_direction if self.named_direction and self.may_measure("angle") else None

    @cached_property
    def named_direction(self) -> Direction | None:
        if self.role:
            return next((kind for kind in patterns.DIRECTIONS if kind == self.role), None)
        if not self.of_whole_sea or patterns.NO_WAVE_DIRECTION.search(self.said):
            return None
        texts = (self.said, self.english)
        return next(
            (kind for kind, names in patterns.DIRECTIONS.items() if any(map(names.search, texts))), None
        )

    @cached_property
    def is_wind_speed(self) -> bool:
        if self.role:
            return self.role == "wind_speed" and self.may_measure("speed")
        by_unit = self.english in ("wind", "wind force") and (
            "speed" in self.dimensions or patterns.SPEED_UNIT.search(f"{self.name} {self.unit}".lower())
        )
        named = by_unit or patterns.WIND_SPEED.search(self.english) or patterns.WIND_SPEED.search(self.said)
        other = re.search(
            r"gust|max|dir|peak|component|eastward|northward|friction|current|apparent|\brel", self.said
        )
        is_named = named and not other and not patterns.ABOUT_A_VALUE.search(self.english)
        return bool(is_named) and self.may_measure("speed")

    def is_a(self, label: Label) -> bool:
        return self.role == label if self.role else bool(patterns.LABELS[label].fullmatch(self.english))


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
