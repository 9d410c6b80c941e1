"""Refits, calibrated heights and a whole study over HTTP, beside pyextremes and OpenTURNS."""

import io
import warnings
from contextlib import suppress

import numpy as np
import openturns as ot
import pandas as pd
from pyextremes import EVA

from benchmarks.support import median_seconds, print_table, service_client, time_and_memory
from tests.support import SHARED

REPLICATES = 10_000
PEER_RESAMPLES = 1000
PEER_GEV_FITS = 300
THRESHOLD = 4
LIFE = {"lifetime_years": 50, "probabilities": [0.2]}
RETURN_PERIOD = -50 / np.log(0.8)


def peer_model(contents):
    frame = pd.concat(
        pd.read_csv(io.BytesIO(content), sep=";", skipinitialspace=True) for content in contents
    )
    times = pd.DatetimeIndex(pd.to_datetime(frame.iloc[:, 0], format="%Y-%m-%d-%H"))
    model = EVA(pd.Series(frame.iloc[:, 1].to_numpy(), times))
    model.get_extremes("POT", threshold=THRESHOLD, r="48h")
    return model


def peer_bootstrap(model):
    model.fit_model("MLE", "genpareto")  # a new fit, since the old one keeps its resamples
    return model.get_return_value(RETURN_PERIOD, alpha=0.95, n_samples=PEER_RESAMPLES)


def peer_gev_fits(samples):
    factory = ot.GeneralizedExtremeValueFactory()
    for sample in samples:
        with suppress(RuntimeError):  # about one of its fits in twenty ends at a singular matrix
            factory.build(sample)


def bootstrap(sample, distribution, replicates=REPLICATES):
    interval = {"method": "bootstrap", "replicates": replicates}
    return {
        "sample": sample,
        "distribution": distribution,
        "interval": interval,
        "return_periods_years": [100],
    }


def beside_peers(contents, maxima):
    files = [("files", ("record.txt", content)) for content in contents]
    model = peer_model(contents)
    fitted = ot.GeneralizedExtremeValueFactory().build(ot.Sample(maxima[:, None]))
    simulated = [fitted.getSample(len(maxima)) for _ in range(PEER_GEV_FITS)]
    with service_client() as client:

        def seconds(route, **sent):
            return median_seconds(lambda: client.post(f"/v1{route}", **sent), 15)

        sample = client.post("/v1/records/peaks", files=files, data={"threshold": THRESHOLD}).json()["sample"]
        pareto = seconds("/fits", json=bootstrap(sample, "generalized_pareto"))
        gev = seconds("/fits", json=bootstrap({"kind": "annual_maxima", "values": maxima.tolist()}, "gev"))
        body = {"sample": sample, "distribution": "generalized_pareto", "approaches": ["calibrated"], **LIFE}
        calibrated = seconds("/design-height", json=body)
        form = {"lifetime_years": 50, "probability": 0.2}
        automatic = seconds("/studies", files=files, data=form)
        study = seconds("/studies", files=files, data=form | {"threshold": THRESHOLD})
    peer_pareto = median_seconds(lambda: peer_bootstrap(model), 3)
    peer_gev = median_seconds(lambda: peer_gev_fits(simulated), 3)
    peer_study = median_seconds(lambda: peer_bootstrap(peer_model(contents)), 3)
    rows = [
        ["10,000 Pareto refits, buoy 44007", pareto, "pyextremes", peer_pareto * REPLICATES / PEER_RESAMPLES],
        ["10,000 GEV refits, Port Pirie", gev, "OpenTURNS", peer_gev * REPLICATES / PEER_GEV_FITS],
        ["A calibrated height, buoy 44007", calibrated, "Our Pareto refits", pareto],
        ["The study of buoy 44007 above 4 m", study, "pandas and pyextremes", peer_study],
        ["The same with an automatic threshold", automatic, "pandas and pyextremes", peer_study],
    ]
    print_table(
        ["Over HTTP", "Time", "Beside", "Time", "Times as fast"],
        (
            [task, f"{1000 * a:,.0f} ms", peer, f"{1000 * b:,.0f} ms", f"{b / a:,.1f}"]
            for task, a, peer, b in rows
        ),
    )


def growth():
    def row(size, replicates):
        values = THRESHOLD + np.random.default_rng(0).exponential(1.2, size)
        sample = {"kind": "peaks", "values": values.tolist(), "years": size / 5, "threshold": THRESHOLD}
        body = {"sample": sample, "distribution": "generalized_pareto", "replicates": replicates, **LIFE}
        seconds, megabytes, _ = time_and_memory("/design-height", body)
        return [f"{size:,}", f"{replicates:,}", f"{seconds:.2f} s", f"{megabytes:.0f} MB"]

    sizes = [(112, REPLICATES), (112, 10 * REPLICATES), (1120, REPLICATES), (1120, 10 * REPLICATES)]
    print_table(["Storms", "Replicates", "Time", "Memory above idle"], (row(*each) for each in sizes))


def main():
    if records := sorted(SHARED.glob("data/records/buoy-44007-*.txt")):
        ot.Log.Show(ot.Log.NONE)
        warnings.simplefilter("ignore")
        beside_peers(
            [p.read_bytes() for p in records], np.loadtxt(SHARED / "data/samples/port-pirie.txt")[:, 1]
        )
    else:
        print("The comparison with the peers needs the reference data in ../shared.\n")
    growth()
