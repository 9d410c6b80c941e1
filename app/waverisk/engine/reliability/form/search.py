"""Every design point that matters: where to start the solver, and what to keep of its answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, floats
from waverisk.engine.reliability.form.corners import (
    GENERATIONS,
    KINK_ITERATIONS,
    settle_on_jump,
    settle_on_kink,
)
from waverisk.engine.reliability.form.limit_state import Margin
from waverisk.engine.reliability.form.scan import failures_at_dips, find_dips, scanned_axes
from waverisk.engine.reliability.form.solver import difference_steps, lengths, near_origin, solve_form
from waverisk.engine.reliability.structure.cut_sets import Mode

NEAR_RADII = np.array([0.3, 0.7, 1.2, 2, 3, 4, 5, 6.5, 8])
FAR_RADII = np.array([10.0, 13, 17, 22, 28, 36])
PROBE_DEPTHS = np.array([0, 1e-5, 1e-4, 1e-3, 1e-2])
MODE_DEPTHS = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)
KINK_REACHES = (0.5, 0.01)  # the second for a notch that the first steps out of
RANDOM_RAYS = 48
BLIND_STARTS = 8
DISTANT_STARTS = 8
MAX_RIDGES = 3
MAX_STARTS = 256
MAX_POINTS = 1200
MAX_ITERATIONS = 60
LEAST_SHARE = 1e-5  # of the nearest point's probability, for a point to be kept
CORNER_SHARE = 1e-3  # the same, for a costly search at a kink or a jump
WORK = 1.5e9  # nanoseconds, by the model's cost, for each stage


@dataclass(frozen=True)
class DesignPoint:
    u: Floats
    beta: float
    alpha: Floats
    smooth: bool  # False at a kink or a jump, where α is the direction to the origin
    planes: Floats | None = None  # at a corner, the unit gradients of the members that meet in it
    log_share: float = 0  # of what lies beyond those planes, where failure ends again in a narrow window


class Search:
    """It looks for the far side of the surface: failure, or safety if the origin itself fails."""

    def __init__(self, margin: Margin, rng: np.random.Generator) -> None:
        self.margin, self.model, self.rng = margin, margin.model, rng
        size = self.model.size
        self.origin = near_origin(size)
        self.side = 1 if margin(self.origin)[0] > 0 else -1
        self.points: list[DesignPoint] = []
        self.crossings = self.origin[:0]
        self.dips = self.origin[:0]  # failures that only the scan led to
        self.nearest_seen = np.inf  # of all points found on the far side
        rows = WORK / (MAX_ITERATIONS / 2 * (size + 1) * self.model.cost)
        self.max_starts = int(np.clip(min(rows, 2.1e6 / size**2), 2, MAX_STARTS))
        self.corner_work = 2 * WORK
        self.random = rng.standard_normal((RANDOM_RAYS, size))
        self.rays = np.vstack([np.eye(size), -np.eye(size), self.random / lengths(self.random)[:, None]])

    def far_side(self, u: Floats) -> Floats:
        """At most 0 on the far side. A plateau at exactly 0 is failure, from either side."""
        return self.margin(u) if self.side > 0 else 1e-300 - self.margin(u)

    @cached_property
    def step(self) -> float:
        return float(difference_steps(self.margin, self.origin[0])[0])

    @np.errstate(all="ignore")
    def explore(self, modes: Sequence[Mode] = (), *, thorough: bool = True) -> None:
        """Take the modes of the structure, and start from the origin, from rays that cross, and at random.

        Unless it is `thorough`, it is content with design points from the structure.
        """
        self._keep_modes([mode for mode in modes if mode.exact and len(mode.normals)])
        if self.points:  # the structure gives corners exactly, so less is spent on searching for more
            self.corner_work /= 6
        self.crossings = crossings = self._crossings(NEAR_RADII)
        if self.points and not thorough:
            return
        if not len(crossings):
            crossings = self._crossings(FAR_RADII)
        rough = floats([mode.u for mode in modes if not mode.exact]).reshape(-1, self.model.size)
        rough = 1.001 * rough[np.argsort(lengths(rough))[: self.max_starts // 2]]
        blind = self.random[: BLIND_STARTS // 2] * max(1, 2 / np.sqrt(self.model.size))
        self._descend(crossings, np.vstack([self.origin, rough, blind, -blind]))

    @np.errstate(all="ignore")
    def follow(self, failures: Floats) -> None:
        """Start also from failing samples, and from distant crossings, that no design point explains."""
        failures = self._unexplained(failures if self.side > 0 else failures[:0])
        distant = self._distant_starts() if self.model.size > 3 and self.points else failures[:0]
        if len(failures) or len(distant):
            self._descend(failures, distant)

    @np.errstate(all="ignore")
    def scan(self, guide: Margin, points: float) -> None:
        """Start also from the narrow peaks and steep steps that `guide` shows at about so many points."""
        if self.side < 0 or not len(axes := scanned_axes(self.model)):
            return
        nearest = self.points[0] if self.points else None
        dips, axes = find_dips(guide, axes, nearest.u if nearest else None, self.origin, points)
        held = np.where(np.arange(self.model.size) == axes[:, None], dips, 0)
        if nearest:
            known = floats([point.u for point in self.points])
            new = (np.abs(known[:, axes] - held.sum(axis=1)) > 0.25).all(axis=0)
            new &= _matters(lengths(held), nearest.beta, CORNER_SHARE)
            dips, axes = dips[new], axes[new]
        if len(dips):
            failures = self._unexplained(failures_at_dips(guide, dips, axes, self.step))
            self.dips = (
                failures[_matters(lengths(failures), nearest.beta, CORNER_SHARE)] if nearest else failures
            )
        if len(self.dips):
            self._descend(self.dips, self.origin[:0])

    def ridges(self) -> Floats:
        """Where rays cross short of every tangent plane: the surface bends inwards there, nearest first."""
        if self.side < 0 or not self.points:
            return self.origin[:0]
        u = self._unexplained(self.crossings)
        u = self._drawn_in(u[_matters(0.6 * lengths(u), self.points[0].beta, CORNER_SHARE)])
        u = u[np.argsort(lengths(u), kind="stable")]
        return u[spread(u, 0.8, MAX_RIDGES)]

    def _crossings(self, radii: Floats) -> Floats:
        rays = self.rays
        crossed = np.hstack(
            [
                self.far_side((radii[:, None, None] * group).reshape(-1, rays.shape[1])).reshape(
                    len(radii), -1
                )
                <= 0
                for group in np.array_split(rays, 1 + rays.size // 50_000)
            ]
        )
        return floats((rays * radii[crossed.argmax(axis=0), None])[crossed.any(axis=0)])

    def _distant_starts(self) -> Floats:
        """In many variables no ray passes near a design point, but some meet its half-space far out."""
        distant = self._unexplained(self._crossings(FAR_RADII))
        return self._drawn_in(distant[np.argsort(lengths(distant), kind="stable")[:DISTANT_STARTS]], 64)

    def _drawn_in(self, u: Floats, steps: int = 16) -> Floats:
        """Points on the far side, moved towards the origin to the first of so many steps that is too."""
        if not len(u):
            return u
        points = np.linspace(1 / steps, 1, steps)[:, None, None] * u
        beyond = self.far_side(points.reshape(-1, u.shape[1])).reshape(steps, -1) <= 0
        return floats(points[beyond.argmax(axis=0), np.arange(len(u))])

    def _unexplained(self, u: Floats) -> Floats:
        """The points that lie beyond no tangent plane found so far."""
        known = floats([point.u for point in self.points]).reshape(-1, self.model.size)
        return floats(u[(u @ known.T < 0.9 * np.vecdot(known, known)).all(axis=1)])

    def _keep_modes(self, modes: list[Mode]) -> None:
        """Those that are design points of the limit state itself: on its surface, and locally nearest."""
        if not modes:
            return
        probes = [_probes(mode) for mode in modes]
        ends = np.cumsum([len(each) for each in probes])
        found = []
        for mode, points, values in zip(
            modes, probes, np.split(self.far_side(np.vstack(probes)), ends[:-1]), strict=True
        ):
            (inside, across, beside) = np.split(values, [len(MODE_DEPTHS), len(MODE_DEPTHS) + 4])
            if not (inside <= 0).any() or (beside <= 0).any() or not (distance := float(lengths(mode.u))):
                continue
            # Over twice the distance, a smooth margin changes twice as much, and a jump no more.
            if len(mode.normals) == 1 and abs(across[1] - across[2]) < 0.6 * abs(across[0] - across[3]):
                point = DesignPoint(mode.u, self.side * distance, self.side * mode.normals[0], True)
            else:
                point = replace(self._corner(points[np.argmax(inside <= 0)]), planes=mode.normals)
            found.append(replace(point, log_share=mode.window.log_share) if mode.window else point)
        self._keep(found)

    def _descend(self, crossings: Floats, others: Floats) -> None:
        crossings = crossings[np.argsort(lengths(crossings), kind="stable")]
        if len(crossings):
            self.nearest_seen = min(self.nearest_seen, float(lengths(crossings[0])))
            close = int((lengths(crossings) < self.nearest_seen + 0.6).sum())
            wanted = min(
                max(min(close, 2 * self.model.size), 12),
                max(self.max_starts - len(others), self.max_starts // 2),
            )
            crossings = crossings[spread(crossings, 0.25, wanted)]
        starts = np.vstack([crossings, others])[: self.max_starts]
        solution = solve_form(
            lambda u, _: self.far_side(u),
            starts,
            tolerance=3e-4,
            max_iterations=MAX_ITERATIONS,
            step=self.step,
        )
        facing = solution.beta > -1e-6  # not the back of a band of failure
        facing[facing] = self._touches_far_side(solution.points[facing], solution.alpha[facing])
        self._keep(
            [
                DesignPoint(
                    solution.points[row],
                    self.side * abs(float(solution.beta[row])),
                    self.side * solution.alpha[row],
                    True,
                )
                for row in np.flatnonzero(facing)
            ]
        )
        self._settle_kinks(solution.points[~solution.converged])
        led_nearer = (facing & (solution.beta < lengths(starts) + 0.01))[: len(crossings)]
        self._settle_jumps(crossings[~led_nearer])

    def _touches_far_side(self, points: Floats, alphas: Floats) -> Flags:
        """A difference across a step looks like a steep slope, and the solver stops there, short of zero."""
        beyond = points[:, None] - PROBE_DEPTHS[:, None] * alphas[:, None]
        values = self.far_side(beyond.reshape(-1, self.model.size)).reshape(-1, len(PROBE_DEPTHS))
        return np.asarray((values <= 0).any(axis=1))

    def _settle_kinks(self, stalled: Floats) -> None:
        planes = min(4 * self.model.size + 12, 64, 4 * self.max_starts)
        work = KINK_ITERATIONS * (planes * (self.model.size + 1) + 1000) * self.model.cost
        stalled = stalled[np.argsort(lengths(stalled))]
        for start in stalled[spread(stalled, 0.25, 8)]:
            for reach in KINK_REACHES:
                if self._is_new(start) and self._afford(work):
                    corner = settle_on_kink(self.far_side, start, self.rng, planes, self.step, reach)
                    self._keep_corner(corner)
                    if corner is not None and lengths(corner) < lengths(start) + 0.05:
                        break

    def _settle_jumps(self, crossings: Floats) -> None:
        size = min(40 + 10 * self.model.size, 300)
        for start in crossings[:6]:
            explained = any(start @ point.u >= point.beta**2 for point in self.points)
            if (
                not explained
                and self._is_new(0.7 * start)
                and self._afford(GENERATIONS * (size + 500) * self.model.cost)
            ):
                self._keep_corner(settle_on_jump(self.far_side, start, self.rng, size))

    def _afford(self, work: float) -> bool:
        self.corner_work -= work
        return self.corner_work >= 0

    def _is_new(self, u: Floats) -> bool:
        """Near enough to matter, and not at a known point."""
        if not self.points:
            return True
        apart = all(lengths(u - point.u) > 0.1 * abs(point.beta) for point in self.points)
        return apart and bool(_matters(lengths(u), self.points[0].beta, CORNER_SHARE))

    def _keep_corner(self, u: Floats | None) -> None:
        # In many variables these searches stop short of a corner that the structure has already given.
        if u is not None and lengths(u) > 0 and not any(_in_wedge(u, point) for point in self.points):
            self._keep([self._corner(u)])

    def _corner(self, u: Floats) -> DesignPoint:
        distance = float(lengths(u))
        return DesignPoint(u, self.side * distance, -self.side * u / distance, False)

    def _keep(self, found: list[DesignPoint]) -> None:
        if not found:
            return
        # Of two finds of one point, the smooth one has the better gradient, and else the one with planes.
        points = sorted(
            self.points + found,
            key=lambda point: abs(point.beta) + (not point.smooth) * (5e-3 if point.planes is None else 1e-3),
        )
        u = np.array([point.u for point in points])
        u = u[_matters(lengths(u), points[0].beta)]
        kept = [points[row] for row in spread(u, 0.05, MAX_POINTS)]
        self.points = sorted(kept, key=lambda point: abs(point.beta))


def _probes(mode: Mode) -> Floats:
    """Points just inside a mode, four across its surface, and for each member one nearer, past it alone."""
    count = len(mode.normals)
    inside = -np.outer([*MODE_DEPTHS, 0.01, 0.005, -0.005, -0.01], np.ones(count))
    shares = mode.multipliers / mode.multipliers.sum()
    return mode.moved(np.vstack([inside, 0.03 * np.eye(count) - 0.003 * shares[:, None]]))


def _in_wedge(u: Floats, point: DesignPoint) -> bool:
    if point.planes is None or lengths(u) < abs(point.beta) - 1e-3:
        return False
    return bool((point.planes @ (u - point.u) < 0.02).all())


def _matters(distances: Floats, nearest_beta: float, share: float = LEAST_SHARE) -> Flags:
    return np.asarray(special.log_ndtr(-distances) > special.log_ndtr(-abs(nearest_beta)) + np.log(share))


def spread(points: Floats, gap: float, most: int) -> list[int]:
    """The first rows that are further from all earlier picks than `gap` times their own length."""
    free, picked = np.ones(len(points), dtype=bool), list[int]()
    squares = np.vecdot(points, points)
    reach = gap**2 * np.maximum(squares, 0.01)
    while free.any() and len(picked) < most:
        picked.append(row := int(free.argmax()))
        free &= squares + squares[row] - 2 * (points @ points[row]) > reach
        free[row] = False
    return picked
