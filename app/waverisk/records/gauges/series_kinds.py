"""What the name of a series of lengths says of how it came about: observed, modelled or processed."""

import re

from waverisk.records.column_names import Column, words
from waverisk.records.formats.uploads import refusal

_UNIT = r"( (m|cm|mm|ft))?"
_OBSERVED = re.compile(
    r"\b(obs|observed|observations?|meas|measured|measurements?|recorded|gauge|in ?situ)\b"
)
_ONLY_OBSERVED = re.compile(rf"({_OBSERVED.pattern}|raw|unfiltered)( data| values?)?{_UNIT}")
_MODELLED = re.compile(r"simul|\bmodel|hindcast|reanalys|\b(sim|mod|computed)\b")
_PROCESSED = re.compile(
    r"(?<!not )(?<!non )\b(filt|filtered|smoothed|low ?pass\w*|high ?pass\w*|godin|doodson)\b|forecast"
    r"|\b(de ?tided|sub ?tidal|non ?tidal|fcst|verwachting)\b|\b(tides? removed|without tides?)\b"
    # After `above` or `relative to`, a mean is the datum.
    r"|(?<!above )(?<!to )(?<!the )\b(daily|weekly|monthly|annual|yearly|running|moving|rolling|days?"
    r"|tidally) (mean|average|avg)"
)
_MEAN = re.compile(r"^(mean|average) (sea|water) level|\blevel (mean|average|avg)\b(?! sea)")
_DISTANCE = re.compile(
    rf"\b(air ?(gap|draft|draught)|ullage|freeboard|dtw)\b|\b(water|level|surface){_UNIT} below\b"
    r"|\b(distance|dist|depth|range)( from( \w+){1,2}| down)? to (the )?(water|surface|sea(?! bed| floor))\b"
)
_ONLY_DISTANCE = re.compile(rf"(?!tid)(\w+ )?(distance|dist|range){_UNIT}")


def is_observation(column: Column) -> bool:
    return bool(_OBSERVED.search(column.said))


def is_bare_observation(column: Column) -> bool:
    """Such as `measured (m)`, which names no quantity."""
    return bool(_ONLY_OBSERVED.fullmatch(column.english))


def is_modelled(column: Column) -> bool:
    return bool(_MODELLED.search(column.said))


def is_processed(column: Column) -> bool:
    """Filtered, de-tided, averaged or forecast."""
    return bool(
        _PROCESSED.search(column.said) or any(map(_MEAN.search, (column.english, words(column.meaning))))
    )


def is_distance(column: Column) -> bool:
    """Measured down to the water, so that it falls as the level rises."""
    return bool(_DISTANCE.search(column.said) or _ONLY_DISTANCE.fullmatch(column.english))


def refuse_distance(column: Column) -> None:
    if is_distance(column):
        raise refusal(
            f"{column.label} is named as a distance down to the water, which is least at high water. "
            "Subtract it from the sensor's height above the datum, and name the result 'water level'. If "
            "another column holds levels, set level_column.",
            "no_level_column",
            "level_column",
        )
