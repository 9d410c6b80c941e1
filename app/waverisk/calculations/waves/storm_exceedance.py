"""A storm exceedance curve from binned statistics of wave height."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, Result, Years, example
from waverisk.calculations.inputs.coastal_quantities import Height, Hours
from waverisk.calculations.inputs.fit_options import FittedDistribution, Parameters
from waverisk.engine.arrays import floats
from waverisk.engine.coastal.storm_exceedance import fit_binned_gumbel, storms_per_year
from waverisk.engine.errors import InputError, json_pointer
from waverisk.engine.seastate.waves import height_cautions


class HeightBin(Request):
    upper_height: Height
    """The bin's upper edge of significant height, in m."""
    count: Annotated[float, Field(ge=0, le=1e15)]
    """Observations in the bin, or their share on any scale."""


class StormExceedanceRequest(Request):
    """How often each significant height was observed, as in a wave atlas."""

    model_config = example(
        bins=[{"upper_height": n + 1, "count": count} for n, count in enumerate([368, 460, 137, 28, 6, 1])],
        storm_duration_hours=12,
        return_periods_years=[10, 100],
    )

    bins: list[HeightBin] = Field(min_length=4, max_length=500)
    """By rising height."""
    storm_duration_hours: Hours
    """Time is cut into independent storms of this length."""
    time_share: Annotated[float, Field(ge=1e-6, le=1)] = 1
    """Of the year that the bins stand for: 0.25 for one season, less for one sector of directions."""
    fit_above: Annotated[float, Field(ge=0, le=200)] = 0
    """Fit only the edges from this height up, in m."""
    return_periods_years: list[Years] = Field(min_length=1, max_length=100)
    """At which the height is wanted, in years."""


class StormLevel(Model):
    return_period_years: float
    """In years."""
    value: float
    """Significant height, in m."""


class StormExceedanceResult(Result):
    kind: Literal["storm_exceedance"]
    fit: FittedDistribution
    """Ready to post on to the breakwater routes."""
    correlation: float
    """Of the fitted edges with Gumbel's reduced variate."""
    observed: list[StormLevel]
    """The fitted edges, at their observed return periods."""
    return_levels: list[StormLevel]
    """One for each return period asked for."""


def fit_storm_exceedance(request: StormExceedanceRequest) -> StormExceedanceResult:
    """Significant height by return period, from binned statistics and a storm duration."""
    edges, counts = floats([(each.upper_height, each.count) for each in request.bins]).T
    line = fit_binned_gumbel(edges, counts, above=request.fit_above)
    rate = storms_per_year(request.storm_duration_hours, request.time_share)
    parameters = Parameters(location=line.location, scale=line.scale)
    fit = FittedDistribution(distribution="gumbel", parameters=parameters, events_per_year=rate)
    levels = []
    for index, period in enumerate(request.return_periods_years):
        if not (height := float(fit.climate.return_level(period))) > 0:
            raise InputError(
                f"With {rate:.4g} storms a year, {period:g} years is too short to have a return level. "
                "Ask for a longer return period.",
                code="return_period_too_short",
                pointer=json_pointer("return_periods_years", index),
            )
        levels.append(StormLevel(return_period_years=period, value=height))
    observed = [
        StormLevel(return_period_years=period, value=height)
        for height, period in zip(line.heights, line.return_periods_years(rate), strict=True)
    ]
    warnings = height_cautions(max(level.value for level in levels), "The highest return level")
    warnings += line.cautions(rate, max(request.return_periods_years))
    return StormExceedanceResult(
        kind="storm_exceedance",
        warnings=warnings,
        fit=fit,
        correlation=line.correlation,
        observed=observed,
        return_levels=levels,
    )
