"""The astronomical tide of a gauge that has no prediction, by harmonic analysis with UTide (Codiga 2011)."""

import itertools

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR

# Under a month, the analysis cannot tell M2 from N2.
SHORTEST_ANALYSIS = 28 * DAY
# It only scales small third-order terms of the nodal correction.
USUAL_LATITUDE = 45.0
SLOWEST_DAILY = 0.03  # cycles an hour
PREDICTED_AT_ONCE = 20_000
EPOCH = "1970-01-01"


def predict_tide(times: Integers, levels: Floats, latitude: float | None) -> Floats:
    """The tide at `times`, in metres above the levels' datum; NaN in a year with under a month of data.

    Each year is analysed alone, so the tide carries that year's mean level and nodal modulation.
    """
    tide = np.full(times.size, np.nan)
    span = int(times[-1] - times[0]) + 1
    years = max(1, int(span / YEAR + 0.01))  # whole years or longer, so that the seasons are resolved
    edges = np.searchsorted(times, times[0] + np.linspace(0, span, years + 1))
    for start, end in itertools.pairwise(edges):
        if end > start:
            tide[start:end] = _analyse_year(times[start:end], levels[start:end], latitude)
    return tide


def _analyse_year(times: Integers, levels: Floats, latitude: float | None) -> Floats | float:
    import utide  # it takes half a second, and few requests need it

    _, hourly = np.unique(times // HOUR, return_index=True)
    observed = np.minimum(np.diff(times), 3 * HOUR).sum()
    if observed < SHORTEST_ANALYSIS:
        return np.nan
    coefficients = utide.solve(
        times[hourly] / DAY,
        levels[hourly],
        lat=latitude or USUAL_LATITUDE,
        epoch=EPOCH,
        trend=False,
        conf_int="none",
        nodal="linear_time",
        phase="linear_time",
        # Rayleigh's criterion on the observed time: gaps resolve no constituents.
        Rayleigh_min=0.95 * float(times[-1] - times[0]) / observed,
        verbose=False,
    )
    # In a few months the weather outweighs the fortnightly and monthly tides, which would absorb its surges.
    used = coefficients.name[(coefficients.aux.frq > SLOWEST_DAILY) | (observed > YEAR / 2)]
    parts = np.array_split(times / DAY, 1 + times.size // PREDICTED_AT_ONCE)
    return np.concatenate(
        [
            utide.reconstruct(
                days, coefficients, epoch=EPOCH, constit=used, min_SNR=0, min_PE=0, verbose=False
            ).h
            for days in parts
        ]
    )
