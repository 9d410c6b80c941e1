"""The largest wave load in a storm and in a year: MIT 1.010, application 12, eqs 4 to 7."""

import math

import numpy as np
from scipy import optimize, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.lifetime import event_probability, lifetime_probability
from waverisk.engine.seastate.waves import HighestWave, WaveLaw, height_cautions, one_wave

MAX_NEGATIVE_SHARE = 1e-3

# Normal scores of the storm's significant height. The trapezoid rule on them converges exponentially,
# whatever the distribution. The step resolves a heavy tail against the narrow maximum of very many waves.
_SCORES = np.arange(-9, 37, 1 / 400)
_LOG_WEIGHTS = special.log_softmax(-0.5 * _SCORES**2)
_LARGEST = 1e300
_LOG_HEIGHT_RANGE = (math.log(1e-15), math.log(1e15))


def height_at_load(design_height: float, load_ratio: float, exponent: float) -> float:
    """H = h₀ (q/q₀)^(1/C): the wave whose load q is this multiple of the design load q₀ (eq. 4)."""
    return design_height * math.pow(load_ratio, 1 / exponent)


class AnnualMaximumWave:
    """The highest wave of the year's worst storm: P(H > h) = p ∫ (1 − F(h/Hs)^N) f(Hs) dHs, in metres.

    p is the probability that a year has a storm, f the density of its Hs, and F the distribution of one of
    its N waves. A year without a storm, or with Hs ≤ 0, is calm.
    """

    @np.errstate(over="ignore")
    def __init__(
        self,
        storm: Distribution | float,
        *,
        storm_probability: float,
        waves: float,
        law: WaveLaw = "rayleigh",
    ) -> None:
        heights = (
            storm.from_normal(_SCORES) if isinstance(storm, Distribution) else np.full(_SCORES.size, storm)
        )
        heights = np.minimum(heights, _LARGEST)
        if not np.any(heights > 0):
            raise InputError("The significant height is never positive. Check its distribution.")
        self._heights = heights[heights > 0]
        self._log_weights = _LOG_WEIGHTS[heights > 0] + math.log(storm_probability)
        self._ratio = HighestWave(one_wave(1.0, law), waves)
        self.negative_share = float(np.exp(_LOG_WEIGHTS[heights < 0]).sum())
        self.storm_probability = storm_probability * -math.expm1(
            special.logsumexp(_LOG_WEIGHTS[heights <= 0])
        )

    def mean_significant_height(self) -> float | None:
        """Calm years count as 0. None if the tail is too heavy to have a mean."""
        terms = np.exp(self._log_weights + np.log(self._heights))
        converged = self._heights[-1] < _LARGEST and terms[-1] < 1e-9 * terms.sum()
        return float(terms.sum()) if converged else None

    def probability(self, height: float) -> float:
        return min(math.exp(self._log_probability(height)), self.storm_probability)

    def governing_significant_height(self, height: float) -> float:
        """The median sea state among the years in which this wave height is exceeded."""
        cumulative = np.logaddexp.accumulate(self._log_terms(height))
        return float(self._heights[np.argmax(cumulative >= cumulative[-1] - math.log(2))])

    def height_for(self, annual_probability: float) -> float | None:
        """None if no height has that probability."""

        def excess(log_height: float) -> float:
            return self._log_probability(math.exp(log_height)) - math.log(annual_probability)

        lowest, highest = _LOG_HEIGHT_RANGE
        if annual_probability >= self.storm_probability or not excess(lowest) > 0 > excess(highest):
            return None
        return math.exp(optimize.brentq(excess, lowest, highest, maxiter=500))

    def design_height(self, probability: float, lifetime_years: float) -> float:
        """The wave height that is exceeded with this probability in the lifetime, in metres."""
        annual = event_probability(probability, lifetime_years)
        if height := self.height_for(annual):
            return height
        any_storm = lifetime_probability(self.storm_probability, lifetime_years)
        cause = (
            f"with this storm_probability, any storm at all comes in {lifetime_years:g} years only with "
            f"probability {any_storm:.6g}. Ask for less."
            if annual > self.storm_probability / 2
            else "no finite wave height has it. Check the tail of significant_height, or ask for more."
        )
        raise InputError(
            f"The target probability {probability:g} is unreachable: {cause}",
            code="unattainable_probability",
            pointer="/probability",
        )

    def cautions(self, governing_significant_height: float) -> list[Caution]:
        cautions = height_cautions(governing_significant_height, "The storm that governs the design load")
        if self.negative_share > MAX_NEGATIVE_SHARE:
            message = (
                f"The significant height is negative in {self.negative_share:.2%} of storms, "
                "which count as calm years. Truncate it at 0 if that is not meant."
            )
            cautions.append(Caution("negative_heights", message))
        return cautions

    def _log_probability(self, height: float) -> float:
        return float(special.logsumexp(self._log_terms(height)))

    @np.errstate(over="ignore")
    def _log_terms(self, height: float) -> Floats:
        return floats(self._log_weights + self._ratio.log_sf(height / self._heights))
