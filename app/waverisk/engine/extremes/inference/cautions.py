"""Reasons to doubt a fit, and the heights drawn from it."""

from collections.abc import Iterable, Iterator

import numpy as np

from waverisk.engine.errors import Caution
from waverisk.engine.extremes.families import Variate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.calibrated import has_pivot

FEW_VALUES = 15
FEW_VALUES_WITH_SHAPE = 30
FAR_BEYOND = 10  # times the record
HIGHEST_SEA = 25.0  # metres; the highest significant heights on record are near 20
SURPRISING = 0.01


def fit_cautions(fit: Fit) -> Iterator[Caution]:
    assumptions = fit.assumptions
    if fit.size < (FEW_VALUES_WITH_SHAPE if assumptions.free_shape else FEW_VALUES):
        remedy = "Fix or bound the shape, or use" if assumptions.free_shape else "Use"
        yield Caution(
            "few_values",
            f"The fit rests on only {fit.size} values, so its tail is uncertain. {remedy} more data.",
        )
    if fit.values is not None:
        yield from _estimate_cautions(fit)
        yield from _value_cautions(fit)


def height_cautions(fit: Fit, heights: Iterable[float], return_periods: Iterable[float]) -> Iterator[Caution]:
    if (longest := max(return_periods, default=0)) > FAR_BEYOND * fit.record_years:
        yield Caution(
            "extrapolation",
            f"A return period of {longest:,.0f} years is {longest / fit.record_years:,.0f} times the "
            f"{fit.record_years:.3g}-year record. So far out, the choice of distribution decides the height.",
        )
    highest = max(heights, default=-np.inf)
    if fit.values is None:
        median, largest = fit.climate.distribution.from_log_sf(np.log([0.5, 0.5 / fit.size]))
    else:
        median, largest = np.median(fit.values), fit.values.max()
    remedy = "Bound the shape, give a ceiling, or fit hurricanes and other storms as separate populations."
    if median < 20 and highest > HIGHEST_SEA:  # a larger median means another unit
        yield Caution(
            "implausible_height",
            f"A significant wave height of {highest:.3g} m is beyond any ever measured. {remedy}",
        )
    elif highest > largest + max(abs(largest), 2 * (largest - median)):
        yield Caution(
            "implausible_height",
            f"A height of {highest:.3g} is over twice the largest in the record, {largest:.3g}. {remedy}",
        )


def assumed_value_cautions(fit: Fit) -> Iterator[Caution]:
    if fit.values is None and not has_pivot(fit):
        yield Caution(
            "values_assumed",
            "Calibration of this distribution needs the values, so typical ones for the published fit "
            "stand in. Post the real ones if you have them.",
        )


def failed_refit_cautions(failed: int, replicates: int) -> Iterator[Caution]:
    if failed:
        yield Caution(
            "failed_refits",
            f"{failed:,} of {replicates:,} simulated records could not be fitted, and are left out. "
            "If they are more than a few per cent, the scatter is understated.",
        )


def _estimate_cautions(fit: Fit) -> Iterator[Caution]:
    assumptions, shape = fit.assumptions, fit.parameters.get("shape", 0.0)
    assert fit.values is not None
    if assumptions.free_shape and assumptions.method != "least_squares":
        for bound in assumptions.shape_bounds:
            if abs(shape - bound) < 1e-4 * max(1, bound):
                yield Caution(
                    "shape_at_bound",
                    f"The shape stopped at its bound of {bound:g}, so the bound sets the tail and the data "
                    "do not. Rely on the calibrated height, fix the shape, or choose another distribution.",
                )
                break
    if assumptions.method != "maximum_likelihood":
        return
    whole = assumptions.family.distribution(fit.parameters)
    if assumptions.family.variate is Variate.SMALLEST and assumptions.fixed_location is None:
        if abs(whole.cdf(fit.values.min()) * (fit.size + 1) - 1) < 1e-4:
            yield Caution(
                "location_at_bound",
                "This three-parameter Weibull has no maximum likelihood, so the smallest value is held at "
                "its expected probability. A threshold would fix the location.",
            )
    elif assumptions.truncated_at is not None and whole.sf(assumptions.truncated_at) < SURPRISING:
        yield Caution(
            "location_at_bound",
            "The threshold cuts off over 99 % of this distribution, so its parameters mean little apart. The "
            "return levels hold; generalized_pareto describes such a tail with fewer parameters.",
        )


def _value_cautions(fit: Fit) -> Iterator[Caution]:
    assert fit.values is not None
    top = fit.values.argmax()
    largest = fit.values[top]
    distribution = fit.climate_with(fit.parameters, 0.0 if fit.times is None else fit.times[top]).distribution
    if np.median(fit.values) < 20 and largest > HIGHEST_SEA:
        yield Caution(
            "implausible_height",
            f"The sample holds {largest:g}, beyond any significant wave height in metres. "
            "Check for a missing-value code or another unit.",
        )
    chance = float(-np.expm1(fit.storms * distribution.log_cdf(largest)))
    ends_there = fit.parameters.get("shape", 0.0) <= -0.99 and fit.assumptions.method == "maximum_likelihood"
    if chance < SURPRISING and not ends_there:
        yield Caution(
            "outlying_maximum",
            f"The fit gives a value as large as {largest:.4g} a probability of only {chance:.1g} in such a "
            "record. Either that value is wrong, or the fitted tail is too light.",
        )
    if fit.assumptions.threshold is None and fit.years is not None and fit.storms == fit.size:
        yield from _hidden_threshold(fit)


def _hidden_threshold(fit: Fit) -> Iterator[Caution]:
    """Peaks are mostly picked above some height, and an untruncated fit then expects lower ones in vain."""
    assert fit.values is not None
    smallest = fit.values.min()
    if fit.times is None and fit.size * fit.climate.distribution.log_sf(smallest) < np.log(SURPRISING):
        yield Caution(
            "missing_threshold",
            f"The fit expects storms below {smallest:.4g}, and the sample has none. If the storms were "
            "picked above a threshold, give it: ignoring it bends the tail.",
        )
