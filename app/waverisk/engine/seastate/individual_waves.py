"""Battjes's long-term distribution of individual wave heights: Challenor (1983), section 4."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import optimize

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import Caution
from waverisk.engine.seastate.scatter import HOURS_PER_YEAR, Scatter, weibull_line
from waverisk.engine.seastate.waves import HighestWave, WaveLaw, one_wave

# Procedure (b) fits these exceedances: the body would bend the line, and rarer waves rest on a few storms.
FITTED_EXCEEDANCES = np.geomspace(1e-2, 1e-5, 13)
# Procedure (b) is meant for the 100-year wave from one year of data.
TRUSTED_EXTRAPOLATION = 100
# An exponential that falls short is unsafe, so it is given less room than one that overshoots.
TAIL_AGREEMENT = (0.90, 1.03)

Tail = Literal["direct", "exponential", "weibull"]


@dataclass(frozen=True)
class Population:
    """The sea states of one cause, such as hurricanes, and the hours a year that they fill (section 4.7)."""

    scatter: Scatter
    hours_per_year: float = HOURS_PER_YEAR
    law: WaveLaw = "rayleigh"

    @cached_property
    def waves_per_year(self) -> float:
        return 3600 * self.hours_per_year * float(self.scatter.wave_rates.sum())

    def exceedance(self, height: float, tail: Tail = "direct") -> float:
        """Of a wave picked at random: Σ (n/Tz) P(H > h | Hs) / Σ (n/Tz) over the cells (eq. 4.3)."""
        if tail != "direct" and height > self._fitted_heights[0]:
            return float(self.tails[tail].sf(height))
        rates = self.scatter.wave_rates
        return float(one_wave(self.scatter.heights, self.law).sf(height) @ rates / rates.sum())

    @cached_property
    def tails(self) -> dict[Tail, Weibull]:
        """The two extrapolations of procedure (b)."""
        heights, log_exceedances = self._fitted_heights, np.log(FITTED_EXCEEDANCES)
        inverse_shape, log_scale = np.polyfit(np.log(-log_exceedances), np.log(heights), 1)
        return {
            "exponential": weibull_line(heights, log_exceedances, 1),
            "weibull": Weibull(0.0, math.exp(log_scale), float(1 / inverse_shape)),
        }

    def sea_states_above(self, height: float, *, extrapolated: bool) -> float:
        """How many sea states a year exceed a significant height."""
        fit = self.height_fit if extrapolated else None
        share = fit.sf(height) if fit else self.scatter.share_above(height)
        return float(share) * self.hours_per_year / self.scatter.sea_state_hours

    @cached_property
    def height_fit(self) -> Weibull | None:
        return self.scatter.fit_heights()

    @cached_property
    def _fitted_heights(self) -> Floats:
        return floats([_height_where(self.exceedance, target) for target in FITTED_EXCEEDANCES])


@dataclass(frozen=True)
class DesignSeaState:
    significant_height: float
    zero_crossing_period: float
    most_probable: float


def return_level(populations: Sequence[Population], return_period_years: float, tail: Tail) -> float | None:
    """The wave height exceeded once in the return period, or None if that holds less than one wave."""
    return _height_where(
        lambda height: sum(part.waves_per_year * part.exceedance(height, tail) for part in populations),
        1 / return_period_years,
    )


def design_sea_state(
    populations: Sequence[Population], return_period_years: float, *, extrapolated: bool
) -> DesignSeaState | None:
    """The customary answer (section 4.1), which leaves out the high waves of all lesser seas."""
    if extrapolated and not all(part.height_fit for part in populations):
        return None

    def rates(height: float) -> list[float]:
        return [part.sea_states_above(height, extrapolated=extrapolated) for part in populations]

    height = _height_where(lambda height: sum(rates(height)), 1 / return_period_years)
    if not height:
        return None
    # Just below, because a diagram's rate drops to nothing at its top.
    leading = populations[int(np.argmax(rates(height * (1 - 1e-6))))]
    period = float(leading.scatter.mean_period(height))
    waves = max(3600 * leading.scatter.sea_state_hours / period, 1)
    return DesignSeaState(height, period, HighestWave(one_wave(height, leading.law), waves).mode())


def reach_cautions(longest: float, covered: float, *, extrapolated: bool) -> list[Caution]:
    """For the longest return period asked for, and the years that the diagrams cover."""
    # A year of data is often 365 days, or has a gap.
    reach = 1.05 * covered
    if not extrapolated and longest > reach:
        message = (
            f"The diagram is too short for {longest:g} years: it reaches the {covered:.3g}-year sea state "
            "and lacks the rarer ones, so longer return periods come out too low. Use the extrapolated "
            "procedure, or extend the diagram with /sea-state/scatter/long-term."
        )
    elif longest > TRUSTED_EXTRAPOLATION * reach:
        message = (
            f"{longest:g} years is more than {TRUSTED_EXTRAPOLATION} times the {covered:.3g} years that the "
            "diagram covers. The height rests on the fitted tail alone."
        )
    else:
        return []
    return [Caution("extrapolation", message)]


def tail_cautions(years: float, *, direct: float, exponential: float, weibull: float) -> list[Caution]:
    """For the levels that the three tails give at one return period, in metres."""
    lowest, highest = TAIL_AGREEMENT
    if lowest <= max(weibull, direct) / exponential <= highest:
        return []
    message = (
        f"The tail is not exponential: at {years:g} years that gives {exponential:.3g} m, a Weibull "
        f"{weibull:.3g} m and the diagram alone {direct:.3g} m. Do not design for less than the last. Split "
        "separate causes into populations, or use the direct procedure on a long-term diagram."
    )
    return [Caution("tail_not_exponential", message)]


def _height_where(falling: Callable[[float], float], target: float) -> float | None:
    if falling(0) <= target:
        return None
    lower, upper = 0.0, 1.0
    while falling(upper) > target:
        lower, upper = upper, 2 * upper
    # The rate spans many decades, and its logarithm is nearly straight.
    return float(optimize.brentq(lambda h: math.log(falling(h) / target + 1e-300), lower, upper, maxiter=500))
