"""Simulate records from a fit and fit each again: the parametric bootstrap, and Liu and Burcharth's."""

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.extremes.estimators.least_squares import draw_largest
from waverisk.engine.extremes.estimators.likelihood import CACHE_BLOCK
from waverisk.engine.extremes.fit import FEWEST_VALUES, Fit

BLOCK = 400_000  # values refitted together, which bounds memory
MOST_ROWS = 10_000


def refit_names(fit: Fit, measurement_cov: float = 0.0) -> tuple[str, ...]:
    """What varies from one refit to the next."""
    loses_storms = measurement_cov > 0 and fit.assumptions.threshold is not None
    rate_follows = loses_storms and fit.assumptions.total_events is None
    return fit.free_parameters + (("events_per_year",) if rate_follows else ())


def seconds_per_refit(fit: Fit) -> float:
    """A rough price, to size chunks and to tell a direct request from a job. It reads no clock."""
    assumptions = fit.assumptions
    nanoseconds = 500
    if fit.times is not None:
        nanoseconds = 3000 if assumptions.truncated_at is None else 30_000
    elif assumptions.method != "maximum_likelihood" or assumptions.family.name == "generalized_pareto":
        nanoseconds = 80
    elif assumptions.truncated_at is not None or assumptions.family.name == "weibull":
        nanoseconds = 900
    if assumptions.grid and fit.times is not None:
        nanoseconds = 40_000
    elif assumptions.grid and assumptions.method == "maximum_likelihood":
        # The work grows with the number of occupied bins, and hardly with that of the values.
        bins = fit.size if fit.values is None else len(np.unique(fit.values))
        per_bin = 3000 if assumptions.fixed_location is not None else 12_000
        return ((bins + 10) * per_bin + fit.size * 150) * 1e-9
    elif assumptions.grid:
        nanoseconds = 300
    return (fit.size + 30) * nanoseconds * 1e-9


def simulate_refits(
    fit: Fit, replicates: int, rng: np.random.Generator, measurement_cov: float = 0.0
) -> dict[str, Floats]:
    """The parameters that vary, over the refits that succeeded. The caller reports how many did not."""
    names = refit_names(fit, measurement_cov)
    rows = min(max(1, BLOCK // fit.size), MOST_ROWS)
    table = np.hstack(
        [
            _refit(fit, draw_samples(fit, min(rows, replicates - done), rng), names, rng, measurement_cov)
            for done in range(0, replicates, rows)
        ]
    )
    return dict(zip(names, table[:, np.isfinite(table).all(axis=0)], strict=True))


def draw_samples(fit: Fit, count: int, rng: np.random.Generator) -> Floats:
    """Records like the fitted one, one a row. They are not rounded: `Fit.estimate` does that."""
    distribution = fit.climate_with(fit.parameters, 0.0 if fit.times is None else fit.times).distribution
    samples = np.empty((count, fit.size))
    rows = max(1, CACHE_BLOCK // fit.size)
    for first in range(0, count, rows):
        block = samples[first : first + rows]
        if fit.storms > fit.size:
            block[:] = distribution.from_log_sf(draw_largest(rng, len(block), fit.size, fit.storms))
        else:
            block[:] = distribution.draw(rng, block.shape)
    return samples


def _refit(
    fit: Fit, samples: Floats, names: tuple[str, ...], rng: np.random.Generator, measurement_cov: float
) -> Floats:
    threshold = fit.assumptions.true_threshold
    measured = samples
    if measurement_cov:
        measured = samples * (1 + measurement_cov * rng.standard_normal(samples.shape))
    if not measurement_cov or threshold is None:
        estimates = fit.estimate(measured)
        return np.array([estimates[name] for name in names])
    # Storms that the error takes down to the threshold leave, so the samples are fitted size by size.
    lost = (measured <= threshold) & (samples > threshold)
    sizes = fit.size - lost.sum(axis=1)
    ordered = np.sort(np.where(lost, np.inf, measured), axis=1)
    table = np.full((len(names), len(samples)), np.nan)
    for size in np.unique(sizes[sizes >= FEWEST_VALUES]):
        rows = sizes == size
        estimates = fit.estimate(ordered[rows, :size])
        estimates["events_per_year"] = np.full(rows.sum(), size / fit.record_years)
        table[:, rows] = [estimates[name] for name in names]
    return table
