"""One variable of a pair: its observed distribution below a threshold, and a fitted tail above it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.assumptions import LOWEST_TAIL, Assumptions
from waverisk.engine.extremes.families import FAMILIES
from waverisk.engine.extremes.fit import fit_sample

# The standard exponential variates −ln P(X > x) at which a margin is tabulated, down to 2e-11.
VARIATES = np.r_[0, 0.002, 0.005, 0.01, 0.02, 0.05, np.arange(1, 120) / 10, np.arange(24, 50) / 2]


@dataclass(frozen=True)
class Margin:
    values: Floats  # at VARIATES, never falling

    def exceedance(self, values: Numbers) -> Floats:
        return floats(np.exp(-np.interp(values, self.values, VARIATES, right=np.inf)))

    def level(self, exceedance: Numbers) -> Floats:
        return floats(np.interp(-np.log(exceedance), VARIATES, self.values))


def margin_with_tail(sample: Floats, tail_share: float, tail: Callable[[Floats], Floats]) -> Margin:
    """`tail` gives the level for each exceedance probability under `tail_share`."""
    exceedances = np.exp(-VARIATES)
    in_tail = exceedances < tail_share
    upper = np.maximum.accumulate(tail(exceedances[in_tail]))
    return Margin(np.r_[np.minimum(np.quantile(sample, 1 - exceedances[~in_tail]), upper[0]), upper])


def pareto_margin(sample: Floats, quantile: float, pointer: str) -> Margin:
    """With a generalized Pareto, by maximum likelihood, above the `quantile` (Coles 2001, section 8.3.1)."""
    threshold = float(np.quantile(sample, quantile))
    pareto = Assumptions(
        FAMILIES["generalized_pareto"], "maximum_likelihood", threshold, (LOWEST_TAIL, 1), None
    )
    try:
        fit = fit_sample(sample, pareto, years=1)
    except InputError as error:
        if error.code == "no_spread":
            message = (
                f"The values above {threshold:g}, their {quantile:g} quantile, are rounded to fewer than "
                "three distinct ones, so no tail can be fitted. Lower the quantile, or give finer values."
            )
            error.args = (message,)
        error.pointer = pointer
        raise
    share, distribution = fit.size / sample.size, fit.climate.distribution
    return margin_with_tail(sample, share, lambda p: distribution.from_log_sf(np.log(p / share)))
