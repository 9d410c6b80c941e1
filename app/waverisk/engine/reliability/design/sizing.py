"""The size at which each outcome just holds, for many outcomes at once.

Sizes are handled as strengths: the logarithm of the size, negated if a smaller size is the stronger.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Numbers, floats

Outcomes: TypeAlias = Mapping[str, Numbers]

# Short steps first, so that the nearest solution is found where a formula has several.
STRIDES = 2.0 ** np.arange(-6, 6)


@dataclass(frozen=True)
class Sizing:
    name: str  # of the variable that is the size
    direction: int  # 1 if a larger size is stronger, else −1
    fails: Callable[[Outcomes], Flags]

    def strength(self, size: Numbers) -> Floats:
        return floats(self.direction * np.log(size))

    def size(self, strength: Numbers) -> Floats:
        return floats(np.exp(self.direction * floats(strength)))

    def needed(self, outcomes: Outcomes, count: int, start: float, halvings: int) -> Floats:
        """The least strength that holds: infinite if none does, and minus infinity if all do."""
        failing = self._fails_at(outcomes, np.full(count, start))
        outward = np.where(failing, 1.0, -1.0)
        near, far = np.full(count, start), np.full(count, start)
        crossed = np.zeros(count, dtype=bool)
        for stride in STRIDES:
            near, far = np.where(crossed, near, far), np.where(crossed, far, start + outward * stride)
            if (crossed := self._fails_at(outcomes, far) != failing).all():
                break
        weak, strong = np.minimum(near, far), np.maximum(near, far)
        for _ in range(halvings):
            fails = self._fails_at(outcomes, middle := (weak + strong) / 2)
            weak, strong = np.where(fails, middle, weak), np.where(fails, strong, middle)
        return np.where(crossed, strong, outward * np.inf)

    def needed_among(self, outcomes: Outcomes, strengths: Floats) -> Floats:
        """The first of these ascending strengths that holds, or infinity. Most outcomes need one trial."""
        count = max(map(np.size, outcomes.values()))
        rows = np.flatnonzero(self._fails_at(outcomes, np.full(count, strengths[0])))
        failing = {name: floats(value)[rows] if np.ndim(value) else value for name, value in outcomes.items()}
        weak, strong = np.zeros(len(rows), dtype=int), np.full(len(rows), len(strengths))
        while (strong - weak > 1).any():
            fails = self._fails_at(failing, strengths[middle := (weak + strong) // 2])
            weak, strong = np.where(fails, middle, weak), np.where(fails, strong, middle)
        needed = np.full(count, strengths[0])
        needed[rows] = np.append(strengths, np.inf)[strong]
        return needed

    def _fails_at(self, outcomes: Outcomes, strengths: Floats) -> Flags:
        return self.fails({**outcomes, self.name: self.size(strengths)})
