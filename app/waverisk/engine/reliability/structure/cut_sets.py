"""The ways in which a fault tree fails, and the design point of each.

A cut set is a group of members that fail together. Its design point is the nearest point at which they all
do: first for their tangent planes, then for the members themselves, by SLSQP.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import optimize, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.form.corners import least_distance
from waverisk.engine.reliability.form.solver import MAX_BETA, lengths
from waverisk.engine.reliability.structure.fault_tree import Event
from waverisk.engine.reliability.structure.graph import Program
from waverisk.engine.reliability.structure.members import Members, Plane, Profile
from waverisk.engine.reliability.structure.windows import Window, window_of

MAX_CUT_SETS = 1200
MAX_PAIRS = 12_000  # of cut sets, joined and solved over the whole tree
WORK = 1.5e9  # nanoseconds for SLSQP; the cut sets that are left keep their tangent planes
ACTIVE = 1e-3  # the distance within which a member's surface passes through a design point


@dataclass(frozen=True)
class CutSet:
    planes: tuple[Plane, ...]
    u: Floats | None  # the nearest point beyond all planes, if there is one

    @cached_property
    def beta(self) -> float:
        return MAX_BETA if self.u is None else float(lengths(self.u))


@dataclass(frozen=True)
class Mode:
    """A design point with the members that meet in it: u = −Σ multiplier × normal."""

    u: Floats
    normals: Floats  # unit gradients, a row each
    multipliers: Floats
    exact: bool  # of the members themselves, and not of their planes
    window: Window | None = None

    def moved(self, distances: Floats) -> Floats:
        """The points at these distances from each surface, positive on its safe side."""
        return floats(self.u + distances @ self._inverse @ self.normals)

    @cached_property
    def log_probability(self) -> float:
        """A rough one, which is exact for planes at right angles. It only shares out the samples."""
        narrowed = self.window.log_share if self.window else 0.0
        if not len(self.normals):
            return narrowed
        scaled, beta = self.multipliers * self._spreads, float(lengths(self.u))
        tails = np.log(self._spreads) + special.log_ndtr(-scaled) + scaled**2 / 2
        estimate = -(beta**2) / 2 + float(tails.sum()) + 0.5 * float(np.linalg.slogdet(self._inverse)[1])
        return min(estimate, float(special.log_ndtr(-beta))) + narrowed

    @cached_property
    def centre(self) -> Floats:
        """About the mean of its failures, which lie deeper than the design point."""
        scaled = self.multipliers * self._spreads
        hazards = math.sqrt(2 / math.pi) / special.erfcx(scaled / math.sqrt(2))
        return self.moved(-self._spreads * (hazards - scaled))

    @cached_property
    def _inverse(self) -> Floats:
        return floats(np.linalg.inv(self.normals @ self.normals.T + 1e-9 * np.eye(len(self.normals))))

    @cached_property
    def _spreads(self) -> Floats:
        """The standard deviation of each distance, given the others."""
        return floats(np.diag(self._inverse) ** -0.5)


def cut_sets(events: list[Event], members: Members) -> dict[Event, list[CutSet]]:
    """For each event, which comes after its parts, its nearest cut sets in order."""
    found: dict[Event, list[CutSet]] = {}
    sure, pairs_left = CutSet((), np.zeros(members.graph.size)), MAX_PAIRS
    for event in events:
        if event.node is not None:
            planes = members.planes[event.node]
            if members.at_origin[event.node] <= 0:
                sets = [CutSet(tuple(planes), sure.u)]
            else:
                sets = [CutSet((plane,), -plane.beta * plane.alpha) for plane in planes]
        elif event.union:
            sets = list({id(each): each for part in event.parts for each in found[part]}.values())
        else:
            sets = [sure]
            for part in sorted(event.parts, key=lambda part: len(found[part])):
                most = max(min(pairs_left // 4, MAX_CUT_SETS), 32)
                sets = _products(sets, found[part], most)
                pairs_left -= len(sets)
        found[event] = sorted(sets, key=lambda each: each.beta)[:MAX_CUT_SETS]
    return found


def _products(first: list[CutSet], second: list[CutSet], most: int) -> list[CutSet]:
    guesses = np.add.outer([each.beta**2 for each in first], [each.beta**2 for each in second])
    joined = {}
    for index in np.argsort(guesses, axis=None, kind="stable")[:most]:
        one, other = first[index // len(second)], second[index % len(second)]
        planes = {id(plane): plane for plane in one.planes + other.planes}
        if (key := frozenset(planes)) not in joined:
            joined[key] = CutSet(tuple(planes.values()), _nearest(one, other))
    return list(joined.values())


def _nearest(one: CutSet, other: CutSet) -> Floats | None:
    if one.u is None or other.u is None:
        return None
    for u, planes in ((one.u, other.planes), (other.u, one.planes)):
        if all(plane.beta + plane.alpha @ u <= 1e-9 for plane in planes):
            return u
    planes = one.planes + other.planes
    u = least_distance(floats([plane.alpha for plane in planes]), -floats([plane.beta for plane in planes]))
    return u if lengths(u) < MAX_BETA else None


def modes(sets: list[CutSet], members: Members, profiles: dict[int, Profile]) -> list[Mode]:
    found, work = [], WORK
    for each in sets:
        mode = None if each.u is None else _of_planes(each.planes, each.u)
        if not (mode and mode.exact and len(each.planes) <= 1) and work > 0:
            problem = _Problem(each.planes, members, profiles)
            if not (mode and mode.exact and problem.holds_at(mode.u)):
                mode = problem.solve(each.u) or (mode and Mode(mode.u, mode.normals, mode.multipliers, False))
            work -= problem.work
        elif mode and len(each.planes) > 1:
            mode = Mode(mode.u, mode.normals, mode.multipliers, False)
        if mode:
            window = (
                window_of(members.graph, each.planes, mode.u, mode.centre) if len(each.planes) > 1 else None
            )
            if not window or window.log_share > -math.inf:
                found.append(replace(mode, window=window) if window else mode)
    return found


def _of_planes(planes: tuple[Plane, ...], u: Floats) -> Mode:
    active = [plane for plane in planes if abs(plane.beta + plane.alpha @ u) < ACTIVE]
    normals = floats([plane.alpha for plane in active]).reshape(-1, len(u))
    return _mode(u, normals, len(active) <= 1 and all(plane.exact for plane in active))


def _half_square(v: Floats) -> tuple[float, Floats]:
    return float(0.5 * v @ v), v.copy()


def _mode(u: Floats, normals: Floats, exact: bool) -> Mode:
    if len(normals) <= 1:
        return Mode(u, normals, np.abs(normals @ u), exact)
    try:
        multipliers, residual = optimize.nnls(normals.T, -u)
    except RuntimeError:
        return Mode(u, normals[:0], np.zeros(0), False)
    binding = multipliers > 1e-6
    stationary = bool(residual < 0.03 * lengths(u) + 1e-3)
    return Mode(u, normals[binding], multipliers[binding], exact and stationary)


class _Problem:
    """The nearest point at which all members fail, in the subspace that they depend on."""

    def __init__(self, planes: tuple[Plane, ...], members: Members, profiles: dict[int, Profile]) -> None:
        nodes = list(dict.fromkeys(plane.member for plane in planes))
        self.planes, self.members, self.program = planes, members, Program(members.graph, nodes)
        self.slopes = floats([profiles[node].slope for node in nodes])[:, None]
        self.step = max(members.steps[node] for node in nodes)
        self.work = 0.0

    def holds_at(self, u: Floats) -> bool:
        return bool((self._distances(u[None]) < ACTIVE).all())

    def solve(self, guess: Floats | None) -> Mode | None:
        basis = self.program.basis
        if guess is None:
            guess = floats(sum(-max(plane.beta, 0) * plane.alpha for plane in self.planes))
        stencil = self.step * np.eye(len(basis) + 1, len(basis), -1)

        @lru_cache(1)
        def linearised(point: tuple[float, ...]) -> tuple[Floats, Floats]:
            values = np.nan_to_num(self._distances((point + stencil) @ basis).clip(-1e9, 1e9), nan=1e9)
            return values[:, 0], (values[:, 1:] - values[:, :1]) / self.step

        tolerance: float = max(1e-9, self.step**2)
        failing: Any = {
            "type": "ineq",
            "fun": lambda v: -linearised(tuple(v))[0],
            "jac": lambda v: -linearised(tuple(v))[1],
        }
        found = optimize.minimize(
            _half_square,
            floats(basis @ guess),
            jac=True,
            method="SLSQP",
            constraints=failing,
            options={"maxiter": 40, "ftol": tolerance},
        )
        self.work += found.nit * (1e5 + 2 * len(basis) ** 3)
        values, gradients = linearised(tuple(found.x))
        distances = values / lengths(gradients)
        near = ACTIVE + self.step
        if not (lengths(found.x) < MAX_BETA and ((values <= 0) | (distances < near)).all()):
            return None
        active = gradients[np.abs(distances) < near]
        return _mode(found.x @ basis, active @ basis / lengths(active)[:, None], bool(found.success))

    def _distances(self, u: Floats) -> Floats:
        self.work += self.program.work(len(u))
        self.members.evaluations += len(u)
        return self.program(u) / self.slopes
