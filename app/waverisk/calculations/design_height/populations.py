"""Populations of storms, such as hurricanes and winter storms, fitted apart and joined into one risk."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.design_height.index import BiasCov, check_ceiling
from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed, example
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import (
    FitChoices,
    FitSummary,
    LifetimeProbability,
    LifetimeYears,
    SampleOrSummary,
    check_height,
    estimated,
    finite,
    summarise,
)
from waverisk.calculations.inputs.samples import MAX_SAMPLE_SIZE
from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import assumed_value_cautions, fit_cautions, height_cautions
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive, RecordedMaximum
from waverisk.engine.extremes.predictive.populations import CombinedMaximum

MAX_POPULATIONS = 24
MAX_ASKED = 10
PopulationName = Annotated[str, Field(min_length=1, max_length=80)]


class LifetimeQuestion(Request):
    lifetime_years: LifetimeYears
    """Service life, in years."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED)
    """Of at least one exceedance in the lifetime, whose heights are wanted."""
    heights: list[Number] = Field([], max_length=MAX_ASKED)
    """Whose probabilities are wanted, in metres."""
    bias_cov: BiasCov = 0
    ceiling: Number | None = None
    """A height that cannot be exceeded, such as a depth limit, in metres."""
    seed: Seed = 0


class Population(FitChoices):
    name: PopulationName
    sample: SampleOrSummary


class PopulationsRequest(LifetimeQuestion):
    """Kinds of storm that occur independently of one another, each with its own sample."""

    model_config = example(
        populations=[
            {"name": "winter storms", "sample": EXAMPLE_PEAKS, "distribution": "exponential"},
            {
                "name": "hurricanes",
                "sample": {
                    "kind": "summary",
                    "size": 17,
                    "years": 90,
                    "parameters": {"location": 6, "scale": 2},
                },
                "distribution": "gumbel",
            },
        ],
        lifetime_years=50,
        probabilities=[0.2],
    )

    populations: list[Population] = Field(min_length=1, max_length=MAX_POPULATIONS)


class PlugInAndCalibrated(Model):
    """Null where no height has the probability."""

    plug_in: float | None
    calibrated: float | None
    """Recommended."""


class PopulationDesign(Model):
    probability: float
    height: PlugInAndCalibrated


class PopulationCheck(Model):
    height: float
    probability: PlugInAndCalibrated


class PopulationRisk(Model):
    name: str
    fit: FitSummary
    designs: list[PopulationDesign]
    """Against this population alone."""
    checks: list[PopulationCheck]


class CombinedDesign(PopulationDesign):
    governing: str | None
    """The population that is likeliest to exceed the calibrated height."""


class PopulationsResult(Result):
    kind: Literal["populations"]
    recommended: Literal["calibrated"]
    lifetime_years: float
    designs: list[CombinedDesign]
    """Against all the populations together."""
    checks: list[PopulationCheck]
    populations: list[PopulationRisk]
    seed: int


def combine_populations(request: PopulationsRequest) -> PopulationsResult:
    """Fit kinds of storm apart, such as hurricanes and winter storms, and join them into one risk."""
    fits: dict[str, Fit] = {}
    for index, population in enumerate(request.populations):
        with within("populations", index):
            if population.name in fits:
                raise InputError("Two populations have this name.", pointer="/name")
            fit = population.prepare(population.sample)
            if fit.size + sum(other.size for other in fits.values()) > MAX_SAMPLE_SIZE:
                raise InputError(f"The populations hold over {MAX_SAMPLE_SIZE:,} values in all.")
            fits[population.name] = estimated(fit)
    return combine(fits, request)


def combine(fits: dict[str, Fit], question: LifetimeQuestion) -> PopulationsResult:
    lifetime, bias = question.lifetime_years, question.bias_cov
    for fit in fits.values():
        check_ceiling(fit, question.ceiling)
        for index, height in enumerate(question.heights):
            check_height(fit, height, f"/heights/{index}")
    taken_as_true = [
        Predictive(
            fit.climate_with({n: floats([p]) for n, p in fit.parameters.items()}), np.ones(1), lifetime
        )
        for fit in fits.values()
    ]
    calibrated = [calibrated_maximum(fit, lifetime, seed=question.seed) for fit in fits.values()]
    each = []
    for (name, fit), plug_in, part in zip(fits.items(), taken_as_true, calibrated, strict=True):
        designs, checks = _answer(question, plug_in, replace(part, bias_cov=bias))
        each.append(PopulationRisk(name=name, fit=summarise(fit), designs=designs, checks=checks))
    designs, checks = _answer(question, CombinedMaximum(taken_as_true), CombinedMaximum(calibrated, bias))
    for index, design in enumerate(designs):
        if design.height.plug_in is None:
            raise InputError(
                f"No height is exceeded with probability {design.probability:g} in {lifetime:g} years: any "
                "storm at all is less likely. Ask for a lower probability or a longer lifetime.",
                code="unattainable_probability",
                pointer=f"/probabilities/{index}",
            )

    def governing(height: float | None) -> str | None:
        if height is None:
            return None
        return list(fits)[np.argmax([part.as_recorded(floats([height]))[0] for part in calibrated])]

    return PopulationsResult(
        kind="populations",
        warnings=list(_cautions(fits, each, designs, question)),
        recommended="calibrated",
        lifetime_years=lifetime,
        designs=[CombinedDesign(**dict(d), governing=governing(d.height.calibrated)) for d in designs],
        checks=checks,
        populations=each,
        seed=question.seed,
    )


def _answer(
    question: LifetimeQuestion, *maxima: RecordedMaximum
) -> tuple[list[PopulationDesign], list[PopulationCheck]]:
    ceiling, asked = np.inf if question.ceiling is None else question.ceiling, floats(question.heights)
    heights = _pairs(*(np.minimum(m.height(floats(question.probabilities)), ceiling) for m in maxima))
    chances = _pairs(*(m.probability(asked) * (asked < ceiling) for m in maxima))
    return (
        [
            PopulationDesign(probability=p, height=h)
            for p, h in zip(question.probabilities, heights, strict=True)
        ],
        [PopulationCheck(height=h, probability=p) for h, p in zip(question.heights, chances, strict=True)],
    )


def _pairs(plug_in: Floats, calibrated: Floats) -> list[PlugInAndCalibrated]:
    return [
        PlugInAndCalibrated(plug_in=finite(a), calibrated=finite(b))
        for a, b in zip(plug_in, calibrated, strict=True)
    ]


def _cautions(
    fits: dict[str, Fit],
    each: list[PopulationRisk],
    combined: list[PopulationDesign],
    question: LifetimeQuestion,
) -> Iterator[Caution]:
    for (name, fit), risk in zip(fits.items(), each, strict=True):
        chances = [*question.probabilities, *(check.probability.calibrated or 0 for check in risk.checks)]
        periods = [
            fit.climate.return_period_for(min(max(p, 1e-12), 0.5), question.lifetime_years) for p in chances
        ]
        own = [
            *fit_cautions(fit),
            *assumed_value_cautions(fit),
            *height_cautions(fit, _heights(risk.designs), periods),
        ]
        yield from (Caution(caution.code, f"{name}: {caution.message}") for caution in own)
        threshold = fit.assumptions.threshold
        if threshold is not None and min(_heights(combined), default=np.inf) < threshold:
            yield Caution(
                "height_below_threshold",
                f"{name}: A design height is below this threshold of {threshold:g}. The storms between the "
                "two are unknown, so it is too low. Lower the threshold.",
            )
    if question.ceiling is not None and question.ceiling <= max(
        _heights(combined) + question.heights, default=-np.inf
    ):
        message = f"The ceiling of {question.ceiling:g} sets some answers, which are only as sure as it is."
        yield Caution("height_at_ceiling", message)


def _heights(designs: list[PopulationDesign]) -> list[float]:
    return [height for design in designs for _, height in design.height if height is not None]
