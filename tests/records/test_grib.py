import numpy as np
import pytest

from tests.records.binary_files import LAND, PERIODS, TIMES, coast, grib, optional
from tests.records.support import HEIGHTS, assert_same_record, read, refused, warned
from waverisk.records.formats.grib_messages import messages, simple_value

pytestmark = pytest.mark.usefixtures("in_process")

SITE = {"latitude": 50.5, "longitude": -0.5}
POINT = HEIGHTS[:, None]


def section_4(message):
    at = 16
    while message[at + 4] < 4:
        at += int.from_bytes(message[at : at + 4])
    return at


@pytest.mark.parametrize("keys", [{}, {"edition": 2}, {"edition": 2, "packingType": "grid_ccsds"}])
def test_the_point_of_a_grid_with_land(keys):
    table = assert_same_record(grib("swh", TIMES, coast(), **keys), within=1e-5, **SITE).record.tables[0]
    assert (table.format, table.latitude, table.longitude) == ("GRIB", 50.5, -0.5)


def test_a_grid_needs_a_position_and_land_gives_the_nearest_sea():
    content = grib("swh", TIMES, coast())
    assert refused(content).code == "position_needed"
    assert refused(content, latitude=20, longitude=0).code == "position_outside_grid"
    assert_same_record(content, within=1e-5, warnings=["distant_point"], latitude=50.55, longitude=-0.9)


def test_a_point_under_ice_is_missing():
    fields = np.array(coast())
    fields[:2, 1, 1] = LAND
    assert read(grib("swh", TIMES, fields), **SITE).record.valid == len(TIMES) - 2


def test_era5_with_rain_and_with_winds_on_a_finer_grid():
    def fine(value):
        return [np.where(np.arange(25) == 12, value, 0.0)] * len(TIMES)

    content = b"".join(
        [
            grib("tp", TIMES, fine(0.5), spacing=0.25),
            grib("10u", TIMES, fine(6), spacing=0.25),
            grib("10v", TIMES, fine(-8), spacing=0.25),
            grib("shww", TIMES, coast(HEIGHTS / 2)),
            grib("swh", TIMES, coast()),
            grib("pp1d", TIMES[::-1], coast(PERIODS)),
            grib("mwd", TIMES, coast(200 + HEIGHTS)),
        ]
    )
    result = assert_same_record(content, within=1e-5, **SITE)
    used = {column.used_as: column.name.split()[0] for column in result.record.tables[0].columns}
    assert [used[use] for use in ("tp", "direction", "wind_speed")] == ["pp1d", "mwd", "10v"]
    assert [peak.period for peak in result.peaks] == pytest.approx([7.5] * 4)
    assert [peak.direction for peak in result.peaks] == pytest.approx(
        200 + np.array(result.sample.values), abs=0.01
    )


@pytest.mark.parametrize("edition", [1, 2])
def test_forecasts_count_at_their_valid_time_and_the_latest_is_taken(edition):
    early = grib("swh", TIMES, 2 * POINT, step=48, edition=edition)
    assert_same_record(early + grib("swh", TIMES, POINT, step=6, edition=edition), within=1e-5)
    assert "48 hours ahead" in warned(read(early))["forecast_data"]


def test_final_era5_comes_before_preliminary_and_the_rest_is_named():
    content = grib("swh", TIMES[290:], POINT[290:] + (np.arange(30) < 10)[:, None], expver="0005")
    content += grib("swh", TIMES[:300], POINT[:300], expver="0001")
    result = assert_same_record(content, within=1e-5, warnings=["preliminary_data"])
    assert "20 of 320 values" in warned(result)["preliminary_data"]


@pytest.mark.parametrize(
    ("ours", "other", "column"),
    [
        ({"number": 2}, {"number": 1}, "swh member 2"),
        ({"expver": "0073"}, {"expver": "0001"}, "swh member 0 of experiment 0073"),
    ],
)
def test_members_and_experiments_are_not_mixed(ours, other, column):
    content = grib("swh", TIMES, 2 * POINT, **other) + grib("swh", TIMES, POINT, **ours)
    error = refused(content)
    assert (error.code, error.pointer) == ("several_series", "/column")
    assert column in str(error)
    assert_same_record(content, within=1e-5, column=column)


def test_the_spread_of_an_ensemble_is_no_height():
    assert refused(grib("swh", TIMES, POINT, dataType="es")).code == "no_height_column"


def test_a_damaged_forecast_time_is_refused_at_once():
    message = bytearray(grib("swh", TIMES[:1], POINT[:1], edition=2))
    message[section_4(message) + 17] = 255
    assert "forecast time" in str(refused(bytes(message)))


def test_two_fields_for_one_time_must_agree():
    content = grib("swh", TIMES, POINT)
    assert read(content + content).record.valid == len(TIMES)
    assert refused(content + grib("swh", TIMES, 2 * POINT)).code == "several_series"


def test_heights_on_two_grids_are_refused():
    content = grib("swh", TIMES[:9], coast()[:9]) + grib("swh", TIMES[9:], coast()[9:], spacing=0.25)
    assert "several grids" in str(refused(content, **SITE))


def test_a_message_of_several_fields_and_the_heading_of_a_bulletin():
    parts = list(messages(grib("swh", TIMES[:1], coast()[:1], edition=2)))
    parts += messages(grib("swh", TIMES[1:2], coast()[1:2], edition=2, step=3))
    body = parts[0][16:-4] + parts[1][section_4(parts[1]) :]
    joined = parts[0][:8] + (16 + len(body)).to_bytes(8) + body
    rest = grib("swh", TIMES[2:], coast()[2:], edition=2)
    assert_same_record(b"YCAA88 KWBC 100000\r\r\n" + joined + b"\r\r\n" + rest, within=1e-5, **SITE)


@pytest.mark.parametrize(("bits", "decimals"), [(7, 0), (12, 2), (16, -1), (24, 0)])
@pytest.mark.parametrize("bitmap", [0, 1])
def test_simple_packing_is_unpacked_as_eccodes_does(bits, decimals, bitmap):
    eccodes, random = optional("eccodes", "grib"), np.random.default_rng(bits)
    values = np.where(random.random(49) < 0.3 * bitmap, LAND, random.normal(bits - 12, 3, 49))
    keys = {"bitsPerValue": bits, "decimalScaleFactor": decimals, "bitmapPresent": bitmap}
    message = grib("10u", TIMES[:1], [values], **keys)
    handle = eccodes.codes_new_from_message(message)
    expected = eccodes.codes_get_values(handle)
    eccodes.codes_release(handle)
    ours = [simple_value(message, point) for point in range(49)]
    assert np.nan_to_num(ours, nan=LAND) == pytest.approx(expected, rel=1e-12, abs=1e-12)
