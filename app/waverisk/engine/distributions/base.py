"""What every distribution offers. Both tails are kept in log space, so that neither loses digits."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats

LOG_HALF = float(np.log(0.5))


class Distribution(ABC):
    """A frozen distribution. Parameters may be arrays, which broadcast against the argument.

    Parameters are not checked here: a batch of refits holds NaN in its failed rows.
    """

    @abstractmethod
    def log_pdf(self, x: Numbers) -> Floats:
        """Minus infinity outside the support."""

    @abstractmethod
    def log_cdf(self, x: Numbers) -> Floats: ...

    @abstractmethod
    def log_sf(self, x: Numbers) -> Floats: ...

    @abstractmethod
    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        """The inverse of `log_cdf`."""

    @abstractmethod
    def from_log_sf(self, log_probability: Numbers) -> Floats:
        """The inverse of `log_sf`."""

    def cdf(self, x: Numbers) -> Floats:
        return np.exp(self.log_cdf(x))

    def sf(self, x: Numbers) -> Floats:
        return np.exp(self.log_sf(x))

    def from_normal(self, u: Numbers) -> Floats:
        """The value whose normal score is u."""
        log_tail = special.log_ndtr(-np.abs(floats(u)))
        return np.where(floats(u) > 0, self.from_log_sf(log_tail), self.from_log_cdf(log_tail))

    def to_normal(self, x: Numbers) -> Floats:
        """The normal score Φ⁻¹(F(x))."""
        log_sf = self.log_sf(x)
        return np.where(log_sf < LOG_HALF, -special.ndtri_exp(log_sf), special.ndtri_exp(self.log_cdf(x)))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.from_log_sf(-rng.standard_exponential(size))


def log_complement(log_probability: Numbers) -> Floats:
    """ln(1 − p) from ln p, accurate at both ends."""
    log_p = floats(log_probability)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(log_p > LOG_HALF, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


class UpperTailDistribution(Distribution):
    """A family whose closed form is its survival function."""

    def log_cdf(self, x: Numbers) -> Floats:
        return log_complement(self.log_sf(x))

    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        return self.from_log_sf(log_complement(log_probability))

    def from_normal(self, u: Numbers) -> Floats:
        return self.from_log_sf(special.log_ndtr(-floats(u)))


class MaximumDistribution(Distribution):
    """A family of maxima, F = exp(−exp(−y)), written in Gumbel's reduced variate y."""

    @abstractmethod
    def reduced(self, x: Numbers) -> Floats: ...

    @abstractmethod
    def from_reduced(self, y: Numbers) -> Floats: ...

    @np.errstate(over="ignore")
    def log_cdf(self, x: Numbers) -> Floats:
        return -np.exp(-self.reduced(x))

    @np.errstate(over="ignore")
    def log_sf(self, x: Numbers) -> Floats:
        y = self.reduced(x)
        # Far out, 1 − F is exp(−y) to the last bit, and stays so after exp(−y) underflows.
        return np.where(y > 40, -y, log_complement(-np.exp(-y)))

    @np.errstate(divide="ignore")
    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        return self.from_reduced(-np.log(-floats(log_probability)))

    @np.errstate(divide="ignore", invalid="ignore")
    def from_log_sf(self, log_probability: Numbers) -> Floats:
        log_p = floats(log_probability)
        return self.from_reduced(np.where(log_p < -40, -log_p, -np.log(-log_complement(log_p))))

    def from_normal(self, u: Numbers) -> Floats:
        return self.from_log_cdf(special.log_ndtr(u))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.from_log_cdf(-rng.standard_exponential(size))


class TwoTailedDistribution(Distribution):
    """A family with a formula for each tail in plain probabilities, which reach 1e-308."""

    @abstractmethod
    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        """The probabilities below and above x."""

    @abstractmethod
    def from_tails(self, below: Floats, above: Floats) -> Floats:
        """The inverse of `tails`. The smaller of the two has all its digits."""

    @np.errstate(divide="ignore")
    def log_cdf(self, x: Numbers) -> Floats:
        below, above = self.tails(floats(x))
        return np.where(below < 0.5, np.log(below), np.log1p(-above))

    @np.errstate(divide="ignore")
    def log_sf(self, x: Numbers) -> Floats:
        below, above = self.tails(floats(x))
        return np.where(above < 0.5, np.log(above), np.log1p(-below))

    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        return self.from_tails(np.exp(floats(log_probability)), -np.expm1(floats(log_probability)))

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return self.from_tails(-np.expm1(floats(log_probability)), np.exp(floats(log_probability)))

    def from_normal(self, u: Numbers) -> Floats:
        tail, upper = special.ndtr(-np.abs(floats(u))), floats(u) > 0
        return self.from_tails(np.where(upper, 1 - tail, tail), np.where(upper, tail, 1 - tail))
