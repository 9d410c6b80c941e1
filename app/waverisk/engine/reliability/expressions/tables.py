"""A function that is known at some points, from a numerical model or a laboratory."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.errors import InputError

Outside: TypeAlias = Literal["hold", "extend", "undefined"]


class Table:
    """Linear between its points. With `outside` left open it holds its end values, and results warn of it."""

    def __init__(
        self, x: Sequence[float] | Floats, y: Sequence[float] | Floats, outside: Outside | None = None
    ) -> None:
        self.x, self.y, self.outside = floats(x), floats(y), outside
        if len(x) != len(y):
            raise InputError(f"There are {len(x)} x and {len(y)} y. Give one y for each x.", pointer="/y")
        if len(stalled := np.flatnonzero(np.diff(self.x) < 1e-100)):
            row = int(stalled[0]) + 1
            raise InputError(
                f"x must rise from row to row, and {x[row]:g} follows {x[row - 1]:g}. Sort the rows, and "
                "give each x once.",
                pointer=f"/x/{row}",
            )

    @property
    def cost(self) -> float:
        """Rough nanoseconds a point, for a binary search."""
        return 8 + 6 * float(np.log2(len(self.x)))

    def __call__(self, argument: Numbers) -> Floats:
        if self.outside == "undefined":
            return floats(np.interp(argument, self.x, self.y, np.nan, np.nan))
        held = floats(np.interp(argument, self.x, self.y))
        if self.outside != "extend":
            return held
        first, last = (self.y[[1, -1]] - self.y[[0, -2]]) / (self.x[[1, -1]] - self.x[[0, -2]])
        below, above = np.minimum(argument - self.x[0], 0), np.maximum(argument - self.x[-1], 0)
        return floats(held + first * below + last * above)
