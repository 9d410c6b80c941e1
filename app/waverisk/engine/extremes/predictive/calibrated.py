"""The calibrated lifetime maximum: a height from it is exceeded as often as asked."""

from dataclasses import replace

import numpy as np

from waverisk.engine.arrays import Floats, random_stream
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.bootstrap import simulate_refits
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.extremes.predictive.posterior import posterior_nodes
from waverisk.engine.extremes.rounding import spread_over_bins

PIVOT_VALUES = 4_000_000  # simulated, in at most 40,000 records
LONGEST_PIVOT_SAMPLE = 1000
PIVOT_STREAM = 2**32  # beyond any chunk's


def calibrated_maximum(
    fit: Fit, lifetime_years: float, *, bias_cov: float = 0.0, seed: int = 0
) -> Predictive:
    """The seed matters only for a published fit, whose values are unknown."""
    climate, weights = posterior_climates(fit, seed)
    return Predictive(climate, weights, lifetime_years, None if fit.years is None else fit.storms, bias_cov)


def posterior_climates(fit: Fit, seed: int = 0) -> tuple[Climate, Floats]:
    """The posterior as weighted nodes: a climate whose parameters are arrays, and the weights."""
    if has_pivot(fit):
        return _pivot(fit, seed)
    assumptions = likelihood_assumptions(fit)
    values = typical_values(fit) if fit.values is None else fit.values
    if assumptions.grid:
        values = spread_over_bins(values[None], assumptions.grid, assumptions.binding_threshold)[0]
    parameters, weights = posterior_nodes(values, replace(assumptions, grid=None))
    return Climate(assumptions.distribution(parameters), fit.events_per_year), weights


def likelihood_assumptions(fit: Fit) -> Assumptions:
    """Values speak through their likelihood, whatever method made the fit. So a threshold always binds."""
    assumptions = replace(fit.assumptions, method="maximum_likelihood")
    least_squares = fit.assumptions.method == "least_squares"
    if assumptions.total_events or (least_squares and fit.values is None):
        return replace(assumptions, threshold=None)
    return assumptions


def has_pivot(fit: Fit) -> bool:
    """A published fit of location and scale alone says all that calibration needs."""
    assumptions = fit.assumptions
    location_and_scale = "scale" in fit.parameters and not assumptions.free_shape
    whole = assumptions.truncated_at is None
    return fit.values is None and location_and_scale and whole and fit.size <= LONGEST_PIVOT_SAMPLE


def typical_values(fit: Fit) -> Floats:
    """Evenly spread quantiles that stand in for a published fit's sample, and give about that fit again."""
    log_sf = np.log((np.arange(fit.size, 0, -1) - 0.5) / fit.storms)
    source = dict(fit.parameters)
    values = fit.climate.distribution.from_log_sf(log_sf)
    miss = np.inf
    with np.errstate(all="ignore"):
        for _ in range(4):
            trial = fit.climate_with(source).distribution.from_log_sf(log_sf)
            refit = {name: float(row[0]) for name, row in fit.estimate(trial[None]).items()}
            levels = (fit.climate_with(p).distribution.from_log_sf(log_sf) for p in (refit, fit.parameters))
            if not (trial_miss := float(np.abs(np.subtract(*levels)).max())) < miss:
                break
            values, miss = trial, trial_miss
            source = {name: source[name] + fit.parameters[name] - refit[name] for name in source}
    return values


def _pivot(fit: Fit, seed: int) -> tuple[Climate, Floats]:
    """Refits stand to the fit as the fit stands to the truth; turning that round gives plausible truths."""
    refits = simulate_refits(fit, min(PIVOT_VALUES // fit.size, 40_000), random_stream(seed, PIVOT_STREAM))
    location, scale = fit.parameters["location"], fit.parameters["scale"]
    ratio = scale / refits["scale"]
    truths = {
        "location": location - ratio * (refits.get("location", location) - location),
        "scale": scale * ratio,
    }
    return fit.climate_with({**fit.parameters, **truths}), np.full(len(ratio), 1 / len(ratio))
