"""The test of a fit and the points of its plots, which the routes under /fits share with a study."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.bootstrap_chunks import DIRECT_SECONDS
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.bootstrap import seconds_per_refit
from waverisk.engine.extremes.inference.cautions import failed_refit_cautions
from waverisk.engine.extremes.inference.goodness import (
    REJECTED_BELOW,
    GoodnessTest,
    ordered_values,
    seeded_test,
)
from waverisk.engine.extremes.inference.level_curve import return_level_curve

TestReplicates = Annotated[
    int | None,
    Field(ge=99, le=100_000, description="For the p-value. By default 999, or fewer for a long sample."),
]


class GoodnessOfFit(Model):
    statistic: float
    """Anderson and Darling's A²."""
    p_value: float
    """The share of simulated records, each fitted again, that match their fit as badly."""
    replicates: int
    """The number of simulated records."""
    failed_refits: int
    """Those that could not be fitted, and were left out."""

    @classmethod
    def of(cls, test: GoodnessTest) -> Self:
        return cls(
            statistic=test.statistic,
            p_value=test.p_value,
            replicates=test.replicates,
            failed_refits=test.failed,
        )


class SamplePoint(Model):
    observed: float
    """A value of the sample, as it was given."""
    return_period_years: float
    """By its rank alone, in years."""
    expected: float
    """The fit's median for a value of this rank."""
    lower: float
    """Of the band that a value of this rank lies in, if the fit is true."""
    upper: float
    """The upper end of that band."""


class LevelPoint(Model):
    return_period_years: float
    """The mean time between exceedances, in years."""
    value: float
    """The level with that return period, in the unit of the values."""
    lower: float
    """Of the credible band, under the posterior that calibrated heights rest on."""
    upper: float
    """The upper end of that band."""


class Diagnostics(Model):
    goodness_of_fit: GoodnessOfFit
    """The Anderson-Darling test of the fit."""
    confidence: float
    """The probability that a band holds its value."""
    points: list[SamplePoint]
    """In rising order. Of over 200 values, the 100 largest and a spread of the others."""
    return_levels: list[LevelPoint]
    """The fitted curve, up to at least ten times the length of the record."""


def diagnose(
    fit: Fit, confidence: float, replicates: int, seed: int, longest_period: float = 0.0
) -> Diagnostics:
    ordered = ordered_values(fit, confidence)
    periods = ordered.return_periods
    curve = return_level_curve(fit, periods[0], longest_period, confidence)
    columns = (ordered.observed, periods, ordered.expected, ordered.lower, ordered.upper)
    return Diagnostics(
        goodness_of_fit=GoodnessOfFit.of(seeded_test(fit, replicates, seed)),
        confidence=confidence,
        points=[
            SamplePoint(
                observed=observed, return_period_years=period, expected=expected, lower=low, upper=high
            )
            for observed, period, expected, low, high in zip(*columns, strict=True)
        ],
        return_levels=[
            LevelPoint(return_period_years=period, value=level, lower=low, upper=high)
            for period, level, low, high in curve
        ],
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
