"""One distribution fitted to one sample, with return levels and their intervals."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.fits.trends import FutureSpan, TrendTest, assess_trend
from waverisk.calculations.fits.uncertainty import (
    IntervalChoice,
    IntervalMethod,
    Uncertainty,
    parameter,
    return_level,
)
from waverisk.calculations.framework.base import Model, Result, Seed, example
from waverisk.calculations.framework.bootstrap_chunks import (
    USUAL_REPLICATES,
    RefittingCalculation,
    Simulation,
)
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    FitChoices,
    FitSummary,
    Parameters,
    ReturnPeriod,
    check_return_periods,
    summarise,
)
from waverisk.calculations.inputs.samples import DecimalYear, Sample
from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import failed_refit_cautions, fit_cautions, height_cautions
from waverisk.engine.extremes.inference.sample_checks import level_comparison

MAX_TREND_SIZE = 5000


class FitRequest(FitChoices):
    """A sample and the distribution to fit to it."""

    model_config = example(
        sample=EXAMPLE_PEAKS,
        distribution="generalized_pareto",
        return_periods_years=[10, 100],
        interval={"method": "profile", "confidence": 0.95},
    )

    sample: Sample
    return_periods_years: list[ReturnPeriod] = Field([], max_length=MAX_ASKED)
    """Whose return levels are wanted."""
    interval: IntervalChoice | None = None
    trend: Literal["location"] | None = None
    """Lets the location move linearly with the sample's `times`."""
    reference_year: DecimalYear | None = None
    """With a trend: the year that `location` and the return levels belong to. By default the last time."""
    future: FutureSpan | None = None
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
    value: float
    lower: float | None
    """Null without an interval."""
    upper: float | None


class ParameterInterval(Model):
    name: str
    value: float
    lower: float | None
    upper: float | None


class IntervalUsed(Model):
    """Intervals take the storm rate as known."""

    method: IntervalMethod
    confidence: float
    parameters: list[ParameterInterval]


class FitResult(FitSummary, Result):
    kind: Literal["fit"]
    standard_errors: Parameters
    """From the likelihood's curvature or, for other methods, the bootstrap. Null for what is held fixed."""
    return_levels: list[ReturnLevel]
    interval: IntervalUsed | None
    trend: TrendTest | None
    replicates: int
    """Simulated records that were refitted; 0 when none were needed."""
    failed_refits: int
    seed: int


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
        uncertainty = Uncertainty(fit, refits, request.interval)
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
        trend, trend_cautions = None, list[Caution]()
        if request.trend:
            trend, trend_cautions = assess_trend(fit, request.trend_origin, request.future, uncertainty)
        replicates = failed + min(map(len, refits.values()), default=0)
        warnings = [
            *fit_cautions(fit, level_comparison(fit, max(periods, default=None))),
            *height_cautions(fit, [level.value for level in levels], periods),
            *uncertainty.cautions,
            *_interval_cautions(request, fit),
            *trend_cautions,
            *failed_refit_cautions(failed, replicates),
        ]
        return FitResult(
            **dict(summarise(fit)),
            kind="fit",
            warnings=list(dict.fromkeys(warnings)),
            standard_errors=errors,
            return_levels=levels,
            interval=interval,
            trend=trend,
            replicates=replicates,
            failed_refits=failed,
            seed=request.seed,
        )


FITTING = Fitting()


def _interval_cautions(request: FitRequest, fit: Fit) -> Iterator[Caution]:
    method = request.interval and request.interval.method
    far_out = max(request.return_periods_years, default=0) > fit.record_years
    if method in ("bootstrap", "delta") and fit.assumptions.free_shape and far_out:
        yield Caution(
            "interval_optimistic",
            f"With a free shape and beyond the record, a {method} interval holds the true return level less "
            "often than stated: about 80 % for 95 %. A profile interval, by maximum_likelihood, does better.",
        )
