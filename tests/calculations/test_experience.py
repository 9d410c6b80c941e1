import math

import numpy as np
import pytest
from scipy import stats

from tests.support import codes

LEVEL = {"height": 12.0, "rise_per_decade": 2.0}


@pytest.fixture
def evidence(answer):
    def weigh(period, years, seen, **more):
        return answer(
            "/encounter/evidence", return_period_years=period, years=years, exceedances=seen, **more
        )

    return weigh


def test_challenor_3_8_the_50_year_wave_twice_in_5_years(evidence):
    result = evidence(50, 5, 2)
    assert result["probability_at_least"] == pytest.approx(0.0046788402)
    assert (result["verdict"], codes(result)) == ("too_low", {"prior_conflict"})


def test_challenor_3_8_no_5_year_wave_in_25_years(evidence):
    assert evidence(5, 25, 0)["verdict"] == "too_high"


def test_challenor_3_7_how_long_a_quiet_spell_must_be(evidence):
    assert round(evidence(100, 30, 0)["probability_at_most"], 2) == 0.74
    assert round(evidence(100, 300, 0)["probability_at_most"], 2) == 0.05
    result = evidence(10, 23, 0)
    assert result["probability_at_most"] == pytest.approx(0.10025884)
    assert result["quiet_years_needed"] == pytest.approx(10 * math.log(10))
    assert (result["verdict"], evidence(10, 23.1, 0)["verdict"]) == ("consistent", "too_high")


def test_challenor_3_6_the_event_that_began_the_record_is_no_evidence(evidence):
    assert evidence(50, 5, 2, starts_at_exceedance=True) == evidence(50, 5, 1)


def test_challenor_3_3_an_exponential_prior_gives_a_gamma_posterior(evidence):
    # His prior 2 exp(−2θ) is a return period of 2; three waiting times add up to 7.
    updated = evidence(2, 7, 3)["updated"]
    posterior = stats.gamma(3 + 1, scale=1 / (2 + 7))
    assert updated["return_period_years"] == pytest.approx(1 / posterior.mean())
    assert [updated["lower"], updated["upper"]] == pytest.approx(1 / posterior.ppf([0.95, 0.05]))


def test_the_annual_model_has_a_beta_posterior(evidence):
    result = evidence(50, 10, 2, model="annual", prior_exceedances=2, lifetime_years=25)
    posterior = stats.beta(2 + 2, 98 + 8)
    assert result["prior"] == {"distribution": "beta", "exceedances": 2, "years": 100}
    assert result["updated"]["upper"] == pytest.approx(1 / posterior.ppf(0.05))
    assert result["updated"]["lifetime_probability"] == pytest.approx(
        posterior.expect(lambda p: 1 - (1 - p) ** 25)
    )


def test_revised_heights_agree_with_a_numerical_posterior_of_the_tail(evidence):
    updated = evidence(50, 5, 2, level=LEVEL, lifetime_years=25, probability=0.2)["updated"]
    rates = np.linspace(0, 1, 20_001)
    weights = stats.expon(scale=1 / 50).pdf(rates) * stats.poisson(5 * rates).pmf(2)

    def rates_at(height):
        return rates * 10 ** ((12 - height) / 2)

    assert np.average(rates_at(updated["return_level"]), weights=weights) == pytest.approx(1 / 50)
    assert np.average(-np.expm1(-25 * rates_at(updated["design_height"])), weights=weights) == pytest.approx(
        0.2
    )


def test_a_height_far_along_the_slope_is_flagged(evidence):
    assert codes(evidence(50, 5, 0, level=LEVEL, lifetime_years=50, probability=1e-4)) == {"extrapolation"}


@pytest.mark.parametrize(
    ("more", "pointer"),
    [
        ({"exceedances": 0, "starts_at_exceedance": True}, "/exceedances"),
        ({"exceedances": 6, "model": "annual"}, "/exceedances"),
        ({"exceedances": 1, "probability": 0.2}, "/probability"),
    ],
)
def test_refusals_point_at_the_field(refusal, more, pointer):
    problem = refusal("/encounter/evidence", return_period_years=50, years=5, **more)
    assert problem["errors"][0]["pointer"] == pointer
