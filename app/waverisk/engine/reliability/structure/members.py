"""Each member of a system on its own: its design points, and its margin as a distance in normal space."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats, random_stream
from waverisk.engine.reliability.form.solver import (
    MAX_BETA,
    difference_steps,
    lengths,
    near_origin,
    solve_form,
)
from waverisk.engine.reliability.structure.graph import Graph, Program

WORK = 1e9  # nanoseconds for the solver; the members that are left get the slope at the origin
GROUP = 24  # members that are evaluated together
RADII = np.array([0.3, 0.7, 1.2, 2, 3, 4, 5, 6.5, 8, 10, 13, 17, 22, 28, 36])
DISTANCES = np.array([0.05, 0.2, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 13, 17, 22, 28, 36, 45])


@dataclass(frozen=True)
class Plane:
    """A tangent plane of a member, which fails where β + α·u ≤ 0."""

    member: int  # its node
    alpha: Floats
    beta: float
    exact: bool  # the solver converged here


@dataclass(frozen=True)
class Profile:
    """A member's margin against the distance from its surface, along the normal. Both ascend."""

    margins: Floats
    distances: Floats

    def __call__(self, margins: Floats) -> Floats:
        """The distances. A margin with no value is far from failure."""
        return floats(np.fmin(np.interp(margins, self.margins, self.distances), self.distances[-1]))

    @property
    def slope(self) -> float:
        """At the surface."""
        index = np.searchsorted(self.distances, 0) + 1
        return float(self.margins[index] / self.distances[index])


class Members:
    """No step here compares two members, so their units do not matter."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.planes: dict[int, list[Plane]] = {}  # nearest first; none if the surface is out of reach
        self.at_origin: dict[int, float] = {}
        self.steps: dict[int, float] = {}  # for differences
        self.origin = near_origin(graph.size)
        self.evaluations = 0
        self.work = WORK

    def solve(self, nodes: Sequence[int]) -> None:
        programs = [Program(self.graph, [node]) for node in nodes if node not in self.planes]
        programs.sort(key=lambda program: len(program.inputs))
        # Members with about as many variables share a call of the solver.
        for digits, alike in groupby(programs, lambda program: (len(program.inputs) // 6).bit_length()):
            same, count = list(alike), int(np.clip(5e4 // (2**digits * self.graph.size), 1, GROUP))
            for start in range(0, len(same), count):
                self._solve_group(same[start : start + count])
        unsolved = [program.nodes[0] for program in programs if program.nodes[0] not in self.planes]
        for group in _groups(unsolved):
            self._linearise(Program(self.graph, group))

    def profiles(self, nodes: Sequence[int]) -> dict[int, Profile]:
        profiles = {}
        offsets = np.concatenate([-DISTANCES, DISTANCES])
        for group in _groups([node for node in nodes if self.planes[node]]):
            planes = [self.planes[node][0] for node in group]
            lines = np.array([np.outer(offsets - plane.beta, plane.alpha) for plane in planes])
            for node, margins in zip(group, self._own(Program(self.graph, group), lines), strict=True):
                failing, safe = np.split(margins, 2)
                profiles[node] = _profile(failing, safe, self.at_origin[node])
        nothing = np.full(len(DISTANCES), np.nan)
        return {
            node: profiles.get(node) or _profile(nothing, nothing, self.at_origin[node]) for node in nodes
        }

    def _solve_group(self, programs: list[Program]) -> None:
        """From the origin and from either side of it, as a member may fail in more than one way."""
        nodes, size = [program.nodes[0] for program in programs], len(programs[-1].inputs)
        together = Program(self.graph, nodes)
        aside = random_stream(0, 1).standard_normal(size)
        starts = np.array([near_origin(size)[0], *np.outer([3, -3], aside / lengths(aside))])
        if 30 * together.work(len(nodes) * 3 * (size + 1)) > self.work:
            starts = starts[:1]
        if 5 * together.work(len(nodes) * (size + 1)) > self.work:
            return
        bases = np.array([np.pad(each.basis, ((0, size - len(each.basis)), (0, 0))) for each in programs])
        self._note_origin(together)

        def margins(reduced: Floats, rows: Integers) -> Floats:
            owners = rows // len(starts)  # ascending
            parts = np.split(reduced, np.searchsorted(owners, np.arange(1, len(nodes))))
            u = np.vstack([part @ basis for part, basis in zip(parts, bases, strict=True)])
            self.work -= together.work(len(u)) + 3e5
            self.evaluations += len(u)
            return floats(together(u)[owners, np.arange(len(u))])

        step = max(self.steps[node] for node in nodes)
        found = solve_form(
            margins, np.tile(starts, (len(nodes), 1)), tolerance=3e-4, max_iterations=30, step=step
        )
        for index, node in enumerate(nodes):
            rows = index * len(starts) + np.arange(len(starts))
            # The back of a band of failure has a β of the wrong sign.
            rows = rows[found.beta[rows] * (-1 if self.at_origin[node] < 0 else 1) > -1e-6]
            kept: list[int] = []
            for row in rows[np.argsort(np.abs(found.beta[rows]), kind="stable")]:
                if all(lengths(found.points[row] - found.points[other]) > 0.2 for other in kept):
                    kept.append(row)
            planes = [Plane(node, found.alpha[r] @ bases[index], float(found.beta[r]), True) for r in kept]
            self.planes[node] = planes or self._scan(programs[index])

    def _note_origin(self, program: Program) -> None:
        self.at_origin.update(zip(program.nodes, program(self.origin)[:, 0].tolist(), strict=True))
        self.steps.update(zip(program.nodes, difference_steps(program, self.origin[0]).tolist(), strict=True))

    def _scan(self, program: Program) -> list[Plane]:
        """Where the solver finds nothing, as on a plateau: the nearest crossing of some rays."""
        size = len(program.inputs)
        rays = random_stream(0, 2).standard_normal((16, size))
        rays = np.vstack([np.eye(size)[:32], rays / lengths(rays)[:, None]]) @ program.basis
        if self.work < -WORK:
            return []
        self.work -= 2 * program.work(2 * len(rays) * len(RADII))
        return self._crossings(program, np.vstack([rays, -rays])[None])[0]

    def _linearise(self, program: Program) -> None:
        self._note_origin(program)
        values = program(self.origin + 1e-3 * np.vstack([np.zeros(self.graph.size), program.basis]))
        gradients = (values[:, 1:] - values[:, :1]) @ program.basis
        rays = np.nan_to_num(-np.copysign(1, values[:, :1]) * gradients / lengths(gradients)[:, None])
        self.planes.update(zip(program.nodes, self._crossings(program, rays[:, None]), strict=True))

    def _crossings(self, program: Program, rays: Floats) -> list[list[Plane]]:
        """For each node, a plane across the one of its rays that meets its surface first."""
        signs = np.array([-1 if self.at_origin[node] <= 0 else 1 for node in program.nodes])
        each = np.arange(len(signs))
        points = (RADII[:, None, None] * rays[:, None]).reshape(len(signs), -1, self.graph.size)
        crossed = _crossed(self._own(program, points), signs)
        if not crossed.any():
            return [[] for _ in signs]
        radius, ray = np.divmod(crossed.argmax(axis=1), rays.shape[1])
        rays, far = rays[each, ray], RADII[radius]
        width = far - np.append(0, RADII)[radius]
        for _ in range(2):
            radii = far[:, None] - width[:, None] * np.linspace(15 / 16, 0, 16)
            beyond = _crossed(self._own(program, radii[:, :, None] * rays[:, None]), signs)
            far, width = radii[each, beyond.argmax(axis=1)], width / 16
        return [
            [Plane(node, -sign * ray, float(sign * distance), False)] if met and distance < MAX_BETA else []
            for node, sign, ray, distance, met in zip(
                program.nodes, signs, rays, far, np.atleast_1d(crossed.any(axis=1)), strict=True
            )
        ]

    def _own(self, program: Program, points: Floats) -> Floats:
        """Each node at its own row of points."""
        count, each = points.shape[1], np.arange(len(points))
        self.evaluations += len(points) * count
        return floats(
            program(points.reshape(-1, self.graph.size)).reshape(len(points), -1, count)[each, each]
        )


def _crossed(margins: Floats, signs: Integers) -> Flags:
    return np.where(signs[:, None] > 0, margins <= 0, margins > 0)


def _groups(nodes: list[int]) -> Iterator[list[int]]:
    return (nodes[start : start + GROUP] for start in range(0, len(nodes), GROUP))


def _profile(failing: Floats, safe: Floats, at_origin: float) -> Profile:
    """The margins at `DISTANCES` to either side, as far as they keep growing, and a slow growth beyond."""
    sides = []
    for sizes in (-failing, safe):
        sizes = np.where((sizes > 1e-300) & (sizes < 1e290), sizes, 0)
        growing = sizes > np.maximum.accumulate(np.append(0, sizes[:-1])) * (1 + 1e-9)
        scale = abs(at_origin) if 1e-300 < abs(at_origin) < 1e290 else 1.0
        sizes, distances = (
            (sizes[growing], DISTANCES[growing]) if growing.any() else (floats([scale]), floats([8]))
        )
        sides.append(
            np.array(
                [[*sizes, 2 * sizes[-1], 1e6 * sizes[-1]], [*distances, *(distances[-1] + floats([4, 40]))]]
            )
        )
    return Profile(*np.hstack([-sides[0][:, ::-1], np.zeros((2, 1)), sides[1]]))
