"""Nataf's model: the correlation of the normal scores that gives the variables their stated correlation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.polynomial.polynomial import polyval

from waverisk.engine.arrays import Floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.discrete import Discrete
from waverisk.engine.distributions.moments import SCORES, WEIGHTS, moments
from waverisk.engine.distributions.uniform import Uniform
from waverisk.engine.errors import InputError, within

TERMS = 100
MOST_BETWEEN_DISCRETE = 0.95  # of the scores' correlation; beyond it their series needs many more terms

Kind: TypeAlias = Literal["pearson", "spearman", "upper_tail"]


@dataclass(frozen=True)
class Correlation:
    first: str
    second: str
    value: float
    kind: Kind = "pearson"


def normal_correlations(variables: Mapping[str, object], numbered: Mapping[int, Correlation]) -> Floats:
    """The matrix, in the order of `variables`, from pairs by their place in the request.

    By Mehler's formula, the correlation of a pair is a power series in that of their scores: the sum of
    aₙ·bₙ·ρⁿ over the Hermite coefficients of the two. Spearman's correlation is Pearson's of the ranks, which
    for continuous variables gives ρ = 2·sin(π·value/6).
    """
    pairs, series = list(numbered.values()), np.zeros((TERMS + 1, len(numbered)))
    for column, (index, pair) in enumerate(numbered.items()):
        with within(index):
            series[:, column] = _series(variables, pair)
    wanted = np.array([pair.value for pair in pairs])
    solved = np.zeros(len(pairs))
    for halving in range(1, 46):
        solved += np.sign(wanted - polyval(solved, series, tensor=False)) * 0.5**halving
    solved[wanted == 0] = 0
    place = {name: index for index, name in enumerate(variables)}
    matrix = np.eye(len(variables))
    for pair, value in zip(pairs, solved, strict=True):
        matrix[place[pair.first], place[pair.second]] = matrix[place[pair.second], place[pair.first]] = value
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if eigenvalues[0] < 1e-9:
        involved = [name for name in variables if abs(vectors[place[name], 0]) > 0.05]
        raise InputError(
            f"The correlation matrix is not positive definite: the correlations among "
            f"{', '.join(involved[:20])} contradict one another or tie them completely. Pairs left out count "
            "as 0. Weaken them, or write a variable that follows from others as a definition.",
            code="correlation_not_positive_definite",
        )
    return matrix


def _series(variables: Mapping[str, object], pair: Correlation) -> Floats:
    series, discrete = np.ones(TERMS + 1), 0
    for name in (pair.first, pair.second):
        variable = variables[name]
        assert isinstance(variable, Distribution)
        discrete += isinstance(variable, Discrete)
        if pair.kind == "spearman":
            variable = variable.mid_ranks() if isinstance(variable, Discrete) else Uniform(0.0, 1.0)
        if not 0 < moments(variable)[1] < math.inf:
            raise InputError(
                f"'{name}' has no finite variance, and so no correlation. Truncate its tail, or use the kind "
                "spearman."
                if moments(variable)[1]
                else f"'{name}' never varies. Leave its correlation out.",
                code="unattainable_correlation",
                pointer="/between",
            )
        series *= _hermite_coefficients(variable)
    most = MOST_BETWEEN_DISCRETE if discrete == 2 else 1.0
    lowest, highest = polyval(np.array([-most, most]), series)
    if not lowest - 1e-9 <= pair.value <= highest + 1e-9:
        raise InputError(
            f"A correlation of {pair.value:g} between {pair.first} and {pair.second} is unattainable: their "
            f"distributions allow {lowest:.4g} to {highest:.4g}. Choose a value in that range.",
            code="unattainable_correlation",
            pointer="/value",
        )
    return series


@lru_cache(maxsize=1024)
def _hermite_coefficients(distribution: Distribution) -> Floats:
    """Of the standardised variable, as a function of its normal score, in orthonormal polynomials."""
    mean, std = moments(distribution)
    if isinstance(distribution, Discrete):
        return _coefficients_of_steps(distribution) / std
    weighted = WEIGHTS * (distribution.from_normal(SCORES) - mean) / std
    coefficients = np.zeros(TERMS + 1)
    previous, current = np.ones_like(SCORES), SCORES
    for degree in range(1, TERMS + 1):
        coefficients[degree] = weighted @ current
        previous, current = current, (SCORES * current - math.sqrt(degree) * previous) / math.sqrt(degree + 1)
    return coefficients


def _coefficients_of_steps(distribution: Discrete) -> Floats:
    """A step of 1 at the score t has the coefficients φ(t)·hₙ₋₁(t)/√n. Quadrature would blur it."""
    scores, coefficients = distribution.thresholds, np.zeros(TERMS + 1)
    weighted = np.diff(distribution.values) * np.exp(-0.5 * scores**2) / math.sqrt(2 * math.pi)
    previous, current = np.zeros_like(scores), np.ones_like(scores)
    for degree in range(1, TERMS + 1):
        coefficients[degree] = weighted @ current / math.sqrt(degree)
        previous, current = current, (scores * current - math.sqrt(degree - 1) * previous) / math.sqrt(degree)
    return coefficients
