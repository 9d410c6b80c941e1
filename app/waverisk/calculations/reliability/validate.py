"""Check a model without running it, and show how it was understood."""

from typing import Literal

import numpy as np
from scipy import special

from waverisk.calculations.framework.base import Model, Request, Result, example
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL, ReliabilityModel, compile_model
from waverisk.calculations.reliability.sampling import finite
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.moments import moments
from waverisk.engine.errors import Caution


class ModelCheckRequest(Request):
    """A model to check."""

    model_config = example(model=EXAMPLE_MODEL)

    model: ReliabilityModel


class VariableSummary(Model):
    """After truncation, in the variable's own unit. A moment that does not exist is null."""

    mean: float | None
    std: float | None
    median: float | None
    lower: float | None
    """95 % of its values lie between `lower` and `upper`."""
    upper: float | None


class NormalCorrelation(Model):
    between: list[str]
    value: float
    """Of the two normal scores."""


class ModelCheckResult(Result):
    kind: Literal["reliability_model"]
    variables: dict[str, VariableSummary]
    """The random variables."""
    definitions: dict[str, float | None]
    """With every variable at its median; null where undefined."""
    limit_state: float | None
    """Likewise."""
    normal_correlations: list[NormalCorrelation]


def validate_model(request: ModelCheckRequest) -> ModelCheckResult:
    """Check a model without running it, and show how its variables and formulas were understood."""
    model = compile_model(request.model)
    names, place = list(request.model.definitions), {name: index for index, name in enumerate(model.random)}
    slots = [model.output, *map(model.slot, names)]
    margin, *definitions = (
        finite(float(v)) for v in model.evaluate_slots(model.values(np.zeros(model.size)), slots)
    )
    cautions, used = model.cautions(), set(model.inputs_of(model.output))
    if unused := [name for name in request.model.variables if name not in used]:
        cautions.append(Caution("unused_variables", f"The limit state does not use {', '.join(unused)}."))
    if margin is None:
        cautions.append(Caution("undefined_points", "The limit state has no finite value at the medians."))
    elif margin <= 0:
        message = "The limit state fails with every variable at its median. Failure is limit_state <= 0."
        cautions.append(Caution("median_fails", message))
    matrix = np.eye(model.size) if model.correlation is None else model.correlation
    return ModelCheckResult(
        kind="reliability_model",
        warnings=cautions,
        variables={name: _summary(distribution) for name, distribution in model.random.items()},
        definitions=dict(zip(names, definitions, strict=True)),
        limit_state=margin,
        normal_correlations=[
            NormalCorrelation(
                between=pair.between, value=matrix[place[pair.between[0]], place[pair.between[1]]]
            )
            for pair in request.model.correlations
        ],
    )


@np.errstate(all="ignore")
def _summary(distribution: Distribution) -> VariableSummary:
    mean, std = map(finite, moments(distribution))
    lower, median, upper = map(finite, distribution.from_normal(special.ndtri([0.025, 0.5, 0.975])).tolist())
    return VariableSummary(mean=mean, std=std, median=median, lower=lower, upper=upper)
