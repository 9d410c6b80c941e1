import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from waverisk.engine.errors import InputError
from waverisk.engine.joint.model_contours import model_contour
from waverisk.engine.joint.polygons import highest_point, outside

P = 3 / (8766 * 25)


def north_atlantic(u):
    """Vanem and Bitner-Gregersen (2012)."""
    hs = 0.8888 + 2.776 * (-special.log_ndtr(-u[:, 0])) ** (1 / 1.471)
    log_std = 0.04 + 0.1748 * np.exp(-0.2243 * hs)
    return np.column_stack([hs, np.exp(0.1 + 1.489 * hs**0.1901 + log_std * u[:, 1])])


def exponentials(u):
    return -special.log_ndtr(-u)


def codes(contour):
    return [caution.code for caution in contour.cautions]


@pytest.mark.parametrize(
    ("method", "height", "period_there", "period"),
    [
        ("iform", 15.232, 13.448, 13.960),
        ("isorm", 17.350, 14.317, 14.899),
        ("direct_sampling", 15.232, 13.462, 13.990),
        ("highest_density", 16.786, 14.062, 14.636),
    ],
)
def test_the_maxima_match_an_independent_quadrature(method, height, period_there, period):
    contour = model_contour(north_atlantic, P, method)
    assert contour.points.max(axis=0) == pytest.approx([height, period], rel=3e-4)
    assert highest_point(contour.points, 0)[1] == pytest.approx(period_there, abs=0.05)
    assert contour.cautions == []


@settings(max_examples=4)
@given(st.floats(-0.999, 0.999), st.floats(-12, -1))
def test_correlated_normals_give_ellipses(rho, log_p):
    factor, p = np.array([[1e3, 0], [rho, np.sqrt(1 - rho**2)]]), 10**log_p
    for method, radius in (
        ("direct_sampling", -special.ndtri(p)),
        ("highest_density", np.sqrt(-2 * np.log(p))),
    ):
        points = model_contour(lambda u: u @ factor.T, p, method).points
        assert np.hypot(*np.linalg.solve(factor, points.T)) == pytest.approx(radius, rel=1e-3)


def test_the_densest_region_of_two_exponentials_is_a_triangle():
    contour = model_contour(exponentials, 1e-4, "highest_density")
    assert contour.points.sum(axis=1).max() == pytest.approx(stats.gamma(2).isf(1e-4), rel=1e-3)
    assert contour.points.min() < 1e-5
    assert contour.cautions == []


@pytest.mark.parametrize("method", ["isorm", "highest_density"])
def test_the_probability_lies_outside_the_whole_curve(method):
    sample = north_atlantic(np.random.default_rng(0).standard_normal((400_000, 2)))
    assert outside(model_contour(north_atlantic, 0.01, method).points, sample).mean() == pytest.approx(
        0.01, rel=0.05
    )


def test_an_infinite_density_is_flagged():
    contour = model_contour(lambda u: np.c_[exponentials(u[:, 0]) ** 1.3, u[:, 1]], 1e-5, "highest_density")
    assert codes(contour) == ["unbounded_density"]


def test_a_bounded_variable_keeps_its_density_far_out():
    contour = model_contour(lambda u: np.c_[5 + special.ndtr(u[:, 0]), u[:, 1]], 1e-10, "highest_density")
    assert contour.points[:, 1].max() == pytest.approx(stats.norm.isf(0.5e-10), rel=2e-3)
    assert contour.cautions == []


@pytest.mark.parametrize(
    ("transform", "method"),
    [
        (special.ndtr, "highest_density"),
        (lambda u: np.where(u[:, :1] > 3, np.nan, u), "iform"),
        (lambda u: np.where(u[:, :1] > 3, np.nan, u), "direct_sampling"),
        (lambda u: u * [1, 0], "direct_sampling"),
    ],
)
def test_a_model_without_a_contour_is_refused(transform, method):
    with pytest.raises(InputError) as refusal:
        model_contour(transform, 1e-5, method)
    assert refusal.value.code == "no_contour"
