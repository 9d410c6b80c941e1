"""Check a model without running it, and show how it was understood."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, Result, example
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL, ReliabilityModel, compile_model
from waverisk.engine.arrays import finite
from waverisk.engine.reliability.model.gumbel_copula import GumbelCopula
from waverisk.engine.reliability.model.summary import summarise


class ModelCheckRequest(Request):
    """A model to check."""

    model_config = example(model=EXAMPLE_MODEL)

    model: ReliabilityModel
    """The random variables and the formulas."""


class VariableSummary(Model):
    """After truncation, in the variable's own unit. Under `given` the figures are over all outcomes of the
    other variables, and come from a sample."""

    mean: float | None
    """Null if it does not exist."""
    std: float | None
    """The standard deviation; null if it does not exist."""
    median: float | None
    """Half of its values lie below this."""
    lower: float | None
    """2.5 % of its values lie below this."""
    upper: float | None
    """2.5 % of its values lie above this."""


class NormalCorrelation(Model):
    between: list[str]
    """The names of the two variables."""
    value: float
    """The correlation of their normal scores."""


class TailDependence(Model):
    between: list[str]
    """The names of the two variables."""
    theta: float
    """Of their Gumbel-Hougaard copula: 1 for independence, and 1/α of the logistic model."""
    kendall_tau: float
    """Their rank correlation by Kendall, 1 − 1/θ."""


class ModelCheckResult(Result):
    kind: Literal["reliability_model"]
    variables: dict[str, VariableSummary]
    """The random variables."""
    definitions: dict[str, float | None]
    """With every variable at its median, given those that it depends on; null where undefined."""
    limit_state: float | None
    """Likewise."""
    normal_correlations: list[NormalCorrelation]
    """For each of Pearson's and Spearman's correlations."""
    tail_dependences: list[TailDependence] = Field(default_factory=list)
    """For each upper-tail pair."""


def validate_model(request: ModelCheckRequest) -> ModelCheckResult:
    """Check a model without running it, and show how its variables and formulas were understood."""
    model = compile_model(request.model)
    summary, dependence = summarise(model), model.dependence
    return ModelCheckResult(
        kind="reliability_model",
        warnings=summary.cautions,
        variables={
            name: VariableSummary(**{field: finite(value) for field, value in vars(each).items()})
            for name, each in summary.variables.items()
        },
        definitions={name: finite(value) for name, value in summary.definitions.items()},
        limit_state=finite(summary.limit_state),
        normal_correlations=[
            NormalCorrelation(between=pair.between, value=dependence.normal_correlation(*pair.between))
            for pair in request.model.correlations
            if pair.kind != "upper_tail"
        ],
        tail_dependences=[
            TailDependence(between=pair.between, theta=copula.theta, kendall_tau=copula.kendall_tau)
            for pair in request.model.correlations
            if pair.kind == "upper_tail" and (copula := GumbelCopula(pair.value))
        ],
    )
