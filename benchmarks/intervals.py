"""How often the 95 % interval of the 100-year level holds the truth, by method."""

import numpy as np
from scipy import stats

from benchmarks.support import print_table
from waverisk.calculations.fits.index import FITTING, FitRequest

RECORDS = 400
METHODS = [{"method": "profile"}, {"method": "delta"}, {"method": "bootstrap", "replicates": 1000}]


def coverage(distribution, shape, size):
    if distribution == "gev":
        truth, sample, rate = stats.genextreme(-shape, 7), {"kind": "annual_maxima"}, 1
    else:
        truth, sample, rate = (
            stats.genpareto(shape, 4),
            {"kind": "peaks", "years": 20, "threshold": 4},
            size / 20,
        )
    level, held = truth.isf(1 / (100 * rate)), []
    for values in truth.rvs((RECORDS, size), random_state=size).tolist():
        body = {
            "sample": sample | {"values": values},
            "distribution": distribution,
            "return_periods_years": [100],
        }
        found = [FITTING.run(FitRequest(**body, interval=each)).return_levels[0] for each in METHODS]
        held.append([(f.lower or -np.inf) <= level <= (f.upper or np.inf) for f in found])
    return [distribution, shape, size, *(f"{share:.0%}" for share in np.mean(held, axis=0))]


def main():
    cases = [("gev", -0.1, 30), ("generalized_pareto", -0.1, 100), ("generalized_pareto", 0.2, 30)]
    print_table(["Truth", "Shape", "Values", *(m["method"] for m in METHODS)], (coverage(*c) for c in cases))
