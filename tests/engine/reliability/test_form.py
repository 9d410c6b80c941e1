import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from waverisk.engine.reliability.form.solver import solve_form

CURVED = {
    "parabola": (lambda x, y: 2.5 - (x + y) / np.sqrt(2) + 0.1 * (x - y) ** 2, 2.5),
    "needle": (lambda x, y: 2 - y + 256 * x**4, 2),
    "sharp parabola": (lambda x, y: 3 - y + 20 * x**2, 3),
    "saddle with no slope at the origin": (lambda x, y: 3 - x * y, np.sqrt(6)),
    "exponential": (lambda x, y: np.exp(12) - np.exp(3 * x) + 0 * y, 4),
    "undefined beyond the surface": (lambda x, y: np.sqrt(3.05 - x) - np.sqrt(0.05) + 0 * y, 3),
    "failing origin": (lambda x, y: x + y - 2, -np.sqrt(2)),
    "far out": (lambda x, y: 30 - x + 0 * y, 30),
}


@pytest.mark.parametrize("name", CURVED)
def test_converges_from_the_origin_and_from_around_it(name):
    function, beta = CURVED[name]
    starts = np.array([[0, 0], [1, 2], [2, 0.5], [4, 4]])
    solution = solve_form(lambda u, rows: function(*u.T), starts)
    assert solution.beta == pytest.approx(beta, abs=1e-5)
    assert solution.points == pytest.approx(-beta * solution.alpha, abs=0.01)


def test_rows_may_be_different_problems():
    levels = np.array([-1.0, 0.0, 2.0, 7.0])
    solution = solve_form(lambda u, rows: np.exp(levels[rows]) - np.exp(u @ [0.6, 0.8]), np.zeros((4, 2)))
    assert solution.beta == pytest.approx(levels, abs=1e-6)


@pytest.mark.parametrize("function", [lambda x: 1 + x**2, np.exp, np.ones_like, lambda x: x * np.nan])
def test_no_surface_gives_no_beta(function):
    solution = solve_form(lambda u, rows: function(u[:, 0]), np.array([[0.0], [2.0]]))
    assert not solution.converged.any()
    assert np.isnan(solution.beta).all()


@given(st.lists(st.floats(0.1, 10), min_size=1, max_size=30), st.floats(-8, 8), st.integers(-12, 12))
def test_a_plane_is_exact_in_any_unit(slopes, beta, exponent):
    normal = np.array(slopes) / np.linalg.norm(slopes)
    solution = solve_form(lambda u, rows: 10.0**exponent * (beta + u @ normal), np.zeros((1, len(slopes))))
    assert solution.beta[0] == pytest.approx(beta, abs=1e-6)
    assert solution.alpha[0] == pytest.approx(normal, abs=1e-6)
