"""Formulas that are kept as expression text, evaluated at one point or at many."""

from collections.abc import Mapping
from functools import lru_cache

from waverisk.engine.arrays import Floats, Numbers
from waverisk.engine.reliability.expressions.formulas import Formulas


def evaluate(definitions: Mapping[str, str], values: Mapping[str, float]) -> dict[str, float]:
    """The value of every definition."""
    formulas = _compiled(tuple(values), tuple(definitions.items()))
    results = formulas.evaluate(values, [formulas.slots[name] for name in definitions])
    return dict(zip(definitions, map(float, results), strict=True))


def evaluate_arrays(
    definitions: Mapping[str, str], values: Mapping[str, Numbers], *names: str
) -> list[Floats]:
    """The named definitions, for values that broadcast against each other."""
    formulas = _compiled(tuple(values), tuple(definitions.items()))
    return formulas.evaluate(values, [formulas.slots[name] for name in names])


@lru_cache(maxsize=128)
def _compiled(inputs: tuple[str, ...], definitions: tuple[tuple[str, str], ...]) -> Formulas:
    return Formulas(inputs, dict(definitions))
