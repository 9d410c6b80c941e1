import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from waverisk.engine.joint.period import BAND_SCORE, fit_power_law


def storms(count, coefficient=5.0, exponent=0.3, log_std=0.1, seed=0):
    rng = np.random.default_rng(seed)
    heights = 4 + rng.exponential(1.2, count)
    return heights, coefficient * heights**exponent * np.exp(log_std * rng.standard_normal(count))


def test_the_line_is_scipys_regression():
    heights, periods = storms(60)
    law, line = fit_power_law(heights, periods), stats.linregress(np.log(heights), np.log(periods))
    assert law.exponent == pytest.approx(line.slope)
    assert law.coefficient == pytest.approx(np.exp(line.intercept))
    assert law.exponent_error == pytest.approx(line.stderr)


def test_the_band_holds_nine_later_storms_in_ten():
    law = fit_power_law(*storms(2000))
    heights, periods = storms(20_000, seed=1)
    inside = (law.period(heights, -BAND_SCORE) < periods) & (periods < law.period(heights, BAND_SCORE))
    assert inside.mean() == pytest.approx(0.9, abs=0.015)


@given(st.floats(0.03, 0.08))
def test_storms_of_one_steepness_give_a_square_root(steepness):
    heights = np.linspace(3, 9, 20)
    law = fit_power_law(heights, np.sqrt(2 * np.pi * heights / (9.81 * steepness)))
    assert (law.exponent, law.steepest) == pytest.approx((0.5, steepness))


def test_a_sea_steeper_than_the_record_is_flagged_once():
    law = fit_power_law(*storms(400, exponent=0.2, log_std=0.03))
    assert law.cautions([5.0]) == []
    assert [caution.code for caution in law.cautions([5.0, 20.0, 25.0])] == ["steeper_than_record"]


def test_storms_of_nearly_one_height_do_not_fix_a_distant_period():
    rng = np.random.default_rng(0)
    law = fit_power_law(rng.uniform(4, 4.3, 12), 9 * np.exp(0.1 * rng.standard_normal(12)))
    assert "period_uncertain" in [caution.code for caution in law.cautions([10.0])]


def test_too_few_periods_or_one_height_give_no_law():
    heights, periods = storms(30)
    assert fit_power_law(np.full(30, 4.0), periods) is None
    periods[5:] = np.nan
    assert fit_power_law(heights, periods) is None
