"""The numbers behind a QQ plot and a return-level plot, and a test of the fit."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model, Result, Seed, example
from waverisk.calculations.framework.bootstrap_chunks import DIRECT_SECONDS
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import Confidence, FitChoices, FitSummary, summarise
from waverisk.calculations.inputs.samples import Sample
from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.bootstrap import seconds_per_refit
from waverisk.engine.extremes.inference.cautions import failed_refit_cautions, fit_cautions
from waverisk.engine.extremes.inference.goodness import ordered_values, try_fit
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum
from waverisk.engine.extremes.predictive.updating import return_level_quantiles

TestReplicates = Annotated[
    int | None,
    Field(ge=99, le=100_000, description="For the p-value. By default 999, or fewer for a long sample."),
]
REJECTED_BELOW = 0.05
TEST_STREAM = 2**32 + 1  # apart from the chunks and the pivot
CURVE_POINTS = 16


class DiagnosticsRequest(FitChoices):
    """A sample and the distribution whose fit is to be judged."""

    model_config = example(sample=EXAMPLE_PEAKS, distribution="generalized_pareto")

    sample: Sample
    confidence: Confidence = 0.95
    """Of the bands."""
    replicates: TestReplicates = None
    seed: Seed = 0


class GoodnessOfFit(Model):
    statistic: float
    """Anderson and Darling's A²."""
    p_value: float
    """The share of simulated records, each fitted again, that match their fit as badly."""
    replicates: int
    failed_refits: int


class SamplePoint(Model):
    observed: float
    return_period_years: float
    """By its rank alone."""
    expected: float
    """The fit's median for a value of this rank."""
    lower: float
    """Of the band that a value of this rank lies in, if the fit is true."""
    upper: float


class LevelPoint(Model):
    return_period_years: float
    value: float
    lower: float
    """Of the credible band, under the posterior that calibrated heights rest on."""
    upper: float


class Diagnostics(Model):
    goodness_of_fit: GoodnessOfFit
    confidence: float
    points: list[SamplePoint]
    """In rising order. Of over 200 values, the 100 largest and a spread of the others."""
    return_levels: list[LevelPoint]


class DiagnosticsResult(Diagnostics, Result):
    kind: Literal["diagnostics"]
    fit: FitSummary
    seed: int


def diagnose_fit(request: DiagnosticsRequest) -> DiagnosticsResult:
    """QQ and return-level points with their bands, and a goodness-of-fit test."""
    fit = request.fit(request.sample)
    found = diagnose(fit, request.confidence, affordable_replicates([fit], request.replicates), request.seed)
    return DiagnosticsResult(
        **dict(found),
        kind="diagnostics",
        warnings=[*fit_cautions(fit), *goodness_cautions(found.goodness_of_fit)],
        fit=summarise(fit),
        seed=request.seed,
    )


def diagnose(
    fit: Fit, confidence: float, replicates: int, seed: int, longest_period: float = 0.0
) -> Diagnostics:
    ordered, rate = ordered_values(fit, confidence), fit.events_per_year or 1.0
    periods = 1 / (rate * ordered.exceedance)
    curve = np.geomspace(
        max(periods[0], 1.1 / rate), max(10 * fit.record_years, longest_period), CURVE_POINTS
    )
    posterior, shares = calibrated_maximum(fit, 1.0), [(1 - confidence) / 2, (1 + confidence) / 2]
    bands = [return_level_quantiles(posterior, period, shares) for period in curve]
    columns = (ordered.observed, periods, ordered.expected, ordered.lower, ordered.upper)
    return Diagnostics(
        goodness_of_fit=goodness_of_fit(fit, replicates, seed),
        confidence=confidence,
        points=[
            SamplePoint(
                observed=observed, return_period_years=period, expected=expected, lower=low, upper=high
            )
            for observed, period, expected, low, high in zip(*columns, strict=True)
        ],
        return_levels=[
            LevelPoint(return_period_years=period, value=level, lower=low, upper=high)
            for period, level, (low, high) in zip(curve, fit.climate.return_level(curve), bands, strict=True)
        ],
    )


def goodness_of_fit(fit: Fit, replicates: int, seed: int) -> GoodnessOfFit:
    trial = try_fit(fit, replicates, random_stream(seed, TEST_STREAM))
    return GoodnessOfFit(
        statistic=trial.statistic, p_value=trial.p_value, replicates=replicates, failed_refits=trial.failed
    )


def goodness_cautions(test: GoodnessOfFit) -> Iterator[Caution]:
    if test.p_value < REJECTED_BELOW:
        yield Caution(
            "poor_fit",
            f"The distribution does not match the sample (Anderson-Darling, p = {test.p_value:.2g}). Try a "
            "higher threshold or another distribution, or fit different kinds of storm apart.",
        )
    yield from failed_refit_cautions(test.failed_refits, test.replicates)


def affordable_replicates(fits: Sequence[Fit], asked: int | None = None) -> int:
    each = sum(map(seconds_per_refit, fits))
    replicates, most = asked or int(np.clip(1 / each, 99, 999)), int(DIRECT_SECONDS / each)
    if replicates > most:
        remedy = "Lower replicates" if most >= 99 else "Compare fewer candidates, or raise the threshold"
        raise InputError(
            f"A sample like this is tested with at most {most:,} replicates. {remedy}.",
            code="too_much_work",
            pointer="/replicates",
        )
    return replicates
