"""The allow-list: everything that an expression can do."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from waverisk.engine.arrays import Numbers
from waverisk.engine.powers import fixed_power


@dataclass(frozen=True)
class Operation:
    apply: Callable[..., Any]
    arguments: int = 1
    cost: float = 8  # rough nanoseconds a point, which sizes chunks and limits
    repeats: bool = False  # takes further arguments, two at a time


def _test(compare: Callable[[Numbers, Numbers], Any]) -> Operation:
    """1 or 0, and undefined where a side is: numpy alone would call that false."""
    return Operation(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b)), 2, 3)


def _either(decisive: bool) -> Operation:
    """`and` or `or`. A side that settles the matter guards the other, as in `x > 0 and log(x) < 1`."""

    def apply(a: Numbers, b: Numbers) -> Any:
        settled = (np.abs(a) > 0) | (np.abs(b) > 0) if decisive else np.equal(a, 0) | np.equal(b, 0)
        return np.where(settled, decisive, np.where(np.isnan(a) | np.isnan(b), np.nan, not decisive))

    return Operation(apply, 2, 6)


def _where(condition: Numbers, then: Numbers, otherwise: Numbers) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(np.equal(condition, 0), otherwise, then))


COMPARISONS = {
    "<": _test(np.less),
    "<=": _test(np.less_equal),
    ">": _test(np.greater),
    ">=": _test(np.greater_equal),
    "==": _test(np.equal),
    "!=": _test(np.not_equal),
}
CONDITIONS = {**COMPARISONS, "and": _either(False), "or": _either(True)}
OPERATORS = {
    "+": Operation(np.add, 2, 0.5),
    "-": Operation(np.subtract, 2, 0.5),
    "*": Operation(np.multiply, 2, 0.5),
    "/": Operation(np.divide, 2, 0.7),
    "**": Operation(fixed_power, 2, 4),
    "negate": Operation(np.negative, 1, 0.5),
    **CONDITIONS,
}
FUNCTIONS = {
    **{name: Operation(getattr(np, name), 1, 1) for name in ("abs", "sign", "floor", "ceil", "sqrt")},
    **{name: Operation(getattr(np, name), 1, 1) for name in ("radians", "degrees")},
    **{
        name: Operation(getattr(np, name), 1, 3) for name in ("exp", "expm1", "log", "log2", "log10", "log1p")
    },
    **{name: Operation(getattr(np, name)) for name in ("cbrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{
        prefix + name: Operation(getattr(np, "arc" + name))
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for prefix in ("a", "arc")
    },
    **dict.fromkeys(("atan2", "arctan2"), Operation(np.arctan2, 2)),
    **dict.fromkeys(("min", "minimum"), Operation(np.minimum, 2, 0.7, repeats=True)),
    **dict.fromkeys(("max", "maximum"), Operation(np.maximum, 2, 0.7, repeats=True)),
    **{name: Operation(getattr(special, name), 1, 30) for name in ("erf", "erfc", "gamma")},
    "ln": Operation(np.log, 1, 3),
    "pow": OPERATORS["**"],
    "hypot": Operation(np.hypot, 2, 15, repeats=True),
    "clip": Operation(np.clip, 3, 2),
    "where": Operation(_where, 3, 5),
}
CONSTANTS = {"pi": np.pi, "π": np.pi}
