import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.seastate.loads import AnnualMaximumWave
from waverisk.engine.seastate.waves import HighestWave, one_wave

laws = st.sampled_from(["rayleigh", "forristall"])
wave_counts = st.floats(0, 12).map(lambda exponent: 10**exponent)


@given(laws, wave_counts, st.floats(-100, -0.001))
def test_a_quantile_has_its_probability(law, waves, exponent):
    highest = HighestWave(one_wave(7.0, law), waves)
    assert highest.sf(highest.from_log_sf(exponent * math.log(10))) == pytest.approx(
        10**exponent, rel=1e-9, abs=0
    )


@given(laws, wave_counts)
def test_mode_and_moments_are_those_of_the_density(law, waves):
    highest, heights = HighestWave(one_wave(1.0, law), waves), np.linspace(1e-9, 6, 30_001)
    density = np.exp(highest.log_pdf(heights))
    mean = np.trapezoid(heights * density, heights)
    std = math.sqrt(np.trapezoid((heights - mean) ** 2 * density, heights))
    assert highest.mean_and_std() == pytest.approx((mean, std))
    assert highest.mode() == pytest.approx(heights[density.argmax()], abs=2e-4)


@pytest.mark.parametrize(
    ("storm", "peer"),
    [
        (Weibull(4.14, 2.19, 1), stats.expon(4.14, 2.19)),
        (Gumbel(6, 1), stats.gumbel_r(6, 1)),
        (Lognormal(1, 1), stats.lognorm(1, scale=math.e)),
        (Truncated(Weibull(4, 2, 1), upper=9), stats.truncexpon(2.5, 4, 2)),
    ],
)
@pytest.mark.parametrize("target", [1e-2, 1e-12])
def test_annual_probability_of_a_million_waves_agrees_with_adaptive_quadrature(storm, peer, target):
    height = AnnualMaximumWave(storm, storm_probability=0.5, waves=1e6).height_for(target)

    def integrand(hs):
        return peer.pdf(hs) * -np.expm1(1e6 * np.log1p(-np.exp(-2 * (height / hs) ** 2)))

    edges = np.clip(np.geomspace(height / 10, 1e4 * height, 60), *peer.support())
    pieces = integrate.tanhsinh(integrand, edges[:-1], edges[1:], atol=1e-24)
    assert 0.5 * pieces.integral.sum() == pytest.approx(target, rel=1e-8, abs=0)
