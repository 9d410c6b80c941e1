"""How close each procedure comes to a known 100-year wave, from one year of sea states."""

import numpy as np
from scipy import integrate, optimize, stats

from benchmarks.support import print_table
from waverisk.calculations.sea_state.individual_waves import IndividualWavesRequest, find_wave_return_levels

YEARS, RECORDS, SEA_STATES, PERIOD = 100, 400, 2922, 8.0
EDGES = np.arange(0, 30, 0.5)
# Shape, location and scale of the significant height.
CLIMATES = [(2.0, 0.0, 3.0), (1.5, 0.7, 2.8), (1.1, 0.3, 1.5)]


def true_level(climate):
    waves = YEARS * SEA_STATES * 3 * 3600 / PERIOD
    hs = np.linspace(0.5, 60, 6001)
    return optimize.brentq(
        lambda h: waves * integrate.simpson(climate.pdf(hs) * np.exp(-2 * (h / hs) ** 2), x=hs) - 1, 5, 100
    )


def one_year(climate, rng):
    counts = np.histogram(climate.rvs(SEA_STATES, rng), EDGES)[0]
    scatter = {
        "heights": (EDGES[1:] - 0.25).tolist(),
        "periods": [PERIOD],
        "counts": counts[:, None].tolist(),
    }
    request = IndividualWavesRequest(scatter=scatter, procedure="extrapolated", return_periods_years=[YEARS])
    result = find_wave_return_levels(request)
    level = result.return_levels[0]
    flagged = any(warning.code == "tail_not_exponential" for warning in result.warnings)
    by = level.estimates
    return by.direct, by.exponential, by.weibull, level.customary.significant_height, flagged


def main():
    rng, rows = np.random.default_rng(0), []
    for shape, location, scale in CLIMATES:
        climate = stats.weibull_min(shape, location, scale)
        truth = true_level(climate)
        outcomes = np.array([one_year(climate, rng) for _ in range(RECORDS)])
        errors = 100 * (outcomes[:, :4] / [truth, truth, truth, climate.isf(1 / (YEARS * SEA_STATES))] - 1)
        spreads = [f"{error.mean():+.1f} ± {error.std():.1f} %" for error in errors.T]
        rows.append([shape, f"{truth:.2f} m", *spreads, f"{100 * outcomes[:, 4].mean():.0f} %"])
    header = ["Shape of Hs", "True wave", "Direct", "Exponential", "Weibull", "Customary Hs", "Tail flagged"]
    print_table(header, rows)
