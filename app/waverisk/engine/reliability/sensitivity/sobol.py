"""Sobol indices by picking and freezing, as plan, chunks and finish.

Two independent points A and B, and for each set of coordinates the point C that takes these from B and the
rest from A, give three unbiased estimates (Saltelli et al. 2010, table 2; not checked against the paper):

    the variance of f          (f(A) − f(B))²/2
    its first-order part       (f(B) − c)·(f(C) − f(A)), for any number c
    its total part             (f(A) − f(C))²/2, after Jansen (1999)

A replicate takes its pairs from one scrambled Sobol sequence. Replicates are independent, so their scatter
gives the intervals. The coordinates are the model's independent normal variables: for dependent variables,
each stands for the part of its variable that the earlier ones leave open (Mara and Tarantola 2012).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special
from scipy.sparse.csgraph import connected_components

from waverisk.engine.arrays import Flags, Floats, floats, random_stream
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.schedule import CHUNK_WORK, DIRECT_WORK
from waverisk.engine.reliability.sensitivity.estimates import (
    LEAST_REPLICATES,
    SobolIndices,
    SobolSums,
    estimate_indices,
    precision_cautions,
)

FEWEST_POINTS, MOST_POINTS = 32, 4096  # pairs in a replicate
FIRST_WORK = 3e8  # nanoseconds by the model's cost, for the least number of replicates
MAX_REPLICATE_WORK = 3e9
SCRAMBLING_COST = 60_000  # for each variable of a replicate


@dataclass(frozen=True)
class SobolRound:
    points: int  # pairs in a replicate
    chunk_replicates: int
    chunks: int  # at most
    work: float  # if every chunk runs
    centre: float  # outputs are standardised by these, so that their fourth powers stay finite
    scale: float


@dataclass(frozen=True)
class SobolOutcome:
    variables: dict[str, SobolIndices]
    given: dict[str, list[str]]  # for each variable, those whose share of it is not in its own indices
    groups: list[tuple[list[str], SobolIndices]]
    mean: float
    std: float
    evaluations: int
    cautions: list[Caution]


class SobolRun:
    """`output` names a definition or a variable. By default it is the limit state."""

    def __init__(self, model: CompiledModel, output: str | None, seed: int) -> None:
        self.seed, self.label = seed, f"'{output}'" if output else "The limit state"
        self.pointer = "/output" if output else "/model/limit_state"
        with within("output"):
            slot = model.output if output is None else model.slot(output)
        self.model, self.slot, self.names = model, slot, list(model.random)
        used = np.isin(self.names, model.inputs_of(slot))
        self.columns = np.flatnonzero(model.coordinates[used].any(axis=0))
        if not len(self.columns):
            raise self._constant("depends on no random variable")
        _, labels = connected_components(model.coordinates, directed=False)
        groups = (labels == label for label in np.unique(labels[self.columns]))
        self.groups = [group for group in groups if group.sum() > 1]
        # A row for each variable that matters and for each group: the coordinates taken from B.
        self.sets: Flags = np.vstack([np.eye(model.size, dtype=bool)[self.columns], *self.groups])
        if self._work(FEWEST_POINTS) > MAX_REPLICATE_WORK:
            raise InputError(
                "This model is too large for Sobol indices, whose work is that of the model times the number "
                "of its variables. Make the variables that matter least constant.",
                pointer="/model",
            )

    @property
    def evaluations_per_pair(self) -> int:
        return len(self.sets) + 2

    def plan(self, max_evaluations: int | None) -> SobolRound:
        most_pairs = math.inf if max_evaluations is None else max_evaluations / self.evaluations_per_pair
        if most_pairs < FEWEST_POINTS * LEAST_REPLICATES:
            least = FEWEST_POINTS * LEAST_REPLICATES * self.evaluations_per_pair
            message = f"This model needs at least {least:,} evaluations. Allow more."
            raise InputError(message, pointer="/max_evaluations")
        points = MOST_POINTS
        while points > FEWEST_POINTS and (
            LEAST_REPLICATES * points > most_pairs
            or LEAST_REPLICATES * self._work(points) > FIRST_WORK * (1 if points > 256 else 10)
        ):
            points //= 2
        work = self._work(points)
        replicates = max(
            DIRECT_WORK / 2 / work if max_evaluations is None else most_pairs / points, LEAST_REPLICATES
        )
        each = 2 ** int(math.log2(np.clip(CHUNK_WORK / work, 1, LEAST_REPLICATES)))
        rough = self._outputs(
            random_stream(self.seed, 1, 0).standard_normal((max(points, 256), self.model.size))
        )
        centre = float(np.median(rough))
        scale = float(np.abs(rough - centre).max()) or abs(centre) or 1.0
        chunks = int(replicates // each)
        return SobolRound(points, each, chunks, chunks * each * work, centre, scale)

    def chunk(self, round_: SobolRound, index: int) -> SobolSums:
        rng = random_stream(self.seed, 0, index)
        total = self._replicate(round_, rng)
        for _ in range(round_.chunk_replicates - 1):
            total += self._replicate(round_, rng)
        return total

    def finish(self, round_: SobolRound, total: SobolSums, target_error: float) -> SobolOutcome:
        if not total.variance > 0:
            raise self._constant(f"had one value at all {2 * round_.points * total.replicates:,} points")
        indices, names = estimate_indices(total), np.array(self.names)
        found = dict(zip(names[self.columns].tolist(), indices, strict=False))
        given = {
            name: [other for other in names[row].tolist() if other != name]
            for name, row in zip(self.names, self.model.coordinates, strict=True)
        }
        groups = [names[group].tolist() for group in self.groups]
        cautions = [*self._described.cautions(1e-2, margin=False), *precision_cautions(total, target_error)]
        if groups:
            listed = "; ".join(", ".join(group[:20]) for group in groups[:10])
            message = (
                f"Some variables depend on one another: {listed}. The indices of each are those of the part "
                "that its `given` variables leave open, with its effect through later ones. So under "
                "correlations they change with the order of the variables. The indices in `groups` do not."
            )
            cautions.append(Caution("dependent_variables", message))
        return SobolOutcome(
            {name: found.get(name, SobolIndices.none()) for name in self.names},
            given,
            list(zip(groups, indices[len(self.columns) :], strict=True)),
            round_.centre + round_.scale * total.mean,
            round_.scale * math.sqrt(total.variance),
            total.replicates * round_.points * self.evaluations_per_pair,
            cautions,
        )

    @cached_property
    def _described(self) -> CompiledModel:
        """The model with the output as its limit state, for messages about it."""
        if self.slot == self.model.output:
            return self.model
        name = next(name for name, slot in self.model.formulas.slots.items() if slot == self.slot)
        return self.model if "`" in name else self.model.variant(limit_state=f"`{name}`")

    def _work(self, points: int) -> float:
        model = self.model
        # Without a copula, only the variables that change are transformed again.
        changed = 3 * model.formula_cost + 40 if self._separable else model.cost + 5 * model.size
        pair = 2 * (model.cost + 30 * model.size) + len(self.sets) * changed
        return points * pair + SCRAMBLING_COST * (model.size + 10)

    @property
    def _separable(self) -> bool:
        return self.model.dependence.independent and not self.model.nonlinear

    @np.errstate(all="ignore")
    def _replicate(self, round_: SobolRound, rng: np.random.Generator) -> SobolSums:
        from scipy.stats import qmc  # slow to import, and needed nowhere else in a worker

        size, count = self.model.size, round_.points
        # The sequence has 30 bits. Random lower bits let the tails go on.
        uniform = qmc.Sobol(2 * size, rng=rng).random(count) + rng.random((count, 2 * size)) * 2.0**-30
        u = special.ndtri(np.clip(uniform, 1e-300, 1 - 2.0**-53))
        a, b = u[:, 0::2], u[:, 1::2]
        outputs = np.vstack([self._outputs(a), self._outputs(b), *self._mixed(a, b)])
        standard = (outputs - round_.centre) / round_.scale
        if not (np.abs(standard) < 1e30).all():
            raise InputError(
                f"{self.label} has too heavy a tail for a variance. Truncate it, or take its logarithm.",
                code="no_variance",
                pointer=self.pointer,
            )
        return SobolSums.of(standard[0], standard[1], standard[2:])

    def _mixed(self, a: Floats, b: Floats) -> list[Floats]:
        """The outputs at the points C, a row for each set, in batches that fit the cache."""
        rows, batches = max(self.model.block // len(a), 1), []
        at_a, at_b = (self.model.values(each) if self._separable else {} for each in (a, b))
        for sets in np.split(self.sets, range(rows, len(self.sets), rows)):
            if self._separable:
                swapped = {
                    self.names[i]: np.where(sets[:, i, None], at_b[self.names[i]], at_a[self.names[i]])
                    for i in np.flatnonzero(sets.any(axis=0))
                }
                outputs = floats(self.model.formulas.evaluate(at_a | swapped, [self.slot])[0])
                if np.isfinite(outputs).all():
                    batches.append(outputs)
                    continue
            u = np.where(sets[:, None, :], b, a).reshape(-1, self.model.size)
            batches.append(self._outputs(u).reshape(len(sets), -1))
        return batches

    def _outputs(self, u: Floats) -> Floats:
        values = self.model.values(u)
        outputs = self.model.evaluate_slots(values, [self.slot])[0]
        if not (finite := np.abs(outputs) < 1e300).all():
            row = int(finite.argmin())
            point = {name: float(floats(values[name])[row]) for name in self.names}
            raise InputError(
                f"{self.label} has no finite value for some outcomes, and so no variance. For example, "
                f"{self.model.why_undefined(point, self.slot)}. Truncate the variables, or guard the "
                "expression with where or max.",
                code="no_variance",
                pointer=self.pointer,
            )
        return outputs

    def _constant(self, finding: str) -> InputError:
        message = f"{self.label} {finding}, so there is no variance to share out. Choose another output."
        return InputError(message, code="no_variance", pointer=self.pointer)
