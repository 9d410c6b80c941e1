"""The names of units, and what each measures. That outranks a short name: `Ta (°C)` is no period."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from waverisk.records.glossary import unaccented
from waverisk.records.reader_interface import Units

Dimension = Literal["length", "time", "frequency", "angle", "speed", "temperature", "other"]

# Names are in lower case and without accents.
_METRE = "met(?:er[sn]?|res?|ros?|ri|ria|r|ry)"
LENGTHS: dict[Units, str] = {
    "m": rf"m|{_METRE}|mtrs?|^mts?$|м|метр\w*|μετρα|公尺|米|メートル|미터|متر",
    "dm": rf"de[cz]i{_METRE}|дм|分米",
    "cm": rf"cm|(?:[cz]ent[iy]|sentti|santi){_METRE}|см|сантиметр\w*|公分|厘米|センチ\w*|센티\w*",
    "mm": rf"mm|mill?i{_METRE}|мм|毫米",
    # The last ones count only on their own: they are also the toe of a structure, or a station.
    "ft": r"ft|feet|foot|(?:pieds|pies|piedi|fuss|fot)(?! d[eiu]\w*\b)|jalkaa|stopy|фут\w*|ποδια|英尺|呎"
    r"|フィート|피트|قدم|(?:^|(?<=\b[ie][nm] )|(?<=\bi ))(?:pied|pie|pes|piede|voet|fod|kaki)$",
    "in": r"inch|inches|^in$|pouces|pulgadas|polegadas|pollici|zoll",
}
OTHER_LENGTHS = re.compile(r"(?i)fathoms?|ft?hm|yards?|yds?|brasses?|bra[zç]as?|faden|vadem|favn\w*|km")
# The names of each unit of speed as `column_names.words` leaves them, and its size in m/s.
SPEEDS = {
    "knots": (
        "knots?|kts?|kn|knts?|noeuds?|nds|nudos?|nodi|knoten|knopen|kno[pb]|solmua?|уз|узл\\w+|节|節|ノット|노트",
        1852 / 3600,
    ),
    "km/h": (rf"km ?(?:h|hr|t|u|std)|km?ph|kilo{_METRE} (?:per )?hour|км ч", 1 / 3.6),
    "mph": ("mph|mi h|miles (?:per )?hour", 0.44704),
    "cm/s": ("cm s(?:ec)?", 0.01),
    "ft/s": ("fps|(?:ft|feet) (?:per )?s(?:ec|econd)?", 0.3048),
    "m/s": (rf"(?:m|{_METRE}) (?:per |par |por )?s(?:e[cgk]\w*)?|ms|mps|м с|米 秒", 1.0),
}
BEAUFORT = "beaufort|bft|bf"
PARTS_OF_SECOND = {"ms": 1e-3, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}
# A power of ten beside a unit, as in `0.1 m`, `1/10 s`, `m*100` and `tenths of a degree`.
SCALED = re.compile(
    r"(?i)^ ?(?:in )?(?:0[.,]0*1|1/10+|10\^?-\d|1e-\d) ?(?:[cm]?m|ft|feet|met\w+|s|sec\w*|deg\w*|kn\w*|kt)\b"
    r"|(?:^|\b(?:c?m|ft|s|deg|kt|kn) ?)[x*×/] ?10+\b|\b(?:tenths|hundredths)\b"
)

_LENGTH = rf"(?:km|dm|{'|'.join(LENGTHS[unit] for unit in ('m', 'dm', 'cm', 'mm', 'ft'))}|inch(?:es)?)"
_UNITS: dict[Dimension, str] = {
    "temperature": r"(?:°|o|deg(?:rees?)?\.?)? ?(?:c|k|f|celsius|kelvin|fahrenheit)",
    "length": _LENGTH,
    "time": r"s|se[cgk]s?\.?|se[cgk][ou]nd\w*|(?:milli|micro|nano)seconds|с|сек|秒|초",
    "frequency": r"hz|hertz|1/s|s-1|rad(?:ians?)?(?:/s| s-1)",
    "angle": r"(?:°|deg(?:rees?)?\.?|rad(?:ians?)?) ?(?:t|n|tn|true|north|mag\w*)?",
    "speed": rf"{_LENGTH}(?:/s(?:ec)?| ?s-1)|km/h|kph|mph|{SPEEDS['knots'][0]}|{BEAUFORT}",
    "other": r"%|percent|[hk]?pa|[dm]?bar|mb|psu|ppt|v|volts?|(?:[km]?w|[km]?j|kg)(?: ?/ ?| )m.*|m-?[23].*"
    r"|mm(?:/| )(?:h|d).*|m of water.*",
}
_BY_UNIT = {dimension: re.compile(unit) for dimension, unit in _UNITS.items()}
# Without brackets, a single letter at the end of a name is rarely its unit: Hs_s may be swell.
_ENDS_IN_UNIT = re.compile(r"(?i)[ _](deg ?[cf]|°[cf]|celsius|kelvin|mm|hpa|pct|percent)$")


@lru_cache(4096)
def dimension_of(unit: str) -> Dimension | None:
    """None for anything that is not a known unit, such as `10 m` or `Hm0`."""
    plain = unaccented(unit[:60].strip().replace("º", "°")).lower().replace("−", "-")
    plain = re.sub(r"^units? ?[=:]|[\"'*^()\[\]]", "", plain).replace("_", " ").strip()
    return next((dimension for dimension, names in _BY_UNIT.items() if names.fullmatch(plain)), None)


def dimensions_of(name: str, units: Iterable[str]) -> dict[Dimension, str]:
    """Each with its unit as written. `units` are a units row's cell and whatever stands in brackets."""
    stated = [*units, *_ENDS_IN_UNIT.findall(name)]
    return {found: unit.strip("()[] ") for unit in stated if (found := dimension_of(unit))}
