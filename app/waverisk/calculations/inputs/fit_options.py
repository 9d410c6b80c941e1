"""What every request that fits a distribution shares, and how a fit is shown."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Number, Positive, Request
from waverisk.calculations.inputs.samples import (
    MAX_SAMPLE_SIZE,
    AnnualMaximaSample,
    ObservedYears,
    PeaksSample,
    Sample,
    SampleHolder,
)
from waverisk.engine.errors import InputError, within
from waverisk.engine.extremes.assumptions import Assumptions, Method, assume
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.families import FAMILIES, FamilyName
from waverisk.engine.extremes.fit import Fit, check_size, unfitted, with_estimates
from waverisk.engine.lifetime import lifetime_probability

MAX_ASKED = 50  # return periods, probabilities or heights in one list
Confidence = Annotated[float, Field(ge=0.5, le=0.999)]
ReturnPeriod = Annotated[float, Field(ge=1e-3, le=1e12)]
LifetimeYears = Annotated[float, Field(ge=1e-3, le=1e5)]
LifetimeProbability = Annotated[float, Field(ge=1e-9, le=0.9999)]


class Parameters(Request):
    """Each family has its own; the others are null."""

    location: float | None = None
    """Where the distribution starts or is centred, in the unit of the values."""
    scale: float | None = None
    """Its spread, in the unit of the values."""
    shape: float | None = None
    """Positive is a heavy tail for GEV and generalized Pareto. For Weibull and Fréchet, the exponent k."""
    log_mean: float | None = None
    """Of the lognormal: the mean of ln x."""
    log_std: float | None = None
    """Of the lognormal: the standard deviation of ln x."""
    location_slope: float | None = None
    """With a trend: the rise of the location, in the unit of the values per year."""

    def checked_for(self, distribution: FamilyName) -> dict[str, float]:
        family = FAMILIES[distribution]
        given: dict[str, float] = self.model_dump(exclude_none=True)
        if set(given) != set(family.parameter_names):
            raise InputError(f"The parameters of {distribution} are {', '.join(family.parameter_names)}.")
        limits = {
            "location": (-1e12, 1e12),
            "scale": (1e-12, 1e12),
            "log_mean": (-25, 25),
            "log_std": (1e-9, 5),
        }
        limits["shape"] = (0.1, 1000) if family.has_exponent else (-1, 3)
        for name, value in given.items():
            lower, upper = limits[name]
            if not lower <= value <= upper:
                raise InputError(f"The {name} must be from {lower:g} to {upper:g}.", pointer=f"/{name}")
        if "scale" in given and given["scale"] < 1e-9 * abs(given["location"]):
            raise InputError("The scale is lost in rounding beside the location.", pointer="/scale")
        return given


class SummarySample(Request):
    """A published fit, whose values are not at hand."""

    kind: Literal["summary"]
    size: int = Field(ge=0, le=MAX_SAMPLE_SIZE)
    """The number of values that were fitted."""
    years: ObservedYears
    """Observed time, in years."""
    parameters: Parameters
    """Of the published fit."""
    annual_maxima: bool = False
    """The values were one maximum a year, not storm peaks."""
    threshold: Number | None = None
    """That the storms were picked above. Generalized Pareto and exponential default to their location."""


SampleOrSummary = Annotated[PeaksSample | AnnualMaximaSample | SummarySample, Field(discriminator="kind")]


class ShapeBounds(Request):
    """By default −1 to 1 for GEV and generalized Pareto, 0.25 to 50 for Weibull, 1 to 100 for Fréchet."""

    lower: Number | None = None
    """The lowest shape allowed."""
    upper: Number | None = None
    """The highest shape allowed."""


class FitChoices(SampleHolder):
    distribution: FamilyName
    """The family to fit. `generalized_pareto` suits peaks over a threshold, and `gev` annual maxima."""
    method: Method = "maximum_likelihood"
    """How to estimate the parameters. `least_squares` is Goda's method."""
    shape: Number | None = None
    """Fixes the shape. Without it, least squares takes the best of Goda's four candidates."""
    shape_bounds: ShapeBounds | None = None
    """Keeps the fitted shape within these bounds."""

    def assumptions(self, threshold: float | None = None, total_events: int | None = None) -> Assumptions:
        bounds = (self.shape_bounds.lower, self.shape_bounds.upper) if self.shape_bounds else None
        return assume(
            self.distribution,
            method=self.method,
            threshold=threshold,
            shape=self.shape,
            shape_bounds=bounds,
            total_events=total_events,
        )

    def prepare(self, sample: SampleOrSummary, times: list[float] | None = None) -> Fit:
        """Check all that can be checked without estimating. A summary comes back whole."""
        if isinstance(sample, SummarySample):
            return self._published(sample)
        if isinstance(sample, AnnualMaximaSample):
            return unfitted(sample.values, self.assumptions(), times=times)
        assumptions = self.assumptions(sample.threshold, sample.total_events)
        return unfitted(sample.values, assumptions, years=sample.years, times=times)

    def fit(self, sample: SampleOrSummary) -> Fit:
        return estimated(self.prepare(sample))

    def named_fit(self, sample: Sample) -> Fit:
        return self.fit(sample)

    def _published(self, sample: SummarySample) -> Fit:
        with within("sample", "parameters"):
            parameters = sample.parameters.checked_for(self.distribution)
        threshold = sample.threshold
        if sample.annual_maxima and (threshold is not None or sample.years != sample.size):
            raise InputError(
                "Annual maxima have no threshold, and as many years as values.", pointer="/sample"
            )
        pareto_like = self.distribution in ("generalized_pareto", "exponential")
        if pareto_like and threshold is None and self.method != "least_squares" and not sample.annual_maxima:
            threshold = parameters["location"]
        assumptions = self.assumptions(threshold)
        if assumptions.fixed_location not in (None, parameters.get("location")):
            raise InputError(
                f"The threshold of {self.distribution} is its location. Give the same value for both.",
                pointer="/sample/threshold",
            )
        lower, upper = assumptions.shape_bounds
        if not lower <= parameters.get("shape", 0) <= upper:
            raise InputError(
                f"The published shape is not within {lower:g} to {upper:g}. Change shape or shape_bounds.",
                pointer="/sample/parameters/shape",
            )
        fit = Fit(assumptions, parameters, sample.size, None if sample.annual_maxima else sample.years)
        check_size(fit)
        cut = assumptions.truncated_at
        if cut is not None and not assumptions.family.distribution(parameters).sf(cut) > 1e-25:
            raise InputError(
                "The published fit has no storms above this threshold.", pointer="/sample/threshold"
            )
        return fit


def estimated(fit: Fit, known: dict[str, float] | None = None) -> Fit:
    """With its parameters: those that a plan already holds, a summary's own, or new estimates."""
    if known:
        return replace(fit, parameters=known)
    return fit if fit.parameters else with_estimates(fit)


class FittedDistribution(Request):
    """A climate taken as true. These fields stand under the same names in the result of a fit."""

    distribution: FamilyName
    """The family of one storm's peak, or of a year's maximum."""
    parameters: Parameters
    """Of that family."""
    events_per_year: Positive | None
    """Storms a year; null for a fit to annual maxima."""
    truncated_at: Number | None = None
    """The threshold, where it truncates the distribution."""
    size: int | None = Field(None, ge=1, le=10**7)
    """The number of values that were fitted."""
    method: Method | None = None
    """How it was fitted. It is accepted so that a fit can be posted as it is, and has no effect."""
    years: float | None = None
    """The length of the record, in years. It has no effect."""
    threshold: float | None = None
    """What the storms were picked above, in metres. It has no effect."""
    log_likelihood: float | None = None
    """Of the fit. It has no effect."""
    rounding_step: float | None = None
    """The step of the fitted values, in metres. It has no effect."""

    @model_validator(mode="before")
    @classmethod
    def _take_from_a_whole_fit(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("kind") == "fit":
            return {name: value for name, value in given.items() if name in cls.model_fields}
        return given

    @model_validator(mode="after")
    def _parameters_suit_the_family(self) -> Self:
        with within("parameters"):
            self.parameters.checked_for(self.distribution)
        return self

    @property
    def climate(self) -> Climate:
        parameters = self.parameters.model_dump(exclude_none=True)
        return Climate(
            FAMILIES[self.distribution].distribution(parameters, self.truncated_at), self.events_per_year
        )


class FitSummary(Model):
    distribution: FamilyName
    """The family that was fitted."""
    method: Method
    """How its parameters were estimated."""
    parameters: Parameters
    """The estimates, with those that were held fixed."""
    size: int
    """The number of values that count."""
    years: float
    """The length of the record, in years."""
    events_per_year: float | None
    """Storms a year; null for annual maxima."""
    threshold: float | None
    """That the values were picked above, in the unit of the values. Null if there is none."""
    truncated_at: float | None
    """The threshold, where it truncates the distribution and is not its location."""
    log_likelihood: float | None
    """Null for a published fit, and where the fit makes one of the values impossible."""
    rounding_step: float | None = None
    """The step that the values are rounded to, in their unit. Null unless the fit had to allow for it."""


def summarise(fit: Fit) -> FitSummary:
    return FitSummary(
        distribution=fit.assumptions.family.name,
        method=fit.assumptions.method,
        parameters=Parameters(**fit.parameters),
        size=fit.size,
        years=fit.record_years,
        events_per_year=fit.events_per_year,
        threshold=fit.assumptions.threshold,
        truncated_at=fit.assumptions.truncated_at,
        log_likelihood=fit.log_likelihood,
        rounding_step=fit.assumptions.grid.step if fit.assumptions.grid else None,
    )


def check_return_periods(fit: Fit, periods: list[float]) -> None:
    between = 1 / (fit.events_per_year or 1)
    for index, period in enumerate(periods):
        if period <= between * (1 + 1e-12):
            raise InputError(
                f"A return period of {period:g} years is not longer than the {between:.3g} years between the "
                "values of this sample, so it has no return level. Ask for a longer one.",
                code="return_period_too_short",
                pointer=f"/return_periods_years/{index}",
            )


def check_probabilities(fit: Fit, probabilities: list[float], lifetime_years: float) -> None:
    highest = any_storm(fit, lifetime_years)
    for index, probability in enumerate(probabilities):
        if probability >= highest:
            raise InputError(
                f"No height is exceeded with probability {probability:g} in {lifetime_years:g} years: any "
                f"storm of this sample at all has only {highest:.4g}. Ask for a lower probability or a "
                "longer lifetime, or lower the threshold.",
                code="unattainable_probability",
                pointer=f"/probabilities/{index}",
            )


def check_height(fit: Fit, height: float, pointer: str) -> None:
    if (threshold := fit.assumptions.threshold) is not None and height < threshold:
        raise InputError(
            f"The sample says nothing about {height:g}, which is below its threshold of {threshold:g}. "
            "Lower the threshold.",
            code="height_below_threshold",
            pointer=pointer,
        )


def any_storm(fit: Fit, lifetime_years: float) -> float:
    """The highest probability that a height can have."""
    return lifetime_probability(1.0, lifetime_years, events_per_year=fit.events_per_year)
