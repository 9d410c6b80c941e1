"""Exceedance curves of a model's definitions, from the same sample as the failure probability."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field
from scipy import special

from waverisk.calculations.framework.base import Model, Request
from waverisk.calculations.inputs.reliability_model import Name
from waverisk.calculations.inputs.variables import Value
from waverisk.engine.arrays import Floats
from waverisk.engine.reliability.sampling.pilot_run import Survey
from waverisk.engine.reliability.sampling.tally import FIRST_CURVE, TOTAL, Estimator, Tally

SCORE_STEP = 0.25


class CurveRequest(Request):
    name: Name
    """A definition or a variable."""
    levels: list[Value] | None = Field(None, min_length=1, max_length=200)
    """In its own unit. By default, about 40 that span the sample."""


class CurvePoint(Model):
    value: float
    probability: float
    """Of exceeding the value."""
    lower: float
    """Of the 95 % interval."""
    upper: float


class ExceedanceCurve(Model):
    name: str
    points: list[CurvePoint]
    """By ascending value."""
    undefined_share: float
    """Of outcomes where the quantity has no value. They exceed no level."""


def curve_levels(curve: CurveRequest, survey: Survey) -> Floats:
    """Quantiles of a plain sample at even steps of the normal score, and growing steps beyond its reach."""
    if curve.levels:
        return np.unique(curve.levels)
    values = survey.model.evaluate(survey.model.values(survey.plain_sample[0]), curve.name)
    if not len(values := values[np.abs(values) < 1e300]):
        return np.zeros(1)
    body = np.quantile(values, special.ndtr(np.arange(-2.5, 3.1, SCORE_STEP)))
    tail = body[-1] + (body[-1] - body[-4]) / 3 * np.cumsum(1.15 ** np.arange(1, 21))
    return np.unique(np.concatenate([body, tail]))


def exceedance_curves(
    requests: Sequence[CurveRequest], levels: Sequence[Floats], tally: Tally, estimator: Estimator
) -> list[ExceedanceCurve]:
    curves, first = [], FIRST_CURVE
    for request, values in zip(requests, levels, strict=True):
        found = [estimator(tally.draws, tally.sums, first + index) for index in range(len(values))]
        points = [
            CurvePoint(value=value, probability=each.probability, lower=each.lower, upper=each.upper)
            for value, each in zip(values, found, strict=True)
            if each.probability or request.levels
        ]
        first += len(values) + 1
        share = min(tally.sums[TOTAL, first - 1] / tally.draws, 1)
        curves.append(ExceedanceCurve(name=request.name, points=points, undefined_share=share))
    return curves
