"""Warnings about the values themselves, whatever is fitted: rounding, and values that cannot belong."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.fit import Fit, refit_without
from waverisk.engine.extremes.inference.outliers import outlier_cautions
from waverisk.engine.extremes.rounding import NEGLIGIBLE_STEP, Grid, decimal_unit, rough_scale

USUAL_RETURN_PERIOD = 100.0
USUAL_STEPS = (1.0, 0.5, 0.25, 0.2, 0.1, 0.05)
MIN_ROUNDED_SHARE = 0.2  # less than this shifts a fit by under a fifth of what full rounding does


def sample_cautions(fit: Fit, answer: Callable[[Fit], str] | None = None) -> Iterator[Caution]:
    """`answer` words the result of the fit without the outliers. By default that is its 100-year level."""
    if fit.values is None:
        return
    assumptions, worded = fit.assumptions, answer or level_comparison(fit)
    yield from rounding_cautions(
        fit.values, assumptions.grid, assumptions.threshold, assumptions.true_threshold
    )
    yield from outlier_cautions(
        fit.values, lambda kept: worded(refit_without(fit, kept)), threshold=assumptions.threshold
    )


def level_comparison(fit: Fit, return_period_years: float | None = None) -> Callable[[Fit], str]:
    def worded(other: Fit) -> str:
        period = max(return_period_years or USUAL_RETURN_PERIOD, 2 / (other.events_per_year or 1))
        without, given = (each.climate.return_level(period) for each in (other, fit))
        return f"the {period:g}-year level is {without:.4g} instead of {given:.4g}"

    return worded


def rounding_cautions(
    values: Floats, grid: Grid | None, threshold: float | None, true_threshold: float | None
) -> Iterator[Caution]:
    """For the values above the threshold as they were recorded, with what `unround` found of them."""
    if grid is None:
        yield from _mixed_rounding(values, threshold)
        return
    message = (
        f"The values lie in steps of {grid.step:.4g}, so each is taken as the centre of a bin that wide."
    )
    if threshold is not None and true_threshold != threshold:
        message += f" Those above {threshold:g} are then the storms above {true_threshold:.5g}."
    yield Caution(
        "rounded_values",
        f"{message} If they are the lower edges of their bins, add {grid.step / 2:.4g} to each.",
    )


def _mixed_rounding(values: Floats, threshold: float | None) -> Iterator[Caution]:
    """A record whose older part is coarser has no single grid, but too many values on a round number."""
    if threshold is None:  # rounding then has hardly any effect
        return
    unit, finest = decimal_unit(values), NEGLIGIBLE_STEP * rough_scale(values, threshold, peaks=True)
    found = []
    for step in USUAL_STEPS:
        if step >= max(finest, 4 * unit):
            count = int((np.abs(values / step - np.round(values / step)) < 1e-4).sum())
            chance = max(unit / step, 2e-4)
            share = (count / len(values) - chance) / (1 - chance)
            if share > MIN_ROUNDED_SHARE and special.bdtrc(count - 1, len(values), chance) < 1e-5:
                found.append((share, step))
    if found:
        most = max(share for share, _ in found)
        share, step = next(pair for pair in found if pair[0] > 0.8 * most)
        if abs(threshold / step % 1 - 0.5) > 0.15:
            halfway = (np.floor(threshold / step + 1e-6) + 0.5) * step
            yield Caution(
                "mixed_rounding",
                f"About {share:.0%} of the values are rounded to {step:g} and the others are finer, which "
                f"biases a fit above {threshold:g}. Put the threshold halfway between two steps, as at "
                f"{max(halfway, halfway + step * (halfway < threshold)):g}.",
            )
