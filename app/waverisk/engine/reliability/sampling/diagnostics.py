"""What a sample says besides its probability: undefined points, doubts about its precision, sensitivities."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import finite
from waverisk.engine.errors import Caution
from waverisk.engine.reliability.form.limit_state import UndefinedPolicy, describe_undefined, undefined_error
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.schedule import LEAST_FAILURES, LEAST_RUNS
from waverisk.engine.reliability.sampling.tally import (
    FAILURE,
    HITS,
    TOTAL,
    UNDEFINED,
    SampledProbability,
    Tally,
)

NEGLIGIBLE = 1e-3  # of the failure probability


@dataclass(frozen=True)
class VariableSensitivity:
    importance: float
    mean_u: float
    value: float | None


def undefined_matters(sampler: Sampler, tally: Tally) -> bool:
    """Weighted samplers go far out, and there meet undefined points that cannot move the answer."""
    allowed = 0 if sampler.method == "crude" else NEGLIGIBLE * tally.sums[TOTAL, FAILURE]
    return bool(tally.sums[TOTAL, UNDEFINED] > allowed)


def undefined_share(tally: Tally) -> float:
    return min(float(tally.sums[TOTAL, UNDEFINED]) / tally.draws, 1)


def undefined_cautions(
    model: CompiledModel, sampler: Sampler, tally: Tally, policy: UndefinedPolicy
) -> list[Caution]:
    """Refuse or report the points without a value."""
    if not len(tally.example):
        return []
    if policy == "error" and undefined_matters(sampler, tally):
        raise undefined_error(model, undefined_share(tally), tally.example)
    treatment = {
        "error": "That is too rare to change the answer.",
        "failure": "Such points count as failures.",
        "safe": "Such points count as safe.",
        "discard": "Such points are left out.",
    }
    message = f"{describe_undefined(model, undefined_share(tally), tally.example)} {treatment[policy]}"
    return [Caution("undefined_points", message)]


def precision_cautions(
    sampler: Sampler, tally: Tally, found: SampledProbability, cov: float | None, remedy: str
) -> list[Caution]:
    if found.cov is None:
        message = (
            f"No failure in {tally.evaluations:,} samples. The probability is below {found.upper:.3g} with "
            "97.5 % confidence, and need not be 0."
        )
        return [Caution("no_failures", f"{message} {remedy}".strip())]
    cautions = []
    if cov and found.cov > cov:
        message = f"The coefficient of variation is {found.cov:.3g}, above the target of {cov:g}."
        cautions.append(Caution("precision_not_reached", f"{message} {remedy}".strip()))
    least = LEAST_RUNS / 2 if sampler.method == "subset" else LEAST_FAILURES / 2
    if sampler.method != "crude" and (tally.sums[HITS, FAILURE] < least or found.cov > 0.2):
        message = "The estimate rests on few independent failures, so even its interval is uncertain."
        cautions.append(Caution("interval_uncertain", f"{message} {remedy}".strip()))
    return cautions


@np.errstate(all="ignore")
def sensitivities(model: CompiledModel, tally: Tally) -> dict[str, VariableSensitivity]:
    """Each variable's mean normal score at failure, and its share of the importance.

    The share is the squared mean, plus any growth in variance, as when both tails fail. For a plane it is α².
    """
    weight, first, second = tally.scores
    if not weight[0]:
        return {}
    mean = first / weight
    effect = mean**2 + np.maximum(second / weight - mean**2 - 1, 0)
    values = model.values_at_scores(mean)
    return {
        name: VariableSensitivity(float(share), float(score), finite(float(values[name])))
        for name, score, share in zip(model.random, mean, effect / (effect.sum() or 1), strict=True)
    }


def coverage_cautions(sampler: Sampler, found: SampledProbability) -> list[Caution]:
    """What the independent check has against the estimate. `found` is already widened for it."""
    if sampler.contradicts(found.probability, found.cov):
        message = (
            f"An independent check gives {sampler.rival[1]:.3g}, far above the estimate of "
            f"{found.probability:.3g}, so sampling has probably missed a way to fail. The interval's upper "
            "end includes the check. Sample the members of the system one by one, or use crude sampling."
        )
        return [Caution("sampling_contradicted", message)]
    if sampler.unreached > found.probability * max(found.cov or 0, 1e-3):
        message = (
            f"Ways to fail that sampling hardly reaches may add up to about {sampler.unreached:.3g}, and the "
            "interval's upper end includes that. Sample the members of the system one by one, or use crude "
            "sampling."
        )
        return [Caution("failure_modes_unreached", message)]
    return []
