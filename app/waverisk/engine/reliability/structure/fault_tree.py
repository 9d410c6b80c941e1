"""Failure as unions and intersections of smooth members, read from the choices in the limit state.

If g rises with c = min(a, b), then g ≤ 0 is the union of g(a) ≤ 0 and g(b) ≤ 0; with a max it is their
intersection. Any other choice is a union over its branches, each under the condition that it is taken.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np
from scipy import special

from waverisk.engine.arrays import floats
from waverisk.engine.reliability.structure.graph import AND, MIN, OR, SUBTRACT, TESTS, WHERE, Graph
from waverisk.engine.reliability.structure.members import Members

MAX_MEMBERS = 1200
MAX_NODES = 30_000
MAX_DEPTH = 64
MAX_GUARDED = 12  # operands of a min or max whose branches each need a condition against all others
NEGLIGIBLE = 1e-18  # the probability of a branch that is not split further
RARE = 0.01  # of a branch that sampling may not meet together with the rest of a failure


@dataclass(eq=False)
class Event:
    """A member, which is `node` ≤ 0; or with no node, the union or intersection of its parts."""

    node: int | None = None
    union: bool = False
    parts: list["Event"] = field(default_factory=list)
    strict: bool = False  # node < 0, which matters once the node is a number


ALWAYS, NEVER = Event(), Event(union=True)


def union(parts: Sequence[Event]) -> Event:
    return ALWAYS if ALWAYS in parts else _joined([part for part in parts if part is not NEVER], True)


def intersection(parts: Sequence[Event]) -> Event:
    return NEVER if NEVER in parts else _joined([part for part in parts if part is not ALWAYS], False)


def _joined(parts: list[Event], is_union: bool) -> Event:
    if not parts:
        return NEVER if is_union else ALWAYS
    return parts[0] if len(parts) == 1 else Event(None, is_union, parts)


def in_order(top: Event) -> list[Event]:
    """Every event under this one, each after its parts."""
    done: dict[Event, None] = {}
    pending = [(top, False)]
    while pending:
        event, visited = pending.pop()
        if visited:
            done[event] = None
        elif event not in done:
            pending += [(event, True), *((part, False) for part in reversed(event.parts))]
    return list(done)


class FaultTree:
    """The likeliest branches are split first. Past the limits, a member keeps its choices within it."""

    def __init__(self, graph: Graph, members: Members, root: int, *, strict: bool = False) -> None:
        self.graph, self.members = graph, members
        self.unread = 0.0  # the probability of rare branches that were left within a member
        self._known: dict[tuple[int, bool], Event] = {}
        self._shares: dict[tuple[int, bool], float] = {}
        self._pending: list[tuple[float, int, int, Event]] = []
        self._order, self._leaves = count(), 0
        self._weight, self._depth = 1.0, 0  # of the member that is being split
        self.top = self._member(root, strict)
        while self._pending:
            weight, _, depth, event = heapq.heappop(self._pending)
            self._weight, self._depth = -weight, depth + 1
            room = self._leaves < MAX_MEMBERS and len(graph.operations) < MAX_NODES and depth < MAX_DEPTH
            if room and self._weight > NEGLIGIBLE and (split := self._split(event)):
                event.node, event.parts = None, [split]
                self._leaves -= 1
            elif event.node is not None:
                self.unread += self._weight * min(self._rare_within(event.node), 1)

    def _member(self, node: int, strict: bool = False, share: float = 1) -> Event:
        graph = self.graph
        if (value := graph.numbers.get(node := self._in_scores(node))) is not None:
            return ALWAYS if value < 0 or (value == 0 and not strict) else NEVER
        has_choice = graph.last_choice[node] >= 0
        if (key := (node, strict and has_choice)) not in self._known:
            self._known[key] = event = Event(node, strict=strict)
            self._leaves += 1
            if has_choice:
                heapq.heappush(self._pending, (-self._weight * share, next(self._order), self._depth, event))
        return self._known[key]

    def _in_scores(self, node: int) -> int:
        """A variable against a number is a plane in its score, however far out in a bounded tail."""
        graph = self.graph
        if graph.operations[node] is SUBTRACT:
            for order in (1, -1):
                variable, level = graph.operands[node][::order]
                if variable in graph.marginals and level in graph.numbers:
                    score = float(graph.marginals[variable].to_normal(graph.numbers[level]))
                    if not math.isfinite(score):
                        return node if math.isnan(score) else graph.number(-order * score)
                    return graph.apply(SUBTRACT, *(graph.operands[variable][0], graph.number(score))[::order])
        return node

    def _split(self, event: Event) -> Event | None:
        graph, root = self.graph, event.node
        assert root is not None
        # Rare switches come first, as nothing but their reading leads to them.
        choice = max(graph.outer_choices(root), key=lambda choice: (self._is_rare(choice), choice))
        if choice in graph.steps:
            return self._split_discrete(root, event.strict, choice)
        if (test := self._test_of(choice)) is None:
            return self._split_extreme(root, event.strict, choice)
        branches = graph.substituted(root, test, [graph.number(1), graph.number(0)])
        return union(
            [
                intersection(
                    [self._holds(test, truth), self._member(node, event.strict, self._share(test, truth))]
                )
                for truth, node in zip((True, False), branches, strict=True)
            ]
        )

    def _split_extreme(self, root: int, strict: bool, choice: int) -> Event | None:
        graph = self.graph
        operands = graph.chain(choice)
        branches = graph.substituted(root, choice, operands)
        least = graph.operations[choice] is MIN
        if (series := least if root == choice else self._is_least(root, branches)) is not None:
            return (union if series else intersection)([self._member(node, strict) for node in branches])
        if len(operands) > MAX_GUARDED:
            return None
        parts = []
        for operand, node in zip(operands, branches, strict=True):
            pairs = [(operand, other)[:: 1 if least else -1] for other in operands if other != operand]
            guards = [self._member(graph.apply(SUBTRACT, *pair)) for pair in pairs]
            parts.append(intersection([*guards, self._member(node, strict)]))
        return union(parts)

    def _is_least(self, root: int, branches: list[int]) -> bool | None:
        """Whether the root is the least of its branches at the probes, or the greatest; None if neither."""
        whole = floats(self.graph.probes[root])
        values = floats([np.broadcast_to(self.graph.probes[node], whole.shape) for node in branches])
        defined = np.isfinite(whole)
        least = (np.fmin.reduce(values) == whole)[defined]
        greatest = (np.fmax.reduce(values) == whole)[defined]
        # With many branches nothing else is affordable, so a factor that is seldom negative is overlooked.
        needed = len(least) * (0.9 if len(branches) > MAX_GUARDED else 1)
        return None if (least.sum() >= needed) == (greatest.sum() >= needed) else bool(least.sum() >= needed)

    def _split_discrete(self, root: int, strict: bool, variable: int) -> Event:
        graph = self.graph
        (values, edges), score = graph.steps[variable], graph.operands[variable][0]
        bounds, parts = [-math.inf, *edges.tolist(), math.inf], []
        branches = graph.substituted(root, variable, map(graph.number, values.tolist()))
        for node, low, high, share in zip(branches, bounds, bounds[1:], self._masses(variable), strict=False):
            guards = [
                self._member(graph.apply(SUBTRACT, *pair))
                for pair, edge in (((graph.number(low), score), low), ((score, graph.number(high)), high))
                if math.isfinite(edge)
            ]
            if low < high:
                parts.append(intersection([*guards, self._member(node, strict, share)]))
        return union(parts)

    def _masses(self, variable: int) -> list[float]:
        bounds = np.concatenate([[-np.inf], self.graph.steps[variable][1], [np.inf]])
        masses = np.where(bounds[1:] > 0, -np.diff(special.ndtr(-bounds)), np.diff(special.ndtr(bounds)))
        return [float(mass) for mass in masses]

    def _test_of(self, choice: int) -> int | None:
        operation = self.graph.operations[choice]
        return (
            self.graph.operands[choice][0] if operation is WHERE else choice if operation in TESTS else None
        )

    def _holds(self, test: int, truth: bool, depth: int = 0) -> Event:
        """The event that a condition is true, or that it is false."""
        graph, operation = self.graph, self.graph.operations[test]
        if operation is None or depth > MAX_DEPTH:
            above_half = graph.apply(SUBTRACT, graph.number(0.5), test)
            return self._member(above_half if truth else graph.negative(above_half))
        if operation in (AND, OR):
            parts = [self._holds(part, truth, depth + 1) for part in graph.chain(test)]
            return (union if (operation is OR) == truth else intersection)(parts)
        symbol, difference = TESTS[operation], graph.apply(SUBTRACT, *graph.operands[test])
        if symbol in ("==", "!="):
            differ = (symbol == "!=") == truth
            sides = [self._member(node, differ) for node in (difference, graph.negative(difference))]
            return (union if differ else intersection)(sides)
        below = (symbol[0] == "<") == truth
        return self._member(difference if below else graph.negative(difference), (len(symbol) == 1) == truth)

    def _share(self, test: int, truth: bool) -> float:
        """The probability that a condition has this value: from the probes, or by FORM if they miss it."""
        if (test, truth) not in self._shares:
            share = float(np.mean(self.graph.probes[test] == truth))
            if not share:
                self._shares[test, truth] = RARE  # stands in while the condition is itself being read
                share = min(self._first_order(self._holds(test, truth)), RARE)
            self._shares[test, truth] = share
        return self._shares[test, truth]

    def _first_order(self, top: Event) -> float:
        events, bounds = in_order(top), dict[Event, float]()
        nodes = [event.node for event in events if event.node is not None]
        self.members.solve([node for node in nodes if self.graph.last_choice[node] < 0])
        for event in events:
            if event.node is None:
                parts = [bounds[part] for part in event.parts]
                bounds[event] = sum(parts) if event.union else min(parts, default=1)
            elif self.graph.last_choice[event.node] >= 0:
                bounds[event] = 1
            else:
                tails = [float(special.ndtr(-plane.beta)) for plane in self.members.planes[event.node]]
                bounds[event] = sum(tails) or float(self.members.at_origin[event.node] <= 0)
        return bounds[top]

    def _is_rare(self, choice: int) -> bool:
        if choice in self.graph.steps:
            return min(self._masses(choice)) < RARE
        test = self._test_of(choice)
        return test is not None and len(np.unique(self.graph.probes[test])) == 1

    def _rare_within(self, node: int) -> float:
        graph, total = self.graph, 0.0
        for choice in graph.cone([node], 0):
            if choice in graph.steps:
                total += sum(mass for mass in self._masses(choice) if mass < RARE)
            elif graph.operations[choice] in TESTS:
                share = min(self._share(choice, True), self._share(choice, False))
                total += share if share <= RARE else 0
        return total
