"""Formulas that are kept as expression text, evaluated at one point."""

from collections.abc import Mapping
from functools import lru_cache

from waverisk.engine.reliability.expressions.formulas import Formulas


def evaluate(definitions: Mapping[str, str], values: Mapping[str, float]) -> dict[str, float]:
    """The value of every definition."""
    formulas = _compiled(tuple(values), tuple(definitions.items()))
    results = formulas.evaluate(values, [formulas.slots[name] for name in definitions])
    return dict(zip(definitions, map(float, results), strict=True))


@lru_cache(maxsize=128)
def _compiled(inputs: tuple[str, ...], definitions: tuple[tuple[str, str], ...]) -> Formulas:
    return Formulas(inputs, dict(definitions))
