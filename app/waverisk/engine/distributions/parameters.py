"""A distribution from the name of its family and its moments, or its own parameters.

The same conversions serve a variable with fixed parameters, where a fault is refused, and one whose
parameters change from point to point, where a fault leaves that point without a value.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import interpolate, optimize, special

from waverisk.engine.arrays import Flags, Numbers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.beta import Beta
from waverisk.engine.distributions.exponential import Exponential
from waverisk.engine.distributions.frechet import Frechet
from waverisk.engine.distributions.gamma import Gamma
from waverisk.engine.distributions.generalized_pareto import GeneralizedPareto
from waverisk.engine.distributions.gev import GEV
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.moments import moments
from waverisk.engine.distributions.normal import Normal
from waverisk.engine.distributions.triangular import Triangular
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.distributions.uniform import Uniform
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import InputError

MIN_SHAPE, MAX_SHAPE = 0.01, 1e6
MAX_TAIL_SHAPE = 5
LEAST_FRECHET_SHAPE = 2.000001  # for which it has a variance
SPREADS = ("std", "cov", "scale", "log_std")

Bounds = tuple[float, float]


def distribution_from(
    family: str, parameters: Mapping[str, Numbers], bounds: Bounds | None = None
) -> Distribution:
    """Refuses parameters that no member of the family has. `bounds` truncate it."""
    return _Parameters(family, parameters, refuse=True).build(bounds)


def distributions_from(
    family: str, parameters: Mapping[str, Numbers], bounds: Bounds | None = None
) -> tuple[Distribution, Flags]:
    """The same for arrays of parameters, and where they are valid. A spread of 0 leaves a single value."""
    checked = _Parameters(family, parameters, refuse=False)
    return checked.build(bounds), np.asarray(checked.valid)


class _Parameters:
    def __init__(self, family: str, parameters: Mapping[str, Numbers], *, refuse: bool) -> None:
        self.family, self.refuse = family, refuse
        self.valid: Any = True
        # numpy's scalars divide by zero quietly, and can still be the key of a cache.
        self.stated: dict[str, Any] = {name: floats(value)[()] for name, value in parameters.items()}
        self.location = self.stated.get("location", 0.0)

    @np.errstate(all="ignore")
    def build(self, bounds: Bounds | None) -> Distribution:
        for name, value in self.stated.items():
            self.require(np.isfinite(value), f"The {name} is not a finite number.", name)
            if name in SPREADS:
                self.require(value > 0 if self.refuse else value >= 0, f"The {name} must be positive.", name)
        whole = FAMILIES[self.family](self)
        if bounds is None:
            return whole
        cut = Truncated(whole, *bounds)
        reached = bounds[0] < bounds[1] and cut.log_mass > -700
        self.require(reached, "No probability lies between these bounds. Widen them.", "truncate")
        return cut

    def require(self, holds: Any, message: str, field: str = "") -> None:
        if self.refuse and not np.all(holds):
            raise InputError(message, pointer=field and f"/{field}")
        self.valid = self.valid & holds

    def shape(self, name: str = "shape", least: float = MIN_SHAPE, most: float = MAX_SHAPE) -> Any:
        return self.in_range(
            self.stated[name], least, most, f"The {name} must be {least:g} to {most:g}.", name
        )

    def fitted_shape(self, shape: Any) -> Any:
        message = (
            f"No {self.family} distribution with a shape from {MIN_SHAPE:g} to {MAX_SHAPE:g} has this mean "
            "and spread within its bounds. Check them, or choose another distribution."
        )
        return self.in_range(shape, MIN_SHAPE, MAX_SHAPE, message)

    def in_range(self, value: Any, least: float, most: float, message: str, field: str = "") -> Any:
        """Other values are replaced, because scipy's iterations can take long on them."""
        self.require(inside := (value >= least) & (value <= most), message, field)
        return np.where(inside, value, 1.0)[()]

    def moments(self) -> tuple[Any, Any]:
        mean = self.stated["mean"]
        if "std" in self.stated:
            return mean, self.stated["std"]
        std = self.stated["cov"] * abs(mean)
        if self.refuse:
            self.require(std >= 1e-100, "A mean of 0 has no coefficient of variation. Give std.", "cov")
        return mean, std

    def mean_excess(self) -> Any:
        """The mean above the location."""
        excess = self.stated["mean"] - self.location
        least = f"{self.location:g}" if self.refuse else "its location"
        self.require(excess >= 1e-30, f"The mean of this {self.family} must be above {least}.", "mean")
        return excess

    def relative_variance(self) -> Any:
        """Of the excess over the location. It stays one number if only the mean changes."""
        excess = self.mean_excess()
        if "cov" in self.stated and "location" not in self.stated:
            return self.stated["cov"] ** 2
        return (self.moments()[1] / excess) ** 2

    def span(self, stds: float | None = None) -> tuple[Any, Any]:
        """The bounds as given, or so many standard deviations either side of the mean."""
        lower, upper = self.stated.get("lower", 0.0), self.stated.get("upper", 1.0)
        if stds and "mean" in self.stated:
            mean, std = self.moments()
            lower, upper = mean - stds * std, mean + stds * std
        least = 1e-30 if self.refuse else 0
        self.require(upper - lower >= least, "The upper bound must be above the lower bound.", "upper")
        return lower, upper


def _lognormal(given: _Parameters) -> Distribution:
    """For an excess of mean m and cov V, log_std² = ln(1 + V²) and log_mean = ln m − log_std²/2."""
    if "log_std" in given.stated:
        return Lognormal(given.stated["log_mean"], given.stated["log_std"], given.location)
    variance = np.log1p(given.relative_variance())
    return Lognormal(np.log(given.mean_excess()) - variance / 2, np.sqrt(variance), given.location)


def _location_and_scale(family: Callable[[Any, Any], Distribution], given: _Parameters) -> Distribution:
    """The member with the given location and scale, or the one with the given moments."""
    if "scale" in given.stated:
        return family(given.location, given.stated["scale"])
    unit_mean, unit_std = moments(family(0.0, 1.0))
    given.require(
        math.isfinite(unit_std), "With this shape the variance is too large to use. Give the scale.", "shape"
    )
    if not given.stated.keys() & {"std", "cov"}:
        return family(given.location, given.mean_excess() / unit_mean)
    mean, std = given.moments()
    return family(mean - unit_mean * std / unit_std, std / unit_std)


def _with_tail_shape(family: Callable[[Any, Any, Any], Distribution], given: _Parameters) -> Distribution:
    shape = given.shape("shape", -MAX_TAIL_SHAPE, MAX_TAIL_SHAPE)
    return _location_and_scale(lambda location, scale: family(location, scale, shape), given)


def _power_law(family: type[Weibull | Frechet], sign: int, given: _Parameters) -> Distribution:
    """The n-th moment of a Weibull (`sign` +1) or Fréchet (−1) of scale 1 and shape k is Γ(1 ± n/k)."""
    if "scale" in given.stated:
        return family(given.location, given.stated["scale"], given.shape())
    shape = given.fitted_shape(_power_law_shape(sign, np.log1p(given.relative_variance())))
    return family(given.location, given.mean_excess() / special.gamma(1 + sign / shape), shape)


def _log_moment_ratio(sign: int, shape: Any) -> Any:
    """ln(1 + V²), for the coefficient of variation V."""
    return special.gammaln(1 + 2 * sign / shape) - 2 * special.gammaln(1 + sign / shape)


def _power_law_shape(sign: int, wanted: Any) -> Any:
    """The inverse of `_log_moment_ratio`; NaN where there is none."""
    least = MIN_SHAPE if sign > 0 else LEAST_FRECHET_SHAPE
    if np.ndim(wanted):
        return np.exp(_shape_spline(sign, least)(np.log(wanted))) + (0 if sign > 0 else 2)
    if not _log_moment_ratio(sign, least) > wanted > _log_moment_ratio(sign, MAX_SHAPE):
        return math.nan
    return optimize.brentq(lambda shape: _log_moment_ratio(sign, shape) - wanted, least, MAX_SHAPE)


@cache
def _shape_spline(sign: int, least: float) -> interpolate.CubicSpline:
    """For arrays, where a root for each point would take too long. Good to 1e-8 up to a shape of 1,000."""
    pole = 0 if sign > 0 else 2
    above_pole = np.geomspace(MAX_SHAPE, least - pole, 2000)
    ratios = _log_moment_ratio(sign, above_pole + pole)
    return interpolate.CubicSpline(np.log(ratios), np.log(above_pole), extrapolate=False)


def _gamma(given: _Parameters) -> Distribution:
    if "scale" in given.stated:
        return Gamma(given.location, given.stated["scale"], given.shape())
    shape = given.fitted_shape(1 / given.relative_variance())
    return Gamma(given.location, given.mean_excess() / shape, shape)


def _triangular(given: _Parameters) -> Distribution:
    lower, upper = given.span(math.sqrt(6))
    mode = given.stated.get("mode", (lower + upper) / 2)
    given.require((lower <= mode) & (mode <= upper), "The mode must lie between the bounds.", "mode")
    return Triangular(lower, mode, upper)


def _beta(given: _Parameters) -> Distribution:
    """From moments on [a, b]: α + β = (μ − a)(b − μ)/σ² − 1, shared as μ − a to b − μ."""
    lower, upper = given.span()
    if "alpha" in given.stated:
        return Beta(given.shape("alpha"), given.shape("beta"), lower, upper)
    mean, std = given.moments()
    total = ((mean - lower) * (upper - mean) / std**2 - 1) / (upper - lower)
    alpha, beta = map(given.fitted_shape, (total * (mean - lower), total * (upper - mean)))
    return Beta(alpha, beta, lower, upper)


def _rayleigh(location: Any, scale: Any) -> Distribution:
    return Weibull(location, scale * math.sqrt(2), 2.0)


FAMILIES: dict[str, Callable[[_Parameters], Distribution]] = {
    "normal": lambda given: Normal(*given.moments()),
    "lognormal": _lognormal,
    "gumbel": partial(_location_and_scale, Gumbel),
    "exponential": partial(_location_and_scale, Exponential),
    "rayleigh": partial(_location_and_scale, _rayleigh),
    "weibull": partial(_power_law, Weibull, 1),
    "frechet": partial(_power_law, Frechet, -1),
    "gamma": _gamma,
    "gev": partial(_with_tail_shape, GEV),
    "generalized_pareto": partial(_with_tail_shape, GeneralizedPareto),
    "uniform": lambda given: Uniform(*given.span(math.sqrt(3))),
    "triangular": _triangular,
    "beta": _beta,
}
