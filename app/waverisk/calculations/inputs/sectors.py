"""Direction sectors and seasons, as JSON requests and uploads give them."""

import json
import re
from collections.abc import Sequence
from itertools import combinations, product
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field, ValidationError

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.samples import Direction, PeaksSample
from waverisk.engine.arrays import floats
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.predictive.sectors import (
    Part,
    PlacedStorms,
    in_season,
    in_sector,
    months_of_years,
)

MAX_POPULATIONS = 24  # that are fitted apart
MAX_PARTS = 48  # that share one model
PopulationName = Annotated[str, Field(min_length=1, max_length=80)]
Month = Annotated[int, Field(ge=1, le=12)]
RANGE = re.compile(r"(?:(.+)=)?\s*(\d{1,3}(?:\.\d*)?)\s*[-–]\s*(\d{1,3}(?:\.\d*)?)\s*")


class Sector(Request):
    """Clockwise: 315 to 45 spans north."""

    name: PopulationName | None = None
    """By default made from the directions."""
    from_direction: Direction
    """In degrees; it belongs to the sector."""
    to_direction: Direction
    """In degrees; it does not."""

    @property
    def label(self) -> str:
        return self.name or f"{self.from_direction:g}° to {self.to_direction:g}°"

    def overlaps(self, other: "Sector") -> bool:
        return bool(in_sector(floats(other.from_direction), self.from_direction, self.to_direction))


class Season(Request):
    """Whole months: 11 to 2 is November to February."""

    name: PopulationName | None = None
    """By default made from the months."""
    first_month: Month
    """From 1 for January."""
    last_month: Month
    """It belongs to the season too."""

    @property
    def label(self) -> str:
        return self.name or f"months {self.first_month} to {self.last_month}"

    def overlaps(self, other: "Season") -> bool:
        return bool(in_season(np.array(other.first_month), self.first_month, self.last_month))


def parts_of(sectors: Sequence[Sector], seasons: Sequence[Season], most: int = MAX_PARTS) -> list[Part]:
    """Each sector in each season. Refuses those that overlap."""
    if max(len(sectors), 1) * max(len(seasons), 1) > most:
        raise InputError(f"Sectors times seasons may be at most {most}.", pointer="/seasons")
    lists: dict[str, Sequence[Any]] = {"sectors": sectors, "seasons": seasons}
    for field, entries in lists.items():
        for (_, one), (index, other) in combinations(enumerate(entries), 2):
            if one.overlaps(other) or other.overlaps(one) or one.label == other.label:
                raise InputError(
                    f"{one.label} and {other.label} overlap or share a name. Ask for overlapping ones, such "
                    "as those of two structures, in two requests.",
                    pointer=f"/{field}/{index}",
                )
    directions = [([s.label], (s.from_direction, s.to_direction)) for s in sectors] or [([], (0.0, 0.0))]
    months = [([s.label], (s.first_month, s.last_month)) for s in seasons] or [([], (1, 12))]
    parts = [
        Part(", ".join(a + b), sector, season) for (a, sector), (b, season) in product(directions, months)
    ]
    if len({part.name for part in parts}) < len(parts):
        raise InputError("Two of the sectors' seasons get the same name. Rename one.", pointer="/seasons")
    return parts if sectors or seasons else []


def placed_storms(sample: PeaksSample, threshold: float | None, *, directional: bool) -> PlacedStorms:
    """Directions matter only if `directional`: seasons alone lose no storm for the lack of one."""
    nothing = np.zeros(len(sample.values))
    directions = floats(sample.directions if directional else nothing)
    storms = PlacedStorms(floats(sample.values), directions, months_of_years(floats(sample.times or nothing)))
    storms = storms.above(-np.inf if threshold is None else threshold)
    if len(storms.values) and not storms.known.any():
        raise InputError("No storm has a direction, so there can be no sectors.", pointer="/sectors")
    return storms


def _as_texts(given: object) -> object:
    """The library may pass a number, or the objects of /design-height/sectors. A form may leave it blank."""
    entries = given if isinstance(given, list) else [given]
    return [entry if isinstance(entry, str) else json.dumps(entry) for entry in entries if entry != ""]


RangeTexts = Annotated[
    list[Annotated[str, Field(max_length=5000)]], Field(max_length=MAX_PARTS), BeforeValidator(_as_texts)
]
RangeT = TypeVar("RangeT", Sector, Season)


def read_sectors(texts: Sequence[str]) -> list[Sector]:
    if (count := _count(texts)) and count <= MAX_PARTS:
        edges = [round((index - 0.5) * 360 / count % 360, 6) for index in range(count)]
        return [
            Sector(from_direction=a, to_direction=b)
            for a, b in zip(edges, np.roll(edges, -1).tolist(), strict=True)
        ]
    remedy = f"Give a number up to {MAX_PARTS}, or ranges in degrees such as 315-45 or north=315-45."
    return _ranges(texts, Sector, remedy, "/sectors")


def read_seasons(texts: Sequence[str]) -> list[Season]:
    if (count := _count(texts)) and 12 % count == 0:
        length = 12 // count
        starts = range(-(length // 2), 12 - length // 2, length)  # the first is centred on January
        return [Season(first_month=m % 12 + 1, last_month=(m + length - 1) % 12 + 1) for m in starts]
    remedy = "Give 2, 3, 4, 6 or 12, or ranges of months such as 11-2 or winter=11-2."
    return _ranges(texts, Season, remedy, "/seasons")


def _count(texts: Sequence[str]) -> int | None:
    return int(texts[0]) if len(texts) == 1 and re.fullmatch(r"\s*[0-9]{1,3}\s*", texts[0]) else None


def _ranges(texts: Sequence[str], kind: type[RangeT], remedy: str, pointer: str) -> list[RangeT]:
    """Each text is JSON, or ranges with commas between."""
    entries = []
    for text in texts:
        try:
            if text.lstrip().startswith(("[", "{")):
                given = json.loads(text)
                entries += [kind.model_validate(e) for e in (given if isinstance(given, list) else [given])]
                continue
            for piece in text.split(","):
                if not (match := RANGE.fullmatch(piece)):
                    raise ValueError(piece)
                values = match[1] and match[1].strip(), float(match[2]), float(match[3])
                entries.append(
                    kind.model_validate(dict(zip(kind.model_fields, values, strict=True)), strict=False)
                )
        except (ValueError, ValidationError, RecursionError):
            raise InputError(f"{text[:60]!r} cannot be read. {remedy}", pointer=pointer) from None
    return entries
