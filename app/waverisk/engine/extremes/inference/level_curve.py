"""The curve of a return-level plot, with its credible band."""

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum
from waverisk.engine.extremes.predictive.updating import return_level_quantiles

CURVE_POINTS = 16


def return_level_curve(fit: Fit, shortest_period: float, longest_period: float, confidence: float) -> Floats:
    """Rows of return period in years, fitted level, lower and upper, up to at least ten times the record."""
    periods = np.geomspace(
        max(shortest_period, 1.1 / (fit.events_per_year or 1.0)),
        max(10 * fit.record_years, longest_period),
        CURVE_POINTS,
    )
    posterior, shares = calibrated_maximum(fit, 1.0), [(1 - confidence) / 2, (1 + confidence) / 2]
    bands = [return_level_quantiles(posterior, period, shares) for period in periods]
    return np.column_stack([periods, fit.climate.return_level(periods), bands])
