"""The ranges in which empirical formulas were tested."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from waverisk.engine.errors import Caution


@dataclass(frozen=True)
class ValidRange:
    variable: str
    lower: float = -math.inf
    upper: float = math.inf

    def __contains__(self, value: float) -> bool:
        # A ratio that lies on a limit may miss it by rounding.
        slack = 1e-9 * abs(value)
        return self.lower - slack <= value <= self.upper + slack

    def __str__(self) -> str:
        if self.lower == self.upper:
            return f"{self.lower:g} only"
        if self.lower == -math.inf:
            return f"up to {self.upper:g}"
        return f"from {self.lower:g}" + (" up" if self.upper == math.inf else f" to {self.upper:g}")


def outside_validity(
    formula: str, ranges: tuple[ValidRange, ...], values: Mapping[str, float | None]
) -> list[Caution]:
    """A caution for each value outside its range. Values that are not known are passed over."""
    return [
        Caution(
            "outside_validity",
            f"{tested.variable} is {value:.4g}, outside the range of {formula} ({tested}).",
        )
        for tested in ranges
        if (value := values.get(tested.variable)) is not None and value not in tested
    ]


def labelled(label: str, cautions: Iterable[Caution]) -> list[Caution]:
    """The cautions of one part of a result, each under the name of that part."""
    return [Caution(caution.code, f"{label}: {caution.message}") for caution in cautions]


def mean_formula_caution(formula: str) -> Caution:
    message = f"Only mean coefficients are built in for {formula}: half of such layers do worse."
    return Caution("no_safety_margin", message)
