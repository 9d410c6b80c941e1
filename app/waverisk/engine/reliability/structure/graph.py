"""A model as one graph of operations on normal scores, in which a choice can be replaced by a branch."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats, random_stream
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.discrete import Discrete
from waverisk.engine.distributions.parameters import distributions_from
from waverisk.engine.reliability.expressions.functions import CONDITIONS, FUNCTIONS, OPERATORS, Operation
from waverisk.engine.reliability.model.conditional import Given
from waverisk.engine.reliability.model.costs import TAIL_LINK_COST, transform_cost
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

MIN, MAX, WHERE = FUNCTIONS["min"], FUNCTIONS["max"], FUNCTIONS["where"]
ADD, SUBTRACT, MULTIPLY = OPERATORS["+"], OPERATORS["-"], OPERATORS["*"]
AND, OR = CONDITIONS["and"], CONDITIONS["or"]
TESTS = {operation: symbol for symbol, operation in CONDITIONS.items()}
PROBES = 256
CALL_COST = 100  # a numpy call costs as much as so many points


class Graph:
    """A node is a number, an operation on earlier nodes, or an input: a linear form of the point u.

    Equal nodes are shared. Each holds its values at the same few random points, the probes.
    A choice is a min, a max, a where, a condition or a discrete variable.
    """

    def __init__(self, model: CompiledModel) -> None:
        self.size, self.factor = model.size, model.factor
        probes = random_stream(0).standard_normal((model.size, PROBES))
        self.probes: list[Any] = list(probes if self.factor is None else self.factor @ probes)
        self.operations: list[Operation | None] = [None] * model.size
        self.operands: list[tuple[int, ...]] = [()] * model.size
        self.last_choice = [-1] * model.size  # the highest choice that each node depends on
        self.numbers: dict[int, float] = {}
        self.marginals: dict[int, Distribution] = {}  # the nodes that rise with their one operand, a score
        self.steps: dict[int, tuple[Floats, Floats]] = {}  # discrete variables: values, and scores between
        self._known: dict[object, int] = {}
        with np.errstate(all="ignore"):
            self.output = self._read(model)

    def number(self, value: float) -> int:
        node = self._add(float(value).hex(), None, (), value)
        self.numbers[node] = value
        return node

    def apply(self, operation: Operation, *operands: int) -> int:
        if (known := self._known.get((operation, operands))) is not None:
            return known
        if (simpler := self._simplified(operation, operands)) is not None:
            return simpler
        probes = operation.apply(*(self.probes[operand] for operand in operands))
        if all(operand in self.numbers for operand in operands):
            return self.number(float(probes))
        node = self._add((operation, operands), operation, operands, probes)
        if operation in (MIN, MAX, WHERE) or operation in TESTS:
            self.last_choice[node] = node
        return node

    def negative(self, node: int) -> int:
        if self.operations[node] is SUBTRACT:
            return self.apply(SUBTRACT, *self.operands[node][::-1])
        return self.apply(SUBTRACT, self.number(0), node)

    def cone(self, nodes: Iterable[int], above_choice: int = -1) -> list[int]:
        """All that these depend on, in order; or only what depends on a choice at least as high as one."""
        pending, seen = list(nodes), set[int]()
        while pending:
            if (node := pending.pop()) not in seen and self.last_choice[node] >= above_choice:
                seen.add(node)
                pending += self.operands[node]
        return sorted(seen)

    def outer_choices(self, node: int) -> list[int]:
        """The choices that no other choice stands above."""
        pending, seen = [node], set[int]()
        while pending:
            if (node := pending.pop()) not in seen and self.last_choice[node] >= 0:
                seen.add(node)
                pending += self.operands[node] if self.last_choice[node] != node else ()
        return sorted(node for node in seen if self.last_choice[node] == node)

    def chain(self, node: int) -> list[int]:
        """The operands of nested uses of one operation: a, b and c for min(min(a, b), c)."""
        pending, seen = [node], dict[int, None]()
        for each in pending:
            if each not in seen and self.operations[each] is self.operations[node]:
                pending += self.operands[each]
            seen[each] = None
        return [each for each in seen if self.operations[each] is not self.operations[node]]

    def substituted(self, root: int, choice: int, branches: Iterable[int]) -> list[int]:
        """The root with each branch in turn in place of the choice."""
        above, results = [node for node in self.cone([root], choice) if node != choice], []
        for branch in branches:
            changed = {choice: branch}
            for node in above:
                operands = tuple(changed.get(operand, operand) for operand in self.operands[node])
                if operands != self.operands[node] and (operation := self.operations[node]):
                    changed[node] = self.apply(operation, *operands)
            results.append(changed[root])
        return results

    def _add(self, key: object, operation: Operation | None, operands: tuple[int, ...], probes: Any) -> int:
        if key not in self._known:
            self._known[key] = len(self.operations)
            self.operations.append(operation)
            self.operands.append(operands)
            self.probes.append(probes)
            self.last_choice.append(max((self.last_choice[operand] for operand in operands), default=-1))
        return self._known[key]

    def _simplified(self, operation: Operation, operands: tuple[int, ...]) -> int | None:
        """A load that is switched off leaves the graph, and takes its variables with it."""
        first, last = self.numbers.get(operands[0]), self.numbers.get(operands[-1])
        if operation is WHERE and first is not None:
            return operands[1 if first else 2]
        if operation is MULTIPLY and 0 in (first, last):
            return self.number(0)
        if operation in (ADD, SUBTRACT) and last == 0:
            return operands[0]
        return operands[1] if operation is ADD and first == 0 else None

    def _read(self, model: CompiledModel) -> int:
        formulas = model.formulas
        nodes = {formulas.inputs[name]: self.number(value) for name, value in model.constants.items()}
        scores = list(range(model.size))
        for link in model.dependence.links:
            operation = Operation(link.copula.second_score, 2, TAIL_LINK_COST)
            scores[link.second] = self.apply(operation, scores[link.first], scores[link.second])
        score_of = dict(zip(model.random, scores, strict=True))

        def read(*slots: int) -> list[int]:
            for slot in sorted(formulas.reach(*slots) - nodes.keys()):
                if step := formulas.steps.get(slot):
                    nodes[slot] = self._rewritten(step.operation, [nodes[each] for each in step.operands])
                else:
                    nodes[slot] = self.number(float(formulas.evaluate({}, [slot])[0]))
            return [nodes[slot] for slot in slots]

        for name, each in model.random.items():
            if isinstance(each, Distribution):
                nodes[formulas.inputs[name]] = self._marginal(each, score_of[name])
        for name, conditional in model.conditionals.items():
            if formulas.inputs[name] not in nodes:
                operation = _conditional_value(conditional.given, transform_cost(conditional))
                nodes[formulas.inputs[name]] = self.apply(
                    operation, score_of[name], *read(*conditional.slots)
                )
        return read(model.output)[0]

    def _marginal(self, distribution: Distribution, score: int) -> int:
        node = self.apply(Operation(distribution.from_normal, 1, transform_cost(distribution)), score)
        if isinstance(distribution, Discrete):
            self.steps[node], self.last_choice[node] = (
                (floats(distribution.values), distribution.thresholds),
                node,
            )
        else:
            self.marginals[node] = distribution
        return node

    def _rewritten(self, operation: Operation, operands: list[int]) -> int:
        """Every function with a kink or a jump, in terms of min, max and where."""
        first, zero = operands[0], self.number(0)
        if operation is FUNCTIONS["abs"]:
            return self.apply(MAX, first, self.negative(first))
        if operation is FUNCTIONS["clip"]:
            return self.apply(MIN, self.apply(MAX, first, operands[1]), operands[2])
        if operation is FUNCTIONS["sign"]:
            return self.apply(SUBTRACT, *(self.apply(CONDITIONS[symbol], first, zero) for symbol in "><"))
        if operation in (FUNCTIONS["floor"], FUNCTIONS["ceil"]) and first not in self.numbers:
            return self._rounded(operation, first)
        if operation in (AND, OR):
            return self.apply(operation, *map(self._condition, operands))
        if operation is WHERE:
            return self.apply(WHERE, self._condition(first), *operands[1:])
        return self.apply(operation, *operands)

    def _condition(self, node: int) -> int:
        return node if self.operations[node] in TESTS else self.apply(CONDITIONS["!="], node, self.number(0))

    def _rounded(self, operation: Operation, argument: int) -> int:
        """A floor or ceil that hardly ever steps is a switch, as in floor(u + 1e-6), and is shown as one."""
        node = self.apply(operation, argument)
        usual = float(self.probes[node][0])
        if not (np.abs(usual) < 1e15 and (self.probes[node] == usual).all()):
            return node
        start = usual if operation is FUNCTIONS["floor"] else usual - 1
        result = self.number(usual)
        for symbol, edge, step, bound in (("<", start, -1, np.minimum), (">", start + 1, 1, np.maximum)):
            beyond = self.apply(Operation(bound, 2, 1), node, self.number(usual + step))
            test = self.apply(CONDITIONS[symbol], argument, self.number(edge))
            result = self.apply(WHERE, test, beyond, result)
        return result


def _conditional_value(given: Given, cost: float) -> Operation:
    """A variable under `given`, from its score and the values of its expressions."""

    def apply(score: Floats, *values: Numbers) -> Floats:
        parameters = {**given.fixed, **dict(zip(given.expressions, values, strict=True))}
        distribution, valid = distributions_from(given.family, parameters, given.bounds)
        return np.where(valid, distribution.from_normal(score), np.nan)

    return Operation(apply, 1 + len(given.expressions), cost)


class Program:
    """Some nodes of a graph as functions of u: a row for each node, and a column for each point."""

    def __init__(self, graph: Graph, nodes: Sequence[int]) -> None:
        self.graph, self.nodes = graph, nodes
        cone = graph.cone(nodes)
        self.inputs = [node for node in cone if node < graph.size]
        self.numbers = {node: graph.numbers[node] for node in cone if node in graph.numbers}
        self.steps = [(node, op, graph.operands[node]) for node in cone if (op := graph.operations[node])]
        self.cost = graph.size + sum(operation.cost + 1 for _, operation, _ in self.steps)  # of a point

    def work(self, points: float) -> float:
        """Nanoseconds for a call."""
        return points * self.cost + CALL_COST * (self.cost + 15 * len(self.steps))

    @np.errstate(all="ignore")
    def __call__(self, u: Floats) -> Floats:
        block = max(4_000_000 // (len(self.steps) + 1), 64)
        return np.hstack([self._block(u[start : start + block]) for start in range(0, len(u), block)])

    @cached_property
    def basis(self) -> Floats:
        """Orthonormal rows that span every direction in which a node changes."""
        if self.graph.factor is None:
            return floats(np.arange(self.graph.size) == np.array(self.inputs)[:, None])
        return floats(np.linalg.qr(self.graph.factor[self.inputs].T)[0].T)

    def _block(self, u: Floats) -> Floats:
        factor = self.graph.factor
        scores = u.T[self.inputs] if factor is None else factor[self.inputs] @ u.T
        memory: dict[int, Any] = {**self.numbers, **dict(zip(self.inputs, scores, strict=True))}
        for node, operation, operands in self.steps:
            memory[node] = operation.apply(*[memory[operand] for operand in operands])
        return floats([memory[node] for node in self.nodes])
