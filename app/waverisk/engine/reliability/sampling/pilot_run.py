"""A first look at a model, to find its failure regions and to choose and tune a sampler."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Floats, random_stream
from waverisk.engine.distributions.normal import standard_normals
from waverisk.engine.reliability.form.limit_state import Margin, UndefinedPolicy
from waverisk.engine.reliability.form.search import DesignPoint, Search
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.mixture import Mixture, blend, centred_on, standard
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.subset import CHAIN_LENGTH, MAX_LEVELS, subset_run
from waverisk.engine.reliability.sampling.tally import Method

ENOUGH_FAILURES = 30  # for a plain sample to show where failure lies
SEARCH_WORK = 3e7  # nanoseconds; crude sampling that takes less is not worth improving on
PILOT_ROUNDS, MAX_PILOT_ROUNDS = 4, 14  # the further ones only while the density is poor
PILOT_WORK = 1e9
POOR_VARIANCE = 100
TRUSTED_SAMPLE = 60  # effective failing points, under which a pilot's variance means little
MAX_SAMPLED_BETA = 25  # squared weights underflow further out
MAX_ADAPTED = 32
SUBSET_PILOT = 2048


@dataclass(frozen=True)
class Pilot:
    """A short run of a sampler."""

    sampler: Sampler
    probability: float
    variance: float  # the squared coefficient of variation of one draw; infinite if unknown
    points: int  # evaluations in a draw
    cost: float  # nanoseconds for a draw

    def draws_for(self, cov: float) -> float:
        return self.variance / cov**2


@dataclass(frozen=True)
class _SubsetRun:
    failures: Floats
    probability: float
    levels: int
    variance: float  # relative, times the population


class PilotRun:
    """Each look is taken when first needed, from a random stream of its own."""

    def __init__(self, model: CompiledModel, undefined: UndefinedPolicy, seed: int) -> None:
        self.model, self.seed = model, seed
        self.margin = Margin(model, undefined)
        self.size = int(np.clip(min(1e8 / model.cost, 1.7e6 / model.size), 1024, 16_384))

    def choose(self, method: Method | None, cov: float, *, plain_share: float = 0.05) -> Pilot:
        """The given method, or the one that reaches this precision soonest and can be trusted."""
        population = max(int(160 / cov), SUBSET_PILOT)  # a run is biased by about its levels over this
        if method == "subset":
            return self.subset_pilot(population)
        if method == "crude" or (not method and self.crude.draws_for(cov) * self.crude.cost < SEARCH_WORK):
            return self.crude
        importance = self.importance_pilot(plain_share)
        if method:
            return importance
        choices = [self.crude]
        if self._confirms(importance):
            choices.append(importance)
        if not self._common and (len(choices) == 1 or importance.variance > 300):
            choices.append(self.subset_pilot(population))
        best = min(choices, key=lambda pilot: pilot.variance * pilot.cost)
        return importance if math.isinf(best.variance) and importance.probability else best

    @cached_property
    def plain_sample(self) -> tuple[Floats, Floats]:
        """Points, and the limit state with NaN where it is undefined."""
        u = standard_normals(random_stream(self.seed, 0, 0), (self.model.size, self.size)).T
        return u, self.margin.raw(u)

    @cached_property
    def crude(self) -> Pilot:
        failures = len(self._plain_failures)
        variance = self.size / failures - 1 if failures >= 5 else math.inf
        return Pilot(Sampler("crude"), failures / self.size, variance, 1, self.model.draw_cost)

    @cached_property
    def search(self) -> Search:
        search = Search(self.margin, random_stream(self.seed, 0, 1))
        search.explore()
        search.follow(self._failures[:2000])
        return search

    @property
    def design_points(self) -> list[DesignPoint]:
        return self.search.points

    def importance_pilot(self, plain_share: float = 0.05) -> Pilot:
        """Components on the design points, copies of them fitted to the failures, and two that defend.

        The standard normal bounds every weight. A wide one reaches failure regions that the search missed.
        """
        size, rng = self.model.size, random_stream(self.seed, 0, 2)
        points = [point for point in self.design_points if 0 <= point.beta < MAX_SAMPLED_BETA]
        reach = points[0].beta if points else 3
        fixed = [(plain_share, standard(size)), (0.1, standard(size, math.sqrt(1 + reach**2 / size)))]
        centres = np.array([point.u for point in points]).reshape(-1, size)
        if points:
            fixed.append((0.2 if len(points) <= MAX_ADAPTED else 2, centred_on(centres)))
        free = self._first_fit(centres[:MAX_ADAPTED])
        pilots: list[Pilot] = []
        draws, work = self.size // 2, 0.0
        for done in range(1, MAX_PILOT_ROUNDS + 1):
            mixture = blend([*fixed, (0.65, free)])
            u = mixture.draw(rng, draws)
            failed = u[self.margin(u) <= 0]
            weights = mixture.weights(failed)
            pilots.append(self._judge(mixture, weights, len(u)))
            work += draws * pilots[-1].cost
            if pilots[-1].variance < 4 + 3 * reach or (done > 1 and not weights @ weights):
                break
            if done >= PILOT_ROUNDS:
                if pilots[-1].variance < POOR_VARIANCE * 2 ** (done - PILOT_ROUNDS) or work > PILOT_WORK:
                    break
                draws = min(3 * draws // 2, max(2_000_000 // (size + len(mixture.shares)), draws))
            if done == 1 and math.isinf(pilots[0].variance) and len(self._failures):
                free = self._fit_to_failures(centres[:MAX_ADAPTED], 0.2)
            elif weights @ weights:
                free = free.refitted(failed, _tamed(weights))
        return pilots[-1]

    def subset_pilot(self, population: int) -> Pilot:
        run = self._subset_run
        probability, levels = run.probability, run.levels
        most = min(1e9 / (levels * self.model.cost), 2e6 / self.model.size, 32_768)
        population = int(max(min(population, most), 256)) // CHAIN_LENGTH * CHAIN_LENGTH
        variance = run.variance / population
        sampler = Sampler("subset", population=population, levels=min(2 * levels + 4, self._max_levels))
        cost = levels * (population * (self.model.cost + 12 * self.model.size) + 1e6)
        return Pilot(sampler, probability, variance, population * levels, cost)

    @cached_property
    def _plain_failures(self) -> Floats:
        u, values = self.plain_sample
        return u[self.margin.settle(values) <= 0]

    @property
    def _common(self) -> bool:
        return len(self._plain_failures) >= ENOUGH_FAILURES

    @property
    def _failures(self) -> Floats:
        """Failing points, about as the model spreads them."""
        return (
            self._plain_failures
            if self._common
            else np.vstack([self._plain_failures, self._subset_run.failures])
        )

    @property
    def _max_levels(self) -> int:
        return int(np.clip(1.5e9 / (min(SUBSET_PILOT, self.size) * self.model.cost), 8, MAX_LEVELS))

    @cached_property
    def _subset_run(self) -> _SubsetRun:
        """One small run."""
        population = min(SUBSET_PILOT, self.size) // CHAIN_LENGTH * CHAIN_LENGTH
        weights = []
        for stratum in subset_run(self.margin, random_stream(self.seed, 0, 3), population, self._max_levels):
            weights.append(stratum.weight)
        failed = stratum.u[self.margin.settle(stratum.values) <= 0]
        if not len(failed):
            return _SubsetRun(failed, 0, len(weights), math.inf)
        # A level that keeps a share p adds 1/(p·N) to the variance, some four times over as its points are
        # correlated. Below a plateau that share may be a single point.
        shares = np.append(np.divide(weights[1:], weights[:-1]), len(failed) / population)
        return _SubsetRun(failed, len(failed) * stratum.weight, len(weights), 4 * float((1 / shares).sum()))

    def _first_fit(self, centres: Floats) -> Mixture:
        """Failure need not lie near a design point, so one component starts from the failures seen."""
        failures, size = self._failures, self.model.size
        if not len(failures):
            return centred_on(centres) if len(centres) else standard(size, 2.0)
        if self._common or not len(centres):
            return self._fit_to_failures(centres, 0.8)
        return blend([(0.8, centred_on(centres)), (0.2, centred_on(failures.mean(axis=0, keepdims=True)))])

    def _fit_to_failures(self, centres: Floats, centres_share: float) -> Mixture:
        failures = self._failures
        start = centred_on(failures.mean(axis=0, keepdims=True))
        if len(centres):
            start = blend([(centres_share, centred_on(centres)), (1 - centres_share, start)])
        return start.refitted(failures, np.ones(len(failures)))

    def _judge(self, mixture: Mixture, weights: Floats, draws: int) -> Pilot:
        total, squares = float(weights.sum()), float(weights @ weights)
        trusted = squares > 0 and total**2 / squares >= TRUSTED_SAMPLE
        variance = max(draws * squares / total**2 - 1, 0.01) if trusted else math.inf
        cost = self.model.cost + (10 + 0.1 * self.model.size) * len(mixture.shares) + 10 * self.model.size
        return Pilot(Sampler("importance", mixture), total / draws, variance, 1, cost)

    def _confirms(self, importance: Pilot) -> bool:
        """Importance sampling errs low when it misses a region, so hold it against another estimate."""
        if self._common:
            other, cov = self.crude.probability, len(self._plain_failures) ** -0.5
        else:
            other = self._subset_run.probability
            cov = math.sqrt(1.5 * self._subset_run.variance / min(SUBSET_PILOT, self.size))
        return math.isfinite(importance.variance) and importance.probability > other * math.exp(
            -0.2 - 4 * cov
        )


def _tamed(weights: Floats) -> Floats:
    """With the largest cut down, so that a few points cannot take a refit with them."""
    return np.minimum(weights, np.sort(weights)[-1 - math.isqrt(len(weights) - 1) // 2] or np.inf)


Survey = PilotRun
