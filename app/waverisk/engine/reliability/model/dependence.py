"""The copula of a model: from independent standard normal variables to each variable's own normal score.

Pearson's and Spearman's correlations make one Gaussian copula. Upper-tail pairs hang from it as a tree: in
each, the second variable follows from the first and its own independent variable.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from waverisk.engine.arrays import Flags, Floats, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.errors import Caution, InputError, json_pointer, within
from waverisk.engine.reliability.expressions.parser import suggestion
from waverisk.engine.reliability.model.conditional import Conditional
from waverisk.engine.reliability.model.gumbel_copula import GumbelCopula
from waverisk.engine.reliability.model.nataf import Correlation, normal_correlations

MAX_CHI = 0.99


@dataclass(frozen=True)
class TailLink:
    first: int  # columns
    second: int
    copula: GumbelCopula


class Dependence:
    """Points have a row each, and a column for each variable. One point may also be a plain vector."""

    def __init__(
        self, variables: Mapping[str, Distribution | Conditional], pairs: Sequence[Correlation]
    ) -> None:
        self.names, self.pairs = list(variables), pairs
        seen = set[frozenset[str]]()
        for index, pair in enumerate(pairs):
            with within(index):
                _check(pair, variables, seen)
        gaussian = {index: pair for index, pair in enumerate(pairs) if pair.kind != "upper_tail"}
        self.correlation = normal_correlations(variables, gaussian) if gaussian else None
        self.factor = None if self.correlation is None else np.linalg.cholesky(self.correlation)
        self.links = _tree(self.names, pairs)

    @property
    def independent(self) -> bool:
        return self.factor is None and not self.links

    def normal_correlation(self, first: str, second: str) -> float:
        """Of two variables of the Gaussian copula."""
        assert self.correlation is not None
        return float(self.correlation[self.names.index(first), self.names.index(second)])

    def scores(self, u: Floats) -> Floats:
        if self.independent:
            return u
        rows = np.array(u.T, dtype=float, order="C") if self.factor is None else floats(self.factor @ u.T)
        for link in self.links:
            rows[link.second] = link.copula.second_score(rows[link.first], rows[link.second])
        return rows.T

    def broadcast_scores(self, u: Sequence[Floats]) -> list[Floats]:
        """The same for an array of each coordinate. A score has the shape of those that it depends on."""
        rows = list(u)
        if self.factor is not None:
            rows = [floats(sum(row[i] * u[i] for i in np.flatnonzero(row).tolist())) for row in self.factor]
        for link in self.links:
            rows[link.second] = link.copula.second_score(rows[link.first], rows[link.second])
        return rows

    def independent_scores(self, scores: Floats) -> Floats:
        """The inverse of `scores`."""
        rows = scores.T.copy()
        for link in self.links:
            rows[link.second] = link.copula.independent_score(scores.T[link.first], scores.T[link.second])
        if self.factor is not None:
            rows = linalg.solve_triangular(self.factor, rows, lower=True, check_finite=False)
        return rows.T

    def log_density(self, scores: Floats) -> Floats:
        """Of the copula."""
        total = np.zeros(scores.shape[:-1])
        if self.factor is not None:
            u = linalg.solve_triangular(self.factor, scores.T, lower=True, check_finite=False)
            total += 0.5 * (scores.T**2 - u**2).sum(axis=0) - np.log(self.factor.diagonal()).sum()
        for link in self.links:
            total += link.copula.log_density(scores.T[link.first], scores.T[link.second])
        return total

    def importance(self, u: Floats, alpha: Floats) -> Floats:
        """Der Kiureghian's γ at one point: the unit gradient by the own scores, from that by u."""
        if self.links:
            steps = 1e-5 * np.eye(len(u))
            transposed_jacobian = (self.scores(u + steps) - self.scores(u - steps)) / 2e-5
            alpha = floats(np.linalg.lstsq(transposed_jacobian, alpha)[0])
        elif self.factor is not None:
            alpha = floats(np.linalg.solve(self.factor.T, alpha))
        return floats(alpha / (np.linalg.norm(alpha) or 1))

    def coordinates(self) -> Flags:
        """For each variable's score, a row that marks the coordinates of u that it depends on."""
        used = np.eye(len(self.names), dtype=bool) if self.factor is None else np.abs(self.factor) > 1e-12
        for link in self.links:
            used[link.second] |= used[link.first]
        return used

    def cautions(self) -> list[Caution]:
        tied = {self.names[column] for link in self.links for column in (link.first, link.second)}
        named = [name for pair in self.pairs for name in (pair.first, pair.second) if name in tied]
        if shared := [name for name in dict.fromkeys(named) if named.count(name) > 1]:
            message = (
                f"{', '.join(shared[:20])} is in an upper-tail pair and in another pair. Its partners then "
                "depend on one another through it, and are independent only at a given value of it."
            )
            return [Caution("implied_dependence", message)]
        return []


def _check(
    pair: Correlation, variables: Mapping[str, Distribution | Conditional], seen: set[frozenset[str]]
) -> None:
    for name in (names := (pair.first, pair.second)):
        if name not in variables:
            raise InputError(
                f"'{name}' in this correlation is not a random variable. {suggestion(name, variables)}",
                pointer="/between",
            )
        if isinstance(variables[name], Conditional):
            raise InputError(
                f"'{name}' depends on other random variables through `given`, so it cannot also have a "
                "correlation. Put this dependence in its expressions too, or correlate the variables that it "
                "depends on.",
                code="unattainable_correlation",
                pointer="/between",
            )
    if pair.first == pair.second or frozenset(names) in seen:
        raise InputError("Give each correlation once, between two different variables.", pointer="/between")
    seen.add(frozenset(names))
    if pair.kind == "upper_tail" and not 0 <= pair.value <= MAX_CHI:
        raise InputError(
            f"An upper-tail dependence χ is from 0 to {MAX_CHI}. For a negative dependence use the kind "
            "spearman, and write a variable that follows from another as a definition.",
            code="unattainable_correlation",
            pointer="/value",
        )


def _tree(names: Sequence[str], pairs: Sequence[Correlation]) -> list[TailLink]:
    """Outwards from the variables of the Gaussian copula, or else from the earliest variable."""
    column = {name: index for index, name in enumerate(names)}
    partners: dict[str, dict[str, int]] = {name: {} for name in names}
    placed = set[str]()
    for index, pair in enumerate(pairs):
        if pair.value and pair.kind == "upper_tail":
            partners[pair.first][pair.second] = partners[pair.second][pair.first] = index
        elif pair.value:
            placed |= {pair.first, pair.second}
    links = []
    for root in sorted(names, key=lambda name: name not in placed):
        placed.add(root)
        for name in (reached := [root]):
            while partners[name]:
                other, index = partners[name].popitem()
                del partners[other][name]
                if other in placed:
                    raise InputError(
                        f"The upper-tail dependence of {name} and {other} cannot be added to the other pairs "
                        "that they are in. Upper-tail pairs may form chains and stars but no loop, and only "
                        "one variable of each may have correlations of another kind. Leave out a pair.",
                        code="unattainable_correlation",
                        pointer=json_pointer(index, "between"),
                    )
                placed.add(other)
                reached.append(other)
                links.append(TailLink(column[name], column[other], GumbelCopula(pairs[index].value)))
    return links
