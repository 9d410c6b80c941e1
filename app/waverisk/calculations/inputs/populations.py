"""What /design-height/populations and /design-height/sectors share: the question, and the answer."""

import math
from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed
from waverisk.calculations.inputs.design_heights import (
    ExceedanceProbability,
    Explained,
    Recommended,
    UsedSeed,
    explained,
)
from waverisk.calculations.inputs.fit_options import (
    FitSummary,
    LifetimeProbability,
    LifetimeYears,
    summarise,
)
from waverisk.calculations.inputs.storm_model import BiasCov, Ceiling
from waverisk.engine.arrays import Floats, finite
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.design_heights import HeightQuestion
from waverisk.engine.extremes.predictive.populations import JoinedRisk, Risk, join_populations
from waverisk.engine.extremes.predictive.storm_model import StormModel

MAX_ASKED = 10


class LifetimeQuestion(Request):
    lifetime_years: LifetimeYears
    """Service life, in years."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED)
    """Of at least one exceedance in the lifetime, whose heights are wanted."""
    heights: list[Number] = Field([], max_length=MAX_ASKED)
    """Whose probabilities are wanted, in metres."""
    bias_cov: BiasCov = 0
    ceiling: Ceiling = None
    seed: Seed = 0

    def question(self) -> HeightQuestion:
        return HeightQuestion(
            self.lifetime_years,
            self.probabilities,
            self.heights,
            bias_cov=self.bias_cov,
            ceiling=math.inf if self.ceiling is None else self.ceiling,
        )


class PlugInAndCalibrated(Model):
    """Heights in metres, or probabilities. Null where no height has the probability."""

    plug_in: float | None
    """With the fit taken as true."""
    calibrated: float | None
    """The one to design by."""


class PopulationDesign(Model):
    probability: ExceedanceProbability
    height: PlugInAndCalibrated
    """In metres."""


class PopulationCheck(Model):
    height: float
    """In metres."""
    probability: PlugInAndCalibrated
    """Of at least one exceedance in the lifetime."""


class PopulationRisk(Explained):
    name: str
    """As it was given, or made from the sector and the season."""
    fit: FitSummary
    """That `plug_in` rests on. Sectors and seasons without a distribution share the fit of all storms."""
    storms: int | None = None
    """The number of its values that count."""
    designs: list[PopulationDesign]
    """Against this population alone."""
    checks: list[PopulationCheck]
    """One for each height that was asked for."""


class CombinedDesign(PopulationDesign):
    governing: str | None
    """The population that is likeliest to exceed the calibrated height."""


class PopulationsResult(Explained, Result):
    """`members` are here where all the parts share one averaged model, and otherwise with each population."""

    kind: Literal["populations"]
    recommended: Recommended
    lifetime_years: float
    """Service life, in years."""
    designs: list[CombinedDesign]
    """Against all the populations together."""
    checks: list[PopulationCheck]
    """Against all the populations together."""
    populations: list[PopulationRisk]
    """Each alone, in the order of the request."""
    seed: UsedSeed


def fitted_apart(models: Mapping[str, StormModel], request: LifetimeQuestion) -> PopulationsResult:
    question = request.question()
    joined = join_populations(models, question)
    for index, heights in enumerate(joined.together.heights):
        if all(map(math.isnan, heights)):
            raise InputError(
                f"No height is exceeded with probability {request.probabilities[index]:g} in "
                f"{request.lifetime_years:g} years: any storm at all is less likely. Ask for a lower "
                "probability or a longer lifetime.",
                code="unattainable_probability",
                pointer=f"/probabilities/{index}",
            )
    populations = []
    for (name, risk), model in zip(joined.each.items(), models.values(), strict=True):
        own = explained(model.averaged, question, risk.heights[:, 1])
        storms = model.averaged.members[0].storms if model.averaged else model.fit.size
        populations.append(population_risk(name, model.fit, storms, risk, request, own))
    return populations_result(joined, populations, request, Explained())


def population_risk(
    name: str, fit: Fit, storms: int, risk: Risk, request: LifetimeQuestion, own: Explained
) -> PopulationRisk:
    designs, checks = _designs(risk, request), _checks(risk, request)
    return PopulationRisk(
        **dict(own), name=name, fit=summarise(fit), storms=storms, designs=designs, checks=checks
    )


def populations_result(
    joined: JoinedRisk, populations: list[PopulationRisk], request: LifetimeQuestion, shared: Explained
) -> PopulationsResult:
    together = joined.together
    return PopulationsResult(
        **dict(shared),
        kind="populations",
        warnings=joined.cautions,
        recommended="calibrated",
        lifetime_years=request.lifetime_years,
        designs=[
            CombinedDesign(**dict(design), governing=joined.governing(height))
            for design, height in zip(_designs(together, request), together.heights[:, 1], strict=True)
        ],
        checks=_checks(together, request),
        populations=populations,
        seed=request.seed,
    )


def _designs(risk: Risk, request: LifetimeQuestion) -> list[PopulationDesign]:
    pairs = zip(request.probabilities, risk.heights, strict=True)
    return [PopulationDesign(probability=p, height=_pair(row)) for p, row in pairs]


def _checks(risk: Risk, request: LifetimeQuestion) -> list[PopulationCheck]:
    pairs = zip(request.heights, risk.probabilities, strict=True)
    return [PopulationCheck(height=height, probability=_pair(row)) for height, row in pairs]


def _pair(row: Floats) -> PlugInAndCalibrated:
    return PlugInAndCalibrated(plug_in=finite(row[0]), calibrated=finite(row[1]))
