"""A variable whose parameters are expressions of other variables (Rosenblatt 1952)."""

import graphlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.parameters import Bounds, distribution_from, distributions_from
from waverisk.engine.errors import InputError, json_pointer, within
from waverisk.engine.reliability.expressions.formulas import Formulas


@dataclass(frozen=True)
class Given:
    """Such a variable as it is stated."""

    family: str
    fixed: Mapping[str, float]
    expressions: Mapping[str, str]  # by parameter
    bounds: Bounds | None = None  # of a truncation


class Conditional:
    """The same, compiled. `values` must hold its `parents`; the answer is NaN where they give no member."""

    def __init__(self, given: Given, formulas: Formulas) -> None:
        self.given, self.formulas = given, formulas
        self.slots = []
        for parameter, text in given.expressions.items():
            with within("given", parameter):
                self.slots.append(formulas.add(text))
        self.parents = formulas.inputs_of(*self.slots)

    def parameters(self, values: Mapping[str, Numbers]) -> dict[str, Any]:
        results = self.formulas.evaluate({name: values[name] for name in self.parents}, self.slots)
        return {**self.given.fixed, **dict(zip(self.given.expressions, results, strict=True))}

    def at(self, values: Mapping[str, Numbers]) -> Distribution:
        """At one point. Invalid parameters are refused."""
        parameters = self.parameters(values)
        try:
            return distribution_from(self.given.family, parameters, self.given.bounds)
        except InputError as error:
            found = ", ".join(f"{name} = {parameters[name]:.6g}" for name in self.given.expressions)
            where = ", ".join(f"{name} = {values[name]:.6g}" for name in self.parents[:12])
            raise InputError(
                f"The expressions give {found}{' at ' if where else ''}{where}. {error}",
                code="invalid_given_parameter",
                pointer="/given",
            ) from None

    def over(self, values: Mapping[str, Numbers]) -> tuple[Distribution, Flags]:
        """At many points, and where it is valid."""
        return distributions_from(self.given.family, self.parameters(values), self.given.bounds)

    @np.errstate(all="ignore")
    def from_normal(self, u: Numbers, values: Mapping[str, Numbers]) -> Floats:
        distribution, valid = self.over(values)
        return _where_valid(distribution.from_normal(u), valid)

    @np.errstate(all="ignore")
    def to_normal(self, x: Numbers, values: Mapping[str, Numbers]) -> Floats:
        distribution, valid = self.over(values)
        return _where_valid(distribution.to_normal(x), valid)

    @np.errstate(all="ignore")
    def log_pdf(self, x: Numbers, values: Mapping[str, Numbers]) -> Floats:
        distribution, valid = self.over(values)
        return _where_valid(distribution.log_pdf(x), valid)

    def means(self, values: Mapping[str, Numbers]) -> Floats:
        """At each point of one-dimensional arrays, by the trapezoidal rule over the normal score."""
        scores = np.linspace(-10, 10, 81)
        weights = np.exp(-0.5 * scores**2)
        return floats(weights @ self.from_normal(scores[:, None], values) / weights.sum())


def _where_valid(results: Floats, valid: Flags) -> Floats:
    return results if valid.all() else np.where(valid, results, np.nan)


def parents_first(parents: Mapping[str, Collection[str]]) -> list[str]:
    """These variables, each after those that it depends on. A cycle is refused."""
    try:
        return [name for name in graphlib.TopologicalSorter(parents).static_order() if name in parents]
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        raise InputError(
            f"The variables depend on one another in a cycle, directly or through definitions: "
            f"{' → '.join(cycle)}. Give one of them parameters that do not depend on the others.",
            code="circular_variables",
            pointer=json_pointer("variables", cycle[0], "given"),
        ) from None
