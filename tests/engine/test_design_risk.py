import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from waverisk.engine.design_risk import RateDistribution, exceedance_count
from waverisk.engine.lifetime import encounter_probability

periods = st.floats(0.2, 15).map(lambda exponent: 10**exponent)
models = st.sampled_from([None, 1.0, 0.85, 2922.0])


@given(periods, st.floats(0.1, 60), models)
def test_counts_add_up_and_agree_with_the_encounter_probability(period, years, events):
    count, numbers = exceedance_count(period, years, events_per_year=events), np.arange(201)
    exactly = count.exactly(200)
    assert exactly @ numbers == pytest.approx(count.mean, rel=1e-9, abs=0)
    assert count.at_most(numbers) == pytest.approx(np.cumsum(exactly), rel=1e-9, abs=0)
    assert count.at_least(numbers[:9]) == pytest.approx(np.cumsum(exactly[::-1])[::-1][:9], rel=1e-9, abs=0)
    risk = encounter_probability(period, years, events_per_year=events)
    assert count.at_least(1) == pytest.approx(risk, rel=1e-10, abs=0)


@given(periods, st.integers(1, 500))
def test_whole_years_are_binomial(period, years):
    expected = stats.binom(years, 1 / period).pmf(range(11))
    assert exceedance_count(period, years, events_per_year=1).exactly(10) == pytest.approx(
        expected, rel=1e-9, abs=0
    )


@given(periods, st.floats(0.1, 1000), st.integers(1, 200))
def test_the_beta_average_is_the_product_over_trials(period, weight, years):
    belief = RateDistribution(weight, weight * period, 1.0)
    expected = -np.expm1(np.sum(np.log1p(-weight / (weight * period + np.arange(years)))))
    assert belief.encounter_probability(years) == pytest.approx(expected, rel=1e-10, abs=0)


@given(periods, st.floats(0.1, 1000), st.floats(-12, -0.1), models)
def test_the_lifetime_of_a_belief_has_the_probability_asked(period, weight, exponent, events):
    belief = RateDistribution(weight, weight * period, events)
    years = belief.lifetime_for(10**exponent)
    assert belief.encounter_probability(years) == pytest.approx(10**exponent, rel=1e-9, abs=0)
