"""Reasons to doubt the averaged model, and the heights drawn from it."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from waverisk.engine.errors import Caution, InputError, any_critical
from waverisk.engine.extremes.inference.cautions import (
    FEW_VALUES_WITH_SHAPE,
    SURPRISING,
    extrapolation_cautions,
    reach_cautions,
    sample_size_cautions,
)
from waverisk.engine.extremes.inference.outliers import outlier_cautions
from waverisk.engine.extremes.inference.sample_checks import USUAL_RETURN_PERIOD, rounding_cautions
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.storm_sample import ENOUGH_STORMS
from waverisk.engine.extremes.rounding import unround

MOSTLY = 0.9  # of the weight


def averaged_cautions(
    model: AveragedModel,
    heights: Iterable[float] = (),
    return_periods: Iterable[float] = (),
    answer: Callable[[AveragedModel], str] | None = None,
) -> list[Caution]:
    """For the design heights of a result and their return periods. Call it once for each result.

    `answer` words the result of a model without values that cannot belong. By default that is its 100-year
    level.
    """
    sample, values = model.sample, model.sample.counted

    def level(other: AveragedModel) -> str:
        period = max(USUAL_RETURN_PERIOD, 2 * sample.record_years / len(other.sample.counted))
        without, given = (each.return_levels([period])[0, 0] for each in (other, model))
        return f"the {period:g}-year level is {without:.4g} instead of {given:.4g}"

    worded = answer or level
    # Storms below the lowest threshold play no part, however odd they are.
    lowest = model.members[0].threshold if len(values) > ENOUGH_STORMS + 1 else None
    picked = sample.threshold if sample.threshold is not None else lowest
    cautions = list(
        outlier_cautions(values, lambda kept: worded(model.with_sample(values[kept])), threshold=picked)
    )
    if not cautions:  # an outlier explains whatever else is odd about the values
        cautions += _prior_cautions(model)
        cautions += _outlying_maximum(model, worded)
    if model.priors == "waves" and not any_critical(cautions):
        cautions += sample_size_cautions(float(np.median(values)), float(values.max()))
    if len(values) < FEW_VALUES_WITH_SHAPE:
        message = (
            f"The model rests on only {len(values)} values, so its priors shape the tail as much as the "
            "record does. Use more data if you can."
        )
        cautions.append(Caution("few_values", message))
    _, edge, grid = unround(sample.values, sample.threshold, peaks=sample.years is not None)
    cautions += rounding_cautions(values, grid, sample.threshold, edge)
    cautions += extrapolation_cautions(sample.record_years, return_periods)
    if all(caution.code != "implausible_height" for caution in cautions):
        cautions += averaged_reach_cautions(model, heights)
    return cautions


def averaged_reach_cautions(model: AveragedModel, heights: Iterable[float]) -> Iterator[Caution]:
    if model.priors != "scale_free":
        values = model.sample.counted
        remedy = "Check the largest storms, give a ceiling if the depth sets one, or use a longer record."
        waves = model.priors == "waves"
        yield from reach_cautions(float(np.median(values)), float(values.max()), heights, remedy, waves=waves)


def _prior_cautions(model: AveragedModel) -> Iterator[Caution]:
    values = model.sample.counted
    if model.priors != model.priors_asked:
        yield Caution(
            "not_wave_heights",
            f"With a median of {np.median(values):.3g}, these are not significant wave heights in metres, so "
            "what is known about waves was not used. Check the unit, or set wave_priors to false.",
        )
    elif model.ruled_out > MOSTLY:
        yield Caution(
            "wave_prior_conflict",
            f"What is known about waves speaks against {model.ruled_out:.0%} of the climates that the record "
            "allows, and so lowers the heights. If these are not significant wave heights in metres, set "
            "wave_priors to false.",
        )


def _outlying_maximum(model: AveragedModel, worded: Callable[[AveragedModel], str]) -> Iterator[Caution]:
    """A second population can explain any one value, so the largest is judged by the model of the rest."""
    values = np.sort(model.sample.counted)
    try:
        rest = model.with_sample(values[:-1])
    except InputError:
        return
    chance = float(rest.maximum(model.sample.record_years).probability(values[-1:])[0])
    if chance < SURPRISING:
        yield Caution(
            "outlying_maximum",
            f"The other values give one as large as {values[-1]:.4g} a probability of only {chance:.1g} in "
            f"such a record. Check it: without it, {worded(rest)}.",
        )
