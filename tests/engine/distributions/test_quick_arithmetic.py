"""The quick ways to normal numbers and to powers, against the plain ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from waverisk.engine.arrays import random_stream
from waverisk.engine.distributions.ziggurat import many_normals
from waverisk.engine.powers import fixed_power


def test_the_ziggurat_gives_independent_normal_numbers_into_both_tails():
    rng, tail = random_stream(0), [4.6, 4.3, 4.04, 3.7, 3.3]
    edges = np.sort([*special.ndtri(np.linspace(0, 1, 201)), *tail, *np.negative(tail)])
    counts = sum(np.histogram(many_normals(rng, 500_001), edges)[0] for _ in range(24))
    expected = np.diff(special.ndtr(edges)) * counts.sum()
    assert stats.chisquare(counts, expected).pvalue > 0.001
    assert np.abs((counts - expected) / np.sqrt(expected)).max() < 4
    normals = many_normals(rng, 1_000_000)
    for power in (1, 2):
        assert abs(np.corrcoef(normals[::2] ** power, normals[1::2] ** power)[0, 1]) < 0.006


@settings(max_examples=40)
@given(st.floats(-1.5, 4.5))
def test_a_fixed_power_is_numpys_for_any_base(exponent):
    odd = [0, -0.3, -2, 1, 5e-324, 2.0**-32, 2.0**32, 1e60, np.inf, np.nan]
    base = np.append(np.exp(random_stream(0).uniform(-25, 25, 3000)), odd).reshape(2, -1)
    with np.errstate(all="ignore"):
        for each in (base, base.T):
            np.testing.assert_allclose(fixed_power(each, exponent), each**exponent, rtol=3e-13, atol=1e-300)


@pytest.mark.parametrize("exponent", [-0.99, 0.18, 1 / 3, 1.46, 3.9])
def test_the_table_keeps_double_precision(exponent):
    base = np.exp(random_stream(1).uniform(-20, 20, 20_000))
    np.testing.assert_allclose(fixed_power(base, exponent), base**exponent, rtol=2e-15)
