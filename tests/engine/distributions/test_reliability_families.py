import numpy as np
import pytest
from scipy import special, stats

from waverisk.engine.arrays import random_stream
from waverisk.engine.distributions.beta import Beta
from waverisk.engine.distributions.gamma import Gamma
from waverisk.engine.distributions.gev import GEV
from waverisk.engine.distributions.moments import moments
from waverisk.engine.distributions.normal import Normal, standard_normals
from waverisk.engine.distributions.triangular import Triangular
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.distributions.uniform import Uniform

TWINS = [
    (Normal(4, 2), stats.norm(4, 2)),
    (Uniform(-1, 3), stats.uniform(-1, 4)),
    *[(Triangular(1, 1 + 4 * c, 5), stats.triang(c, 1, 4)) for c in (0, 0.3, 1)],
    *[(Gamma(1, 2, k), stats.gamma(k, 1, 2)) for k in (0.7, 25)],
    *[(Beta(a, b, 1, 5), stats.beta(a, b, 1, 4)) for a, b in ((2, 5), (0.8, 1))],
    *[(Truncated(Normal(0, 1), a, b), stats.truncnorm(a, b)) for a, b in ((-1, np.inf), (0.5, 2), (9, 11))],
]


@pytest.mark.parametrize(("ours", "scipys"), TWINS, ids=[repr(ours) for ours, _ in TWINS])
def test_agrees_with_scipy(ours, scipys):
    levels = np.array([1e-4, 0.2, 0.5, 0.95, 1 - 1e-4])
    inside = scipys.ppf(levels)
    x = np.append(inside, [-9.0, 200.0])
    assert np.stack([ours.cdf(x), ours.sf(x)]) == pytest.approx(np.stack([scipys.cdf(x), scipys.sf(x)]))
    assert ours.log_pdf(x) == pytest.approx(scipys.logpdf(x))
    assert ours.from_normal(special.ndtri(levels)) == pytest.approx(inside, abs=1e-9)
    assert ours.from_normal(0.0) == pytest.approx(scipys.median())
    assert moments(ours) == pytest.approx((scipys.mean(), scipys.std()), rel=1e-5)
    assert stats.kstest(ours.draw(random_stream(1), 4001), scipys.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("distribution", "side"),
    [
        *[(each, side) for each in (Normal(4, 2), Gamma(0, 2, 3)) for side in (-1, 1)],
        *[(each, -1) for each in (Uniform(0, 3), Triangular(0, 0, 3), Triangular(0, 1, 3), Beta(2, 5))],
        *[(each, 1) for each in (Uniform(-3, 0), Triangular(-3, 0, 0), Beta(2, 5, -1, 0))],
        (Truncated(Normal(0, 1), lower=-1), 1),
    ],
    ids=repr,
)
def test_far_tails_keep_their_digits(distribution, side):
    scores = side * np.array([5.0, 9, 20, 30])
    assert distribution.to_normal(distribution.from_normal(scores)) == pytest.approx(scores, rel=1e-9)


def test_moments_that_do_not_exist_are_infinite():
    assert moments(GEV(0, 1, 0.4)) == pytest.approx((stats.genextreme.mean(-0.4), stats.genextreme.std(-0.4)))
    assert moments(GEV(0, 1, 0.6)) == pytest.approx((stats.genextreme.mean(-0.6), np.inf))
    assert moments(GEV(0, 1, 1.2)) == (np.inf, np.inf)


def test_fast_normals_fill_the_tails_and_their_pairs_are_independent():
    first, second = standard_normals(random_stream(3), (2, 2_000_000))
    edges = np.array([-np.inf, -4.4, -4, -3, -2, -1, 0, 1, 2, 3, 4, 4.4, np.inf])
    counts = np.histogram([first, second], edges)[0]
    assert stats.chisquare(counts, np.diff(special.ndtr(edges)) * counts.sum()).pvalue > 0.001
    assert np.mean(first**2 * second**2) == pytest.approx(1, abs=0.01)
    assert np.mean(first * second) == pytest.approx(0, abs=0.003)
