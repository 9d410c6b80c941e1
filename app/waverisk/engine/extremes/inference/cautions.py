"""Reasons to doubt a fit, and the heights drawn from it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from waverisk.engine.errors import CAUTION_CHANGE, Caution, InputError, graded
from waverisk.engine.extremes.families import Variate
from waverisk.engine.extremes.fit import Fit, fit_sample, refit_without
from waverisk.engine.extremes.inference.sample_checks import (
    USUAL_RETURN_PERIOD,
    level_comparison,
    sample_cautions,
)
from waverisk.engine.extremes.predictive.calibrated import has_pivot

FEW_VALUES = 15
FEW_VALUES_WITH_SHAPE = 30
FAR_BEYOND = 10  # times the record
HIGHEST_SEA = 25.0  # metres; the highest significant heights on record are near 20
OTHER_UNIT = 20.0  # a larger median is not a wave height in metres
SURPRISING = 0.01


def fit_cautions(fit: Fit, answer: Callable[[Fit], str] | None = None) -> Iterator[Caution]:
    """`answer` words the result of a fit without values that cannot belong, as for `sample_cautions`."""
    assumptions = fit.assumptions
    of_sample = list(sample_cautions(fit, answer))
    yield from of_sample
    if fit.size < (FEW_VALUES_WITH_SHAPE if assumptions.free_shape else FEW_VALUES):
        remedy = "Fix or bound the shape, or use" if assumptions.free_shape else "Use"
        yield Caution(
            "few_values",
            f"The fit rests on only {fit.size} values, so its tail is uncertain. {remedy} more data.",
        )
    if fit.values is not None:
        yield from _estimate_cautions(fit)
        # An outlier explains whatever else is odd about the values, so it is reported alone.
        if not any(caution.code.startswith("outlying") for caution in of_sample):
            yield from _value_cautions(fit, answer or level_comparison(fit))
        yield from sample_size_cautions(float(np.median(fit.values)), float(fit.values.max()))


def height_cautions(fit: Fit, heights: Iterable[float], return_periods: Iterable[float]) -> Iterator[Caution]:
    yield from extrapolation_cautions(fit.record_years, return_periods)
    if fit.values is None:
        median, largest = fit.climate.distribution.from_log_sf(np.log([0.5, 0.5 / fit.size]))
    else:
        median, largest = np.median(fit.values), fit.values.max()
    remedy = "Bound the shape, give a ceiling, or ask for a design height without naming a distribution."
    yield from reach_cautions(median, largest, heights, remedy)


def extrapolation_cautions(record_years: float, return_periods: Iterable[float]) -> Iterator[Caution]:
    if (longest := max(return_periods, default=0)) > FAR_BEYOND * record_years:
        yield Caution(
            "extrapolation",
            f"A return period of {longest:,.0f} years is {longest / record_years:,.0f} times the "
            f"{record_years:.3g}-year record. So far out, the assumed tail decides the height.",
        )


def reach_cautions(
    median: float, largest: float, heights: Iterable[float], remedy: str, *, waves: bool = True
) -> Iterator[Caution]:
    """Heights beyond any sea, or far beyond a sample with this median and largest value."""
    highest = max(heights, default=-np.inf)
    if waves and median < OTHER_UNIT and highest > HIGHEST_SEA:
        yield Caution(
            "implausible_height",
            f"A significant wave height of {highest:.3g} m is beyond any ever measured. {remedy}",
        )
    elif highest > largest + max(abs(largest), 2 * (largest - median)):
        yield Caution(
            "implausible_height",
            f"A height of {highest:.3g} is over twice the largest in the record, {largest:.3g}. {remedy}",
        )


def sample_size_cautions(median: float, largest: float) -> Iterator[Caution]:
    if median < OTHER_UNIT and largest > HIGHEST_SEA:
        yield Caution(
            "implausible_height",
            f"The sample holds {largest:g}, beyond any significant wave height in metres. "
            "Check for a missing-value code or another unit.",
        )


def exceeded_cautions(largest: float, record_years: float, heights: Iterable[float]) -> Iterator[Caution]:
    """For design heights that the record itself has already passed."""
    if passed := [height for height in heights if height < largest]:
        yield Caution(
            "design_height_exceeded",
            f"The largest storm of the {record_years:.3g}-year record, {largest:.4g}, is above the design "
            f"height of {min(passed):.4g}. That can be right for a short life or a high probability. "
            "Check that storm, and that the structure would survive it.",
        )


def ceiling_cautions(ceiling: float, heights: Iterable[float]) -> Iterator[Caution]:
    if any(height >= ceiling for height in heights):
        message = f"The ceiling of {ceiling:g} sets some answers, which are only as sure as it is."
        yield Caution("height_at_ceiling", message)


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


def _value_cautions(fit: Fit, answer: Callable[[Fit], str]) -> Iterator[Caution]:
    assert fit.values is not None
    top = fit.values.argmax()
    largest = fit.values[top]
    distribution = fit.climate_with(fit.parameters, 0.0 if fit.times is None else fit.times[top]).distribution
    chance = float(-np.expm1(fit.storms * distribution.log_cdf(largest)))
    ends_there = fit.parameters.get("shape", 0.0) <= -0.99 and fit.assumptions.method == "maximum_likelihood"
    if chance < SURPRISING and not ends_there:
        without = ""
        with suppress(InputError):
            without = f" Without it, {answer(refit_without(fit, np.arange(fit.size) != top))}."
        yield Caution(
            "outlying_maximum",
            f"The fit gives a value as large as {largest:.4g} a probability of only {chance:.1g} in such a "
            f"record. Either that value is wrong, or the fitted tail is too light.{without}",
        )
    if fit.assumptions.threshold is None and fit.years is not None and fit.storms == fit.size:
        yield from _hidden_threshold(fit)


def _hidden_threshold(fit: Fit) -> Iterator[Caution]:
    """Peaks are mostly picked above some height, and an untruncated fit then expects lower ones in vain."""
    assert fit.values is not None
    smallest = fit.values.min()
    if fit.times is None and fit.size * fit.climate.distribution.log_sf(smallest) < np.log(SURPRISING):
        message = (
            f"The fit expects storms below {smallest:.4g}, and the sample has none. If the storms were "
            "picked above a threshold, give it: ignoring it bends the tail."
        )
        change = CAUTION_CHANGE
        with suppress(InputError):
            above = replace(fit.assumptions, threshold=float(smallest - np.ptp(fit.values) / 1000))
            other = fit_sample(fit.values, above, years=fit.years)
            period = max(USUAL_RETURN_PERIOD, 2 * fit.record_years / fit.size)
            given, without = (float(each.climate.return_level(period)) for each in (fit, other))
            change = max(change, abs(given - without) / max(abs(without), 1e-100))
            message += f" With one just below the smallest, {level_comparison(fit)(other)}."
        yield graded("missing_threshold", message, change)
