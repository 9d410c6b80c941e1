import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.calculations.coastal.sites import (
    CLIMATE,
    EXACT,
    FIT,
    GALVESTON,
    HUDSON,
    galveston_needed_masses,
    hudson_mass,
)
from tests.support import codes

ROUTE = "/breakwater/reliability"
SIMPLE = {"structure": HUDSON | EXACT, "load": CLIMATE, "lifetime_years": 50}


@settings(max_examples=5)
@given(st.floats(-5, -0.3), st.floats(0.1, 700))
def test_with_waves_alone_uncertain_the_mass_is_that_of_the_return_level(answer, exponent, rate):
    probability, load = 10**exponent, CLIMATE | {"fit": FIT | {"events_per_year": rate}}
    design = answer(ROUTE, **SIMPLE | {"load": load}, probability=probability)["design"]
    height = 3 + 0.5 * math.log(50 * rate / -math.log1p(-probability))
    assert design["mass"] == pytest.approx(hudson_mass(height), rel=0.03)
    assert design["lifetime"]["probability"] == pytest.approx(probability, rel=0.06)
    assert design["mass_lower"] <= design["mass"] <= design["mass_upper"]


@pytest.mark.parametrize(
    ("fit", "annual"),
    [
        ({"events_per_year": None}, stats.gumbel_r(3, 0.5).sf(5)),
        (
            {"events_per_year": 2, "truncated_at": 3.5},
            -math.expm1(-2 * stats.gumbel_r(3, 0.5).sf(5) / stats.gumbel_r(3, 0.5).sf(3.5)),
        ),
    ],
)
def test_annual_maxima_and_truncated_peaks(answer, fit, annual):
    load = CLIMATE | {"fit": FIT | {"distribution": "gumbel"} | fit}
    result = answer(
        ROUTE, **SIMPLE | {"load": load, "lifetime_years": 5}, mass=hudson_mass(5), target_cov=0.005
    )
    assert result["check"]["annual"]["probability"] == pytest.approx(annual, rel=0.02)
    assert result["check"]["lifetime"]["probability"] == pytest.approx(1 - (1 - annual) ** 5, rel=0.02)
    assert result["design"] is None


def test_the_errors_of_data_and_formula_agree_with_quadrature(answer):
    site = {"structure": HUDSON | EXACT | {"formula_cov": 0.1}, "load": CLIMATE | {"data_cov": 0.05}}
    check = answer(ROUTE, **SIMPLE | site, mass=hudson_mass(7), target_cov=0.01)["check"]
    u, weights = np.polynomial.hermite_e.hermegauss(30)
    exceeded = stats.expon(3, 0.5).sf(7 * (1 + 0.1 * u[:, None]) / (1 + 0.05 * u))
    expected = -math.expm1(-4 * weights @ exceeded @ weights / (2 * math.pi))
    assert check["annual"]["probability"] == pytest.approx(expected, rel=0.04)
    assert (
        check["sensitivities"]["formula_factor"]["mean_u"]
        < 0
        < check["sensitivities"]["data_factor"]["mean_u"]
    )


def test_galveston_agrees_with_a_simulation_written_apart(answer):
    result = answer(ROUTE, **GALVESTON, lifetime_years=50, mass=12_500, probability=0.2)
    needed = galveston_needed_masses(1_000_000, 1)
    assert result["check"]["annual"]["probability"] == pytest.approx((needed > 12_500).mean(), rel=0.06)
    assert result["design"]["mass"] == pytest.approx(np.quantile(needed, 0.8 ** (1 / 50)), rel=0.025)
    assert "no_standard_grading" in codes(result)


def test_one_structure_for_all_years_fails_less_often_than_reported(answer):
    lifetime = answer(ROUTE, **GALVESTON, lifetime_years=50, mass=46_000)["check"]["lifetime"]
    assert (
        0.75 < (galveston_needed_masses(20_000, 50).max(axis=1) > 46_000).mean() / lifetime["probability"] < 1
    )


def test_a_mass_beyond_a_bounded_climate_gets_an_upper_bound(answer):
    fit = FIT | {
        "distribution": "generalized_pareto",
        "parameters": {"location": 3, "scale": 1, "shape": -0.5},
    }
    result = answer(ROUTE, **SIMPLE | {"load": CLIMATE | {"fit": fit}}, mass=hudson_mass(5.1))
    assert result["check"]["lifetime"]["probability"] == 0 < result["check"]["lifetime"]["upper"]
    assert codes(result) == {"no_failures", "damage_not_accumulated"}


def test_a_short_record_is_flagged(answer):
    load = CLIMATE | {"fit": FIT | {"size": 40}}
    assert "extrapolation" in codes(answer(ROUTE, **SIMPLE | {"load": load}, mass=hudson_mass(7)))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "a mass to check"),
        ({"probability": 0.9, "lifetime_years": 0.1}, "nearly every storm"),
        ({"probability": 1e-4, "structure": HUDSON | {"armour_density_cov": 0.2}}, "without strength"),
        ({"mass": 2e4, "target_cov": 1e-4}, "/v1/jobs/breakwater/reliability"),
    ],
)
def test_refusals(refusal, change, words):
    assert words in refusal(ROUTE, **SIMPLE | change)["detail"]
