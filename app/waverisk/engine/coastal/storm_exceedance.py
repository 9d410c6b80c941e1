"""A storm exceedance curve from binned height statistics: Tsimopoulou (2010), section 2.4.1.

Time is cut into storms of one duration, and each observation stands for one of them.
"""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError

HOURS_PER_YEAR = 8766
GOOD_CORRELATION = 0.99


@dataclass(frozen=True)
class BinnedFit:
    heights: Floats  # the upper edges that were fitted
    exceedances: Floats  # the share of observations above each
    location: float
    scale: float
    correlation: float

    def return_periods_years(self, storms_per_year: float) -> Floats:
        """Of the fitted edges, as observed."""
        return 1 / (storms_per_year * self.exceedances)

    def cautions(self, storms_per_year: float, longest_period_years: float) -> list[Caution]:
        cautions = []
        if longest_period_years > 3 * (reach := self.return_periods_years(storms_per_year)[-1]):
            message = (
                f"The bins reach {self.heights[-1]:g} m, which returns every {reach:.3g} years. Longer "
                "return periods rest on the Gumbel line alone, and miss rare storms of another kind, such as "
                "hurricanes."
            )
            cautions.append(Caution("extrapolation", message))
        if self.correlation < GOOD_CORRELATION:
            message = (
                f"The bins follow a Gumbel line poorly (r = {self.correlation:.3f}). Try raising fit_above."
            )
            cautions.append(Caution("poor_fit", message))
        return cautions


def storms_per_year(storm_duration_hours: float, time_share: float) -> float:
    return time_share * HOURS_PER_YEAR / storm_duration_hours


def fit_binned_gumbel(upper_heights: Floats, counts: Floats, *, above: float = 0) -> BinnedFit:
    """Least squares of the bins' upper edges on Gumbel's reduced variate."""
    if (np.diff(upper_heights) <= 0).any():
        raise InputError("List the bins by rising upper_height, each once.", pointer="/bins")
    from_here = np.cumsum(counts[::-1])[::-1]
    exceedances = np.append(from_here[1:], 0) / (from_here[0] or 1)
    # An empty bin repeats the share of the one below it, and would weigh that point twice.
    used = (counts > 0) & (exceedances > 0) & (exceedances < 1) & (upper_heights >= above)
    heights, exceedances = upper_heights[used], exceedances[used]
    reduced = -np.log(-np.log1p(-exceedances))
    if len(heights) < 3 or np.ptp(reduced) < 1e-3 or np.ptp(heights) < 1e-3:
        raise InputError(
            "A curve needs at least four bins with observations. Give finer bins, or lower fit_above.",
            code="too_few_bins",
            pointer="/bins",
        )
    scale, location = np.polyfit(reduced, heights, 1)
    correlation = np.corrcoef(reduced, heights)[0, 1]
    return BinnedFit(heights, exceedances, float(location), float(scale), float(correlation))
