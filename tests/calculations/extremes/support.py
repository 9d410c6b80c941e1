import numpy as np


def peaks(values, years=20, **more):
    return {"kind": "peaks", "values": np.asarray(values).tolist(), "years": years, **more}


def maxima(values, **more):
    return {"kind": "annual_maxima", "values": np.asarray(values).tolist(), **more}


def papers_site(size=17):
    """Liu and Burcharth's: 17 storms in 20 years, Gumbel by least squares, a life of 25 years."""
    sample = {
        "kind": "summary",
        "size": size,
        "years": size / 0.85,
        "parameters": {"location": 4.53, "scale": 1.73},
    }
    return {"sample": sample, "distribution": "gumbel", "method": "least_squares", "lifetime_years": 25}


STORMS = 4 + np.random.default_rng(11).exponential(1.2, 80)
PARETO = {"sample": peaks(STORMS, threshold=4), "distribution": "generalized_pareto"}
EXPONENTIAL = {**PARETO, "distribution": "exponential"}
