"""The generalized Pareto over rising thresholds, and the lowest from which on it holds (Coles 2001, 4.3)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats, random_stream
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.assumptions import assume
from waverisk.engine.extremes.fit import fit_sample
from waverisk.engine.extremes.inference.cautions import height_cautions
from waverisk.engine.extremes.inference.goodness import anderson_darling_test, resolution
from waverisk.engine.extremes.inference.sample_checks import level_comparison, sample_cautions
from waverisk.engine.extremes.rounding import find_grid

CANDIDATES = 12
REPLICATES = 199
STORMS_PER_YEAR = 10  # at the lowest candidate: more of them are weather, not extremes
MOST_STORMS = 2000
FEWEST_STORMS = 20
SIGNIFICANCE = 0.1  # stricter than the usual 0.05, since too low a threshold biases the tail
POOL_QUANTILES = (0.995, 0.99, 0.98, 0.97, 0.95, 0.92, 0.88, 0.8, 0.5)
CONFIDENCE = 0.95
NORMAL_QUANTILE = float(special.ndtri((1 + CONFIDENCE) / 2))


@dataclass(frozen=True)
class Band:
    """An estimate with its 95 % interval."""

    value: float
    """The estimate."""
    lower: float
    """The lower end of its interval."""
    upper: float
    """The upper end of its interval."""

    def holds(self, other: "Band") -> bool:
        return self.lower <= other.value <= self.upper


@dataclass(frozen=True)
class ThresholdFit:
    threshold: float
    """In the unit of the values."""
    storms: int
    """The number of storms above it."""
    mean_excess: Band
    """A straight line in the threshold where the Pareto holds."""
    shape: Band
    """ξ of the generalized Pareto. Positive is a heavy tail."""
    modified_scale: Band
    """scale − shape × threshold: like the shape and the return level, constant where the Pareto holds."""
    return_level: Band
    """At `return_period_years`, in the unit of the values."""
    p_value: float
    """Of the Anderson-Darling test."""


def storms_wanted(years: float) -> float:
    """Above the lowest candidate."""
    return min(max(STORMS_PER_YEAR * years, 2 * FEWEST_STORMS), MOST_STORMS)


def candidate_thresholds(peaks: Floats, years: float) -> Floats:
    """From about ten storms a year up to twenty storms in all, evenly in the logarithm of their number."""
    if not len(peaks):
        return floats([])
    most = min(len(peaks), storms_wanted(years))
    counts = np.geomspace(most, min(FEWEST_STORMS, most), CANDIDATES).round().astype(int)
    ordered = np.sort(peaks)[::-1]
    lowest_kept = ordered[counts - 1]
    digits = int(np.ceil(-np.log10(max(float(ordered[: counts[0]].std()), 1e-9) / 30)))
    # Where values were rounded, their true threshold lies halfway between two steps.
    if grid := find_grid(ordered[: counts[0]]):
        edges = grid.rounded(lowest_kept) - grid.step / 2
        return np.unique(np.round(edges, int(np.ceil(-np.log10(grid.step))) + 3))
    if (step := resolution(peaks)) >= 10.0**-digits / 2:
        return np.unique(np.round(lowest_kept - step / 2, digits + 2))
    return np.unique(np.round(np.ceil(lowest_kept * 10.0**digits - 1) / 10.0**digits, digits))


def record_thresholds(peaks_above: Callable[[float], Floats], series: Floats | None, years: float) -> Floats:
    """The candidates for a record's `series` of heights, which is none for a list of storms.

    Too low a threshold joins storms, so the candidates come from the highest level that gives enough.
    """
    pool = floats([])
    for start in [-np.inf] if series is None else np.quantile(series, POOL_QUANTILES):
        if len(pool := max(pool, peaks_above(start), key=len)) >= storms_wanted(years):
            break
    return candidate_thresholds(pool, years)


def fit_thresholds(
    peaks_above: Callable[[float], Floats],
    thresholds: Sequence[float],
    years: float,
    return_period_years: float,
    seed: int = 0,
) -> list[ThresholdFit]:
    """In rising order, without those that leave too few storms to fit."""
    fits = []
    for index, threshold in enumerate(sorted(set(thresholds))):
        try:
            fit = fit_sample(
                peaks_above(threshold), assume("generalized_pareto", threshold=threshold), years=years
            )
        except InputError:
            continue
        if fit.size / years * return_period_years <= 1:
            continue
        assert fit.values is not None
        test = anderson_darling_test(fit, REPLICATES, random_stream(seed, index))
        # The first entry is the fit itself, and the rest are its refits.
        every = {name: np.r_[fit.parameters[name], row] for name, row in test.refits.items()}
        location = fit.parameters["location"]  # the threshold, or for rounded values the edge of a bin
        excess = fit.unrounded(fit.values[None])[0] - location
        level = _band(np.log(fit.climate_with(every).return_level(return_period_years) - location))
        fits.append(
            ThresholdFit(
                threshold,
                fit.size,
                _around(excess.mean(), excess.std(ddof=1) / np.sqrt(fit.size)),
                _band(every["shape"]),
                _band(every["scale"] - every["shape"] * location),
                Band(*(location + float(np.exp(end)) for end in (level.value, level.lower, level.upper))),
                test.p_value,
            )
        )
    return fits


def is_acceptable(fit: ThresholdFit, scan: Sequence[ThresholdFit]) -> bool:
    """It passes the test, and no higher threshold contradicts its shape or its return level."""
    higher = [other for other in scan if other.threshold > fit.threshold]
    stable = all(o.shape.holds(fit.shape) and o.return_level.holds(fit.return_level) for o in higher)
    return stable and fit.p_value >= SIGNIFICANCE


def choose_threshold(scan: Sequence[ThresholdFit]) -> ThresholdFit:
    """The lowest that is acceptable, since it keeps the most storms. Failing that, the one that fits best."""
    acceptable = (fit for fit in scan if is_acceptable(fit, scan))
    return next(acceptable, max(scan, key=lambda fit: (fit.p_value, fit.threshold)))


def choice_cautions(scan: Sequence[ThresholdFit]) -> list[Caution]:
    chosen = choose_threshold(scan)
    used = chosen.threshold
    if not is_acceptable(chosen, scan):
        message = (
            f"At no threshold is the fit both good and stable; {used:g} is only the least bad. The record "
            "may mix kinds of storm, which are better fitted apart."
        )
    elif chosen.storms < 1.5 * FEWEST_STORMS:
        message = f"The threshold of {used:g} leaves too few higher ones to confirm that the fit is stable."
    else:
        return []
    return [Caution("threshold_doubtful", message)]


def scan_cautions(peaks: Floats, threshold: float, years: float, return_period_years: float) -> list[Caution]:
    """Rounding, outliers and an implausible level, judged at the recommended threshold."""
    fit = fit_sample(peaks, assume("generalized_pareto", threshold=threshold), years=years)
    level = float(fit.climate.return_level(return_period_years))
    return [
        *sample_cautions(fit, level_comparison(fit, return_period_years)),
        *height_cautions(fit, [level], []),
    ]


def _band(estimates: Floats) -> Band:
    return _around(estimates[0], estimates[1:].std(ddof=1))


def _around(value: float, error: float) -> Band:
    return Band(float(value), float(value - NORMAL_QUANTILE * error), float(value + NORMAL_QUANTILE * error))
