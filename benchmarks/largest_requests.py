"""Time and memory of requests at the limits, each on a new service."""

import numpy as np

from benchmarks.support import print_table, time_and_memory
from tests.reliability_problems import each, model, standard, variable

LIFE = {"lifetime_years": 50, "probabilities": np.linspace(0.01, 0.5, 10).tolist()}


def storms(size):
    values = 4 + np.random.default_rng(size).weibull(1.1, size)
    return {"kind": "peaks", "values": values.round(3).tolist(), "years": size / 10, "threshold": 3.9999}


def requests():
    longest = {"sample": storms(100_000), "distribution": "gev"}
    asked = {"lifetime_years": 50, "probabilities": np.linspace(0.01, 0.9, 50).tolist(), "curve": True}
    asked |= {"heights": np.linspace(8, 15, 50).tolist(), "bias_cov": 0.1, "measurement_cov": 0.1}
    periods = {"return_periods_years": list(range(10, 510, 10)), "interval": {"method": "profile"}}
    kinds = [{"name": f"{n}", "sample": storms(4000), "distribution": "gev"} for n in range(24)]
    bowl = standard(f"40 - x1 - 0.05*({each('x{}^2', 500, first=2)})", 500)
    betas = model(
        f"170 - ({each('x{}', 500)})", *(variable("beta", alpha=1 + n / 1e3, beta=3) for n in range(500))
    )
    long = standard(" + ".join(["3.5 - x1", *(f"sin({n}*x2)/9e3" for n in range(1, 1000))]))
    return {
        "100,000 values, GEV, 100 heights and probabilities": (
            "/design-height",
            longest | asked | {"replicates": 200},
        ),
        "100 values, Weibull, 170,000 replicates": (
            "/design-height",
            {"sample": storms(100), "distribution": "weibull", "replicates": 170_000, **asked},
        ),
        "100,000 values, 50 profile intervals": ("/fits", longest | periods),
        "100,000 values, every family": ("/fits/compare", {"sample": longest["sample"]}),
        "100,000 values": ("/fits/diagnostics", longest),
        "24 populations of 4,000": (
            "/design-height/populations",
            {"populations": kinds, "bias_cov": 0.1, **LIFE},
        ),
        "500 variables, curved": ("/reliability/form", {"model": bowl}),
        "500 beta variables": ("/reliability/monte-carlo", {"model": betas}),
        "4,000 operations": ("/reliability/monte-carlo", {"model": long, "method": "subset"}),
    }


def main():
    def row(name, route, body):
        seconds, megabytes, outcome = time_and_memory(route, body)
        return [f"`{route}`", name, outcome, f"{seconds:.0f} s", f"{megabytes:.0f} MB"]

    header = ["Route", "Request", "Outcome", "Time", "Memory above idle"]
    print_table(header, (row(name, *request) for name, request in requests().items()))
