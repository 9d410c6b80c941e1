"""A function that is tabulated on an even grid, to be read for millions of storms."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats


@dataclass(frozen=True)
class Grid:
    """Linear between the points, and constant beyond the ends. Good to single precision."""

    axes: tuple[Floats, ...]  # each evenly spaced, with at least two points
    values: Floats

    def __call__(self, *coordinates: Numbers) -> Floats:
        """About three times as quick as scipy's map_coordinates, as an axis with no change is passed over."""
        corner: Any = 0
        steps, stride = [], self.values.size
        for axis, coordinate, varies in zip(self.axes, coordinates, self._varies, strict=True):
            stride //= len(axis)
            if varies:
                place = np.clip((coordinate - axis[0]) * (1 / (axis[1] - axis[0])), 0, len(axis) - 1 - 1e-9)
                cell = place.astype(np.intp)
                corner = corner + stride * cell
                steps.append((stride, (place - cell).astype(np.float32)))

        def between(offset: int, rest: list[tuple[int, Any]]) -> Any:
            if not rest:
                return self._flat[offset:].take(corner)
            low = between(offset, rest[1:])
            return low + rest[0][1] * (between(offset + rest[0][0], rest[1:]) - low)

        return np.broadcast_to(floats(between(0, steps)), np.broadcast_shapes(*map(np.shape, coordinates)))

    @cached_property
    def _flat(self) -> Any:
        return self.values.astype(np.float32).ravel()

    @cached_property
    def _varies(self) -> list[bool]:
        return [bool(np.ptp(self.values, axis=axis).any()) for axis in range(self.values.ndim)]
