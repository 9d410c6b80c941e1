import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from waverisk.engine.coastal import battjes_groenendijk, battjes_janssen, goda, linear_waves, young_verhagen


@pytest.mark.parametrize(
    ("period", "depth", "length", "speed"), [(10, 10, 92.374, 8.0699), (8, 5, 53.082, 5.9707)]
)
def test_linear_waves(period, depth, length, speed):
    assert 2 * math.pi / linear_waves.wave_number(period, depth) == pytest.approx(length, abs=5e-4)
    assert linear_waves.group_velocity(period, depth) == pytest.approx(speed, abs=5e-5)


@given(st.floats(0.1, 100), st.floats(0.01, 12000))
def test_the_wave_number_solves_the_dispersion_relation(period, depth):
    k = linear_waves.wave_number(period, depth)
    assert 9.81 * k * np.tanh(k * depth) == pytest.approx((2 * math.pi / period) ** 2, rel=1e-13)


@pytest.mark.parametrize(
    ("wind", "fetch", "depth", "expected", "within"),
    [
        (20, 10e3, 5, (1.1626, 4.0677), 5e-5),
        (25, 50e3, 10, (2.4188, 6.2881), 5e-5),
        (20, 100e3, 1000, (3.8374, 7.7288), 5e-5),
        (45.89, 1295e3, 2500, (29.67, 22.63), 5e-3),
        (87.68, 1295e3, 2500, (61.82, 30.44), 5e-3),
    ],
)
def test_wave_growth(wind, fetch, depth, expected, within):
    assert young_verhagen.grown_waves(wind, fetch, depth) == pytest.approx(expected, abs=within)


@pytest.mark.parametrize(
    ("ratio", "share"), [(0.4, 0.00195), (0.5, 0.01983), (0.6, 0.07701), (0.8, 0.37891), (1.2, 1)]
)
def test_the_share_of_breaking_waves(ratio, share):
    assert battjes_janssen.breaking_fraction(ratio) == pytest.approx(share, abs=5e-6)


@pytest.mark.parametrize(("height", "period", "index"), [(4, 10, 0.7291), (2, 12, 0.5866)])
def test_battjes_and_stives_breaker_index(height, period, index):
    assert battjes_janssen.stive_breaker_index(height, period, 20) == pytest.approx(index, abs=5e-5)


@pytest.mark.parametrize(
    ("height", "period", "depth", "slope", "expected"),
    [
        (6, 10, 7, 1 / 100, (1.2196, 4.3875, 5.8225)),
        (6, 10, 4, 1 / 30, (2.0457, 3.0472, 4.4392)),
        (3, 12, 10, 1 / 50, (1.0912, 3.2736, 5.8333)),
        (2, 6, 15, 1 / 100, (0.9389, 1.8778, 3.3800)),
    ],
)
def test_goda(height, period, depth, slope, expected):
    found = (
        goda.nonlinear_shoaling(height, period, depth),
        goda.significant_height(height, period, depth, slope),
        goda.maximum_height(height, period, depth, slope),
    )
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("transition", "published", "solved"),
    [
        (0.5, (1.936, 1.061, 1.549), (1.9390, 1.0616, 1.5507)),
        (1.0, (1.182, 1.097, 1.603), (1.1881, 1.1005, 1.6074)),
        (1.5, (1.030, 1.217, 1.778), (1.0332, 1.2194, 1.7811)),
        (2.0, (1.004, 1.363, 1.985), (1.0047, 1.3643, 1.9872)),
        (3.0, (1.000, 1.630, 1.978), (1.0000, 1.6295, 1.9779)),
    ],
)
def test_battjes_and_groenendijks_table(transition, published, solved):
    found = (*battjes_groenendijk.scales(transition), battjes_groenendijk.relative_height(transition, 0.02))
    assert found == pytest.approx(published, rel=0.006)
    assert found == pytest.approx(solved, abs=1e-4)


@given(st.floats(0.05, 2.75))
def test_the_composite_weibull_has_a_mean_square_of_one(transition):
    lower, upper = battjes_groenendijk.scales(transition)
    below = integrate.quad(lambda h: 2 * h * math.exp(-((h / lower) ** 2)), 0, transition)[0]
    above = integrate.quad(lambda h: 2 * h * math.exp(-((h / upper) ** 3.6)), transition, 10)[0]
    assert below + above == pytest.approx(1)
