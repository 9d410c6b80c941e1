"""Fitting the density of importance sampling to the failures of short runs (the cross-entropy method)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.reliability.form.limit_state import Margin
from waverisk.engine.reliability.form.search import spread
from waverisk.engine.reliability.sampling.mixture import Mixture, blend, centred_on, standard
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.sobol import MAX_DIGITS, MAX_DIMENSIONS

ROUNDS, MAX_ROUNDS = 4, 14  # the further ones only while the density is poor
WORK = 1e9  # nanoseconds, by the model's cost
POOR_VARIANCE = 100
TRUSTED_SAMPLE = 60  # effective failing points, under which a pilot's variance means little
MAX_ADAPTED = 32
MAX_ORIENTED = 12
REFINED_WORK = 2.5e7  # sampling that takes less is not worth a better density or Sobol points
SOBOL_GAIN = 2.5  # the factor on the variance that the schedule expects
STEPS, POWER, DEF, LEAST = 3, 0.5, 0.1, 4
SCRAMBLES = 28  # at least so many make up the expected sample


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


class Adaptation:
    """Components on the failure modes, copies of them fitted to the failures, and two that defend.

    The standard normal bounds every weight. A wide one reaches failure regions that the search missed.
    """

    def __init__(
        self, margin: Margin, rng: np.random.Generator, modes: Mixture | None, plain_share: float, draws: int
    ) -> None:
        self.margin, self.rng, self.modes, self.draws = margin, rng, modes, draws
        size = margin.model.size
        self.reach = float(np.linalg.norm(modes.centres[0])) if modes else 3
        self.plain = (plain_share, standard(size))
        self.fixed = [(0.1, standard(size, math.sqrt(1 + self.reach**2 / size)))]
        if modes:
            unadapted = float(modes.shares[MAX_ADAPTED:].sum())
            self.fixed.append((0.2 + 3 * unadapted, modes))
        self.free = standard(size, 2.0)
        self.failed, self.weights = np.zeros((0, size)), np.zeros(0)  # of the last round

    def fit(self, failures: Floats, ridges: Floats, *, common: bool) -> Pilot:
        """`failures` are spread about as the model spreads them; exactly so if failure is `common`."""
        if len(failures) and (common or not self.modes):
            self.free = self._fitted_to(failures, 0.8)
        elif self.modes:
            # Failure need not lie near a design point, so one component starts from the failures seen.
            self.free = self._leading(failures, 0.8)
        if len(ridges):
            # The failures along a ridge lie between its crossing and the bulk.
            along = centred_on(0.8 * ridges + 0.2 * self.free.shares @ self.free.centres)
            self.fixed.append((0.03, along))
            self.free = blend([(0.88, self.free), (0.12, along)])
        return self._rounds(failures)

    def cover(self, missed: Floats) -> Pilot:
        """Fit again, with further components on failures that the density hardly reaches."""
        seeds = centred_on(missed[spread(missed, 0.7, 16)], None)
        extra = replace(seeds, shares=np.full(len(seeds.shares), 1 / len(seeds.shares)))
        for _ in range(3):
            extra = extra.refitted(missed, np.ones(len(missed)))
        extra = replace(extra, scales=np.ones_like(extra.scales))
        self.fixed.append((0.1, extra))
        self.free = blend([(0.7, self.free), (0.3, extra)])
        return self._rounds(missed[:0])

    def refined(self, pilot: Pilot, cov: float) -> Pilot:
        """For a long run in few variables: components with full covariances, if they do better."""
        defence, oriented = blend(self.fixed), self._split()
        failed, weights, spent = self.failed, self.weights, 0
        assert pilot.sampler.mixture
        mixture, first = pilot.sampler.mixture, pilot
        for _ in range(ROUNDS):
            for _ in range(STEPS):
                # Points that the density serves badly count extra: it is the variance that must fall.
                oriented = oriented.reoriented(failed, _tamed(weights * mixture.weights(failed) ** POWER))
                mixture = blend([self.plain, (DEF, defence), (0.85, oriented)])
            pilot = self._trial(mixture, self.draws)
            failed, weights = np.hstack([failed.T, self.failed.T]).T, np.append(weights, self.weights)
            spent += 3 * self.draws
            if 3 * spent > pilot.draws_for(cov) / SOBOL_GAIN:
                break
        return min(first, pilot, key=lambda each: each.variance * each.cost)

    def worth_refining(self, pilot: Pilot, cov: float) -> bool:
        few = self.margin.model.size <= MAX_DIMENSIONS and len(self.free.shares) <= MAX_ORIENTED
        windows = any(len(part.axes) for _, part in self.fixed)
        return few and not windows and REFINED_WORK < pilot.draws_for(cov) * pilot.cost < math.inf

    def _rounds(self, failures: Floats) -> Pilot:
        draws, work = self.draws, 0.0
        for done in range(1, MAX_ROUNDS + 1):
            mixture = blend([self.plain, *self.fixed, (0.65, self.free)])
            pilot = self._trial(mixture, draws)
            work += draws * pilot.cost
            seen = bool(self.weights @ self.weights)
            if pilot.variance < 4 + 3 * self.reach or (done > 1 and not seen):
                break
            if done >= ROUNDS:
                if pilot.variance < POOR_VARIANCE * 2 ** (done - ROUNDS) or work > WORK:
                    break
                draws = min(3 * draws // 2, max(2_000_000 // sum(mixture.centres.shape), draws))
            if done == 1 and math.isinf(pilot.variance) and len(failures):
                self.free = self._fitted_to(failures, 0.2)
            elif seen:
                self.free = self.free.refitted(self.failed, _tamed(self.weights))
        return pilot

    def _trial(self, mixture: Mixture, draws: int) -> Pilot:
        u = mixture.draw(self.rng, draws)
        self.failed = u.T.compress(self.margin(u) <= 0, axis=1).T
        self.weights = mixture.weights(self.failed)
        total, squares = float(self.weights.sum()), float(self.weights @ self.weights)
        trusted = squares > 0 and total**2 / squares >= TRUSTED_SAMPLE
        variance = max(draws * squares / total**2 - 1, 0.01) if trusted else math.inf
        cost = self.margin.model.cost + mixture.cost
        return Pilot(Sampler("importance", mixture), total / draws, variance, 1, cost)

    def _leading(self, failures: Floats, share: float) -> Mixture:
        """The likeliest modes with this share, and the mean of the failures with the rest."""
        parts = [(1 - share, centred_on(failures.mean(axis=0, keepdims=True)))] if len(failures) else []
        if self.modes:
            leading = (
                part[:MAX_ADAPTED] for part in (self.modes.shares, self.modes.centres, self.modes.scales)
            )
            parts.insert(0, (share, Mixture(*leading)))
        return blend(parts)

    def _fitted_to(self, failures: Floats, modes_share: float) -> Mixture:
        return self._leading(failures, modes_share).refitted(failures, np.ones(len(failures)))

    def _split(self) -> Mixture:
        """The fitted components, with the largest halved until there are four: regions are seldom normal."""
        mixture = self.free.reoriented(self.failed, _tamed(self.weights))
        while len(mixture.shares) < LEAST:
            rows = np.append(np.arange(len(mixture.shares)), largest := int(mixture.shares.argmax()))
            mixture = Mixture(
                mixture.shares[rows], mixture.centres[rows], mixture.scales[rows], mixture.axes[rows]
            )
            mixture.shares[[largest, -1]] /= 2
            mixture.centres[[largest, -1]] += np.outer(
                [0.7, -0.7], mixture.axes[-1, -1] * mixture.scales[-1, -1]
            )
        return mixture


def with_sobol_points(pilot: Pilot, cov: float) -> Pilot:
    """The same density, drawn as scrambles of Sobol points, if a scramble is large enough to gain."""
    mixture, variance = pilot.sampler.mixture, pilot.variance / SOBOL_GAIN
    points = 2 ** int(np.clip(np.log2(variance / cov**2 / SCRAMBLES), 0, MAX_DIGITS))
    if not mixture or points < max(256, 8 * len(mixture.shares)):
        return pilot
    sampler = replace(pilot.sampler, mixture=mixture.in_whole_points(points), scramble=points)
    return replace(pilot, sampler=sampler, variance=variance)


def _tamed(weights: Floats) -> Floats:
    """With the largest cut down, so that a few points cannot take a refit with them."""
    return np.minimum(weights, np.sort(weights)[-1 - math.isqrt(len(weights) - 1) // 2] or np.inf)
