"""What each member of the averaged model says by itself, and one sentence on what drove the answer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.extremes.predictive.averaged import AveragedModel, Member
from waverisk.engine.extremes.predictive.return_levels import median_levels

NOTABLE_WEIGHT = 0.02  # a lighter member's own height is not quoted
NOTABLE_SHARE_RULED_OUT = 0.1
KIND_NAMES = {
    ("generalized_pareto", 1): "one population of storms with a generalized Pareto tail",
    ("gev", 1): "one population of storms with a GEV tail",
    ("weibull", 1): "one population of storms with a Weibull tail",
    ("weibull", 2): "a second population of rarer and more severe storms",
}


@dataclass(frozen=True)
class MemberAnswer:
    member: Member
    heights: Floats  # its own, for each probability
    risk_shares: Floats  # its part in the probability of exceeding each of the averaged model's heights
    levels: Floats  # its median, for each return period


def member_answers(
    model: AveragedModel,
    lifetime_years: float,
    probabilities: Sequence[float],
    design_heights: Floats,
    return_periods: Sequence[float] = (),
    *,
    bias_cov: float = 0.0,
    ceiling: float = np.inf,
) -> list[MemberAnswer]:
    maxima = [model.only(member).maximum(lifetime_years, bias_cov=bias_cov) for member in model.members]
    weights = floats([member.weight for member in model.members])
    risks = weights[:, None] * [each.probability(np.nan_to_num(design_heights)) for each in maxima]
    shares = risks / np.maximum(risks.sum(axis=0), 1e-300)
    groups = [member.draws for member in model.members]
    levels = median_levels(model.maximum(1), return_periods, groups, annual=model.sample.years is None)
    return [
        MemberAnswer(member, np.minimum(own.height(floats(probabilities)), ceiling), share, level)
        for member, own, share, level in zip(
            model.members, maxima, shares, np.minimum(levels, ceiling), strict=True
        )
    ]


def explain(model: AveragedModel, answers: Sequence[MemberAnswer], heights: Floats, ceiling: float) -> str:
    """Of the first of the design `heights` or, where there is none, of the weights alone."""
    weights, risks = dict.fromkeys(KIND_NAMES, 0.0), dict.fromkeys(KIND_NAMES, 0.0)
    for answer in answers:
        kind: tuple[str, int] = answer.member.distribution, answer.member.populations
        weights[kind] += answer.member.weight
        risks[kind] += answer.risk_shares[:1].sum()
    if not len(heights) or np.isnan(heights[0]):
        kind = max(weights, key=weights.__getitem__)
        return f"The record gives most weight, {weights[kind]:.0%}, to {KIND_NAMES[kind]}."
    if heights[0] >= ceiling:
        return f"The ceiling of {ceiling:g} sets the height, and the record alone would give a higher one."
    kind = max(risks, key=risks.__getitem__)
    own = floats([a.heights[0] for a in answers if a.member.weight >= NOTABLE_WEIGHT])
    own = own[np.isfinite(own)]
    unit = " m" if model.priors == "waves" else ""
    sentence = (
        f"Of the risk at {heights[0]:.3g}{unit}, {risks[kind]:.0%} comes from {KIND_NAMES[kind]}, to which "
        f"the record gives {weights[kind]:.0%} of the weight"
    )
    if len(own) > 1 and f"{own.min():.3g}" != f"{own.max():.3g}":
        sentence += f"; the main members alone give {own.min():.3g} to {own.max():.3g}{unit}"
    if model.ruled_out >= NOTABLE_SHARE_RULED_OUT:
        sentence += (
            f", and {model.ruled_out:.0%} of the tails that the record allows were weighted down as heavier "
            "than any known sea"
        )
    return sentence + "."
