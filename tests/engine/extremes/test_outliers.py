import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from waverisk.engine.extremes.inference.outliers import find_outliers


def hurricane_site(rng, size):
    return np.maximum(rng.gumbel(4, 0.4, size), (rng.random(size) < 0.2) * (4 + rng.exponential(4, size)))


CLIMATES = {
    "gumbel": lambda rng, size: rng.gumbel(6, 0.8, size),
    "bounded": lambda rng, size: stats.genextreme.rvs(0.3, 6, 0.8, size=size, random_state=rng),
    "heavy": lambda rng, size: stats.genextreme.rvs(-0.2, 6, 0.8, size=size, random_state=rng),
    "hurricanes": hurricane_site,
}


@given(
    st.integers(0, 10**6),
    st.sampled_from(list(CLIMATES)),
    st.integers(15, 100),
    st.lists(st.sampled_from([0, -1, -9.99, -999, 0.06, 0.5, 99, 99.9, 999, 9999]), min_size=1, max_size=3),
)
def test_codes_and_slips_are_found_among_any_maxima(seed, climate, size, bad):
    values = np.r_[CLIMATES[climate](np.random.default_rng(seed), size).round(2), bad]
    assert not find_outliers(values).kept[size:].any()


@pytest.mark.parametrize("climate", CLIMATES)
def test_true_maxima_are_seldom_called_too_low(climate):
    rng = np.random.default_rng(1)
    alarms = [find_outliers(CLIMATES[climate](rng, size)).low.any() for size in (10, 20, 50) * 50]
    assert np.mean(alarms) < 0.01


def test_a_repeated_code_is_found_among_heights_of_its_size():
    values = stats.gumbel_r(6, 0.8).ppf(np.linspace(0.03, 0.97, 30)).round(2)
    assert find_outliers(np.r_[values, 9.99]).kept.all()
    assert find_outliers(np.r_[values, 9.99, 9.99]).high.sum() == 2


def test_values_that_run_through_zero_may_hold_a_zero():
    assert find_outliers(np.r_[0, stats.gumbel_r(0.3, 0.3).ppf(np.linspace(0.03, 0.97, 30))]).kept.all()
    assert find_outliers(np.r_[0, 0, stats.expon.ppf(np.linspace(0.03, 0.97, 30))]).kept.all()
