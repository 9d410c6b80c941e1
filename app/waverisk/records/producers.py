"""What is known of each producer's files beyond the general rules for names. A new producer is a new row.

Names are written as `Column.bare` gives them: lower-case words, without what stands in brackets.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from waverisk.records.column_names import Column, Role
from waverisk.records.quality import flag_scales
from waverisk.records.quality.flag_scales import Scale
from waverisk.records.reader_interface import DateOrder
from waverisk.records.time.zones import Zone


@dataclass(frozen=True)
class Producer:
    name: str
    source: str
    """Where the row comes from."""
    signatures: tuple[str, ...]
    """A file is the producer's if it has all the names of one of these, which have commas between."""
    roles: Mapping[str, Role] = field(default_factory=dict)
    """Of several columns with one name, the first has the role and the others are not used."""
    flags: Scale | None = None
    date_order: DateOrder | None = None
    west_is_positive: bool = False
    utc_offset_hours: float | None = None
    """Of its times, where it keeps to one zone."""

    @property
    def zone(self) -> Zone | None:
        hours = self.utc_offset_hours
        return None if hours is None else Zone(f"the custom of {self.name}", hours)


PRODUCERS = (
    Producer(
        "MEDS (Fisheries and Oceans Canada)",
        "The CSV format description at meds-sdmm.dfo-mpo.gc.ca",
        ("q flag,vcar", "q flag,vwh"),
        {"vcar": "height", "vwh": "second_height", "vtpk": "tp", "vtp": "tp", "wspd": "wind_speed"},
        flag_scales.MEDS,
        date_order="month_first",
        west_is_positive=True,
        utc_offset_hours=0,
    ),
    Producer(
        "Channel Coastal Observatory",
        "The header of its quality-controlled wave files, as third-party readers of them have it",
        ("flag,hs,hmax,tp,tz,dirp,spread", "date time,latitude,longitude,flag,hs,tz"),
        {"hs": "height", "tp": "tp", "tz": "tz", "dirp": "peak_direction"},
        flag_scales.CCO,
        utc_offset_hours=0,
    ),
    Producer(
        "Cefas WaveNet",
        "The header of its downloads",
        ("average wave period,dominant wave period,significant wave height",),
        {"dominant wave period": "tp", "dominant wave direction": "peak_direction"},
        utc_offset_hours=0,
    ),
    Producer(
        "Puertos del Estado",
        "The headers of SIMAR and buoy downloads. `Periodo Medio` alone does not say which mean it is.",
        ("altura signif del oleaje",),
        {
            "altura signif del oleaje": "height",
            "periodo medio tm02": "tz",
            "periodo medio": "tm",
            "periodo de pico": "tp",
            "direcc media de proced": "mean_direction",
            "direcc de pico de proced": "peak_direction",
            "velocidad del viento": "wind_speed",
        },
        utc_offset_hours=0,
    ),
    Producer(
        "Puertos del Estado, data bank",
        "The short names of its SIMAR and REDEXT listings, from memory. V is wind sea, and F1 and F2 swell.",
        ("hm0,hm0 v,hm0 f1", "hm0,tm02,dmd"),
        {
            "hm0": "height",
            **dict.fromkeys(("hm0 v", "hm0 f", "hm0 f1", "hm0 f2", "dirm v", "dirm f1", "dirm f2"), "other"),
            "tm02": "tz",
            "dirm": "mean_direction",
            "dmd": "mean_direction",
            "dmd p": "peak_direction",
            "velv": "wind_speed",
            "vv md": "wind_speed",
        },
        utc_offset_hours=0,
    ),
    Producer(
        "Korea Meteorological Administration",
        "The names of its buoy listing, as third-party readers have them. Its downloads have Korean names.",
        ("wh sig",),
        {
            "wh sig": "height",
            "wp": "unknown",
            "wo": "mean_direction",
            "ws1": "wind_speed",
            "ta": "other",
            "tm": "other",
        },
        utc_offset_hours=9,
    ),
    Producer(
        "Sofar Spotter",
        "Its CSV and JSON exports. That the mean period is m0/m1 was not checked against Sofar's manual.",
        (
            "epoch time,significant wave height,peak period,mean period",
            "milisec,significant wave height,peak period,mean period",
            "timestamp,significant wave height,peak period,mean period,peak direction",
        ),
        {"significant wave height": "height", "mean period": "tm01", "wind speed": "wind_speed"},
    ),
    Producer(
        "NORA10 (MET Norway)",
        "The sample of metocean-stats 1.2: the total sea stands before wind sea and swell, under like names",
        ("w10,hs,tp,tm,dirp,dirm",),
        {"hs": "height", "tp": "tp", "tm": "tm", "dirm": "mean_direction", "w10": "wind_speed"},
        utc_offset_hours=0,
    ),
    Producer(
        "Candhis (Cerema)",
        "The headers of its archive and real-time tables, as third-party readers of them have them",
        ("h13d", "h1 3,th1 3,temp mer", "hm0,temp mer"),
        {
            "hm0": "height",
            "h13d": "second_height",
            "t02": "tz",
            "tavgd": "tz",
            "tp": "tp",
            "t au pic": "tp",
            "te": "tm10",
            "th13d": "unknown",
            "thetam": "mean_direction",
            "thetap": "peak_direction",
            "dir au pic": "peak_direction",
        },
        utc_offset_hours=0,
    ),
    Producer(
        "Manly Hydraulics Laboratory",
        "Geoscience Australia's reader of its Waverider files. WDIR is the direction of the waves.",
        ("tp1,wdir", "tp1,wdir buoy", "t p1,wdir", "t p1,wdir buoy"),
        {
            "hsig": "height",
            "tz": "tz",
            "tp1": "tp",
            "tp2": "other",
            "t p2": "other",
            "wdir": "peak_direction",
            "wdir buoy": "peak_direction",
        },
    ),
    Producer(
        "WAVEWATCH III",
        "The variables that ww3_ounf and ww3_ounp write. fp and f02 are frequencies.",
        ("hs,fp,dp", "hs,fp,dir", "hs,t0m1", "hs,th1m"),
        {
            "hs": "height",
            "t02": "tz",
            "f02": "tz",
            "fp": "tp",
            "t01": "tm01",
            "t0m1": "tm10",
            "tr": "tm10",
            "dir": "mean_direction",
            "th1m": "mean_direction",
            "dp": "peak_direction",
            "th1p": "peak_direction",
        },
        utc_offset_hours=0,
    ),
    Producer(
        "NOAA's wave models in GRIB",
        "The GRIB2 names in the control files of NOAA's NWPS. WVHGT, the wind sea alone, is from memory.",
        ("htsgw", "htsgwsfc", "swh,perpw", "swh,dirpw"),
        {
            "htsgw": "height",
            "wvhgt": "other",
            "perpw": "tp",
            "perpwsfc": "tp",
            "dirpw": "peak_direction",
            "dirpwsfc": "peak_direction",
            "wind": "wind_speed",
        },
        utc_offset_hours=0,
    ),
    Producer(
        "NOAA NDBC",
        "Its measurement descriptions. Beside WWH, SwH is the height of swell. The NetCDF names were not "
        "checked against a file.",
        ("wvht,dpd", "wvht,wwh", "wave height,dominant wpd"),
        {"swh": "other", "apd": "tz", "average wpd": "tz", "dpd": "tp", "dominant wpd": "tp"},
        utc_offset_hours=0,
    ),
    Producer(
        "CDIP",
        "The header of its parameter files, as readers of them quote it. That Ta is m0/m1 is from memory.",
        ("wave hs,wave tp", "hs,tp,dp,depth,ta"),
        {"ta": "tm01", "wave ta": "tm01"},
        flag_scales.QARTOD,
        utc_offset_hours=0,
    ),
    Producer(
        "IMOS (Australian Ocean Data Network)",
        "The variables of its wave buoy files, as third-party readers of them have them",
        ("wssh", "whth"),
        {
            "wssh": "height",
            "whth": "second_height",
            "wppe": "tp",
            "wpfm": "tm01",
            "wpmh": "tz",
            "sswmd": "mean_direction",
            "wpdi": "peak_direction",
        },
        flag_scales.QARTOD,
        utc_offset_hours=0,
    ),
    Producer(
        "Copernicus Marine",
        "The variables of its in-situ and model files",
        ("vhm0", "vavh", "vghs"),
        {"vhm0": "height", "vavh": "second_height", "vghs": "second_height", "vgta": "unknown"},
        flag_scales.OCEANSITES,
        utc_offset_hours=0,
    ),
    Producer(
        "ECMWF ERA5",
        "The short names of its single levels. Its tp is precipitation, unless the values are periods.",
        ("swh,pp1d", "swh,mwp", "swh,mp2", "swh,mwd,u10"),
        {"pp1d": "tp", "mp2": "tz", "mp1": "tm01", "mwp": "tm10", "shww": "other", "shts": "other"},
        utc_offset_hours=0,
    ),
    Producer(
        "Rijkswaterstaat Waterinfo",
        "The headers of its two kinds of export, as third-party readers of them have them",
        ("parameter,meting,eenheid", "numeriekewaarde,waarnemingdatum"),
        {
            "meting": "value",
            "numeriekewaarde": "value",
            "verwachting": "other",
            "grootheid omschrijving": "parameter",
            "grootheid code": "other",
            "parameter code": "other",
            "meetpunt identificatie": "station",
        },
        date_order="day_first",
    ),
)


def recognise(columns: Sequence[Column]) -> tuple[Producer | None, list[Column]]:
    """The producer whose names these are, and the columns with the roles that it gives them."""
    names = {column.bare for column in columns}
    for producer in PRODUCERS:
        if any(names.issuperset(signature.split(",")) for signature in producer.signatures):
            return producer, _with_roles(columns, producer.roles)
    return None, list(columns)


def _with_roles(columns: Sequence[Column], roles: Mapping[str, Role]) -> list[Column]:
    found, seen = [], set()
    for column in columns:
        # `Hs (swell)` shares its bare name with the total.
        if column.bare in roles and (not column.is_part_of_sea or roles[column.bare] == "wind_speed"):
            role = "other" if column.name in seen else roles[column.bare]
            found.append(replace(column, role=role, rank=list(roles).index(column.bare)))
            seen.add(column.name)
        else:
            found.append(column)
    return found
