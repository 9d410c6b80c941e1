"""The methods of moments and of L-moments (Hosking 1990), for a batch of samples.

Both match a mean, a spread and a skewness, and differ only in how they measure the last two.
Hosking's shape k is −ξ.
"""

from functools import cache

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.families import Variate

GUMBEL_MOMENTS = (np.euler_gamma, np.pi / np.sqrt(6), 12 * np.sqrt(6) * special.zeta(3) / np.pi**3)
GUMBEL_L_MOMENTS = (np.euler_gamma, np.log(2), np.log2(9 / 8))


@np.errstate(all="ignore")
def fit_moments(samples: Floats, assumptions: Assumptions) -> dict[str, Floats]:
    """A free shape comes from the skewness or, where the location is fixed, from the spread over the mean."""
    linear, family, location = (
        assumptions.method == "l_moments",
        assumptions.family,
        assumptions.fixed_location,
    )
    mean, spread, skewness = (_sample_l_moments if linear else _sample_moments)(samples)
    if family.variate is Variate.NORMAL:
        variation = spread / mean
        log_std = 2 * special.erfinv(variation) if linear else np.sqrt(np.log1p(variation**2))
        return family.parameters(np.log(mean) - log_std**2 / 2, log_std, 0.0)
    tail = np.full(len(samples), assumptions.tail_bounds[0])
    if assumptions.free_shape:
        measure = skewness if location is None else spread / (mean - location)
        table = _shape_table(family.variate, linear, location is not None)
        tail = np.clip(np.interp(np.arctan(measure), *table), *assumptions.tail_bounds)
    standard_mean, standard_spread, _ = _standard(family.variate, linear, tail)
    if location is None:
        scale = spread / standard_spread
        return family.parameters(mean - scale * standard_mean, scale, tail)
    scale = (mean - location) / (standard_mean - _lower_end(family.variate, tail))
    return family.parameters(0.0, scale, tail) | {"location": np.full(len(samples), location)}


def _sample_moments(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, the standard deviation s with n − 1, and the skewness n·Σ(x − x̄)³/((n − 1)(n − 2)·s³)."""
    n, mean = samples.shape[1], samples.mean(axis=1)
    centred = samples - mean[:, None]
    squares = centred**2
    std = np.sqrt(squares.sum(axis=1) / (n - 1))
    return mean, std, np.einsum("ij,ij->i", squares, centred) * n / ((n - 1) * (n - 2)) / std**3


def _sample_l_moments(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """λ₁ = b₀, λ₂ = 2b₁ − b₀ and τ₃ = (6b₂ − 6b₁ + b₀)/λ₂, from unbiased probability-weighted moments."""
    n, mean = samples.shape[1], samples.mean(axis=1)
    first = np.arange(n) / (n - 1)
    second = first * (np.arange(n) - 1) / (n - 2)
    ordered = np.sort(samples, axis=1) - mean[:, None]
    spread = ordered @ (2 * first) / n
    return mean, spread, ordered @ (6 * (second - first)) / n / spread


@cache
def _shape_table(variate: Variate, linear: bool, fixed_location: bool) -> tuple[Floats, Floats]:
    """The tail shape against the arctangent of the figure that reveals it, which may grow without end."""
    tails = np.linspace(1e-3, 10, 40_000) if variate is Variate.SMALLEST else np.linspace(-1, 1, 8_000)
    mean, spread, skewness = _standard(variate, linear, tails)
    measure = spread / (mean - _lower_end(variate, tails)) if fixed_location else skewness
    exists = np.isfinite(measure)
    return np.arctan(measure[exists]), tails[exists]


def _lower_end(variate: Variate, tail: Floats) -> Floats:
    return -1 / tail if variate is Variate.SMALLEST else np.zeros_like(tail)


def _standard(variate: Variate, linear: bool, tail: Floats) -> tuple[Floats, Floats, Floats]:
    """Mean, spread and skewness with centre 0 and spread 1. NaN where the tail is too heavy to have them."""
    if variate is Variate.SMALLEST:
        mean, spread, skewness = _standard(Variate.LARGEST, linear, -tail)
        return -mean, spread, -skewness
    figures = (_pareto if variate is Variate.EXPONENTIAL else _gev)(linear, tail)
    orders = (1, 1, 1) if linear else (1, 2, 3)
    mean, spread, skewness = (np.where(k * tail < 1, f, np.nan) for k, f in zip(orders, figures, strict=True))
    return mean, spread, skewness


def _pareto(linear: bool, tail: Floats) -> tuple[Floats, ...]:
    """λ₁ = 1/(1 − ξ), λ₂ = λ₁/(2 − ξ) and τ₃ = (1 + ξ)/(3 − ξ), or else the ordinary moments."""
    mean = 1 / (1 - tail)
    if linear:
        return mean, mean / (2 - tail), (1 + tail) / (3 - tail)
    root = np.sqrt(1 - 2 * tail)
    return mean, mean / root, 2 * (1 + tail) * root / (1 - 3 * tail)


def _gev(linear: bool, tail: Floats) -> tuple[Floats, ...]:
    """λ₁ = (Γ − 1)/ξ, λ₂ = Γ (2^ξ − 1)/ξ and τ₃ = 2 (3^ξ − 1)/(2^ξ − 1) − 3, with Γ = Γ(1 − ξ).

    Without `linear`, the ordinary moments.
    """
    log_gamma = special.gammaln(1 - tail)
    if linear:
        doubled = np.expm1(tail * np.log(2))
        spread, skewness = doubled / tail, 2 * np.expm1(tail * np.log(3)) / doubled - 3
    else:
        second, third = (np.expm1(special.gammaln(1 - k * tail) - k * log_gamma) for k in (2, 3))
        spread, skewness = np.sqrt(second) / np.abs(tail), np.sign(tail) * (third - 3 * second) / second**1.5
    figures = (np.expm1(log_gamma) / tail, np.exp(log_gamma) * spread, skewness)
    limits = GUMBEL_L_MOMENTS if linear else GUMBEL_MOMENTS
    return tuple(np.where(np.abs(tail) < 1e-5, limit, f) for limit, f in zip(limits, figures, strict=True))
