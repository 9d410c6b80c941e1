"""Liu and Burcharth's lifetime maximum: FORM on g = height − maximum, with uncertain parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import interpolate, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.tail_shape import apply_shape
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.lifetime_maximum import SMALLEST_BIAS
from waverisk.engine.reliability.form.solver import FormSolution, solve_form

Instrument = Literal[
    "buoy",
    "pressure_cell",
    "vertical_radar",
    "horizontal_radar",
    "spm_hindcast",
    "numerical_hindcast",
    "visual",
]
# The coefficient of variation of each storm's error, lowest and highest: Liu and Burcharth (1998), table 1.
MEASUREMENT_COVS: dict[Instrument, tuple[float, float]] = {
    "buoy": (0.05, 0.1),
    "pressure_cell": (0.05, 0.1),
    "vertical_radar": (0.05, 0.1),
    "horizontal_radar": (0.15, 0.15),
    "spm_hindcast": (0.12, 0.2),
    "numerical_hindcast": (0.1, 0.2),
    "visual": (0.2, 0.2),
}
MOST_REFITS = 20_000  # that are read one by one; means and correlations use all
MATCHED_SCORE = 1.5


@dataclass(frozen=True)
class ParameterScatter:
    names: tuple[str, ...]
    mean: Floats
    std: Floats
    correlation: Floats


@dataclass(frozen=True)
class FormMaximum:
    maximum: Callable[[Floats], Floats]  # of points in standard normal space; the first axis is nature's
    variables: int
    plug_in: Climate
    lifetime_years: float

    @np.errstate(all="ignore")
    def beta(self, heights: Floats) -> Floats:
        """Signed; NaN where FORM finds no design point."""
        score = -special.ndtri(self.plug_in.encounter_probability(heights, self.lifetime_years))
        return self._solve(heights, self._on_first_axis(np.clip(score, -4, 2))).beta

    @np.errstate(all="ignore")
    def height(self, probabilities: Floats) -> Floats:
        """Each round moves the height to the maximum at the wanted distance, towards the design point."""
        wanted = -special.ndtri(probabilities)
        points = self._on_first_axis(wanted)
        heights = np.full(len(wanted), np.nan)
        rows = np.arange(len(wanted))
        for _ in range(20):
            if not len(rows):
                break
            trial = self.maximum(points)
            found = self._solve(trial, points)
            points = -wanted[rows, None] * found.alpha
            settled = np.abs(found.beta - wanted[rows]) < 1e-5
            heights[rows[settled]] = trial[settled]
            going = found.converged & ~settled
            rows, points = rows[going], points[going]
        return heights

    def _solve(self, heights: Floats, starts: Floats) -> FormSolution:
        return solve_form(lambda points, rows: heights[rows] - self.maximum(points), starts)

    def _on_first_axis(self, scores: Floats) -> Floats:
        return np.outer(scores, np.eye(self.variables)[0])


def form_maximum(
    fit: Fit,
    refits: dict[str, Floats],
    lifetime_years: float,
    *,
    correlated: bool = True,
    bias_cov: float = 0.0,
) -> FormMaximum:
    assumptions = fit.assumptions
    loose_location = assumptions.family.has_exponent and len(assumptions.free_parameters) == 3
    if correlated and (loose_location or assumptions.truncated_at is not None):
        level, count = _level_from_quantiles(fit, refits), 1
    else:
        level, count = _level_from_parameters(fit, scatter_of(refits), correlated), len(refits)

    def maximum(points: Floats) -> Floats:
        recorded = level(-special.log_ndtr(points[:, 0]) / lifetime_years, points[:, 1 : 1 + count])
        return recorded / np.maximum(1 + bias_cov * points[:, -1], SMALLEST_BIAS) if bias_cov else recorded

    return FormMaximum(maximum, 1 + count + bool(bias_cov), fit.climate, lifetime_years)


def scatter_of(refits: dict[str, Floats]) -> ParameterScatter:
    table = np.array(list(refits.values()))
    covariance = np.atleast_2d(np.cov(table))
    std = np.where(np.ptp(table, axis=1) > 0, np.sqrt(covariance.diagonal()), 0)
    divisor = np.where(std > 0, std, np.inf)
    correlation = np.clip(covariance / np.outer(divisor, divisor), -1, 1)
    np.fill_diagonal(correlation, 1)
    return ParameterScatter(tuple(refits), table.mean(axis=1), std, correlation)


def refitted_climates(fit: Fit, refits: dict[str, Floats]) -> Climate:
    return fit.climate_with(fit.parameters | {name: row[:MOST_REFITS] for name, row in refits.items()})


def _level_from_parameters(
    fit: Fit, scatter: ParameterScatter, correlated: bool
) -> Callable[[Floats, Floats], Floats]:
    """The papers' model: normal parameters, with the means and standard deviations of the refits."""
    variances, axes = np.linalg.eigh(scatter.correlation if correlated else np.eye(len(scatter.names)))
    factor = scatter.std[:, None] * axes * np.sqrt(np.maximum(variances, 0))

    def level(hazard: Floats, scores: Floats) -> Floats:
        parameters = dict(zip(scatter.names, scatter.mean[:, None] + factor @ scores.T, strict=True))
        return fit.climate_with(fit.parameters | parameters).height_with_hazard(hazard)

    return level


@np.errstate(all="ignore")
def _level_from_quantiles(fit: Fit, refits: dict[str, Floats]) -> Callable[[Floats, Floats], Floats]:
    """Under truncation, or with three parameters that trade off, refits lie on a curved ridge that no normal
    describes. Their return level stays regular, so it is the variable: a lognormal through three quantiles.

    Where the return level is normal, as for the papers' Gumbel, the two models give one answer.
    """
    ruler = Climate(Gumbel(0.0, 1.0), fit.events_per_year)
    marks = np.sinh(np.linspace(np.arcsinh(-3.6), np.arcsinh(80), 32))
    climates, shares = refitted_climates(fit, refits), special.ndtr([-MATCHED_SCORE, 0, MATCHED_SCORE])
    quantiles = [np.quantile(climates.height_with_hazard(hazard), shares) for hazard in ruler.hazard(marks)]
    low, middle, high = np.transpose(quantiles)
    narrowest = 1e-9 * (high - low)[len(marks) // 2]  # at the threshold all refits agree
    below, above = np.maximum(middle - low, narrowest), np.maximum(high - middle, narrowest)
    skew = np.log(above / below) / MATCHED_SCORE
    table = np.transpose([middle, above / apply_shape(MATCHED_SCORE, skew), skew])
    usable = np.isfinite(table).all(axis=1)
    curve = interpolate.PchipInterpolator(marks[usable], table[usable], extrapolate=False)

    def level(hazard: Floats, scores: Floats) -> Floats:
        median, spread, bend = curve(np.maximum(ruler.height_with_hazard(hazard), marks[0])).T
        return floats(median + spread * apply_shape(scores[:, 0], bend))

    return level
