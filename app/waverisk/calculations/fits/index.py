"""One distribution fitted to one sample, with return levels and their intervals."""

from typing import Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed, example
from waverisk.calculations.inputs.bootstrap_chunks import (
    USUAL_REPLICATES,
    RefittingCalculation,
    Replicates,
    Simulation,
)
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    Confidence,
    FitChoices,
    FitSummary,
    LifetimeProbability,
    Parameters,
    ReturnPeriod,
    check_height,
    check_probabilities,
    check_return_periods,
    summarise,
)
from waverisk.calculations.inputs.samples import DecimalYear, Sample
from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import failed_refit_cautions, fit_cautions, height_cautions
from waverisk.engine.extremes.inference.sample_checks import level_comparison
from waverisk.engine.extremes.inference.trend import (
    likelihood_ratio_test,
    span_risks,
    span_times,
    trend_cautions,
)
from waverisk.engine.extremes.inference.uncertainty import (
    IntervalMethod,
    Uncertainty,
    coverage_cautions,
    parameter,
    return_level,
)

MAX_TREND_SIZE = 5000


class IntervalChoice(Request):
    method: IntervalMethod
    """`profile` covers best. `bootstrap` (parametric, percentile) suits any fitting method."""
    confidence: Confidence = 0.95
    """The probability that the interval holds the true value."""
    replicates: Replicates | None = None
    """For the bootstrap; 10,000 by default."""

    @model_validator(mode="after")
    def _replicates_go_with_bootstrap(self) -> Self:
        if self.replicates and self.method != "bootstrap":
            raise InputError(f"The {self.method} interval draws no replicates.", pointer="/replicates")
        return self


class FutureSpan(Request):
    """A service life under the trend."""

    start_year: DecimalYear
    """The first year of the service life, as a decimal year."""
    lifetime_years: int = Field(ge=1, le=300)
    """Whole years, from `start_year` on."""
    heights: list[Number] = Field([], max_length=MAX_ASKED // 5)
    """Whose probability of exceedance is wanted, in metres."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED // 5)
    """Whose height is wanted."""

    def check(self, fit: Fit) -> None:
        with within("future"):
            check_probabilities(fit, self.probabilities, self.lifetime_years)
            for index, height in enumerate(self.heights):
                check_height(fit, height, f"/heights/{index}")


class FitRequest(FitChoices):
    """A sample and the distribution to fit to it."""

    model_config = example(
        sample=EXAMPLE_PEAKS,
        distribution="generalized_pareto",
        return_periods_years=[10, 100],
        interval={"method": "profile", "confidence": 0.95},
    )

    sample: Sample
    """Storm peaks or annual maxima."""
    return_periods_years: list[ReturnPeriod] = Field([], max_length=MAX_ASKED)
    """Whose return levels are wanted, in years."""
    interval: IntervalChoice | None = None
    """The kind of interval to give the parameters and return levels. By default none."""
    trend: Literal["location"] | None = None
    """Lets the location move linearly with the sample's `times`."""
    reference_year: DecimalYear | None = None
    """With a trend: the year that `location` and the return levels belong to. By default the last time."""
    future: FutureSpan | None = None
    """With a trend: the years whose risk is wanted."""
    seed: Seed = 0

    @model_validator(mode="after")
    def _options_go_together(self) -> Self:
        if self.trend and not self.sample.times:
            raise InputError("A trend needs the time of each value.", pointer="/sample/times")
        if self.trend and len(self.sample.values) > MAX_TREND_SIZE:
            raise InputError(
                f"A trend is fitted to at most {MAX_TREND_SIZE:,} values.", pointer="/sample/values"
            )
        for name in ("reference_year", "future"):
            if not self.trend and getattr(self, name) is not None:
                raise InputError(f"Give {name} only with a trend.", pointer=f"/{name}")
        if self.interval and self.interval.method != "bootstrap" and self.method != "maximum_likelihood":
            raise InputError(
                f"The {self.interval.method} interval needs maximum_likelihood. Use the bootstrap.",
                pointer="/interval/method",
            )
        return self

    @property
    def trend_origin(self) -> float:
        return max(self.sample.times or [0]) if self.reference_year is None else self.reference_year


class ReturnLevel(Model):
    return_period_years: float
    """The mean time between exceedances, in years."""
    value: float
    """The level with that return period, in the unit of the values."""
    lower: float | None
    """The lower end of its interval. Null without one."""
    upper: float | None
    """The upper end of its interval. Null without one."""


class ParameterInterval(Model):
    name: str
    """As in `parameters`."""
    value: float
    """The estimate, in the parameter's unit."""
    lower: float | None
    """The lower end of its interval. Null if that cannot be found."""
    upper: float | None
    """The upper end of its interval. Null if that cannot be found."""


class IntervalUsed(Model):
    """Intervals take the storm rate as known."""

    method: IntervalMethod
    """How the intervals were found."""
    confidence: float
    """The probability that an interval holds the true value."""
    parameters: list[ParameterInterval]
    """One for each parameter that was estimated."""


class FutureRisk(Model):
    height: float
    """The height that is exceeded, in the unit of the values."""
    probability: float
    """Of at least one exceedance in the span, with the fit and its trend taken as true."""
    lower: float | None
    """The lower end of the probability's interval. Null without one."""
    upper: float | None
    """The upper end of the probability's interval. Null without one."""


class TrendTest(Model):
    reference_year: float
    """That `location` and the return levels belong to."""
    likelihood_ratio: float
    """Twice the gain in log-likelihood over the fit without a trend."""
    p_value: float
    """Of so large a gain when there is no trend, from chi-squared with one degree of freedom."""
    future: list[FutureRisk]
    """The asked heights, then the asked probabilities."""


class FitResult(FitSummary, Result):
    kind: Literal["fit"]
    standard_errors: Parameters
    """From the likelihood's curvature or, for other methods, the bootstrap. Null for what is held fixed."""
    return_levels: list[ReturnLevel]
    """One for each of `return_periods_years`."""
    interval: IntervalUsed | None
    """Null unless an interval was asked for."""
    trend: TrendTest | None
    """Null unless a trend was asked for."""
    replicates: int
    """Simulated records that were refitted; 0 when none were needed."""
    failed_refits: int
    """Simulated records that could not be fitted, and were left out."""
    seed: int
    """The seed that the random numbers came from."""


class Fitting(RefittingCalculation[FitRequest, FitResult]):
    """Fit a distribution to storm peaks or annual maxima, and give its return levels."""

    path = "/fits"
    version = 2
    request_type = FitRequest
    result_type = FitResult

    def simulation(self, request: FitRequest) -> Simulation:
        origin = request.trend_origin
        times = [time - origin for time in request.sample.times or []] if request.trend else None
        fit = request.prepare(request.sample, times)
        check_return_periods(fit, request.return_periods_years)
        if request.future:
            request.future.check(fit)
        replicates = 0
        if request.interval and request.interval.method == "bootstrap":
            replicates = request.interval.replicates or USUAL_REPLICATES
        elif request.method != "maximum_likelihood":  # for the standard errors alone
            replicates = min(1000, 20_000_000 // fit.size)
        return Simulation(fit, replicates, request.seed)

    def conclude(self, request: FitRequest, fit: Fit, refits: dict[str, Floats], failed: int) -> FitResult:
        method = request.interval.method if request.interval else None
        uncertainty = Uncertainty(
            fit, refits, method, request.interval.confidence if request.interval else 0.95
        )
        errors = Parameters(**uncertainty.standard_errors())
        names, periods = uncertainty.estimated_parameters(), request.return_periods_years
        ends = uncertainty.intervals(
            [*map(parameter, names), *(return_level(fit, period) for period in periods)]
        )
        levels = [
            ReturnLevel(
                return_period_years=period, value=fit.climate.return_level(period), lower=lower, upper=upper
            )
            for period, (lower, upper) in zip(periods, ends[len(names) :], strict=True)
        ]
        interval = request.interval and IntervalUsed(
            method=request.interval.method,
            confidence=request.interval.confidence,
            parameters=[
                ParameterInterval(name=name, value=fit.parameters[name], lower=lower, upper=upper)
                for name, (lower, upper) in zip(names, ends, strict=False)
            ],
        )
        trend, of_trend = _assess_trend(request, fit, uncertainty) if request.trend else (None, [])
        replicates = failed + min(map(len, refits.values()), default=0)
        warnings = [
            *fit_cautions(fit, level_comparison(fit, max(periods, default=None))),
            *height_cautions(fit, [level.value for level in levels], periods),
            *uncertainty.cautions,
            *coverage_cautions(fit, method, max(periods, default=0)),
            *of_trend,
            *failed_refit_cautions(failed, replicates),
        ]
        return FitResult(
            **dict(summarise(fit)),
            kind="fit",
            warnings=warnings,
            standard_errors=errors,
            return_levels=levels,
            interval=interval,
            trend=trend,
            replicates=replicates,
            failed_refits=failed,
            seed=request.seed,
        )


FITTING = Fitting()


def _assess_trend(request: FitRequest, fit: Fit, uncertainty: Uncertainty) -> tuple[TrendTest, list[Caution]]:
    origin, span = request.trend_origin, request.future
    times = span_times(fit, span.start_year - origin, span.lifetime_years) if span else floats([0])
    risks = span_risks(fit, times, span.heights, span.probabilities, uncertainty) if span else []
    deviance, p_value = likelihood_ratio_test(fit)
    future = [FutureRisk(**vars(risk)) for risk in risks]
    test = TrendTest(reference_year=origin, likelihood_ratio=deviance, p_value=p_value, future=future)
    return test, list(trend_cautions(fit, p_value, times))
