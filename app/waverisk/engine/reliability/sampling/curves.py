"""Exceedance curves of a model's definitions, from the same sample as the failure probability."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats
from waverisk.engine.reliability.sampling.pilot_run import PilotRun
from waverisk.engine.reliability.sampling.tally import (
    FIRST_CURVE,
    TOTAL,
    Estimator,
    SampledProbability,
    Tally,
)

SCORE_STEP = 0.25


@dataclass(frozen=True)
class WantedCurve:
    name: str  # of a definition or a variable
    levels: Sequence[float] | None = None


@dataclass(frozen=True)
class CountedCurve:
    name: str
    points: list[tuple[float, SampledProbability]]  # each level, with the probability of exceeding it
    undefined_share: float


def curve_levels(curve: WantedCurve, pilot_run: PilotRun) -> Floats:
    """Quantiles of a plain sample at even steps of the normal score, and growing steps beyond its reach."""
    if curve.levels:
        return np.unique(curve.levels)
    values = pilot_run.model.evaluate(pilot_run.model.values(pilot_run.plain_sample[0]), curve.name)
    if not len(values := values[np.abs(values) < 1e300]):
        return np.zeros(1)
    body = np.quantile(values, special.ndtr(np.arange(-2.5, 3.1, SCORE_STEP)))
    tail = body[-1] + (body[-1] - body[-4]) / 3 * np.cumsum(1.15 ** np.arange(1, 21))
    return np.unique(np.concatenate([body, tail]))


def counted_curves(
    wanted: Sequence[WantedCurve], levels: Sequence[Floats], tally: Tally, estimator: Estimator
) -> list[CountedCurve]:
    """Default levels that no sample exceeded are left out."""
    curves, first = [], FIRST_CURVE
    for curve, values in zip(wanted, levels, strict=True):
        found = [estimator(tally.draws, tally.sums, first + index) for index in range(len(values))]
        pairs = zip(values.tolist(), found, strict=True)
        points = [(value, each) for value, each in pairs if each.probability or curve.levels]
        first += len(values) + 1
        share = min(float(tally.sums[TOTAL, first - 1]) / tally.draws, 1)
        curves.append(CountedCurve(curve.name, points, share))
    return curves
