"""How often a return level is exceeded, and what a count says of it: Challenor (1983), sections 2 and 3."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.lifetime import (
    expected_count,
    lifetime_probability,
    probability_of_any,
    trial_probability,
)

# One slope of the return level curve is trusted over this many tenfold steps in return period.
TRUSTED_DECADES = 2

Verdict = Literal["consistent", "too_low", "too_high"]


@dataclass(frozen=True)
class PoissonCount:
    """P(k) = mᵏ exp(−m)/k!, with m the years over the return period (eq. 2.6)."""

    mean: float

    def exactly(self, most: int) -> Floats:
        """The probability of each count from 0 to `most`."""
        counts = np.arange(most + 1)
        return floats(np.exp(counts * math.log(self.mean) - self.mean - special.gammaln(counts + 1)))

    def at_least(self, count: int | Integers) -> Floats:
        return np.where(count > 0, special.gammainc(np.maximum(count, 1), self.mean), 1.0)

    def at_most(self, count: int | Integers) -> Floats:
        return floats(special.gammaincc(count + 1, self.mean))


@dataclass(frozen=True)
class BinomialCount:
    """P(k) = C(n, k) pᵏ (1 − p)ⁿ⁻ᵏ for n trials (eq. 2.4).

    A fraction f of a trial is one more trial, with probability 1 − (1 − p)^f. So the
    counts add up to 1, and the probability of none agrees with the encounter probability.
    """

    whole_trials: float
    probability: float
    last_probability: float

    @property
    def mean(self) -> float:
        return self.whole_trials * self.probability + self.last_probability

    @np.errstate(divide="ignore")
    def exactly(self, most: int) -> Floats:
        # By the ratio of successive terms, since gamma functions of very many trials cancel.
        before = np.arange(most)
        ratios = np.maximum(self.whole_trials - before, 0) / (before + 1) * self.probability
        steps = np.append(0, np.log(ratios / (1 - self.probability)))
        whole = np.exp(self.whole_trials * math.log1p(-self.probability) + np.cumsum(steps))
        return self._mix(whole, np.append(0, whole[:-1]))

    def at_least(self, count: int | Integers) -> Floats:
        return self._mix(self._tails(count)[1], self._tails(count - 1)[1])

    def at_most(self, count: int | Integers) -> Floats:
        return self._mix(self._tails(count + 1)[0], self._tails(count)[0])

    def _mix(self, without_last: Floats, with_last: Floats) -> Floats:
        return (1 - self.last_probability) * without_last + self.last_probability * with_last

    def _tails(self, count: int | Integers) -> tuple[Floats, Floats]:
        """The probabilities that the whole trials give fewer than `count`, and that they do not."""
        shapes = np.maximum(count, 1), np.maximum(self.whole_trials - count + 1, 1)
        settled = [np.asarray(count <= 0), np.asarray(count > self.whole_trials)]
        return (
            np.select(settled, [0.0, 1.0], special.betaincc(*shapes, self.probability)),
            np.select(settled, [1.0, 0.0], special.betainc(*shapes, self.probability)),
        )


def exceedance_count(
    return_period_years: float, years: float, *, events_per_year: float | None = None
) -> PoissonCount | BinomialCount:
    """The distribution of the number of exceedances in so many years."""
    if events_per_year is None:
        return PoissonCount(years / return_period_years)
    probability = trial_probability(return_period_years, events_per_year)
    fraction, whole = math.modf(trials_in(years, events_per_year))
    return BinomialCount(whole, probability, lifetime_probability(probability, fraction))


def count_verdict(at_least: float, at_most: float, significance: float) -> Verdict:
    """On a design value, from the probabilities of so many exceedances or more, and of so many or fewer."""
    if min(at_least, at_most) > significance:
        return "consistent"
    return "too_low" if at_least < at_most else "too_high"


def trials_in(years: float, events_per_year: float) -> float:
    # 1.1 × 50 is a hair over 55, which must not become a 56th trial.
    return float(f"{years * events_per_year:.14g}")


@dataclass(frozen=True)
class RateDistribution:
    """What is known of a level's rate of exceedance: as much as `exceedances` in `years` would tell.

    The rate is gamma distributed; with `events_per_year`, the probability per event is beta distributed.
    Both are conjugate, so eq. 3.1 comes down to adding counts and years.
    """

    exceedances: float
    years: float
    events_per_year: float | None = None

    def after(self, exceedances: int, years: float) -> "RateDistribution":
        return RateDistribution(self.exceedances + exceedances, self.years + years, self.events_per_year)

    @property
    def return_period_years(self) -> float:
        """The inverse of the mean rate."""
        return self.years / self.exceedances

    def return_period_quantile(self, probability: float) -> float:
        if self.events_per_year is None:
            return self.years / float(special.gammainccinv(self.exceedances, probability))
        per_event = special.betainccinv(self.exceedances, self._misses(self.events_per_year), probability)
        return 1 / (self.events_per_year * float(per_event))

    def encounter_probability(self, lifetime_years: float) -> float:
        """Averaged over the uncertain rate."""
        return float(probability_of_any(self._hazard(lifetime_years)))

    def lifetime_for(self, probability: float) -> float | None:
        """The inverse of `encounter_probability`, or None where that is beyond 1e±150 years."""
        hazard, reach = float(expected_count(probability)), math.log(1e150)

        def excess(log_years: float) -> float:
            return self._hazard(math.exp(log_years)) / hazard - 1

        if not excess(-reach) < 0 < excess(reach):
            return None
        return math.exp(optimize.bisect(excess, -reach, reach))

    def rarity_for(self, probability: float, lifetime_years: float) -> float:
        """How many times rarer a level must be than this one, to have the probability in the lifetime."""
        if (years := self.lifetime_for(probability)) is None:
            raise InputError(
                "No height has this probability under so vague a posterior. Raise prior_exceedances.",
                code="unattainable_probability",
                pointer="/probability",
            )
        return lifetime_years / years

    def _misses(self, events_per_year: float) -> float:
        return max(self.years * events_per_year - self.exceedances, 1e-12)

    def _hazard(self, lifetime_years: float) -> float:
        if self.events_per_year is None:
            return self.exceedances * math.log1p(lifetime_years / self.years)
        # ln B(a, b) − ln B(a, b + n), by Malmstén's integral: the difference itself loses a small risk.
        a, b, n = self.exceedances, self._misses(self.events_per_year), lifetime_years * self.events_per_year
        step = 0.25
        t = np.exp(np.arange(-math.log(max(a, b, n, 1)) - 36, math.log(40 / b), step))
        return step * float(np.sum(np.exp(-b * t) * np.expm1(-a * t) / np.expm1(-t) * -np.expm1(-n * t)))


@dataclass(frozen=True)
class LevelCurve:
    """An exponential tail through a design value, in metres."""

    height: float
    rise_per_decade: float

    def height_at(self, rarity: float) -> float:
        """The level that is exceeded `rarity` times less often: h + rise × log₁₀(rarity)."""
        return self.height + self.rise_per_decade * math.log10(rarity)


def slope_cautions(rarities: Sequence[float]) -> list[Caution]:
    if (furthest := max((abs(math.log10(rarity)) for rarity in rarities), default=0)) <= TRUSTED_DECADES:
        return []
    message = (
        f"A revised height lies {furthest:.1f} decades of return period from the design value, "
        "along one straight slope. Use /v1/design-height/update with the sample instead."
    )
    return [Caution("extrapolation", message)]
