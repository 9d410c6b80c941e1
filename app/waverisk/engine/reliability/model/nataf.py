"""Nataf's model: the correlation of the normal scores that gives the variables their stated correlation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval

from waverisk.engine.arrays import Floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.moments import SCORES, WEIGHTS, moments
from waverisk.engine.errors import InputError, within
from waverisk.engine.reliability.expressions.parser import suggestion

TERMS = 100


@dataclass(frozen=True)
class Correlation:
    first: str
    second: str
    value: float  # Pearson's, of the variables themselves


def normal_correlations(variables: Mapping[str, Distribution], pairs: Sequence[Correlation]) -> Floats:
    """The matrix, in the order of `variables`.

    By Mehler's formula, the correlation of a pair is a power series in that of their scores.
    """
    series, seen = np.zeros((TERMS + 1, len(pairs))), set[frozenset[str]]()
    for index, pair in enumerate(pairs):
        with within(index):
            series[:, index] = _series(variables, pair, seen)
    wanted = np.array([pair.value for pair in pairs])
    solved = np.zeros(len(pairs))
    for halving in range(1, 46):
        solved += np.sign(wanted - polyval(solved, series, tensor=False)) * 0.5**halving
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


def _series(variables: Mapping[str, Distribution], pair: Correlation, seen: set[frozenset[str]]) -> Floats:
    names = (pair.first, pair.second)
    for name in names:
        if name not in variables:
            raise InputError(
                f"'{name}' in this correlation is not a random variable. {suggestion(name, variables)}",
                pointer="/between",
            )
        if not 0 < moments(variables[name])[1] < math.inf:
            raise InputError(
                f"'{name}' has no finite variance, and so no correlation. Truncate its tail.",
                code="unattainable_correlation",
                pointer="/between",
            )
    if pair.first == pair.second or frozenset(names) in seen:
        raise InputError("Give each correlation once, between two different variables.", pointer="/between")
    seen.add(frozenset(names))
    series = _hermite_coefficients(variables[pair.first]) * _hermite_coefficients(variables[pair.second])
    lowest, highest = series[::2].sum() - series[1::2].sum(), series.sum()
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
    weighted = WEIGHTS * (distribution.from_normal(SCORES) - mean) / std
    coefficients = np.zeros(TERMS + 1)
    previous, current = np.ones_like(SCORES), SCORES
    for degree in range(1, TERMS + 1):
        coefficients[degree] = weighted @ current
        previous, current = current, (SCORES * current - math.sqrt(degree) * previous) / math.sqrt(degree + 1)
    return coefficients
