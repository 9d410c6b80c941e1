"""Spectra of the Pierson-Moskowitz form, whose heights and periods are known in closed form."""

import gzip
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.records.support import HEIGHTS, ROWS, TIME, assert_same_record, dropped, read, refused
from waverisk.engine.seastate.spectral_parameters import band_widths, spectral_parameters
from waverisk.records.netcdf import spectra

pytestmark = pytest.mark.usefixtures("in_process")

TP = 10.0
NDBC_BANDS = np.r_[
    0.02, 0.0325 + 0.005 * np.arange(13), 0.1 + 0.01 * np.arange(26), 0.365 + 0.02 * np.arange(7)
]
MODEL_BANDS = 0.1 * 1.1 ** np.arange(-12, 28)
SECTORS = np.arange(0.0, 360, 15)


def densities(frequencies, heights=HEIGHTS, tp=TP):
    shape = 5 / 16 * tp * (tp * frequencies) ** -5 * np.exp(-1.25 * (tp * frequencies) ** -4)
    return np.outer(np.square(heights), shape)


@given(st.floats(0.1, 20), st.floats(4, 20))
def test_the_moments_of_the_pierson_moskowitz_spectrum(height, tp):
    frequencies = 1.01 ** np.arange(-100, 500) / tp
    found = spectral_parameters(densities(frequencies, [height], tp), frequencies, band_widths(frequencies))
    scale = tp / 1.25**0.25  # m_n / m_0 = Γ(1 - n/4) / scaleⁿ
    exact = [height, scale / math.pi**0.25, tp, scale / math.gamma(0.75), scale * math.gamma(1.25)]
    assert np.ravel([found.hm0, found.tm02, found.tp, found.tm01, found.tm10]) == pytest.approx(
        exact, rel=1e-4
    )


def test_the_widths_of_ndbc_bands():
    assert band_widths(NDBC_BANDS) == pytest.approx([0.02] + [0.005] * 13 + [0.01] * 26 + [0.02] * 7)


def ndbc(values=None, header=None, cell="{s:7.3f}"):
    header = header or "#YY  MM DD hh mm " + " ".join(f"{f:.4f}"[1:] for f in NDBC_BANDS)
    rows = zip(ROWS, densities(NDBC_BANDS) if values is None else values, strict=True)
    lines = [
        f"{row.time:%Y %m %d %H %M} "
        + " ".join(cell.format(s=s, f=f) for s, f in zip(spectrum, NDBC_BANDS, strict=True))
        for row, spectrum in rows
    ]
    return "\n".join([header, *lines, ""])


def test_ndbc_spectra():
    result = assert_same_record(ndbc(), within=0.01)
    assert result.record.period_kinds == ["tz", "tp", "tm01", "tm10"]
    # The bands end at 0.495 Hz, and the part of m2 below f is erfc(√1.25·(fp/f)²).
    assert result.peaks[1].period == pytest.approx(7.104 / math.erfc(1.25**0.5 / 4.95**2) ** 0.5, rel=0.003)
    assert_same_record(
        ndbc().replace("  ", " ").replace("  ", " ").replace(" ", ";").encode("utf-16"), within=0.01
    )


def test_ndbc_realtime_spectra():
    header = "#YY  MM DD hh mm  < spec_1 (freq_1) spec_2 (freq_2) spec_3 (freq_3) ... >"
    assert_same_record(ndbc(header=header, cell="{s:.3f} ({f:.3f})"), within=0.02)


def test_a_spectrum_with_a_missing_band_is_missing():
    values = densities(NDBC_BANDS)
    values[3, 20] = 999
    assert dropped(read(ndbc(values))) == {"missing_height": (1, [5])}


@pytest.mark.parametrize("values", [270.0, 0.85], ids=["directions", "coefficients"])
def test_ndbc_files_that_only_look_like_spectra(values):
    assert "swden" in str(refused(ndbc(np.full((320, 47), values))))


def test_a_band_with_a_damaged_name_is_not_left_out_in_silence():
    assert ".10O0 stands among frequencies" in str(refused(ndbc().replace(" .1000", " .10O0")))


def test_real_ndbc_spectra_against_a_plain_sum(shared):
    path = shared / "data/ndbc/46042-spectra-1996.txt.gz"
    values = np.loadtxt(gzip.decompress(path.read_bytes()).splitlines(), skiprows=1)[:, 4:]
    heights = 4 * np.sqrt(0.01 * values[(values < 999).all(axis=1)].sum(axis=1))
    record = read(path).record
    assert (record.valid, record.maximum, record.mean) == pytest.approx(
        (heights.size, heights.max(), heights.mean()), abs=1e-4
    )


def directional(centre):
    """Per radian, spread as cos² about the centre."""
    spreading = 2 / np.pi * np.maximum(np.cos(np.radians(SECTORS - centre)), 0) ** 2
    return (densities(MODEL_BANDS)[:, :, None] * spreading)[:, None]


def model(netcdf, values, unit, directions, name="efth"):
    return netcdf(
        time=TIME,
        frequency=(("frequency",), MODEL_BANDS, "f4", {"units": "s-1"}),
        direction=(("direction",), directions[0], "f4", directions[1]),
        latitude=(("time", "station"), np.full((320, 1), 54), "f4", {}),
        longitude=(("time", "station"), np.full((320, 1), 7), "f4", {}),
        **{name: (("time", "station", "frequency", "direction"), values, "f4", {"units": unit})},
    )


TO = SECTORS, {"units": "degree", "standard_name": "sea_surface_wave_to_direction"}


@pytest.mark.parametrize(
    "written",
    [
        lambda: (directional(60), "m2 s rad-1", TO),
        lambda: (np.log10(directional(60) + 1e-12), "log10(m2 s rad-1+1E-12)", TO),
        lambda: (directional(240), "m2 s rad-1", (np.radians(SECTORS), {"units": "radians"}), "density"),
        lambda: (directional(30), "m2 s rad-1", (SECTORS, {"convention": "cartesian"}), "density"),
        lambda: (np.radians(directional(240)), "m2 s degree-1", (SECTORS, {"units": "degree"})),
    ],
    ids=["WAVEWATCH III", "as logarithms", "SWAN", "SWAN, Cartesian", "per degree"],
)
def test_directional_spectra(netcdf, written):
    peak = assert_same_record(model(netcdf, *written()), within=0.01).peaks[1]
    assert (peak.period, peak.direction) == pytest.approx((7.104, 240), abs=0.04)


def test_frequency_spectra_of_a_buoy(netcdf):
    path = netcdf(
        time=TIME,
        frequency=(("frequency",), NDBC_BANDS, "f4", {"units": "Hz"}),
        spectral_wave_density=(
            ("time", "frequency"),
            densities(NDBC_BANDS),
            "f4",
            {"units": "(meter * meter)/Hz"},
        ),
    )
    assert_same_record(path, within=0.01)


@pytest.mark.parametrize("unit", ["J/m2/Hz/degr", "m2 s", ""])
def test_spectra_whose_unit_leaves_the_height_open(netcdf, unit):
    assert refused(model(netcdf, directional(60), unit, TO)).code == "unreadable_spectra"


def test_spectra_have_a_limit(netcdf, monkeypatch):
    monkeypatch.setattr(spectra, "MAX_SPECTRAL_VALUES", 300_000)
    assert "300,000 values" in str(refused(model(netcdf, directional(60), "m2 s rad-1", TO)))
