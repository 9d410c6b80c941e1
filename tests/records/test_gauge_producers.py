"""Each producer's layout and the search for the level, with invented numbers whose reading is known."""

import io
import zipfile
from datetime import UTC, datetime, timedelta

import netCDF4
import numpy as np
import pytest

from tests.tides import HOUR, START, tide_at
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.gauges.producers import GaugeChoices
from waverisk.records.gauges.reading import read_gauge

TIMES = START + HOUR * np.arange(24 * 31)
TIDE = np.round(tide_at(TIMES), 2)
LEVELS = np.round(TIDE + 0.5 * np.exp(-(((TIMES - TIMES[400]) / (20 * HOUR)) ** 2)), 2)
CM = np.rint(100 * LEVELS).astype(int)
BAD = 7  # the row that is flagged or missing in the layouts that have one


def rows(form, hours=0, bad=None):
    """`t` is the time by a clock that is `hours` ahead, `z` the level, `p` the tide and `n` a counter."""
    noise = np.random.default_rng(1).random(TIMES.size)
    return "".join(
        (bad if bad and n == BAD else form).format(
            t=datetime.fromtimestamp(int(time), UTC) + timedelta(hours=hours),
            z=z,
            cm=CM[n],
            mm=10 * CM[n],
            low=z - 3,
            p=TIDE[n],
            r=z - TIDE[n],
            n=n,
            noise=noise[n],
            sun=15 + 3 * np.sin(2 * np.pi * n / 24) + noise[n],
            julian=2_440_588 + time / 86_400,
        )
        + "\n"
        for n, (time, z) in enumerate(zip(TIMES, LEVELS, strict=True))
    )


def read(content, name="gauge.txt", **choices):
    data = content.encode() if isinstance(content, str) else content
    return read_gauge([UploadedFile(name, data)], GaugeChoices(**choices))


def refused(content, **choices):
    with pytest.raises(InputError) as caught:
        read(content, **choices)
    return caught.value


def doubts(series):
    return {warning.code for warning in series.warnings} - {"datum_unknown"}


def assert_read(series, without=()):
    np.testing.assert_array_equal(series.times, np.delete(TIMES, without))
    np.testing.assert_allclose(series.levels, np.delete(LEVELS, without), atol=1e-6)


def dia(period="20050101;0100;20050201;0000;60;min", quantity="WATHTE;Waterhoogte;J", entries=None):
    entries = entries or [f"{cm}/{99 if n == BAD else 25 * (n == 3)}:" for n, cm in enumerate(CM)]
    lines = ["".join(entries[at : at + 17]) for at in range(0, len(entries), 17)]
    head = f"[W3H]\nPAR;{quantity}\nEHD;I;cm\nHDH;NAP\nLOC;NERGENS;Nergens;P;RD\n[RKS]\nTYD;{period}\n[WRD]\n"
    return "[IDT;*DIF*;A;CENT;20060101]\n" + head + "\n".join(lines) + "\n"


def half_days(header, hours=0, add=0):
    cells = [f"{9999 if n == BAD else 10 * cm - add:5}" for n, cm in enumerate(CM)]
    starts = (datetime.fromtimestamp(int(time) + HOUR * hours, UTC) for time in TIMES[::12])
    lines = (
        f"999A Nowh  {t.year}{t.month:2}{t.day:2}{1 + t.hour // 12}" + "".join(cells[12 * n : 12 * n + 12])
        for n, t in enumerate(starts)
    )
    return "\n".join([header, *lines, "9" * 80])


ISO = "{t:%Y-%m-%d %H:%M}"
ARCHIVE_HEADER = f"{'999A Nowhere':24}{'Utopia':20}2005 16504S 099547W "
ODV_HEAD = (
    "//SDN_parameter_mapping\nCruise\tStation\tType\tyyyy-mm-ddThh:mm:ss.sss\tLatitude [degrees_north]\t"
    "Bot. Depth [m]\tChronological Julian Date [days]\tQV:SEADATANET\tSeaLvl [m]\tQV:SEADATANET\t"
    "Temp [degC]\tQV:SEADATANET\nnone\t1/2005\t*\t2005-01-01T00:00:00.000\t51.0\t0"
)
ODV_ROW = "\t" * 6 + "{julian:.6f}\t1\t{z}\t%s\t{sun:.1f}\t4"
WATERINFO_ROW = "Nergens;%s;cm;NAP;{t:%%d-%%m-%%Y;%%H:%%M:%%S};%s;%s"
# The producer, whether a row is to be left out, the datum, and the file.
LAYOUTS = {
    "uhslc archive": ("UHSLC", True, None, half_days(ARCHIVE_HEADER + "0000 3 00000R MM")),
    "uhslc zone and offset": ("UHSLC", True, None, half_days(ARCHIVE_HEADER + "0120 3 00500R MM", 12, 500)),
    "uhslc fast": (
        "UHSLC",
        True,
        None,
        half_days("999Nowhere 2005  LAT=10 10.0S LONG=070 20.0E TIMEZONE=GMT"),
    ),
    "uhslc csv": ("UHSLC", True, None, rows("{t:%Y,%m,%d,%H},{mm}", bad="{t:%Y,%m,%d,%H},-32767")),
    "uhslc erddap": (
        "UHSLC",
        False,
        None,
        "time,sea_level,quality\nUTC,millimeters,\n" + rows(ISO + "Z,{mm},4", bad=ISO + "Z,{mm},3"),
    ),
    "gesla erddap": (
        "GESLA",
        True,
        None,
        "time,sea_level,flag1,flag2\nUTC,m,,\n" + rows(ISO + "Z,{z},1,1", bad=ISO + "Z,{z},1,0"),
    ),
    "dfo": (
        "DFO",
        False,
        "CD",
        "Station_Name,Nowhere, N.S.\nStation_Number,1\nDatum,CD\nTime_zone,AST\nSLEV=Observed Water Level\n"
        "Obs_date,SLEV(metres)\n" + rows("{t:%Y/%m/%d %H:%M},{z},", -4),
    ),
    "dia": ("Rijkswaterstaat DIA", True, "NAP", dia()),
    "dia with times": (
        "Rijkswaterstaat DIA",
        False,
        "NAP",
        dia("20050101;0100;20050201;0000", entries=rows("{t:%Y%m%d;%H%M};1/0;{cm}:", 1).split()),
    ),
    "dia after its prediction": (
        "Rijkswaterstaat DIA",
        True,
        "NAP",
        dia(quantity="WATHTBRKD", entries=["1/0:"] * CM.size) + dia(),
    ),
    "noos": (
        "NOOS",
        False,
        None,
        "#---\n# Created at Wed May  1 19:48:38 CEST 2019\n"
        "# Unit        : waterlevel\n# Timezone    : MET\n#---\n" + rows("{t:%Y%m%d%H%M}   {z:.4f}", 1),
    ),
    "waterinfo": (
        "Rijkswaterstaat Waterinfo",
        True,
        "NAP",
        "MEETPUNT_IDENTIFICATIE;GROOTHEID_OMSCHRIJVING;EENHEID_CODE;HOEDANIGHEID_CODE;WAARNEMINGDATUM;"
        "WAARNEMINGTIJD (MET/CET);NUMERIEKEWAARDE;KWALITEITSOORDEEL_CODE\n"
        + rows(WATERINFO_ROW % ("Waterhoogte berekend", "900", "Normale waarde"), 1)
        + rows(
            WATERINFO_ROW % ("Waterhoogte", "{cm}", "Normale waarde"),
            1,
            WATERINFO_ROW % ("Waterhoogte", "999999999", "Hiaat waarde"),
        ),
    ),
    "odv": ("SeaDataNet", True, None, ODV_HEAD + rows(ODV_ROW % 1, bad=ODV_ROW % 3)[5:]),
    "bom": (
        "Bureau of Meteorology",
        True,
        None,
        " Date & UTC Time,Sea Level,Water Temperature,Residuals,Adjusted Residuals,Wind Speed,Nowhere\n"
        + rows(
            "{t:%d-%b-%Y %H:%M}, {z},{sun:.1f},{r:.2f},0.1,3", bad="{t:%d-%b-%Y %H:%M},-9999 ,1,-9999,0,3"
        ),
    ),
    "cco": (
        "Channel Coastal Observatory",
        True,
        "OD",
        "Date/Time (GMT)\tTide_OD\tTide_CD\tResidual (m)\tFlag\n"
        + rows(ISO + "\t{z}\t{low:.2f}\t{r:.2f}\t5", bad=ISO + "\t{z}\t{low:.2f}\t{r:.2f}\t7"),
    ),
    "co-ops": (
        "NOAA CO-OPS",
        True,
        None,
        "Date Time (GMT), Water Level (m), Sigma, O, F, R, L, Quality\n"
        + rows(ISO + ",{z},{noise:.3f},1,0,1,0,v", bad=ISO + ",{z},0.1,1,0,1,0,p"),
    ),
    "ioc web page": (
        "IOC",
        False,
        None,
        "<div><table><th>Tide gauge at Nowhere</th><tr><td>Time (UTC)</td><td>bat(V)</td><td>rad(m)</td></tr>"
        + rows("<tr><td>" + ISO + "</td><td>12.5</td><td>{z}</td></tr>").replace("\n", "")
        + "</table>",
    ),
    "shom": (
        "SHOM",
        False,
        "zero_hydrographique",
        "# Station : NULLE_PART\n# Fuseau horaire : UTC\n# Référence verticale : zero_hydrographique\n"
        "# Unité : m\n# Date;Valeur;Source\n" + rows("{t:%d/%m/%Y %H:%M:%S};{z};4"),
    ),
    "marine institute": (
        "Marine Institute",
        True,
        "OD Malin",
        "time,station_id,latitude,Water_Level_LAT,Water_Level_OD_Malin,QC_Flag\n"
        "UTC,,degrees_north,metres,metres,\n"
        + rows(ISO + "Z,Nowhere,54.3,NaN,{z},1", bad=ISO + "Z,Nowhere,54.3,,0,9"),
    ),
    "smhi": (
        "SMHI",
        False,
        None,
        "Stationsnamn;Stationsid\nIngenstans;1\n\nParameternamn;Enhet\nHavsvattenstånd;cm\n\n"
        "Datum Tid (UTC);Havsvattenstånd;Kvalitet;Mätdjup (m);;Tidsutsnitt\n" + rows(ISO + ";{cm};G;0;;"),
    ),
    "dmi": (
        "DMI",
        False,
        "DVR90",
        "observed,parameterId,stationId,value\n" + rows(ISO + "Z,sealev_dvr,1,{cm}"),
    ),
    "zrxp": (
        "ZRXP",
        True,
        None,
        "#ZRXPVERSION2300.100|*|TZUTC+1|*|\n#SNAMENirgendwo|*|CUNITcm|*|RINVAL-777|*|\n"
        + rows("{t:%Y%m%d%H%M%S} {cm}", 1, "{t:%Y%m%d%H%M%S} -777"),
    ),
    "queensland": (
        "Queensland",
        True,
        None,
        "Site,Seconds,DateTime,Water Level,Prediction,Residual\n"
        + rows(
            "nowhere,{n}," + ISO + "+10:00,{z},{p},{r:.2f}", 10, "nowhere,{n}," + ISO + "+10:00,-99,{p},-99"
        ),
    ),
    "linz": ("LINZ", False, None, rows("NOWT," + ISO + ",{z:.3f}")),
    "copernicus": (
        "Copernicus",
        True,
        None,
        "TIME (UTC),SLEV (m),SLEV_QC\n" + rows(ISO + ",{z},1", bad=ISO + ",{z},4"),
    ),
}


@pytest.mark.parametrize(("producer", "has_bad", "datum", "content"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_producers_file_needs_no_option_and_raises_no_doubt(producer, has_bad, datum, content):
    series = read(content)
    assert_read(series, [BAD] * has_bad)
    assert series.tables[0].producer.startswith(producer)
    assert series.datum == datum
    assert not doubts(series)
    assert "not_data" not in series.dropped


def test_jma_has_a_day_a_line_in_japanese_time():
    days = ("".join(f"{cm:3}" for cm in day) for day in CM.reshape(-1, 24))
    series = read("".join(f"{day} 5 1{n:2}ZZ{'9999999' * 8}\n" for n, day in enumerate(days, 1)))
    np.testing.assert_array_equal(series.times, TIMES - 9 * HOUR)
    np.testing.assert_allclose(series.levels, LEVELS)


def test_the_datum_chooses_among_columns_of_one_series():
    series = read(LAYOUTS["cco"][3], datum="chart datum")
    np.testing.assert_allclose(series.levels, np.delete(LEVELS, BAD) - 3, atol=1e-6)
    np.testing.assert_allclose(series.tide, np.delete(TIDE, BAD) - 3, atol=1e-6)


def test_a_dia_series_that_lost_values_is_refused_since_its_times_would_shift():
    assert "744 times, but 743 values" in str(refused(dia(entries=[f"{cm}/0:" for cm in CM[1:]])))
    assert "only Q Debiet" in str(refused(dia(quantity="Q;Debiet")))


@pytest.mark.parametrize(
    ("header", "row", "assumed"),
    [
        (
            "Datetime:UTC,hourly_height:m,hourly_height_sigma:m,hourly_height_Inferred",
            "{z},{noise:.3f},0",
            False,
        ),
        (
            "time (UTC),sea level pressure (hPa),water level std (m),Wasserstand [cm]",
            "1013,{noise:.2f},{cm}",
            False,
        ),
        ("time (UTC),Hs (m),Tide (m)", "{noise:.2f},{z}", True),
        ("time (UTC),Tide (m)", "{z}", True),
        ("time (UTC),Tide (m),Observed (m)", "{p},{z}", False),
        ("# units: m\ntime (UTC),a,b,c,d,e", "{n},{sun:.2f},{z},{noise:.2f},1", True),
        ("time (UTC),Nowhere (m),temperature", "{z},{sun:.2f}", True),
        ("time (UTC),level A (m),level B (m)", "{z},{low:.2f}", True),
        ("time,sea level,temperature\nUTC,metres above datum,degC", "{z},{sun:.2f}", False),
        ("Date and,Water level,Air\ntime (UTC),(m),temperature", "{z},{sun:.2f}", False),
        ("Data are in meters above MLLW\nTimes are on UTC\nDate,WL", "{z}", False),
        ("time (UTC),water level", "{z} m", False),
        ("time (UTC),bearing (deg, true),water level (m)", "{n},{z}", False),
    ],
)
def test_the_only_plausible_column_is_found(header, row, assumed):
    series = read(f"{header}\n" + rows(f"{ISO},{row}"))
    assert_read(series)
    assert doubts(series) == ({"column_assumed"} if assumed else set())


def test_columns_that_are_equally_plausible_or_no_levels_are_refused():
    assert refused("time,a (m),b (m)\n" + rows(ISO + ",{z},{p}")).pointer == "/level_column"
    assert "None of Hs (m), temp" in str(refused("time,Hs (m),temp\n" + rows(ISO + ",{noise},{sun}")))


@pytest.mark.parametrize("head", ["", "# Nowhere harbour\n", "# station : 12\n", "% made by hand, twice\n"])
@pytest.mark.parametrize("form", [ISO + ",{z}", "{t:%Y%m%d%H%M} {z}", "{n} {t:%Y %m %d %H} {z}"])
def test_neither_a_comment_nor_a_first_row_is_a_header(head, form):
    series = read(head + rows(form), units="m")
    assert_read(series)
    assert series.tables[0].level_column.startswith("column")


@pytest.mark.parametrize(
    ("head", "form", "datum"),
    [
        ("Date Time (UTC) Water level (m)\n", ISO + " {z}", None),
        ("Station,Nowhere\nUnits,m\nDatum,CD\n", ISO + ",{z}", "CD"),
        ("Heights in metres above LAT\n", "{t:%d%m%Y%H%M}  {z}", "LAT"),
        ("time,level_mAOD\n", ISO + ",{z}", "AOD"),
        ("time,Water level max (m),Water level (m)\n", ISO + ",9,{z}", None),
    ],
)
def test_the_head_gives_unit_and_datum_in_many_ways(head, form, datum):
    series = read(head + rows(form))
    assert_read(series)
    assert (series.datum, doubts(series) - {"time_zone_assumed"}) == (datum, set())


def test_a_faulty_first_row_is_accounted_for():
    series = read("2004,12,31,23,lost\n" + rows("{t:%Y,%m,%d,%H},{z}"), units="m")
    assert series.dropped == {"unreadable_level": 1}


def test_a_huge_number_in_another_column_does_not_upset_the_search():
    assert_read(read("time,a (m),b (m)\n" + rows(ISO + ",{z},{noise}e200")))


def test_parts_of_a_time_under_unknown_names_are_known_by_their_values():
    assert_read(read(",Tahun,Bulan,Hari,Jam,elevasi (m)\n" + rows("{n},{t:%Y,%m,%d,%H},{z}")))


@pytest.mark.parametrize("name", ["Tide (m)", "Predicted (m)"])
def test_a_prediction_is_read_but_does_not_pass_for_observations(name):
    series = read(f"time (UTC),{name}\n" + rows(ISO + ",{p}"))
    np.testing.assert_allclose(series.levels, TIDE)
    assert "levels_are_predicted" in doubts(series)


def test_a_prediction_in_another_unit_is_converted():
    series = read("time (UTC),water level (cm),predicted (m)\n" + rows(ISO + ",{cm},{p}"))
    np.testing.assert_allclose(series.tide, TIDE)


@pytest.mark.parametrize(
    ("name", "usual", "odd", "is_dropped", "codes"),
    [
        ("flag", "1", "4", True, {"flag_scale_assumed"}),
        ("flag", "1", "2", False, set()),
        ("quality", "good", "suspect", True, set()),
        ("quality", "4", "3", False, {"flags_not_applied"}),
        ("flag", "0", "1", False, {"flags_not_applied"}),
        ("flag", "1", "0", False, {"flags_not_applied"}),
        ("flag", "", "X", False, {"flags_not_applied"}),
        ("temperature_qc", "1", "4", False, set()),
    ],
)
def test_a_scale_of_flags_is_never_guessed_in_silence(name, usual, odd, is_dropped, codes):
    series = read(
        f"time (UTC),water level (m),{name}\n" + rows(ISO + ",{z}," + usual, bad=ISO + ",{z}," + odd)
    )
    assert_read(series, [BAD] * is_dropped)
    assert doubts(series) == codes


@pytest.mark.parametrize(
    ("head", "row", "hours"),
    [
        ("time (AEST),water level (m)", "", 10),
        ("time,water level\nNZST,m", "", 12),
        ("# All times are in UTC-3:30\ntime,water level (m)", "", -3.5),
        ("time,water level (m),tz_cd", ",EDT", -4),
    ],
)
def test_zones_wherever_they_stand(head, row, hours):
    series = read(f"{head}\n" + rows(ISO + ",{z}" + row, hours))
    assert_read(series)
    assert not doubts(series)


def test_an_ambiguous_zone_is_named_and_the_option_settles_it():
    content = "time (CST),water level (m)\n" + rows(ISO + ",{z}", 8)
    assert any("'CST'" in warning.message for warning in read(content).warnings)
    assert_read(read(content, utc_offset_hours=8))


def test_whole_numbers_too_far_apart_for_centimetres_are_millimetres():
    series = read(rows(ISO + "Z,{mm}"))
    assert_read(series)
    assert doubts(series) == {"units_assumed"}
    assert refused(rows(ISO + ",{cm}")).pointer == "/level_units"


def test_rows_of_several_stations_or_units_are_refused():
    two = "station,time,water level (m)\n" + rows("A," + ISO + ",{z}") + rows("B," + ISO + ",{p}")
    assert "several stations" in str(refused(two))
    assert "cm and some in m" in str(
        refused("time,level,unit\n" + rows(ISO + ",{z},m", bad=ISO + ",{cm},cm"))
    )


def test_a_refusal_of_dates_names_the_option_of_gauges():
    error = refused("time,water level (m)\n01/02/2005 00:00,1.0\n01/02/2005 01:00,1.2\n")
    assert error.pointer == "/level_date_order"
    assert "Set level_date_order" in str(error)


def test_the_terms_of_use_in_an_archive_are_skipped():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("conditions.txt", "Terms\n1. Give credit, as in 2005.\n2. No warranty.\n")
        members.writestr("levels.txt", LAYOUTS["cco"][3])
    series = read(archive.getvalue())
    assert_read(series, [BAD])
    assert doubts(series) == {"members_skipped"}


def netcdf(variables, places=1, **attributes):
    dataset = netCDF4.Dataset("gauge", "w", memory=1000)
    dataset.setncatts(attributes)
    dataset.createDimension("place", places)
    dataset.createDimension("time", TIMES.size)
    time = dataset.createVariable("time", "f8", ("time",))
    time.units, time[:] = "days since 1950-01-01T00:00:00Z", 7305 + TIMES / 86_400
    for name, (values, own) in variables.items():
        variable = dataset.createVariable(name, values.dtype, ("place", "time"))
        variable.setncatts(own)
        variable[:] = values + np.arange(places)[:, None]
    return bytes(dataset.close())


def test_netcdf_with_flags_that_explain_themselves():
    flags = np.where(np.arange(TIMES.size) == BAD, 2, 1).astype("i1")
    variables = {
        "z1": (TIDE, {"units": "m", "standard_name": "tidal_sea_surface_height_above_mean_sea_level"}),
        "z2": (LEVELS, {"units": "m", "standard_name": "water_surface_height_above_reference_datum"}),
        "z2_qc": (flags, {"flag_values": [1, 2], "flag_meanings": "good_data bad_data"}),
    }
    series = read(netcdf(variables, sea_level_datum="MSL", platform_name="Nowhere"))
    assert_read(series, [BAD])
    np.testing.assert_allclose(series.tide, np.delete(TIDE, BAD))
    assert (series.datum, series.site, series.warnings) == ("MSL", "Nowhere", [])
    assert "Extract the series of one gauge" in str(refused(netcdf(variables, places=2)))


def test_uhslc_netcdf_keeps_quality_3_and_4():
    quality = (3 + (np.arange(TIMES.size) > 100)).astype("i1")
    series = read(netcdf({"sea_level": (10 * CM, {"units": "millimeters"}), "quality": (quality, {})}))
    assert_read(series)
    assert not doubts(series)
