"""A first look at a model, to find its failure regions and to choose, tune and check a sampler."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, floats, random_stream
from waverisk.engine.distributions.normal import standard_normals
from waverisk.engine.reliability.form.limit_state import Margin, UndefinedPolicy
from waverisk.engine.reliability.form.search import Search, spread
from waverisk.engine.reliability.form.solver import lengths
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.adaptation import Adaptation, Pilot, with_sobol_points
from waverisk.engine.reliability.sampling.mixture import Mixture, centred_on, narrow_across
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.subset import CHAIN_LENGTH, MAX_LEVELS, subset_run
from waverisk.engine.reliability.sampling.tally import Method
from waverisk.engine.reliability.structure.system import System, guided, read_system

__all__ = ["SEARCH_WORK", "Pilot", "PilotRun"]

ENOUGH_FAILURES = 30  # for a plain sample to show where failure lies
SEARCH_WORK = 3e7  # nanoseconds; crude sampling that takes less is not worth improving on
MAX_SAMPLED_BETA = 25  # squared weights underflow further out
SUBSET_PILOT = 2048
NEGLIGIBLE_MODES = 1e-7  # of the rough probability of all modes
REPAIRS = 2
SCAN_WORK, BRIEF_SCAN_WORK = 1e8, 1.5e6  # the second where a plain sample already shows the failures
LEAST_HIT_RATE = 1e-3  # of a narrow window, for it to count as covered


@dataclass(frozen=True)
class Check:
    """A sample of failures that owes nothing to the search: a plain one, or a run of subset simulation."""

    failures: Floats  # spread about as the model spreads them
    probability: float
    levels: int
    variance: float  # relative, times the population
    population: int

    @property
    def bounds(self) -> tuple[float, float, float]:
        return _generous(self.probability, math.sqrt(1.5 * self.variance / self.population))


class PilotRun:
    """Each look is taken when first needed, from a random stream of its own.

    A `thorough` one seeks every design point, even where a plain sample already shows the failures.
    """

    def __init__(
        self, model: CompiledModel, undefined: UndefinedPolicy, seed: int, *, thorough: bool = False
    ) -> None:
        self.model, self.seed, self.thorough = model, seed, thorough
        self.margin = Margin(model, undefined)
        self.size = int(np.clip(min(1e8 / model.cost, 1.7e6 / model.size), 1024, 16_384))

    def choose(
        self, method: Method | None, cov: float, *, plain_share: float = 0.05, sobol: bool = True
    ) -> Pilot:
        """The given method, or the one that reaches this precision soonest and can be trusted."""
        if method == "crude" or (not method and self.crude.draws_for(cov) * self.crude.cost < SEARCH_WORK):
            return self.crude
        importance = self.importance_pilot(plain_share, cov, sobol=sobol)
        if method == "importance":
            return importance
        population = max(int(160 / cov), SUBSET_PILOT)  # a run is biased by about its levels over this
        subset = self.subset_pilot(population, importance) if method or not self._common else None
        if subset and method:
            return subset
        choices, sampler = [self.crude], importance.sampler
        doubted = sampler.contradicts(importance.probability, 0) or (
            sampler.unreached > self._unread + cov * importance.probability
        )
        if not doubted:
            choices.append(importance)
        if subset and (doubted or importance.variance > 300):
            choices.append(subset)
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
    def system(self) -> System | None:
        return self._read_system(1)

    @cached_property
    def search(self) -> Search:
        search = Search(self.margin, random_stream(self.seed, 0, 1))
        system = self.system if search.side > 0 else self._read_system(-1)
        thorough = self.thorough or not self._common
        search.explore(system.modes if system else (), thorough=thorough)
        if thorough:
            search.follow(self._failures[:2000])
        if self._common:
            search.scan(self.margin, BRIEF_SCAN_WORK / self.model.cost)
        else:
            search.scan(guided(self.margin, self.system), SCAN_WORK / self._guided_cost)
        return search

    def importance_pilot(
        self, plain_share: float = 0.05, cov: float | None = None, *, sobol: bool = False
    ) -> Pilot:
        """A fitted density, repaired where the check fails outside it. With `cov`, tuned for that run."""
        rng, check = random_stream(self.seed, 0, 2), self._check
        adaptation = Adaptation(self.margin, rng, self._modes, plain_share, self.size // 2)
        adaptation.fixed += self._windows[0]
        pilot = adaptation.fit(self._failures, self.search.ridges(), common=self._common)
        unreached = 0.0
        for attempt in range(REPAIRS + 1):
            missed = _unreached(pilot, check.failures, cov or 0.02)
            unreached = check.probability * float(missed.mean()) if missed.any() else 0
            if unreached <= 0.5 * (cov or 0.02) * pilot.probability or attempt == REPAIRS:
                break
            # The failures that repair a density cannot also vouch for it.
            pilot, check = adaptation.cover(check.failures[missed]), self._new_check(attempt + 1, check)
        if cov and adaptation.worth_refining(pilot, cov):
            pilot = adaptation.refined(pilot, cov)
            pilot = with_sobol_points(pilot, cov) if sobol else pilot
        if unreached <= 0.5 * (cov or 0.02) * pilot.probability:
            unreached = 0
        rival = (0, 0, 0) if self.margin.policy == "discard" else check.bounds
        return replace(pilot, sampler=replace(pilot.sampler, unreached=unreached + self._unread, rival=rival))

    def subset_pilot(self, population: int, rival: Pilot | None = None) -> Pilot:
        """`rival` is the pilot of importance sampling, which then serves as the independent check."""
        run, cost = self._subset_run, self._guided_cost
        most = min(1e9 / (run.levels * cost), 2e6 / self.model.size, 32_768)
        population = int(max(min(population, most), 256)) // CHAIN_LENGTH * CHAIN_LENGTH
        levels = min(2 * run.levels + 4, self._max_levels)
        sampler = Sampler("subset", population=population, levels=levels, unreached=self._unread)
        if rival and math.isfinite(rival.variance):
            sampler = replace(
                sampler, rival=_generous(rival.probability, (2 * rival.variance / self.size) ** 0.5)
            )
        calls = 1e6 + (CHAIN_LENGTH * self.system.call_cost if self.system else 0)
        work = run.levels * (population * (cost + 12 * self.model.size) + calls)
        return Pilot(sampler, run.probability, run.variance / population, population * run.levels, work)

    def _read_system(self, side: int) -> System | None:
        if system := read_system(self.model, side):
            _ = system.modes  # so that their evaluations count
            self.margin.evaluations += system.members.evaluations
        return system

    @property
    def _unread(self) -> float:
        return self.system.unread + self._windows[1] if self.system else 0

    @cached_property
    def _windows(self) -> tuple[list[tuple[float, Mixture]], float]:
        """Components on the narrow windows with their shares, and a generous probability of those left."""
        modes = sorted(self.system.modes if self.system else (), key=lambda mode: -mode.log_probability)
        total = sum(math.exp(mode.log_probability) for mode in modes)
        parts, left, most = list[tuple[float, Mixture]](), 0.0, np.clip(2e5 // self.model.size**2, 1, 32)
        for mode in modes:
            if (window := mode.window) and (rough := math.exp(mode.log_probability)) > 1e-5 * total:
                if len(parts) < most and window.hit_rate > LEAST_HIT_RATE:
                    parts.append(
                        (0.01 + rough / total, narrow_across(window.centre, window.normals, window.scales))
                    )
                else:
                    left += 3 * rough
        return parts, left

    @cached_property
    def _modes(self) -> Mixture | None:
        """A unit component for each mode of the structure and each further design point, likeliest first."""
        modes = [m for m in (self.system.modes if self.system else ()) if lengths(m.u) < MAX_SAMPLED_BETA]
        found = [(mode.log_probability, mode.centre) for mode in modes]
        known = floats([mode.u for mode in modes]).reshape(-1, self.model.size)
        for point in self.search.points:
            if 0 <= point.beta < MAX_SAMPLED_BETA and (lengths(known - point.u) > 0.1 * point.beta).all():
                found.append((float(special.log_ndtr(-point.beta)), point.u))
        # Where the solver could not settle on a peak, the failure at it still leads the sampler there.
        found += [(float(special.log_ndtr(-lengths(u))) - 2, u) for u in self.search.dips]
        if not found:
            return None
        found.sort(key=lambda each: -each[0])
        logs, centres = (floats(column) for column in zip(*found, strict=True))
        kept = spread(centres[logs > logs[0] + math.log(NEGLIGIBLE_MODES)], 0.05, len(logs))
        return centred_on(centres[kept], logs[kept])

    @cached_property
    def _plain_failures(self) -> Floats:
        u, values = self.plain_sample
        return u[self.margin.settle(values) <= 0]

    @property
    def _common(self) -> bool:
        return len(self._plain_failures) >= ENOUGH_FAILURES

    @property
    def _failures(self) -> Floats:
        if self._common:
            return self._plain_failures
        return np.vstack([self._plain_failures, self._subset_run.failures])

    @property
    def _check(self) -> Check:
        if self._common:
            return Check(
                self._plain_failures, self.crude.probability, 1, self.crude.variance / 1.5, self.size
            )
        return self._subset_run

    @property
    def _guided_cost(self) -> float:
        return self.model.cost + (self.system.cost if self.system else 0)

    @property
    def _max_levels(self) -> int:
        return int(np.clip(1.5e9 / (min(SUBSET_PILOT, self.size) * self.model.cost), 8, MAX_LEVELS))

    @cached_property
    def _subset_run(self) -> Check:
        return self._new_check(0)

    def _new_check(self, number: int, earlier: Check | None = None) -> Check:
        """One small run of subset simulation. If it finds no failure, an `earlier` check still stands."""
        population = min(SUBSET_PILOT, self.size) // CHAIN_LENGTH * CHAIN_LENGTH
        rng, weights = random_stream(self.seed, 0, 3, number), []
        for stratum in subset_run(guided(self.margin, self.system), rng, population, self._max_levels):
            weights.append(stratum.weight)
        failed = stratum.u[self.margin.settle(stratum.values) <= 0]
        if not len(failed):
            return earlier or Check(failed, 0, len(weights), math.inf, population)
        # A level that keeps a share p adds 1/(p·N) to the variance, some four times over as its points are
        # correlated. Below a plateau that share may be a single point.
        shares = np.append(np.divide(weights[1:], weights[:-1]), len(failed) / population)
        variance = 4 * float((1 / shares).sum())
        return Check(failed, len(failed) * stratum.weight, len(weights), variance, population)


def _unreached(pilot: Pilot, failures: Floats, cov: float) -> Flags:
    """The failures where the density is so thin that a region with a share `cov` would hardly get a draw."""
    assert pilot.sampler.mixture
    heaviest = pilot.probability * (1 + min(pilot.variance, 1000)) / min(cov, 0.05)
    return pilot.sampler.mixture.weights(failures) > heaviest


def _generous(probability: float, cov: float) -> tuple[float, float, float]:
    """An estimate between bounds: four standard errors below, so as not to cry wolf, and two above."""
    cov = min(cov, 5)
    return probability * math.exp(-0.2 - 4 * cov), probability, min(probability * math.exp(2 * cov), 1)
