"""Smooth problems hidden in a limit state: each branch of a min, max or where, and each comparison.

A member of a system whose margin has large units hides behind the others until it is about to fail, and a
comparison has no slope at all. Solved on their own, they show the search where to look.
"""

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.reliability.expressions.functions import COMPARISONS, FUNCTIONS
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

# The operands that each of these chooses from.
CHOICES = {FUNCTIONS["min"]: (0, 1), FUNCTIONS["max"]: (0, 1), FUNCTIONS["where"]: (1, 2)}


class Branches:
    """Problem i is the limit state held to branch i; after those come the comparisons."""

    def __init__(self, model: CompiledModel, most: int) -> None:
        self.model, steps = model, model.formulas.steps
        paths = self._paths()[:most]
        self.held = len(paths)
        tests = [steps[s] for s in sorted(model.formulas.reach(model.output)) if s in steps]
        self.sides = [step.operands for step in tests if step.operation in COMPARISONS.values()][:most]
        self.count = self.held + len(self.sides)
        self.choices: dict[int, Integers] = {}
        for problem, path in enumerate(paths):
            for slot, operand in path:
                self.choices.setdefault(slot, np.full(self.count, -1))[problem] = operand

    def __call__(self, u: Floats, problems: Integers) -> Floats:
        blocks = (slice(start, start + self.model.block) for start in range(0, len(u), self.model.block))
        return np.concatenate([self._evaluate(u[block], problems[block]) for block in blocks])

    @np.errstate(all="ignore")
    def _evaluate(self, u: Floats, problems: Integers) -> Floats:
        wanted = [self.model.output, *(slot for pair in self.sides for slot in pair)]
        choices = {slot: operands[problems] for slot, operands in self.choices.items()}
        values, *sides = self.model.formulas.evaluate(self.model.values(u), wanted, choices)
        for index in np.unique(problems[problems >= self.held]) - self.held:
            values = np.where(problems == self.held + index, sides[2 * index] - sides[2 * index + 1], values)
        return np.broadcast_to(values, len(u))

    def _paths(self) -> list[tuple[tuple[int, int], ...]]:
        """For each branch that is not a number, the choices that lead from the limit state down to it."""
        formulas, paths, seen = self.model.formulas, [], set()
        pending: list[tuple[int, tuple[tuple[int, int], ...]]] = [(self.model.output, ())]
        for slot, path in pending:
            if slot in seen or not (step := formulas.steps.get(slot)):
                continue
            seen.add(slot)
            for index, operand in enumerate(step.operands):
                if index not in CHOICES.get(step.operation, ()):
                    pending.append((operand, path))
                    continue
                pending.append((operand, branch := (*path, (slot, index))))
                below = formulas.steps.get(operand)
                if below.operation not in CHOICES if below else operand < len(formulas.inputs):
                    paths.append(branch)
        return paths
