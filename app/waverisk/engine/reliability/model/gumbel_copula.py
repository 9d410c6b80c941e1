"""The Gumbel-Hougaard copula, C(p, q) = exp(−(a^θ + b^θ)^(1/θ)) with a = −ln p and b = −ln q, for θ ≥ 1.

It is the logistic model of bivariate extremes, with α = 1/θ. Its upper-tail dependence is χ = 2 − 2^(1/θ)
(Nelsen 2006, An Introduction to Copulas, family 4.2.4; not checked against the book, but tested against C).
Arguments are normal scores, so that both tails keep their digits.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats

MAX_SCORE = 37.0  # −ln Φ underflows a little further out


@dataclass(frozen=True)
class GumbelCopula:
    """With t = ln((a^θ + b^θ)^(1/θ)/a), the conditional ∂C/∂p is exp(−a·(e^t − 1) − (θ − 1)·t)."""

    chi: float

    @property
    def theta(self) -> float:
        return math.log(2) / math.log(2 - self.chi)

    @property
    def kendall_tau(self) -> float:
        return 1 - 1 / self.theta

    @np.errstate(all="ignore")
    def second_score(self, first: Numbers, independent: Numbers) -> Floats:
        """The second variable's score, from the first's and an independent standard normal variable."""
        a, wanted, slope = _minus_log_cdf(first), _minus_log_cdf(independent), self.theta - 1
        # Both starts lie above the root of a convex function, so Newton's steps fall steadily towards it.
        t = np.minimum(wanted / (a + slope), np.log1p(wanted / a))
        for _ in range(40):
            grown = a * np.expm1(t)
            step = (grown + slope * t - wanted) / (grown + a + slope)
            t = t - step
            if not np.any(step > 1e-8 * np.minimum(t, 1)):
                break
        b = np.exp(np.log(a) + t + np.log(-np.expm1(-self.theta * t)) / self.theta)
        return floats(special.ndtri_exp(-np.maximum(b, 1e-307)))

    @np.errstate(all="ignore")
    def independent_score(self, first: Numbers, second: Numbers) -> Floats:
        """The inverse of `second_score`."""
        a, _, t = self._terms(first, second)
        return floats(special.ndtri_exp(-a * np.expm1(t) - (self.theta - 1) * t))

    @np.errstate(all="ignore")
    def log_density(self, first: Numbers, second: Numbers) -> Floats:
        """ln ∂²C/∂p∂q = a + b − z + (θ − 1)·ln(ab/z²) + ln(1 + (θ − 1)/z), with z = a·e^t."""
        a, b, t = self._terms(first, second)
        slope = self.theta - 1
        log_ratio = np.log(b) - np.log(a) - 2 * t
        return floats(b - a * np.expm1(t) + slope * log_ratio + np.log1p(slope / (a * np.exp(t))))

    def _terms(self, first: Numbers, second: Numbers) -> tuple[Floats, Floats, Floats]:
        a, b = _minus_log_cdf(first), _minus_log_cdf(second)
        return a, b, np.logaddexp(0, self.theta * (np.log(b) - np.log(a))) / self.theta


def _minus_log_cdf(score: Numbers) -> Floats:
    return floats(-special.log_ndtr(np.clip(score, -MAX_SCORE, MAX_SCORE)))
