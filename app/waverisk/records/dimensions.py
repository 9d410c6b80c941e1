"""What kind of quantity a unit measures. It outranks a short name: `Ta (°C)` and `tp (m)` are no periods."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

Dimension = Literal["length", "time", "frequency", "angle", "speed", "temperature", "other"]

_LENGTH = r"(?:[cdmk]?m|ft|feet|foot|inch(?:es)?|(?:centi|milli|deci)?met(?:er|re)s?)"
_UNITS: dict[Dimension, str] = {
    "temperature": r"(?:°|º|o|deg(?:rees?)?\.?)? ?(?:c|k|f|celsius|kelvin|fahrenheit)|℃|℉",
    "length": _LENGTH,
    "time": r"s|secs?|seconds?|seg|(?:milli|micro|nano)seconds",
    "frequency": r"hz|hertz|1/s|s-1|rad(?:ians?)?(?:/s| s-1)",
    "angle": r"(?:°|º|deg(?:rees?)?\.?|rad(?:ians?)?) ?(?:t|n|tn|true|north|mag\w*)?",
    "speed": rf"{_LENGTH}(?:/s(?:ec)?| ?s-1)|km/h|kph|mph|knots?|kts?",
    "other": r"%|percent|[hk]?pa|[dm]?bar|mb|psu|ppt|v|volts?|(?:[km]?w|[km]?j|kg)(?: ?/ ?| )m.*|m-?[23].*"
    r"|mm(?:/| )(?:h|d).*|m of water.*",
}
_BY_UNIT = {dimension: re.compile(unit) for dimension, unit in _UNITS.items()}
# Without brackets, a single letter at the end of a name is rarely its unit: Hs_s may be swell.
_ENDS_IN_UNIT = re.compile(r"(?i)[ _](deg ?[cf]|°[cf]|celsius|kelvin|mm|hpa|pct|percent)$")


@lru_cache(4096)
def dimension_of(unit: str) -> Dimension | None:
    """None for anything that is not a known unit, such as `10 m` or `Hm0`."""
    plain = re.sub(r"^units? ?[=:]|[\"'*^()\[\]]", "", unit[:60].strip().lower()).replace("_", " ").strip()
    plain = plain.replace("²", "2").replace("³", "3").replace("⁻¹", "-1")
    return next((dimension for dimension, names in _BY_UNIT.items() if names.fullmatch(plain)), None)


def dimensions_of(name: str, units: Iterable[str]) -> dict[Dimension, str]:
    """Each with its unit as written. `units` are a units row's cell and whatever stands in brackets."""
    stated = [*units, *_ENDS_IN_UNIT.findall(name)]
    return {found: unit.strip("()[] ") for unit in stated if (found := dimension_of(unit))}
