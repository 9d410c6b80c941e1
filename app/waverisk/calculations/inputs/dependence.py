"""How the dependence of two variables is shown."""

from collections.abc import Sequence
from typing import Any

from waverisk.calculations.framework.base import Model
from waverisk.engine.joint.dependence import Dependence


class LogisticModel(Model):
    """The logistic model, or Gumbel-Hougaard copula, by censored likelihood."""

    alpha: float
    """1 is independence, and 0 is complete dependence."""
    chi: float
    """2 − 2^α: far out, the probability that one variable is extreme when the other is."""
    chi_lower: float
    """The lower end of the 95 % profile interval of `chi`."""
    chi_upper: float
    """The upper end of that interval."""


class HeffernanTawnModel(Model):
    """Y = a·X + X^b·Z for a high first variable X, on Laplace margins: a check on the logistic model."""

    a: float
    """From −1 to 1. The two parameters trade off, so compare probabilities instead."""
    b: float
    """Below 1."""


class JointProbability(Model):
    """The probability for one pair that both variables are above equally rare levels."""

    marginal: float
    """The probability that one variable exceeds its level."""
    logistic: float
    """That both exceed theirs, by the logistic model."""
    heffernan_tawn: float
    """The same by Heffernan and Tawn's model."""
    independent: float
    """The same for independent variables."""


class DependenceSummary(Model):
    pairs: int
    """The number of pairs."""
    quantile: float
    """The share of each variable's values that lie below its threshold."""
    thresholds: list[float]
    """Of the first and the second variable, each in its own unit."""
    high_count: int
    """The number of pairs whose first value is above its threshold."""
    both_high_count: int
    """The number of pairs with both values above their thresholds."""
    chi: float
    """The second count over the first. Independent variables give 1 − `quantile`."""
    logistic: LogisticModel
    """The model behind the curves."""
    heffernan_tawn: HeffernanTawnModel
    """The model beside it."""
    joint_probabilities: list[JointProbability]
    """The two models compared, far beyond the thresholds."""


def summary_fields(
    found: Dependence, pairs: int, quantile: float, marginals: Sequence[float]
) -> dict[str, Any]:
    """The fields of a `DependenceSummary`."""
    logistic, conditional = found.logistic, found.conditional
    return {
        "pairs": pairs,
        "quantile": quantile,
        "thresholds": list(found.thresholds),
        "high_count": found.high,
        "both_high_count": found.both_high,
        "chi": found.chi,
        "logistic": LogisticModel(
            alpha=logistic.alpha, chi=logistic.chi, chi_lower=found.weakest.chi, chi_upper=found.strongest.chi
        ),
        "heffernan_tawn": HeffernanTawnModel(a=conditional.a, b=conditional.b),
        "joint_probabilities": [
            JointProbability(
                marginal=p,
                logistic=float(logistic.both_exceeded(p, p)),
                heffernan_tawn=conditional.both_exceeded(p),
                independent=p * p,
            )
            for p in marginals
        ],
    }
