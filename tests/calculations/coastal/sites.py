"""Sites that the breakwater tests share, and Galveston written out without the product."""

import json

import numpy as np

from tests.support import ROOT

GALVESTON_STUDY = json.loads((ROOT / "examples/galveston.json").read_text(encoding="utf-8"))
GALVESTON = {name: GALVESTON_STUDY[name] for name in ("structure", "load")}
EXACT = {"permeability_cov": 0, "cot_slope_cov": 0, "armour_density_cov": 0, "mass_cov": 0}
HUDSON = {
    "formula": "hudson",
    "cot_slope": 2,
    "stability_coefficient": 4,
    "height_ratio": 1,
    "formula_cov": 0,
}
ROCK = {"formula": "van_der_meer_deep", "cot_slope": 2, "permeability": 0.4, "damage": 2}
FIT = {"distribution": "exponential", "parameters": {"location": 3, "scale": 0.5}, "events_per_year": 4}
CLIMATE = {"kind": "climate", "fit": FIT, "data_cov": 0}


def constant(value):
    return {"distribution": "constant", "value": value}


STORM = {"steepness": constant(0.04), "waves": constant(3000)}


def hudson_mass(height):
    return 2650 * height**3 / (4 * 2 * (2650 / 1025 - 1) ** 3)


def galveston_needed_masses(structures, years, seed=0):
    """The mass that each year's storm needs: a row of years for each structure."""
    rng, one, each = np.random.default_rng(seed), (structures, 1), (structures, years)
    wind, angle = rng.triangular(0, 42, 113, each), np.radians(rng.uniform(-89, 89, each))
    distance = np.abs(2264 * np.tan(angle) - 1968 - rng.uniform(-1e4, 1e4, each)) / np.hypot(np.tan(angle), 1)
    deficit = np.maximum(101552.5 - 108106.67 + 222.22 * wind, 1)
    pressure = deficit / (1030 * 9.81 * np.hypot(1, distance / (5443.6 * (deficit / 1000) ** 0.5034)))
    setup = rng.normal(4e-6, 1.27e-6, each) * wind**2 * (angle + np.pi / 2) * distance / (9.81 * 7)
    load = rng.normal(0.55, 0.05, each) * (7 + 0.29 * rng.weibull(1.46, each) + pressure + setup)
    means, stds = [8.4, 1.3, 0.4, 2, 2650, 1], [0.7, 0.15, 0.02, 0.1, 151.05, 0.04]
    plunging, surging, p, cot, density, delivered = (
        rng.normal(*pair, one) for pair in zip(means, stds, strict=True)
    )
    xi = 1 / (cot * np.sqrt(np.abs(rng.normal(0.041, 0.012, each))))
    # The branches cross where the regime changes, so the larger holds.
    number = np.maximum(plunging * p**0.18 / np.sqrt(xi), surging * p**-0.13 * np.sqrt(cot) * xi**p)
    number *= (5 / np.sqrt(np.minimum(rng.lognormal(8.71, 0.833, each), 7500))) ** 0.2
    return density * (load / (number * (density / 1030 - 1))) ** 3 / delivered
