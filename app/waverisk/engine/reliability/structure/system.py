"""What the search and the samplers take from a limit state's structure."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.form.limit_state import Margin
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.structure.cut_sets import Mode, cut_sets, modes
from waverisk.engine.reliability.structure.fault_tree import Event, FaultTree, in_order
from waverisk.engine.reliability.structure.graph import Graph, Program
from waverisk.engine.reliability.structure.members import Members

FAR = 100.0  # the distance of an event that never happens


class System:
    """The fault tree of failure, or with a `side` of −1 that of safety. It depends on no seed."""

    def __init__(self, graph: Graph, side: int = 1) -> None:
        self.members = members = Members(graph)
        root = graph.output if side > 0 else graph.negative(graph.output)
        tree = FaultTree(graph, members, root, strict=side < 0)
        self.unread = min(tree.unread, 1)
        self.events = in_order(tree.top)
        nodes = list(dict.fromkeys(event.node for event in self.events if event.node is not None))
        members.solve(nodes)
        self.profiles = members.profiles(nodes)
        self.program = Program(graph, nodes)
        self.cut_sets = cut_sets(self.events, members)
        self.scales: dict[Event, float] = {}
        self._reduce(members.origin, calibrate=True)

    @cached_property
    @np.errstate(all="ignore")
    def modes(self) -> list[Mode]:
        return modes(self.cut_sets[self.events[-1]], self.members, self.profiles)

    @property
    def cost(self) -> float:
        """Of `distance`, in nanoseconds a point."""
        return 2 * self.program.cost + 40 * len(self.profiles) + 5 * len(self.events)

    @property
    def call_cost(self) -> float:
        """The same for each call, whatever its size."""
        return 1000 * len(self.program.steps) + 3000 * len(self.events)

    def distance(self, u: Floats) -> Floats:
        """About how far each point is from failure in normal space: a limit state without units."""
        block = max(2_000_000 // len(self.events), 64)
        return np.concatenate([self._reduce(u[start : start + block]) for start in range(0, len(u), block)])

    def _reduce(self, u: Floats, *, calibrate: bool = False) -> Floats:
        margins = dict(zip(self.program.nodes, self.program(u), strict=True)) if self.profiles else {}
        found: dict[Event, Floats] = {}
        for event in self.events:
            if event.node is not None:
                found[event] = self.profiles[event.node](margins[event.node])
            elif not event.parts:
                found[event] = np.full(len(u), FAR if event.union else -FAR)
            else:
                whole = (np.minimum if event.union else np.maximum).reduce([found[p] for p in event.parts])
                # Members that must fail together are further away than any one of them.
                if calibrate and not event.union and whole[0] > 0:
                    beta = min((each.beta for each in self.cut_sets[event]), default=FAR)
                    self.scales[event] = float(np.clip(beta / whole[0], 1, 10))
                found[event] = whole * self.scales.get(event, 1)
        return found[self.events[-1]]


# Every chunk of subset simulation needs its model's system, and a large one takes seconds to read.
_READ: WeakKeyDictionary[CompiledModel, dict[int, System | None]] = WeakKeyDictionary()


@np.errstate(all="ignore")
def read_system(model: CompiledModel, side: int = 1) -> System | None:
    """None if the limit state has no choice in it."""
    if side not in (known := _READ.setdefault(model, {})):
        graph = Graph(model)
        known[side] = System(graph, side) if graph.last_choice[graph.output] >= 0 else None
    return known[side]


class SystemMargin(Margin):
    """The system's distance with the limit state's own sign, so that it fails exactly where that does.

    Subset simulation on the limit state itself follows whichever member has the smallest unit.
    """

    def __init__(self, margin: Margin, system: System) -> None:
        super().__init__(margin.model, margin.policy)
        self.margin, self.system = margin, system

    def raw(self, u: Floats) -> Floats:
        values, distances = self.margin.raw(u), self.system.distance(u)
        sizes = np.maximum(np.abs(distances), 1e-12)
        return floats(np.where(np.isnan(values), np.nan, np.where(values <= 0, -sizes, sizes)))


def guided(margin: Margin, system: System | None) -> Margin:
    """What subset simulation should descend."""
    return SystemMargin(margin, system) if system else margin
