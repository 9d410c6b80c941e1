"""Crude sampling, importance sampling and subset simulation, each as a number of draws into a tally."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Numbers, floats
from waverisk.engine.reliability.form.limit_state import Margin, UndefinedPolicy
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.mixture import Mixture
from waverisk.engine.reliability.sampling.subset import subset_run
from waverisk.engine.reliability.sampling.tally import (
    FAILURE,
    FIRST_CURVE,
    TOTAL,
    UNDEFINED,
    Estimator,
    Method,
    SampledProbability,
    Tally,
)
from waverisk.engine.reliability.structure.system import guided, read_system

INSPECTED_FAILURES = 2000  # in each chunk of crude sampling, where their normal scores cost extra


@dataclass(frozen=True)
class Curve:
    """Its events are the exceedance of each level, and last that it is undefined."""

    quantity: Callable[[Mapping[str, Numbers]], Floats]  # of the variables' values
    levels: Floats  # ascending


@dataclass(frozen=True)
class Sampler:
    method: Method
    mixture: Mixture | None = None  # its first component is the standard normal
    population: int = 0  # of each level of subset simulation
    levels: int = 0  # the most that a run takes
    scramble: int = 0  # Sobol points in each independent scramble; 0 for independent points
    unreached: float = 0  # the probability of failures that the checks saw it hardly reach
    rival: tuple[float, float, float] = (0, 0, 0)  # an independent estimate, between its generous bounds

    def estimator(self, policy: UndefinedPolicy) -> Estimator:
        plain = float(self.mixture.shares[0]) if self.mixture else self.population or 1
        return Estimator(self.method, policy == "discard", plain)

    def estimate(self, tally: Tally, policy: UndefinedPolicy) -> SampledProbability:
        """Of failure, with the upper end widened for whatever the checks have against it."""
        return self._widened(self.estimator(policy).of_scrambles(tally)(tally.draws, tally.sums))

    def history(self, tally: Tally, policy: UndefinedPolicy) -> list[tuple[int, SampledProbability]]:
        estimates = self.estimator(policy).of_scrambles(tally).history(tally)
        return [(samples, self._widened(found)) for samples, found in estimates]

    def contradicts(self, probability: float, cov: float | None) -> bool:
        """Weighted samplers err low when they miss a region, so only a higher rival counts."""
        return probability * math.exp(3 * min(cov or 0, 10)) < self.rival[0]

    def _widened(self, found: SampledProbability) -> SampledProbability:
        rival = self.rival[2] if self.contradicts(found.probability, found.cov) else 0
        return replace(found, upper=min(max(found.upper + self.unreached, rival), 1))

    def sample(
        self,
        model: CompiledModel,
        policy: UndefinedPolicy,
        rng: np.random.Generator,
        draws: int,
        curves: Sequence[Curve] = (),
        *,
        first_block: int | None = None,
    ) -> Tally:
        """A small `first_block` grows by half each time, which gives the history its early checkpoints."""
        counter = _Counter(Margin(model, policy), curves)
        descended = guided(counter.margin, read_system(model)) if self.method == "subset" else counter.margin
        block = model.block if self.mixture else model.draw_block
        while (left := draws - counter.draws) > 0:
            count = min(left, block, max(first_block or left, counter.draws // 2))
            if self.method == "subset":
                counter.add_run(descended, rng, self.population, self.levels)
            elif self.mixture and self.scramble:
                scrambles = max(min(left, block) // self.scramble, 1)
                u = self.mixture.draw_scrambles(rng, self.scramble, scrambles)
                counter.add_weighted(u, self.mixture, scrambles)
            elif self.mixture:
                counter.add_weighted(self.mixture.draw(rng, count), self.mixture)
            else:
                counter.add_plain(model.draw(rng, count), count)
        return counter.tally()


class _Counter:
    def __init__(self, margin: Margin, curves: Sequence[Curve]) -> None:
        self.margin, self.model, self.curves = margin, margin.model, curves
        self.draws = 0
        self.sums = np.zeros((3, FIRST_CURVE + sum(len(curve.levels) + 1 for curve in curves)))
        self.scores = np.zeros((3, self.model.size))
        self.example = np.zeros(0)
        self.scrambles = (0.0, 0.0)
        self.history: list[list[float]] = []
        self.inspected: list[Floats] = []  # values of failing points, which still need their scores

    @np.errstate(all="ignore")
    def tally(self) -> Tally:
        if self.inspected:
            values = dict(zip(self.model.random, np.hstack(self.inspected), strict=True))
            scores = np.clip(np.nan_to_num(self.model.scores_of(values)), -9, 9).T
            self.scores[1:] = scores.sum(axis=1), (scores**2).sum(axis=1)
        return Tally(
            self.draws,
            self.margin.evaluations,
            self.sums,
            self.scores,
            self.example,
            floats(self.history),
            self.scrambles,
        )

    def add_plain(self, values: Mapping[str, Numbers], count: int) -> None:
        failed, undefined = self._classify(self.model.evaluate(values), values)
        self.sums[:, :FIRST_CURVE] += np.count_nonzero(failed), np.count_nonzero(undefined)
        if self.curves:
            self.sums[:, FIRST_CURVE:] += self._exceedances(values, undefined, np.ones((1, count)))
        if (room := INSPECTED_FAILURES - int(self.scores[0, 0])) > 0 and failed.any():
            rows = np.flatnonzero(failed)[:room]
            self.inspected.append(np.array([floats(values[name])[rows] for name in self.model.random]))
            self.scores[0] += len(rows)
        self._count(count, count)

    def add_weighted(self, u: Floats, mixture: Mixture, scrambles: int = 0) -> None:
        """Point i belongs to scramble i mod `scrambles`."""
        values = self.model.values(u)
        failed, undefined = self._classify(self.model.evaluate(values), values)
        rows = np.arange(len(u)) if self.curves else np.flatnonzero(failed | undefined)
        u, failed, undefined, count = u.T.take(rows, axis=1).T, failed[rows], undefined[rows], len(u)
        weights = mixture.weights(u)
        powers = np.array([np.ones(len(u)), weights, weights**2])
        self.sums[:, :FIRST_CURVE] += powers @ np.column_stack([failed, undefined])
        if self.curves:
            self.sums[:, FIRST_CURVE:] += self._exceedances(values, undefined, powers)
        self._add_scores(u, weights * failed)
        if not scrambles:
            return self._count(count, count)
        owners = rows % scrambles
        parts = floats(
            [np.bincount(owners, p * flags, scrambles) for p in powers for flags in (failed, undefined)]
        )
        totals = parts[TOTAL * FIRST_CURVE + FAILURE]
        self.scrambles = (self.scrambles[0] + scrambles, self.scrambles[1] + float(totals @ totals))
        # A checkpoint after each scramble.
        for later in (parts.sum(axis=1) - parts.cumsum(axis=1).T)[:-1]:
            self._count(count // scrambles, count // scrambles, later)
        return self._count(count // scrambles, count // scrambles)

    def add_run(self, descended: Margin, rng: np.random.Generator, population: int, levels: int) -> None:
        run = np.zeros(self.sums.shape[1])
        for stratum in subset_run(descended, rng, population, levels):
            failed, undefined = self.margin.settle(stratum.values) <= 0, np.isnan(stratum.values)
            run[FAILURE] += stratum.weight * failed.sum()
            run[UNDEFINED] += stratum.weight * undefined.sum()
            if not len(self.example) and len(strays := np.vstack([stratum.u[undefined], stratum.stray])):
                self._classify(np.array([np.nan]), self.model.values(strays[:1]))
            if not run[UNDEFINED]:  # too rare for the levels above: the chains' proposals give its order
                run[UNDEFINED] = stratum.weight * len(stratum.stray)
            if self.curves:
                weights = np.full((1, len(stratum.u)), stratum.weight)
                run[FIRST_CURVE:] += self._exceedances(self.model.values(stratum.u), undefined, weights)[0]
            self._add_scores(stratum.u, np.where(failed, stratum.weight, 0.0))
        self.sums += run > 0, run, run**2
        self._count(1, 0)

    def _classify(self, limit_state: Floats, values: Mapping[str, Numbers]) -> tuple[Flags, Flags]:
        undefined = np.isnan(limit_state)
        if not len(self.example) and undefined.any():
            self.example = np.array([floats(values[name])[undefined.argmax()] for name in self.model.random])
        return ~(limit_state > 0) if self.margin.policy == "failure" else limit_state <= 0, undefined

    def _exceedances(self, values: Mapping[str, Numbers], undefined: Flags, weights: Floats) -> Floats:
        """The sums of each row of weights over each event of each curve."""
        if self.margin.policy == "discard":
            weights = weights * ~undefined
        columns = []
        for curve in self.curves:
            quantity, size = curve.quantity(values), len(curve.levels)
            passed = np.where(np.isnan(quantity), size + 1, np.searchsorted(curve.levels, quantity))
            bins = np.array([np.bincount(passed, row, size + 2) for row in weights])
            columns += [bins[:, size:0:-1].cumsum(axis=1)[:, ::-1], bins[:, -1:]]
        return np.hstack(columns)

    def _add_scores(self, u: Floats, weights: Floats) -> None:
        scores = self.model.scores(u)
        self.scores += np.full(self.model.size, weights.sum()), weights @ scores, weights @ scores**2

    def _count(self, draws: int, evaluations: int, later: Numbers = 0) -> None:
        """`later` is the part of the sums that comes after this checkpoint."""
        self.draws += draws
        self.margin.evaluations += evaluations
        sums = np.maximum(self.sums[:, :FIRST_CURVE].ravel() - later, 0)
        self.history.append([self.margin.evaluations, self.draws, *sums])
