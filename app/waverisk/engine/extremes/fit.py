"""A distribution fitted to storm peaks or annual maxima."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from waverisk.engine.arrays import Flags, Floats, Numbers, floats
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.estimators.grouped_likelihood import likelihood_of, log_bin_probability
from waverisk.engine.extremes.estimators.least_squares import fit_least_squares
from waverisk.engine.extremes.estimators.maximum_likelihood import find_maximum, fit_maximum_likelihood
from waverisk.engine.extremes.estimators.moments import fit_moments
from waverisk.engine.extremes.estimators.trend import check_trend, fit_trend
from waverisk.engine.extremes.families import Parameters
from waverisk.engine.extremes.rounding import find_grid, spread_over_bins

FEWEST_VALUES = 5
FEWEST_VALUES_WITH_SHAPE = 10
DECISIVE_LOG_LIKELIHOOD = 1.5


@dataclass(frozen=True)
class Fit:
    assumptions: Assumptions
    parameters: dict[str, float]
    size: int
    years: float | None  # observed; none for annual maxima
    values: Floats | None = None  # those that count, as recorded; none for a published fit
    times: Floats | None = None  # with a trend: years after the reference year

    @property
    def storms(self) -> int:
        return self.assumptions.total_events or self.size

    @property
    def events_per_year(self) -> float | None:
        return None if self.years is None else self.storms / self.years

    @property
    def record_years(self) -> float:
        return self.size if self.years is None else self.years

    @property
    def free_parameters(self) -> tuple[str, ...]:
        return self.assumptions.free_parameters + (() if self.times is None else ("location_slope",))

    @property
    def climate(self) -> Climate:
        return self.climate_with(self.parameters)

    def climate_with(self, parameters: Parameters, years_later: Numbers = 0.0) -> Climate:
        """The climate under other parameters, which may include a storm rate and a trend."""
        if "location_slope" in parameters:
            moved = parameters["location"] + parameters["location_slope"] * years_later
            parameters = {**parameters, "location": moved}
        rate = parameters.get("events_per_year", self.events_per_year)
        return Climate(self.assumptions.distribution(parameters), rate)

    @property
    def log_likelihood(self) -> float | None:
        """None without values, or when one of them is impossible under the fit.

        For rounded values, a bin's probability over the step takes the place of the density.
        """
        if self.values is None:
            return None
        distribution = self.climate_with(
            self.parameters, 0.0 if self.times is None else self.times
        ).distribution
        lower, upper = self.value_bounds
        if grid := self.assumptions.grid:
            total = float((log_bin_probability(distribution, lower, upper) - np.log(grid.step)).sum())
        else:
            total = float(distribution.log_pdf(self.values).sum())
        if self.storms > self.size:
            total += (self.storms - self.size) * float(distribution.log_cdf(lower.min()))
        return total if np.isfinite(total) else None

    @property
    def value_bounds(self) -> tuple[Floats, Floats]:
        """The least and the most that each value can have been before it was rounded."""
        assert self.values is not None
        if self.assumptions.grid is None:
            return self.values, self.values
        lower, upper = self.assumptions.grid.bins(self.values, self.assumptions.binding_threshold)
        return np.where(self.assumptions.lowest_bin_is_open & (upper == upper.min()), -np.inf, lower), upper

    def unrounded(self, samples: Floats) -> Floats:
        """Each row rounded as this fit's values are, and spread over its bins again."""
        grid = self.assumptions.grid
        return spread_over_bins(samples, grid, self.assumptions.binding_threshold) if grid else samples

    def estimate(self, samples: Floats) -> dict[str, Floats]:
        """Fit each row as this fit was made, which includes its rounding. A row that fails is NaN."""
        if self.times is not None:
            return fit_trend(samples, self.times, self.assumptions)
        match self.assumptions.method:
            case "maximum_likelihood":
                return fit_maximum_likelihood(samples, self.assumptions)
            case "least_squares":
                return fit_least_squares(self.unrounded(samples), self.assumptions, self.size)
            case "l_moments" | "moments":
                return fit_moments(self.unrounded(samples), self.assumptions)


def fit_sample(
    values: ArrayLike, assumptions: Assumptions, *, years: float | None = None, times: ArrayLike | None = None
) -> Fit:
    """Fit the peaks of `years` of observation, or annual maxima. With `times`, the location has a trend."""
    return with_estimates(unfitted(values, assumptions, years=years, times=times))


def unfitted(
    values: ArrayLike, assumptions: Assumptions, *, years: float | None = None, times: ArrayLike | None = None
) -> Fit:
    """The checked sample, with no parameters yet."""
    every = floats(values)
    if every.ndim != 1 or not np.isfinite(every).all():
        raise InputError("The values must be a list of finite numbers.", pointer="/sample/values")
    counted = every > (-np.inf if assumptions.threshold is None else assumptions.threshold)
    sample = every[counted]
    fit = Fit(assumptions, {}, len(sample), years, sample, None if times is None else floats(times)[counted])
    check_size(fit)
    _check_spread(sample, assumptions)
    if fit.times is not None:
        check_trend(fit.times, assumptions)
    return replace(fit, assumptions=_with_rounding(sample, assumptions, peaks=years is not None))


def refit_without(fit: Fit, kept: Flags) -> Fit:
    """The same fit to the flagged values alone."""
    assert fit.values is not None
    times = None if fit.times is None else fit.times[kept]
    return fit_sample(fit.values[kept], fit.assumptions, years=fit.years, times=times)


def _with_rounding(sample: Floats, assumptions: Assumptions, *, peaks: bool) -> Assumptions:
    threshold = assumptions.threshold
    grid = find_grid(sample, threshold, peaks=peaks)
    stated = replace(assumptions, grid=grid, threshold_shift=0.0)
    if grid is None or threshold is None:
        return stated
    shift = grid.edge_above(threshold, float(sample.min())) - threshold
    shifted = replace(stated, threshold_shift=shift)
    if shift > -0.1 * grid.step or assumptions.method == "least_squares":
        return shifted
    # The threshold cuts through the lowest bin. That bin is full if the values were rounded before they were
    # picked, as is usual, and partly empty if they were picked first. Only the counts can tell.
    full, partial = (find_maximum(likelihood_of(sample[None], each)).value[0] for each in (shifted, stated))
    return stated if partial > full + DECISIVE_LOG_LIKELIHOOD else shifted


def with_estimates(fit: Fit) -> Fit:
    assert fit.values is not None
    parameters = {name: float(row[0]) for name, row in fit.estimate(fit.values[None]).items()}
    if not np.isfinite(list(parameters.values())).all():
        raise InputError(
            f"No {fit.assumptions.family.name} distribution fits these values by {fit.assumptions.method}. "
            "Look for repeated or outlying values, or try another distribution, method or shape.",
            code="no_fit",
            pointer="/sample",
        )
    return replace(fit, parameters=parameters)


def check_size(fit: Fit) -> None:
    assumptions = fit.assumptions
    fewest = FEWEST_VALUES_WITH_SHAPE if assumptions.free_shape or fit.times is not None else FEWEST_VALUES
    if fit.size < fewest:
        what, remedy = "storms", "Use a longer record"
        if fit.years is None:
            what, remedy = "annual maxima", "Use a longer record, or storm peaks"
        elif assumptions.threshold is not None:
            what, remedy = (
                f"storms above {assumptions.threshold:g}",
                "Lower the threshold, or use a longer record",
            )
        raise InputError(
            f"Too few {what}: there are {fit.size}, and this fit needs at least {fewest}. {remedy}.",
            code="too_few_values",
            pointer="/sample",
        )
    if fit.storms < fit.size:
        raise InputError(
            f"total_events is {fit.storms}, but the sample already holds {fit.size} storms.",
            pointer="/sample/total_events",
        )


def _check_spread(sample: Floats, assumptions: Assumptions) -> None:
    distinct = len(np.unique(sample))
    if distinct < 3 or np.ptp(sample) <= max(1e-11 * np.abs(sample).max(), 1e-100):
        fault = "take only two distinct values" if distinct == 2 else "are all equal"
        which = "" if assumptions.threshold is None else " above the threshold"
        raise InputError(
            f"The values{which} {fault}, so no distribution can be fitted. Check for a stuck sensor or "
            "rounding.",
            code="no_spread",
            pointer="/sample/values",
        )
    if assumptions.family.name == "lognormal" and sample.min() <= 0:
        raise InputError(
            f"The lognormal holds positive values only, and the smallest is {sample.min():g}. Remove it "
            "if it marks a missing value, or choose another distribution.",
            pointer="/sample/values",
        )
