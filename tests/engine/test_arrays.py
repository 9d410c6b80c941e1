import numpy as np
import pytest

from waverisk.engine.arrays import LONG_ARRAY, power, running_median


@pytest.mark.parametrize("exponent", [-2.5, -1.0, 0.0, 0.18, 0.25, 1 / 3, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 7.3])
@pytest.mark.parametrize("size", [10, LONG_ARRAY])
def test_power_is_numpys_to_within_rounding(exponent, size):
    base = np.concatenate([np.geomspace(1e-30, 1e30, size), [0, 1, -2, np.inf, np.nan]])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(power(base, exponent), np.power(base, exponent), rtol=2e-13)


def test_a_running_median_is_mirrored_at_the_ends():
    assert running_median(np.array([1.0, 9, 2, 3, 8]), 3).tolist() == [9, 2, 3, 3, 3]
