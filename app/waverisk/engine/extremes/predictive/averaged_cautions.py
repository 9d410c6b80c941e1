"""Reasons to doubt the averaged model, and the heights drawn from it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.inference.cautions import (
    FEW_VALUES_WITH_SHAPE,
    SURPRISING,
    extrapolation_cautions,
    reach_cautions,
    sample_size_cautions,
)
from waverisk.engine.extremes.predictive.averaged import AveragedModel, average_model

MOSTLY = 0.9  # of the weight


def averaged_cautions(
    model: AveragedModel, heights: Iterable[float] = (), return_periods: Iterable[float] = ()
) -> list[Caution]:
    """For the design heights of a result and their return periods. Call it once for each result."""
    sample, values = model.sample, model.sample.counted
    cautions = [*extrapolation_cautions(sample.record_years, return_periods), *_sample_cautions(model)]
    if model.priors == "waves":
        cautions += sample_size_cautions(float(np.median(values)), float(values.max()))
    return [*cautions, *averaged_reach_cautions(model, heights)]


def averaged_reach_cautions(model: AveragedModel, heights: Iterable[float]) -> Iterator[Caution]:
    if model.priors != "scale_free":
        values = model.sample.counted
        remedy = "Check the largest storms, give a ceiling if the depth sets one, or use a longer record."
        waves = model.priors == "waves"
        yield from reach_cautions(float(np.median(values)), float(values.max()), heights, remedy, waves=waves)


def _sample_cautions(model: AveragedModel) -> Iterator[Caution]:
    values = model.sample.counted
    if len(values) < FEW_VALUES_WITH_SHAPE:
        yield Caution(
            "few_values",
            f"The model rests on only {len(values)} values, so its priors shape the tail as much as the "
            "record does. Use more data if you can.",
        )
    if model.priors != model.priors_asked:
        yield Caution(
            "not_wave_heights",
            f"With a median of {np.median(values):.3g}, these are not significant wave heights in metres, so "
            "what is known about waves was not used. Check the unit, or set wave_priors to false.",
        )
    elif model.ruled_out > MOSTLY:
        yield Caution(
            "wave_prior_conflict",
            f"What is known about waves rules out {model.ruled_out:.0%} of the climates that the record "
            "allows, and so lowers the heights. If these are not significant wave heights in metres, set "
            "wave_priors to false.",
        )
    yield from _outlying_maximum(model)


def _outlying_maximum(model: AveragedModel) -> Iterator[Caution]:
    """A second population can explain any one value, so the largest is judged by the model of the rest."""
    sample = model.sample
    top = sample.values.argmax()
    try:
        rest = average_model(replace(sample, values=np.delete(sample.values, top)), model.priors)
    except InputError:
        return
    chance = float(rest.maximum(sample.record_years).probability(floats([sample.values[top]]))[0])
    if chance < SURPRISING:
        without, with_it = (each.return_levels([100])[0, 0] for each in (rest, model))
        yield Caution(
            "outlying_maximum",
            f"The other values give one as large as {sample.values[top]:.4g} a probability of only "
            f"{chance:.1g} in such a record. Check it: the 100-year level is {with_it:.3g} with it, and "
            f"{without:.3g} without.",
        )
