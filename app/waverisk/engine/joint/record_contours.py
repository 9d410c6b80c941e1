"""The contours of a record, the sea states to check along them, and the reasons to doubt them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, usual_step
from waverisk.engine.joint.conditional_model import ConditionalModel, fit_conditional_model
from waverisk.engine.joint.direct_iform import project
from waverisk.engine.joint.model_contours import ModelMethod, model_contour, state_probability
from waverisk.engine.joint.period import fit_power_law
from waverisk.engine.joint.polygons import highest_point, span_at
from waverisk.engine.joint.sectors_and_months import ALL_SEASONS_YEARS, observed_years
from waverisk.engine.seastate.waves import period_at_steepness

Variable = Literal["period", "wind_speed"]
ContourMethod = Literal["direct_iform", ModelMethod]
Place = Literal["top", "lower_side", "upper_side", "far_end"]

MIN_VALUES = 500
HEIGHT_SHARES = (0.9, 0.75, 0.5)  # of the top, where sea states are listed
MODEL_TOLERANCE = 0.1


@dataclass(frozen=True)
class RecordContour:
    points: Floats
    sea_states: list[tuple[Place, float, float]]  # with Hs and the second variable


class PairedRecord:
    """The sea states of a series that have both a height and a period or wind speed."""

    def __init__(self, times: Integers, heights: Floats, second: Floats, variable: Variable) -> None:
        self.variable, self.name = variable, variable.replace("_", " ")
        known = (second > 0) & (heights > 0)
        self.times, self.heights, self.second = times[known], heights[known], second[known]
        self.years = observed_years(self.times)
        if self.years < ALL_SEASONS_YEARS or self.times.size < MIN_VALUES:
            raise InputError(
                f"The record has {self.times.size:,} values with both a height and a {self.name}, in "
                f"{self.years:.2g} observed years. A contour needs {MIN_VALUES} values and all the seasons. "
                "Upload a longer record.",
                code="record_too_short",
                pointer="/files",
            )
        self.step_hours = usual_step(self.times) / HOUR
        self._law = fit_power_law(heights, second, times)
        self._left_out = heights[~known & (heights > 0)]

    @cached_property
    def model(self) -> ConditionalModel | None:
        """None where the record does not allow one."""
        with suppress(InputError):
            return self._fit_model()
        return None

    def contours(
        self, method: ContourMethod, levels: Mapping[float, float], state_hours: float
    ) -> tuple[list[RecordContour], list[Caution]]:
        """One contour for each return period in `levels`, which gives the return level of Hs alone."""
        if method == "direct_iform":
            contours, cautions = self._direct(levels), []
        else:
            transform = (self.model or self._fit_model()).transform
            found = [model_contour(transform, state_probability(t, state_hours), method) for t in levels]
            contours = [_with_sea_states(each.points, highest_point(each.points, 0)) for each in found]
            cautions = [caution for each in found for caution in each.cautions]
        cautions += self._model_cautions(levels, state_hours, used=method != "direct_iform")
        return contours, cautions + self._record_cautions(contours)

    def model_height(self, return_period_years: float, state_hours: float) -> float | None:
        """The height that the conditional model exceeds in one sea state of a return period."""
        log_probability = np.log(state_probability(return_period_years, state_hours))
        return float(self.model.height.from_log_sf(log_probability)) if self.model else None

    def _fit_model(self) -> ConditionalModel:
        family: Literal["lognormal", "weibull"] = "lognormal" if self.variable == "period" else "weibull"
        return fit_conditional_model(self.heights, self.second, family)

    def _direct(self, levels: Mapping[float, float]) -> list[RecordContour]:
        if self._law is None:
            raise InputError(
                f"Too few storm peaks have a {self.name} to place the top of a contour. Upload a longer "
                "record, or use the method iform.",
                code="record_too_short",
                pointer="/files",
            )
        is_period = self.variable == "period"
        projections = project(self.times, self.heights, self.second, self.years, power=2 if is_period else 1)
        contours = []
        for period, top in levels.items():
            partners = [float(self._law.period(top))]
            if is_period:  # a top that is steeper than the record also reaches the record's steepness
                partners.append(max(partners[0], float(period_at_steepness(top, self._law.steepest))))
            points = projections.contour(period, top, partners)
            contours.append(_with_sea_states(points, floats([top, partners[0]])))
        return contours

    def _model_cautions(self, levels: Mapping[float, float], hours: float, *, used: bool) -> list[Caution]:
        if self.model is None:
            message = "The record fills too few classes of height for the conditional model, so it has none."
            return [Caution("no_conditional_model", message)]
        cautions = []
        heights = {period: self.model_height(period, hours) or 0.0 for period in levels}
        # The period with the lowest ratio matters most, because there the model is unsafe.
        ratios = {period: heights[period] / level for period, level in levels.items()}
        if far := [period for period, ratio in ratios.items() if abs(ratio - 1) > MODEL_TOLERANCE]:
            worst = min(far, key=ratios.__getitem__)
            message = (
                f"The conditional model of height and {self.name}, which is fitted to all hours, has a "
                f"{worst:g}-year height of "
                f"{heights[worst]:.2f} m, where the storm peaks give {levels[worst]:.2f} m. "
            )
            if not used and ratios[worst] < 1:
                message += (
                    "The contours do not rest on it, but a reliability calculation with it would be unsafe."
                )
                cautions.append(Caution("conditional_model_too_low", message))
            elif not used:
                message += "The contours do not rest on it."
                cautions.append(Caution("conditional_model_differs", message))
            elif ratios[worst] < 1:
                cautions.append(Caution("contour_too_low", message + "Use the method direct_iform."))
            else:
                cautions.append(
                    Caution("contour_too_high", message + "Compare with the method direct_iform.")
                )
        location = float(self.model.height.location)
        if used and (share := float(np.mean(self.heights < location))) > 0.02:
            message = (
                f"The Weibull distribution starts at {location:.2f} m, so the contours leave out the "
                f"{100 * share:.0f} % of the record that is calmer. Do not use their low part."
            )
            cautions.append(Caution("calm_seas_left_out", message))
        return cautions

    def _record_cautions(self, contours: list[RecordContour]) -> list[Caution]:
        cautions, lost = [], self._left_out
        if lost.size > 0.1 * self.heights.size or lost.max(initial=0) > self.heights.max():
            message = (
                f"{lost.size:,} heights, the highest {lost.max():g} m, have no {self.name}. The shape of the "
                f"contours rests on the other {self.years:.1f} years."
            )
            cautions.append(Caution("contour_from_part_of_record", message))
        reach, seen = max(float(each.points[:, 1].max()) for each in contours), float(self.second.max())
        if reach > 1.5 * seen:
            unit = "s" if self.variable == "period" else "m/s"
            message = (
                f"The contours reach a {self.name} of {reach:.1f} {unit}, and the record only {seen:.1f} "
                f"{unit}. Check that end against what is physically possible at the site."
            )
            cautions.append(Caution("contour_far_beyond_record", message))
        return cautions


def _with_sea_states(points: Floats, top: Floats) -> RecordContour:
    """The top, the ends of a flat top, both sides at fixed shares of its height, and the far end."""
    height, partner = top.tolist()
    states: list[tuple[Place, float, float]] = [("top", height, partner)]
    flat = points[points[:, 0] >= height * (1 - 1e-9), 1]
    spans = [(height, flat), *((share * height, span_at(points, share * height)) for share in HEIGHT_SHARES)]
    for level, span in spans:
        if span.size and (level < height or span.min() < 0.99 * partner):
            states.append(("lower_side", level, float(span.min())))
        if span.size and (level < height or span.max() > 1.01 * partner):
            states.append(("upper_side", level, float(span.max())))
    far_height, far = highest_point(points, 1).tolist()
    if all(abs(level - far_height) > 0.01 * height or second < 0.99 * far for _, level, second in states):
        states.append(("far_end", far_height, far))
    return RecordContour(points, states)
