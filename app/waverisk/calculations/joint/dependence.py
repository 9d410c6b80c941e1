"""The dependence of paired values in their upper tails, and curves of joint exceedance."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Number, Request, Result, example
from waverisk.calculations.framework.screening import Observations
from waverisk.calculations.inputs.dependence import DependenceSummary, summary_fields
from waverisk.calculations.inputs.reliability_model import VariableCorrelation
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.joint.dependence import fit_dependence, joint_exceedance_curve
from waverisk.engine.joint.margins import pareto_margin
from waverisk.records.screen.samples.pairs import screen_pairs

MAX_PAIRS = 200_000
# Spread evenly by irrational steps, so that the example needs no random numbers.
_EXAMPLE = [[-math.log((0.5 + i * step) % 1) for i in range(120)] for step in (0.618034, 0.414214)]


class DependenceRequest(Observations):
    """Two values for each event, such as the wave height and the surge of each high water."""

    model_config = example(
        first=[round(2 + height, 2) for height in _EXAMPLE[0]],
        second=[round(0.1 * (height + other), 3) for height, other in zip(*_EXAMPLE, strict=True)],
        quantile=0.8,
    )

    first: list[Number] = Field(min_length=40, max_length=MAX_PAIRS)
    """In any unit."""
    second: list[Number] = Field(min_length=40, max_length=MAX_PAIRS)
    """One for each of `first`, in any unit."""
    quantile: float = Field(0.95, ge=0.5, le=0.999)
    """The share of each variable's values below its threshold, 0.5 to 0.999."""
    probabilities: list[Annotated[float, Field(ge=1e-9, le=0.1)]] = Field(
        [1e-3, 1e-4], min_length=1, max_length=10
    )
    """For one pair. Each gets a curve. For a return period T, give 1/(T × independent pairs a year)."""

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if len(self.first) != len(self.second):
            raise InputError(
                f"There are {len(self.second)} second values for {len(self.first)} first ones. Pair them.",
                pointer="/second",
            )
        return self

    def screened(self, holder: Request | None) -> tuple[Self, list[Caution]]:
        pairs = floats([self.first, self.second])
        kept, warnings = screen_pairs(pairs, self.quantile)
        first, second = pairs[:, kept].tolist()
        return self.model_copy(update={"first": first, "second": second}), warnings


class LevelPair(Model):
    first: float
    """In the unit of `first`."""
    second: float
    """In the unit of `second`."""


class JointExceedanceCurve(Model):
    probability: float
    """That one pair exceeds both values of a point. That it exceeds either is far more likely."""
    points: list[LevelPair]
    """By rising `first`."""


class DependenceResult(DependenceSummary, Result):
    kind: Literal["dependence"]
    curves: list[JointExceedanceCurve]
    """By the logistic model, with a generalized Pareto above each threshold that is taken as true."""
    correlation: VariableCorrelation
    """The logistic model for the `correlations` of a reliability model. Put in your own variables' names."""


def find_dependence(request: DependenceRequest) -> DependenceResult:
    """How often two variables are extreme together, by the logistic and Heffernan-Tawn models."""
    first, second, quantile = floats(request.first), floats(request.second), request.quantile
    found = fit_dependence(first, second, quantile)
    margins = pareto_margin(first, quantile, "/first"), pareto_margin(second, quantile, "/second")
    curves = {p: joint_exceedance_curve(found.logistic, *margins, p) for p in request.probabilities}
    return DependenceResult(
        **summary_fields(found, first.size, quantile, request.probabilities),
        kind="dependence",
        warnings=found.cautions(min(request.probabilities)),
        curves=[
            JointExceedanceCurve(
                probability=p, points=[LevelPair(first=x, second=y) for x, y in zip(*curves[p], strict=True)]
            )
            for p in request.probabilities
        ],
        correlation=VariableCorrelation(
            between=["first", "second"], value=found.logistic.chi, kind="upper_tail"
        ),
    )
