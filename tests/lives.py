"""Lifetime problems, and plain simulations of every storm of every life that share no code with waverisk."""

import math

import numpy as np

YEARS, BLOCK = 50, 40_000  # storms at a time, so that the arrays stay in the cache


def worked(median=7.0, limit_state="R - H", **options):
    """R lognormal with σln 0.15; three storms a year of 2.5 m + exponential(0.5 m), each doing S ∝ (H/R)⁵."""
    model = {
        "variables": {
            "R": {"distribution": "lognormal", "log_mean": math.log(median), "log_std": 0.15},
            "H": {"distribution": "exponential", "location": 2.5, "scale": 0.5},
            "t": {"distribution": "constant", "value": 0},
        },
        "definitions": {"wear": "(H/R)**10"},
        "limit_state": limit_state,
        "events_per_year": 3,
    }
    return {"model": model, "lifetime_years": YEARS, "per_event": ["H"]} | options


def normal(mean, std):
    return {"distribution": "normal", "mean": mean, "std": std}


STORMS = {
    "steepness": normal(0.04, 0.004),
    "waves": {"distribution": "lognormal", "log_mean": 8, "log_std": 0.3},
}


def armour(mass, **options):
    """Van der Meer's rock on 1:4 with S = 8, in eight storms a year, as a model for any limit state."""
    model = {
        "variables": {
            "c_plunging": normal(6.2, 0.4),
            "c_surging": normal(1, 0.08),
            "P": normal(0.4, 0.02),
            "cot": normal(4, 0.2),
            "density": normal(2650, 151.05),
            "mass": normal(mass, 0.04 * mass),
            "error": normal(1, 0.1),
            "H": {"distribution": "exponential", "location": 2.5, "scale": 0.45},
            **STORMS,
        },
        "definitions": {
            "xi": "1/(cot*sqrt(steepness))",
            "critical": "(c_plunging/c_surging*P**0.31/sqrt(cot))**(1/(P + 0.5))",
            "number": "where(xi < critical or cot >= 4, c_plunging*P**0.18/sqrt(xi), "
            "c_surging*P**-0.13*sqrt(cot)*xi**P)",
            "S": "sqrt(min(waves, 7500))*(error/((density/1025 - 1)*(mass/density)**(1/3))*H/number)**5",
            "wear": "(S/8)**2",
        },
        "limit_state": "8 - S",
        "events_per_year": 8,
    }
    return {"model": model, "lifetime_years": YEARS, "per_event": ["H", *STORMS]} | options


def armour_site(**options):
    """The same, as /breakwater/life-cycle takes it."""
    fit = {
        "distribution": "exponential",
        "parameters": {"location": 2.5, "scale": 0.45},
        "events_per_year": 8,
    }
    return {
        "structure": {"formula": "van_der_meer_deep", "cot_slope": 4, "permeability": 0.4, "damage": 8},
        "load": {"kind": "climate", "fit": fit, "data_cov": 0.1, **STORMS},
        "lifetime_years": YEARS,
    } | options


def plain(rate, damage_shares, *, summed):
    """A function of the number of lives and a seed, which gives the share of them that fail.

    `damage_shares(rng, lives, each)` gives S over its limit in each storm; `each` repeats a life's value.
    """

    def simulate(lives, seed):
        rng, failed, block = np.random.default_rng(seed), 0, BLOCK // (rate * YEARS)
        for start in range(0, lives, block):
            counts = rng.poisson(rate * YEARS, min(block, lives - start))
            shares = damage_shares(rng, len(counts), lambda values, counts=counts: np.repeat(values, counts))
            firsts = np.cumsum(counts) - counts
            ends = np.add.reduceat(shares**2, firsts) if summed else np.maximum.reduceat(shares, firsts)
            failed += np.count_nonzero(ends >= 1)
        return failed / lives

    return simulate


def plain_worked(median, *, summed=False):
    def damage_shares(rng, lives, each):
        resistance = each(rng.lognormal(math.log(median), 0.15, lives))
        ratio = (2.5 + rng.exponential(0.5, len(resistance))) / resistance
        return ratio**5 if summed else ratio

    return plain(3, damage_shares, summed=summed)


def plain_armour(mass, *, summed=False, floor=0):
    def damage_shares(rng, lives, each):
        means, stds = [6.2, 1, 0.4, 4, 2650, mass, 1], [0.4, 0.08, 0.02, 0.2, 151.05, 0.04 * mass, 0.1]
        plunging, surging, p, cot, density, unit, error = rng.normal(means, stds, (lives, 7)).T
        critical = np.where(
            cot >= 4, np.inf, (plunging / surging * p**0.31 / np.sqrt(cot)) ** (1 / (p + 0.5))
        )
        scale = each(error / ((density / 1025 - 1) * (unit / density) ** (1 / 3)))
        height, steepness = 2.5 + rng.exponential(0.45, len(scale)), rng.normal(0.04, 0.004, len(scale))
        xi, waves = 1 / (each(cot) * np.sqrt(steepness)), np.minimum(rng.lognormal(8, 0.3, len(scale)), 7500)
        number = np.where(
            xi < each(critical),
            each(plunging * p**0.18) / np.sqrt(xi),
            each(surging * p**-0.13 * np.sqrt(cot)) * xi ** each(p),
        )
        damage = np.sqrt(waves) * (scale * height / number) ** 5
        return np.where(damage < floor, 0, damage / 8) if floor else damage / 8

    return plain(8, damage_shares, summed=summed)
