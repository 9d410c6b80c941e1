"""What is known of each producer's gauge files beyond the general rules. A new producer is a new row.

Names are written as `Column.bare` gives them: lower-case words, without what stands in brackets.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from waverisk.records.quality import flag_scales
from waverisk.records.quality.flag_scales import SUBJECT, Scale
from waverisk.records.reader_interface import DateOrder, Units

Fact = Literal["units", "datum", "zone", "site", "latitude", "missing"]
Packing = Literal["dia", "half_days", "days"]


@dataclass(frozen=True)
class GaugeChoices:
    """The user's answers to what a file leaves open."""

    column: str | None = None
    tide_column: str | None = None
    time_columns: str | None = None
    date_order: DateOrder | None = None
    units: Units | None = None
    datum: str | None = None
    utc_offset_hours: float | None = None
    keep_flagged: bool = False


@dataclass(frozen=True)
class Producer:
    name: str
    source: str
    """Where the row comes from, and what was not checked."""
    signature: str
    """A pattern in the file's name, after `file: `, and first lines or its NetCDF names and units."""
    packing: Packing | None = None
    """How the file holds several levels a line, if it does."""
    names: tuple[str, ...] = ()
    """Of the columns, where the file has no header."""
    header: str = ""
    """The pattern of a space-separated header with one line of formats below it."""
    levels: tuple[str, ...] = ()
    """Patterns for the name of the observed level, the best first."""
    flags: Mapping[str, Scale] = field(default_factory=dict)
    """By a pattern for the name of the column. If one matches, the general rules do not apply."""
    reviewed: tuple[str, str] | None = None
    """A column, and its label for the rows to which the flags no longer apply."""
    marks: Scale | None = None
    """Of letters that touch the number."""
    units: Units | None = None
    datum: str | None = None
    utc_offset_hours: float | None = None
    """These three hold where the file does not state its own."""
    zones: Mapping[str, float] = field(default_factory=dict)
    """Hours ahead of UTC, for names that mean another zone elsewhere."""
    date_order: DateOrder | None = None
    missing: tuple[float, ...] = ()
    facts: Mapping[Fact, str] = field(default_factory=dict)
    """Patterns whose group is the fact, where the head does not give it after a usual label."""
    predicted: str = ""
    """A pattern in the head that declares the levels to be a prediction."""


def _scale(name: str, good: str, bad: str = "") -> Scale:
    return Scale(name, tuple(good.split()), dict.fromkeys(bad.split(), SUBJECT))


# 0 not checked, 1 correct, 2 interpolated, 3 doubtful, 4 spike or wrong, 5 missing.
_GESLA = _scale("GESLA", "0 1 2", "3 4 5")
_GESLA_USE = _scale("GESLA's use flag", "1", "0")
# 0 normal, 10 to 40 estimated or interpolated, 99 a gap.
_DONAR = _scale("Rijkswaterstaat", "0 00 10 20 25 30 40", "99")
_UHSLC = "UHSLC"
_UHSLC_HOURLY = r"^\d{3}[^\n\d][^\n]{7}[12]\d{3}[ 01]\d[ 0-3]\d[12](?:[ \d-]{4}\d){12} *$"

TABLE = Producer("table", "The general rules", "")
PRODUCERS = (
    Producer(
        "BODC",
        "Files of the UK network. M marks an improbable value, N a missing and T an interpolated one.",
        r"^\s*Cycle +Date +Time",
        header=r"\s*Cycle +Date +Time",
        levels=(r"^asl",),
        marks=_scale("BODC", "T", "M N"),
        units="m",
        utc_offset_hours=0,
        facts={"datum": r"^Datum information: *(?:The data refer to )?(.*)"},
    ),
    Producer(
        "GESLA",
        "The heads of files of versions 2 and 3, which list the flags",
        r"^# COLUMN 3 Observed sea level",
        names=("Date", "Time", "Observed sea level", "QC flag", "Use flag"),
        flags={"qc flag": _GESLA, "use flag": _GESLA_USE},
        units="m",
    ),
    Producer(
        "GESLA",
        "UHSLC's ERDDAP copy, as its users describe it. That flag1 is the quality flag was not checked.",
        r"^(?=.*\bsea_level\b)(?=.*\bflag1\b)(?=.*\bflag2\b)",
        flags={"flag1": _GESLA, "flag2": _GESLA_USE},
    ),
    Producer(
        "NOAA CO-OPS",
        "Downloads. F, R and L are automatic tests of flatness, rate and range, which a real surge can fail.",
        r"\bF\W+R\b|(?:^|[,;\t])[ \"]*(?:Verified|Preliminary)(?: ?\(\w+\))?[ \"]*(?:[,;\t]|$)",
        flags={"[frl]": _scale("NOAA CO-OPS", "0", "1")},
        reviewed=("quality", "v"),
    ),
    Producer(
        _UHSLC,
        "Hourly files, and UHSLC's own converter for the places of the fields",
        _UHSLC_HOURLY,
        packing="half_days",
        units="mm",
        missing=(9999,),
    ),
    Producer(
        _UHSLC,
        "Hourly CSV files, which only their name or their missing-value code tells from other tables",
        r"(?:\Afile: (?:.*[/_ -])?h\d{3}[a-z]?\.csv\S*\n(?:\d+,){4}-?\d+$)|^\d{4}(?:,\d\d?){3},-32767$",
        names=("Year", "Month", "Day", "Hour", "Sea level"),
        units="mm",
        utc_offset_hours=0,
    ),
    Producer(
        _UHSLC,
        "ERDDAP and NetCDF. Quality 3 is fast delivery and 4 research quality, by the makers of dfm_tools. "
        "No such file was read.",
        r"\buhslc_id\b|^(?=.*\bsea[_ ]level\b)(?=.*\bquality\b)(?:.*\n)?.*\b(?:millimet\w+|mm)\b",
        levels=("^sea level$",),
        flags={"quality": _scale(_UHSLC, "3 4")},
    ),
    Producer(
        "DFO (Fisheries and Oceans Canada)",
        "Downloads from the MEDS archive",
        r"^\W*Obs_date\W+SLEV",
        zones={"AST": -4, "CST": -6},
    ),
    Producer(
        "Rijkswaterstaat DIA",
        "Files from DONAR. They state no zone, and are in UTC+1 all year by the makers of hatyan. Of the "
        "quality codes, only 0 and 25 were seen in a file.",
        r"^\[IDT;\*DIF\*",
        packing="dia",
        flags={"quality": _DONAR},
        utc_offset_hours=1,
    ),
    Producer(
        "NOOS",
        "Series from Rijkswaterstaat's MATROOS, whose `Unit` names the quantity",
        r"^#\s*Unit\s*:\s*waterlevel(?:_astro)?\s*$",
        units="m",
        facts={"site": r"^#\s*Location\s*:(.*)", "latitude": r"^#\s*Position\s*:.*,\s*([-\d.]+)"},
        predicted=r"waterlevel_astro",
    ),
    Producer(
        "Rijkswaterstaat Waterinfo",
        "Both of its CSV downloads. Their zone was not checked, so it is taken only from the header.",
        r"\bNUMERIEKEWAARDE\b|\bParameter\W+Locatie\W+Meting\b",
        levels=("^numeriekewaarde$", "^meting$"),
        flags={
            "kwaliteits(oordeel|waarde) ?code": Scale(
                "Rijkswaterstaat",
                (*_DONAR.good, "Normale waarde", "Geinterpoleerde waarde", "Geïnterpoleerde waarde"),
                {**_DONAR.rejects, "Hiaat waarde": SUBJECT, "Hiaatwaarde": SUBJECT},
            )
        },
        date_order="day_first",
    ),
    Producer(
        "SeaDataNet ODV",
        "The flags of its vocabulary L20, and BODC's names in a third-party reader. No real file was read.",
        r"QV:SEADATANET|^//SDN_parameter_mapping",
        levels=("^sea lvl",),
        flags={"qv seadatanet.*": _scale("SeaDataNet", "0 1 2 5 8", "3 4 6 7 9 A B Q")},
        utc_offset_hours=0,
    ),
    Producer(
        "Bureau of Meteorology",
        "Hourly files of the Australian and Pacific networks. The header ends with the name of the site.",
        r"^(?=.*Date & UTC Time)(?=.*Sea Level)",
        units="m",
        facts={"site": r"Wind Speed[,;\t\"]+([^,;\t\n]+)"},
    ),
    Producer(
        "Channel Coastal Observatory",
        "Its files, and the table of flags on its site: 5 is correct but extreme, 6 a change of reference, "
        "7 a flat line and 8 out of range.",
        r"^(?=.*\bTide[_ ]?\(?OD\b)(?=.*\bTide[_ ]?\(?CD\b)",
        levels=("^tide",),
        flags={"flag": _scale("Channel Coastal Observatory", "0 1 2 5", "3 4 6 7 8 9")},
        units="m",
    ),
    Producer(
        "Copernicus Marine",
        "In-situ NetCDF files, whose flags explain themselves, and tables made from them",
        r"\bSLEV_QC\b",
        levels=("^slev$",),
        flags={"slev qc": flag_scales.OCEANSITES},
    ),
    Producer(
        "IOC Sea Level Station Monitoring",
        "Its tables, with a column for each sensor. The data have had no quality control.",
        r"^(?=.*Time \(UTC\)).*\b(?:rad|prs|enc|flt|bub|pwl|aqu|wls|ra\d|pr\d)\(m\)",
        levels=(r"^(rad|ra\d|ras|enc|flt|aqu|wls|pwl|bwl|bub|prs|pr\d)$",),
    ),
    Producer(
        "SHOM REFMAR",
        "A third-party reader. The labels in the head are from memory, and no real file was read.",
        r"^# *Date;Valeur;Source",
        levels=("^valeur$",),
        date_order="day_first",
        facts={"zone": r"Fuseau horaire *:(.*)", "datum": r"rence verticale *:(.*)"},
    ),
    Producer(
        "Marine Institute (Ireland)",
        "Its ERDDAP columns, as their users list them. The flags are from memory.",
        r"\bWater_Level_OD_Malin\b",
        levels=("^water level (od malin|lat)",),
        flags={"qc flag": _scale("Marine Institute", "0 1", "9")},
        units="m",
    ),
    Producer(
        "SMHI",
        "Third-party readers. G is checked and O unchecked, from memory, and no real file was read.",
        r"^Datum Tid \(UTC\);Havsvattenst",
        levels=("^havsvattenst",),
        flags={"kvalitet": _scale("SMHI", "G O")},
        facts={
            "units": r"^Havsvattenst.*;(\w+);*$",
            "datum": r"\b(RH ?2000)\b",
            "site": r"Stationsnamn;.*\n([^;]+)",
        },
    ),
    Producer(
        "DMI",
        "The parameter names of its ocean observations, from memory. No real file was read.",
        r"\bsealev_dvr\b",
        levels=("^value$",),
        units="cm",
        datum="DVR90",
    ),
    Producer(
        "ZRXP (Pegelonline and other WISKI services)",
        "The keys of its head, from memory. No real file was read.",
        r"(?:^#|\|\*\|)CUNIT",
        facts={
            "units": r"\bCUNIT([^|]*)",
            "zone": r"\bTZ([^|]*)",
            "site": r"\bSNAME([^|]*)",
            "missing": r"\bRINVAL([^|]*)",
        },
    ),
    Producer(
        "Queensland storm tide gauges",
        "The columns of its open data, from memory. No real file was read, so the zone is left open.",
        r"^\W*(?:_id\W+)?Site\W+Seconds\W+DateTime\W+Water Level\W+Prediction",
        units="m",
        missing=(-99,),
    ),
    Producer(
        "LINZ",
        "Its notes on the tsunami gauges. No real file was read.",
        r"\A.*\n[A-Z]{3}T,\d{4}-\d\d-\d\d \d\d:\d\d(?::\d\d)?, *-?\d+\.\d+$",
        names=("Site", "Time", "Sea level"),
        units="m",
        utc_offset_hours=0,
    ),
    Producer(
        "Japan Meteorological Agency",
        "Its description of the hourly format. No real file was read. Its tide tables look the same.",
        r"^(?:[ \d-]{2}\d){24}[ \d]\d[ 01]\d[ 0-3]\d[A-Z][A-Z\d][ \d-]{0,56}$",
        packing="days",
        units="cm",
        utc_offset_hours=9,
        missing=(999,),
    ),
)


def search(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(pattern, text, re.IGNORECASE | re.MULTILINE)


def recognise(name: str, head: str) -> Producer:
    text = f"file: {name}\n{head}"
    return next((producer for producer in PRODUCERS if search(producer.signature, text)), TABLE)
