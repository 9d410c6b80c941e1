import numpy as np
import pytest
from scipy import stats

from waverisk.engine.distributions.exponential import Exponential
from waverisk.engine.distributions.frechet import Frechet
from waverisk.engine.distributions.generalized_pareto import GeneralizedPareto
from waverisk.engine.distributions.gev import GEV
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.distributions.weibull import Weibull

TWINS = [
    (Gumbel(4, 2), stats.gumbel_r(4, 2)),
    (Exponential(4, 2), stats.expon(4, 2)),
    (Frechet(1, 2, 3), stats.invweibull(3, 1, 2)),
    (Lognormal(1, 0.4), stats.lognorm(0.4, scale=np.e)),
    *[(Weibull(4, 2, k), stats.weibull_min(k, 4, 2)) for k in (0.75, 1, 2)],
    *[(GEV(4, 2, xi), stats.genextreme(-xi, 4, 2)) for xi in (-0.3, 0, 1e-13, 0.3)],
    *[(GeneralizedPareto(4, 2, xi), stats.genpareto(xi, 4, 2)) for xi in (-0.3, 0, 1e-13, 0.3)],
    (Truncated(Exponential(4, 2), upper=10), stats.truncexpon(3, 4, 2)),
    (Truncated(Exponential(0, 2), lower=200), stats.expon(200, 2)),
    (Truncated(Weibull(0, 2, 1.5), 1, 6), stats.truncweibull_min(1.5, 0.5, 3, scale=2)),
]


@pytest.mark.parametrize(("ours", "scipys"), TWINS, ids=[repr(ours) for ours, _ in TWINS])
def test_agrees_with_scipy_inside_and_outside_the_support(ours, scipys):
    tails = np.array([1e-9, 1e-3, 0.3, 0.5, 0.9])
    x = np.concatenate([scipys.ppf(tails[1:]), scipys.isf(tails[1:]), [-5.0, 50.0]])
    assert ours.cdf(x) == pytest.approx(scipys.cdf(x), rel=1e-8, abs=0)
    assert ours.sf(x) == pytest.approx(scipys.sf(x), rel=1e-8, abs=0)
    assert ours.log_pdf(x) == pytest.approx(scipys.logpdf(x), rel=1e-9)
    assert ours.from_log_sf(np.log(tails)) == pytest.approx(scipys.isf(tails), rel=1e-9)
    assert ours.from_log_cdf(np.log(tails)) == pytest.approx(scipys.ppf(tails), rel=1e-9)
    assert ours.from_normal(stats.norm.isf(tails)) == pytest.approx(scipys.isf(tails), rel=1e-9)
    assert stats.kstest(ours.draw(np.random.default_rng(1), 2000), scipys.cdf).pvalue > 0.01
