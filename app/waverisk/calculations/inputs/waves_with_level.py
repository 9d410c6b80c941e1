"""How waves with water level are shown: their dependence, joint exceedance curves, and a model."""

from collections.abc import Sequence

import numpy as np

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.dependence import DependenceSummary, summary_fields
from waverisk.calculations.inputs.reliability_model import ReliabilityModel
from waverisk.engine.errors import Caution
from waverisk.engine.joint.margins import VARIATES
from waverisk.engine.water_levels.with_waves import QUANTILE, WavesWithLevel

CHECKED_YEARS = 100  # the return period at which the two models of dependence are compared


class WaveAndLevel(Model):
    significant_height: float
    """In metres."""
    water_level: float
    """The still-water level at high water, in metres above the datum."""


class WaveAndLevelCurve(Model):
    return_period_years: float
    """The mean time between storms that exceed both values of a point, in years. A response such as
    overtopping is exceeded more often than its worst value along the curve suggests: use the `model`."""
    points: list[WaveAndLevel]
    """By rising height."""


class WavesWithWaterLevel(Model):
    overlap_years: float
    """The time in which both were observed, in years."""
    dependence: DependenceSummary
    """Of the significant height, first, and the skew surge, second, with one pair for each high water."""
    curves: list[WaveAndLevelCurve]
    """Joint exceedance curves. Their ends are about the return levels of each variable alone."""
    model: ReliabilityModel
    """One event, with the definitions `significant_height` and `water_level` in metres, and the uncertainty
    of both tails. Add your own variables and limit state, and post it to the reliability routes."""


def describe_waves_with_level(
    joint: WavesWithLevel, periods: Sequence[float]
) -> tuple[WavesWithWaterLevel, list[Caution]]:
    marginals = [1 / (joint.events_per_year * years) for years in (1, 10, CHECKED_YEARS)]
    described = WavesWithWaterLevel(
        overlap_years=joint.overlap_years,
        dependence=DependenceSummary(
            **summary_fields(joint.dependence, joint.paired.size, QUANTILE, marginals)
        ),
        curves=[
            WaveAndLevelCurve(
                return_period_years=period,
                points=[
                    WaveAndLevel(significant_height=h, water_level=z) for h, z in zip(*curve, strict=True)
                ],
            )
            for period, curve in zip(periods, joint.curves(list(periods)), strict=True)
        ],
        model=_model(joint),
    )
    return described, joint.cautions(CHECKED_YEARS)


def _model(joint: WavesWithLevel) -> ReliabilityModel:
    """Each variable is a table of a standard one. The limit state is there to be replaced."""
    waves, surges = joint.margins(predictive=True)
    shares = np.linspace(0, 1, 101)
    tables = {
        "height_table": (VARIATES, waves.values),
        "surge_table": (VARIATES, surges.values),
        "tide_table": (shares, np.quantile(joint.still_water.tides, shares)),
    }
    standard_exponential = {"distribution": "exponential", "location": 0, "scale": 1}
    crest = joint.still_water.tides.max() + waves.level(0.01 / joint.events_per_year)
    height = "height_table(wave_rarity)"
    chi = joint.dependence.logistic.chi
    return ReliabilityModel.model_validate(
        {
            "variables": {
                "wave_rarity": standard_exponential,
                "surge_rarity": standard_exponential,
                "tide_rank": {"distribution": "uniform", "lower": 0, "upper": 1},
                "crest": {"distribution": "constant", "value": round(float(crest), 1)},
            },
            "correlations": [
                {"between": ["wave_rarity", "surge_rarity"], "value": chi, "kind": "upper_tail"}
            ],
            "tables": {
                name: {"x": x.round(6).tolist(), "y": y.round(4).tolist(), "outside": "extend"}
                for name, (x, y) in tables.items()
            },
            "definitions": {
                "significant_height": height
                if np.isinf(joint.ceiling)
                else f"min({height}, {joint.ceiling})",
                "skew_surge": "surge_table(surge_rarity)",
                "water_level": "tide_table(tide_rank) + skew_surge",
            },
            "limit_state": "crest - water_level - significant_height",
            "events_per_year": joint.events_per_year,
        }
    )
