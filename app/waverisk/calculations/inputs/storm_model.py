"""The choice between a named distribution and the averaged model, for every route that gives a height."""

from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import Field

from waverisk.calculations.framework.base import Number
from waverisk.calculations.inputs.fit_options import (
    FitChoices,
    SampleOrSummary,
    ShapeBounds,
    SummarySample,
    check_height,
    check_probabilities,
    estimated,
)
from waverisk.calculations.inputs.samples import PeaksSample, Sample, SampleHolder
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.assumptions import Method
from waverisk.engine.extremes.families import FamilyName
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.extremes.predictive.storm_model import StormModel, plain_fit
from waverisk.engine.extremes.predictive.storm_sample import StormSample
from waverisk.engine.extremes.predictive.tail_priors import Priors

OptionalFamily = Annotated[
    FamilyName | None,
    Field(
        description="Leave it out to design: `calibrated` then averages over families, storm populations and "
        "thresholds, while `fit`, `plug_in` and `form` describe one generalized Pareto or GEV. A shape or a "
        "bound on it counts as naming that distribution."
    ),
]
WavePriors = Annotated[
    bool,
    Field(
        description="Let the averaged model use what is known about significant wave heights in metres. Set "
        "it to false for rain, wind, surge or another unit."
    ),
]
Ceiling = Annotated[
    Number | None, Field(description="A height that cannot be exceeded, such as a depth limit, in metres.")
]
MeasurementCov = Annotated[
    float,
    Field(
        ge=0,
        le=1,
        description="The coefficient of variation of an independent error on each storm: the papers' C. It "
        "enters `form` and the averaged model.",
    ),
]
BiasCov = Annotated[
    float,
    Field(
        ge=0,
        le=0.3,
        description="The coefficient of variation of one factor on the whole record. It enters `form` and "
        "`calibrated`.",
    ),
]


@dataclass(frozen=True)
class PreparedModel:
    """A checked sample of which nothing is estimated yet. Without `storms`, the distribution is named."""

    fit: Fit
    storms: StormSample | None = None
    priors: Priors = "waves"

    def built(self, seed: int, fit: Fit | None = None, measurement_cov: float = 0.0) -> StormModel:
        """`fit` is this one's with its parameters, where a plan already holds them."""
        averaged = None
        if self.storms:
            averaged = replace(average_model(self.storms, self.priors), measurement_cov=measurement_cov)
        return StormModel(fit or estimated(self.fit), averaged, seed)

    def check_probabilities(self, probabilities: list[float], lifetime_years: float) -> None:
        check_probabilities(self.whole, probabilities, lifetime_years)

    def check_heights(self, heights: list[float], ceiling: float | None) -> None:
        for index, height in enumerate(heights):
            check_height(self.whole, height, f"/heights/{index}")
        if ceiling is None:
            return
        if self.fit.values is not None and ceiling < self.fit.values.max():
            raise InputError(
                f"The sample holds {self.fit.values.max():g}, above the ceiling of {ceiling:g}. A ceiling is "
                "a limit at the place of the record; carry waves to shallower water with "
                "/v1/waves/foreshore.",
                pointer="/ceiling",
            )
        check_height(self.fit, ceiling, "/ceiling")

    @property
    def whole(self) -> Fit:
        """The number and the threshold of all the storms that are known, which bound what can be asked."""
        if self.storms is None or self.storms.years is None:
            return self.fit
        values, threshold = self.storms.counted, self.storms.threshold
        lowest = float(values.min()) if threshold is None else threshold
        assumptions = replace(self.fit.assumptions, threshold=lowest)
        return replace(self.fit, assumptions=assumptions, size=len(values), values=values)


class ModelChoices(SampleHolder):
    distribution: OptionalFamily = None
    method: Method = "maximum_likelihood"
    """How the distribution is fitted. The calibrated height does not depend on it."""
    shape: Number | None = None
    """Fixes the shape, which has no unit. Without it, least squares takes the best of Goda's candidates."""
    shape_bounds: ShapeBounds | None = None
    """Bounds the shape. For generalized Pareto and GEV, an upper bound of 0 rules out a heavy tail."""
    wave_priors: WavePriors = True

    @property
    def names_a_fit(self) -> bool:
        return not (self.distribution is None and self.shape is None and self.shape_bounds is None)

    def fit_choices(self, sample: SampleOrSummary) -> FitChoices:
        """Of a request that names a fit."""
        usual: FamilyName = "gev" if sample.kind == "annual_maxima" else "generalized_pareto"
        return FitChoices(
            distribution=self.distribution or usual,
            method=self.method,
            shape=self.shape,
            shape_bounds=self.shape_bounds,
        )

    def named_fit(self, sample: Sample) -> Fit | None:
        return self.fit_choices(sample).fit(sample) if self.names_a_fit else None

    @property
    def priors(self) -> Priors:
        return "waves" if self.wave_priors else "neutral"

    def prepare(self, sample: SampleOrSummary, *, averaged: bool = True) -> PreparedModel:
        """Check all that can be checked without estimating. `averaged` is false if it would go unused."""
        censored = isinstance(sample, PeaksSample) and sample.total_events is not None
        if self.distribution is None and (censored or isinstance(sample, SummarySample)):
            what = "A sample with total_events" if censored else "A published fit"
            raise InputError(f"{what} needs its distribution. Name it.", pointer="/distribution")
        if self.names_a_fit or isinstance(sample, SummarySample):
            return PreparedModel(self.fit_choices(sample).prepare(sample))
        fit = plain_fit(sample.as_stated(), self.method)
        return PreparedModel(fit, sample.storms() if averaged else None, self.priors)
