"""How a model was understood: each variable's own distribution, and the formulas at the medians."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats, random_stream
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.moments import moments
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.model.stochastic_model import CompiledModel, Values

QUANTILES = (0.025, 0.5, 0.975)
WORK = 3e8  # nanoseconds by the model's cost


@dataclass(frozen=True)
class Marginal:
    """Infinite or NaN where a figure does not exist."""

    mean: float
    std: float
    lower: float
    median: float
    upper: float


@dataclass(frozen=True)
class ModelSummary:
    variables: dict[str, Marginal]
    definitions: dict[str, float]
    limit_state: float
    cautions: list[Caution]


@np.errstate(all="ignore")
def summarise(model: CompiledModel) -> ModelSummary:
    """A variable that depends on others through `given` is described from a sample of the whole model."""
    slots = [model.output, *map(model.slot, model.definitions)]
    margin, *definitions = map(float, model.evaluate_slots(model.values(np.zeros(model.size)), slots))
    cautions, used = model.cautions(), set(model.inputs_of(model.output))
    if unused := [name for name in model.variables if name not in used]:
        cautions.append(Caution("unused_variables", f"The limit state does not use {', '.join(unused)}."))
    if not math.isfinite(margin):
        cautions.append(Caution("undefined_points", "The limit state has no finite value at the medians."))
    elif margin <= 0:
        message = "The limit state fails with every variable at its median. Failure is limit_state <= 0."
        cautions.append(Caution("median_fails", message))
    sample: Values = {}
    if not all(isinstance(each, Distribution) for each in model.random.values()):
        u = _even_sample(model)
        sample = model.values(u)
        cautions += _invalid_parameters(model, sample, model.values(2 * u))
    variables = {
        name: _exact(each) if isinstance(each, Distribution) else _sampled(floats(sample[name]))
        for name, each in model.random.items()
    }
    return ModelSummary(variables, dict(zip(model.definitions, definitions, strict=True)), margin, cautions)


def _exact(distribution: Distribution) -> Marginal:
    return Marginal(*moments(distribution), *distribution.from_normal(special.ndtri(QUANTILES)).tolist())


def _sampled(values: Floats) -> Marginal:
    """Among the outcomes that have a value. A moment that a few of them dominate is left out."""
    if not len(values := values[~np.isnan(values)]):
        return Marginal(*[math.nan] * 5)
    lower, median, upper = np.quantile(values, QUANTILES).tolist()
    distances = np.abs(values - median)
    mean_known, std_known = (each.max() <= 0.05 * each.sum() for each in (distances, distances**2))
    mean, std = float(values.mean()), float(values.std())
    return Marginal(mean if mean_known else math.nan, std if std_known else math.nan, lower, median, upper)


def _even_sample(model: CompiledModel) -> Floats:
    from scipy.stats import qmc  # slow to import

    power = int(np.clip(math.log2(WORK / (2 * model.cost + 200 * model.size)), 6, 16))
    return floats(special.ndtri(qmc.Sobol(model.size, rng=random_stream(0)).random_base2(power) + 2.0**-31))


def _invalid_parameters(model: CompiledModel, sample: Values, wider: Values) -> list[Caution]:
    """Of the first variable that has any: those that depend on it follow."""
    for name, conditional in model.conditionals.items():
        for values in (sample, wider):
            invalid = np.flatnonzero(np.isnan(values[name]))
            if not len(invalid):
                continue
            count = np.size(values[name])
            extent = (
                f"a share of about {len(invalid) / count:.2g} of all" if values is sample else "some rare"
            )
            try:
                conditional.at(
                    {n: np.broadcast_to(values[n], count)[invalid[0]] for n in conditional.parents}
                )
            except InputError as error:
                message = f"'{name}' has no distribution for {extent} outcomes. {error}"
                return [Caution("undefined_points", message)]
    return []
