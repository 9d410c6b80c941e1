"""The screen of storm peaks and annual maxima, whether they come as JSON or as a list in a file.

What cannot be true is dropped. What is only doubtful is kept, and its warning gives the return level without
the fault and is as severe as the difference.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from scipy import ndimage

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import CAUTION_CHANGE, CRITICAL_CHANGE, Caution, InputError, graded
from waverisk.engine.extremes.inference.outliers import outlier_cautions
from waverisk.engine.extremes.peaks import group_maxima
from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.extremes.predictive.storm_sample import StormSample
from waverisk.engine.extremes.predictive.tail_priors import Priors
from waverisk.records.screen.samples import signs
from waverisk.records.screen.samples.directions import screen_directions
from waverisk.records.screen.samples.signs import FEWEST, ONE_DAY

RETURN_PERIODS = (100.0, 10.0, 1000.0)  # a warning gives the first, unless only another changes critically
MAX_STORMS_PER_YEAR = 120
USUAL_VALUES_PER_STORM = 10
CRITICAL_LOSS = 0.05  # the share of storms with an unknown height

Levels = Callable[[StormSample], Floats]  # at RETURN_PERIODS
Comparison = Callable[[StormSample], tuple[str, float]]  # with the given sample: in words, and as a share


@dataclass(frozen=True)
class ScreenedSample:
    kept: Flags
    directions: Floats | None
    """Of all the values, in degrees. NaN where they are unknown or a filler."""
    warnings: list[Caution]


@dataclass(frozen=True)
class Doubt:
    code: str
    finding: str
    condition: str
    """Leads to the level of `repaired`, as "Without it" does."""
    repaired: StormSample
    remedy: str
    least_change: float = CAUTION_CHANGE
    """Most faults also spoil the intervals, so they are more than a note even if the level stays."""


def averaged_levels(
    sample: StormSample, priors: Priors = "waves", periods: Sequence[float] = RETURN_PERIODS
) -> Floats:
    return average_model(sample, priors).return_levels(periods)[:, 0]


@np.errstate(all="ignore")
def screen_sample(
    sample: StormSample,
    times: Floats | None = None,
    directions: Floats | None = None,
    levels: Levels | None = None,
) -> ScreenedSample:
    """`times` are in decimal years. `levels` are those of the model that the sample is meant for.

    Without them, doubts are graded by the averaged model, and outliers are left to the fit that may follow.
    """
    counted = sample.values > (-np.inf if sample.threshold is None else sample.threshold)
    codes, possible_code, repeated = np.zeros((3, counted.size), bool)
    codes[counted], possible_code[counted] = signs.find_codes(sample.values[counted])
    warnings = []
    if codes.any():
        lost = 0 if sample.years is None else codes.sum() / counted.sum()
        warnings.append(code_caution(sample.values[codes], "values", lost))
    if times is None and sample.years and counted.sum() < sample.years:
        warnings += calendar_year_cautions(sample.years)
    if times is not None and (rest := counted & ~codes).any():
        repeated[rest] = signs.repeated_storms(sample.values[rest], times[rest])
    if repeated.any():
        message = (
            f"{repeated.sum():,} values repeat the time and the height of another, and were left out. Check "
            "that the observed time does not count them either."
        )
        warnings.append(Caution("duplicated_storms", message))
    kept = ~(codes | repeated)
    order = np.flatnonzero(kept)
    if times is not None:
        order = order[np.argsort(times[order], kind="stable")]
    at = order[counted[order]]
    if at.size >= FEWEST and np.ptp(sample.values[at]):
        storms = _only(sample, at)
        compare = _comparison(storms, levels or averaged_levels)
        doubts = list(_doubts(storms, None if times is None else times[at], possible_code[at]))
        if not any(doubt.code in ("scale_changes", "not_declustered") for doubt in doubts):
            # A threshold can hide the lower side of a step. The lower values of a series tell nothing.
            listed = order.size <= MAX_STORMS_PER_YEAR * (sample.years or 0)
            doubts += _steps(_only(sample, order) if listed else storms)
        warnings += [_graded(doubt, compare) for doubt in doubts]
        if levels and not any(doubt.code in ("scale_changes", "missing_value_code") for doubt in doubts):
            # Of peaks without a threshold, only a named fit uses the lowest, and it judges them itself.
            picked = None if storms.years is None else storms.threshold or 1.0
            warnings += outlier_cautions(
                storms.values, lambda inliers: compare(_only(storms, inliers))[0], threshold=picked
            )
    if directions is not None:
        directions, more = screen_directions(directions, times)
        warnings += more
    return ScreenedSample(kept, directions, warnings)


def code_caution(codes: Floats, what: str, lost: float = 0) -> Caution:
    listed = " and ".join(f"{code:g}" for code in np.unique(codes)[:5])
    finding = (
        f"Files mark a missing value with {listed}, so such {what} were left out: {codes.size:,} in all."
    )
    return loss_caution(finding, lost)


def loss_caution(finding: str, lost: float) -> Caution:
    """`lost` is the share of a list of storms that has no height."""
    if lost:
        finding += (
            f" So {100 * lost:.2g} % of the storms have an unknown height, and sensors tend to fail in the "
            "highest. Fill them in from another source, or remove them if they are no storms."
        )
    return Caution("missing_value_code", finding, "critical" if lost >= CRITICAL_LOSS else "caution")


def calendar_year_cautions(years: float) -> list[Caution]:
    """Simulated records can be as long, but then they have a round length."""
    if not (1900 < years < 2100 and years % 50):
        return []
    message = (
        f"years is {years:g}, which looks like a calendar year. It is a duration: set it to the number of "
        "years that were observed."
    )
    return [Caution("years_differ", message, "critical")]


def split_storm_caution(given: StormSample, merged: StormSample, separation_hours: float) -> Caution:
    """For peaks that were picked from a series with a short separation, and with one of 48 hours."""
    finding = (
        f"With a separation of {separation_hours:g} hours, the {given.values.size:,} peaks lie in only "
        f"{merged.values.size:,} storms that are over 48 hours apart."
    )
    doubt = Doubt("not_declustered", finding, "With only the peak of each", merged, "Raise separation_hours.")
    periods = (*RETURN_PERIODS, 1.0)  # the frequent levels suffer most
    return _graded(doubt, _comparison(given, partial(averaged_levels, periods=periods), periods))


def _comparison(storms: StormSample, levels: Levels, periods: Sequence[float] = RETURN_PERIODS) -> Comparison:
    given_levels = cache(partial(levels, storms))

    def compare(other: StormSample) -> tuple[str, float]:
        given, without = given_levels(), levels(other)
        changes = np.nan_to_num(np.abs(given - without) / np.maximum(np.abs(without), 1e-100))
        at = int(changes.argmax()) if changes[0] < CRITICAL_CHANGE <= changes.max() else 0
        words = f"the {periods[at]:,g}-year level is {without[at]:.4g} instead of {given[at]:.4g}"
        return words, float(changes[at])

    return compare


def _graded(doubt: Doubt, compare: Comparison) -> Caution:
    try:
        words, change = compare(doubt.repaired)
    except InputError:
        words, change = "too little is left to fit", np.inf
    message = f"{doubt.finding} {doubt.condition}, {words}. {doubt.remedy}"
    return graded(doubt.code, message, max(change, doubt.least_change))


def _only(storms: StormSample, kept: Flags | Integers) -> StormSample:
    return replace(storms, values=storms.values[kept])


def _doubts(storms: StormSample, times: Floats | None, possible_code: Flags) -> Iterator[Doubt]:
    """The values are those above the threshold, in order of time where that is known."""
    values = storms.values
    if (higher := signs.in_other_unit(values)).any():
        yield _other_unit(storms, higher)
        return  # the step would show in the other tests too
    if possible_code.any():
        finding = (
            f"The highest value is {values[possible_code].max():g}, which files use to mark a missing value."
        )
        yield Doubt(
            "missing_value_code",
            finding,
            "Without it",
            _only(storms, ~possible_code),
            "Remove it if it is no storm.",
        )
    if (repeated := signs.repeated_values(values)).any():
        finding = (
            f"{repeated.sum():,} of the {values.size:,} values repeat others, as if storms were listed twice."
        )
        yield Doubt(
            "duplicated_storms", finding, "Without them", _only(storms, ~repeated), "Give each storm once."
        )
    exact, crowded = (find(values[~repeated]) for find in (signs.piled_at_top, signs.crowded_at_top))
    if (piled := exact if exact.any() else crowded).any():
        yield _ceiling(_only(storms, ~repeated), piled)
    if storms.years is None:
        if times is not None and signs.share_years(times):
            yield _shared_years(storms, times)
        return
    if storms.threshold is not None and signs.leaves_gap_above(storms.threshold, values):
        yield _low_threshold(storms)
    yield from _clusters(storms, storms.years, times)
    if times is not None:
        yield from _contradicted_years(storms, storms.years, times)


def _steps(storms: StormSample) -> list[Doubt]:
    parts = (find(storms.values) for find in (signs.in_other_unit, signs.raised_stretch))
    return [_other_unit(storms, higher) for higher in parts if higher.any()][:1]


def _other_unit(storms: StormSample, higher: Flags) -> Doubt:
    values = storms.values
    ratio = np.median(values[higher]) / np.median(values[~higher])
    cause = "in another unit, such as feet"
    if ratio < signs.OTHER_UNIT:
        cause = "from another source or threshold, or were the highest waves"
    finding = (
        f"{higher.sum():,} of the {values.size:,} values, from {values[higher].min():g} up, are about "
        f"{ratio:.2g} times as high as the others, as if they were {cause}."
    )
    repaired = replace(storms, values=np.where(higher, values / ratio, values))
    remedy = (
        "Give one quantity in one unit, or fit two kinds of storm apart with /v1/design-height/populations."
    )
    return Doubt("scale_changes", finding, "With those scaled to the others", repaired, remedy)


def _ceiling(storms: StormSample, piled: Flags) -> Doubt:
    """The tail is continued as an exponential, whose scale is estimated with the piled values as censored."""
    values, count, top = storms.values, int(piled.sum()), storms.values[piled].min()
    where = f"lie between {top:g} and" if top < values.max() else "are exactly"
    below = np.sort(values[~piled])[-max(3 * count, 15) :]
    scale = ((below - below[0]).sum() + count * (top - below[0])) / (below.size - 1)
    continued = top + scale * np.cumsum(1 / np.arange(count, 0, -1))
    return Doubt(
        "sensor_saturated",
        f"{count:,} values {where} {values.max():g} and none is higher, as if a sensor or a file could "
        "hold no more.",
        "With the tail continued above that",
        replace(storms, values=np.r_[values[~piled], continued]),
        "Use a source that measured those storms.",
    )


def _shared_years(storms: StormSample, times: Floats) -> Doubt:
    starts = np.flatnonzero(np.diff(np.floor(times), prepend=-np.inf))
    return Doubt(
        "maxima_share_a_year",
        f"The {times.size:,} annual maxima fall in {starts.size:,} years.",
        "With only the highest of each year",
        _only(storms, group_maxima(storms.values, starts)),
        "Give one value a year, or send storms as peaks.",
    )


def _low_threshold(storms: StormSample) -> Doubt:
    smallest = storms.values.min()
    return Doubt(
        "missing_threshold",
        f"The threshold is {storms.threshold:g}, but the storms start at {smallest:g}, so they seem to be "
        "picked above a higher one.",
        "With the threshold just below the smallest",
        replace(storms, threshold=smallest - signs.step_of(storms.values) / 2),
        "Give the level that they were picked above, or no threshold.",
        least_change=0,
    )


def _clusters(storms: StormSample, years: float, times: Floats | None) -> Iterator[Doubt]:
    values, condition = storms.values, "With only the peak of each storm"
    if times is not None and signs.follow_in_steps(times, years):
        starts = np.flatnonzero(np.diff(times, prepend=-np.inf) > 2 * ONE_DAY)
        finding = (
            f"The {values.size:,} values lie in only {starts.size:,} storms that are over 48 hours apart."
        )
        peaks = group_maxima(values, starts)
    elif times is not None and signs.step_of(times) < 20 * ONE_DAY:
        return
    elif signs.rise_and_fall(values):
        finding = "Each value is close to the one before, as in a series, and not as among separate storms."
        peaks = np.flatnonzero(values == ndimage.maximum_filter1d(values, USUAL_VALUES_PER_STORM))
    elif values.size > MAX_STORMS_PER_YEAR * years:
        finding = f"{values.size / years:,.0f} values a year are too many to be separate storms."
        condition = f"If each storm gave {USUAL_VALUES_PER_STORM} of them"
        peaks = np.argsort(values)[USUAL_VALUES_PER_STORM // 2 :: USUAL_VALUES_PER_STORM]
    else:
        return
    remedy = "Check years, and give one value a storm: /v1/records/peaks picks them from a series."
    yield Doubt("not_declustered", finding, condition, _only(storms, peaks), remedy)


def _contradicted_years(storms: StormSample, years: float, times: Floats) -> Iterator[Doubt]:
    least, most = signs.possible_years(times)
    if not least <= years <= most:
        span = max(float(np.ptp(times)) * (times.size + 1) / (times.size - 1), ONE_DAY)
        yield Doubt(
            "years_differ",
            f"years is {years:g}, but the storms fall between {times[0]:.6g} and {times[-1]:.6g}.",
            f"With {span:.3g} years",
            replace(storms, years=span),
            "Set years to the time that the storms were picked from, and give times in decimal years.",
        )
