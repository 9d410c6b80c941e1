"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "steeper_than_record": (
        "caution",
        "With its fitted period, a design sea is steeper than any high sea of the record.",
    ),
    "period_uncertain": ("caution", "The storms are too few or too alike to fix the period of a height."),
    "contour_misses_half_planes": ("note", "No convex contour touches all the half-planes of the model."),
    "unbounded_density": ("caution", "The density is infinite at an edge, where the contour is cut off."),
    "contour_bridges_gaps": ("note", "A highest-density contour spans holes or bays of its region."),
    "no_conditional_model": ("note", "The record does not allow the conditional model to be fitted."),
    "conditional_model_differs": (
        "note",
        "The conditional model's return level is over 10 % above that of the storms. No contour uses it.",
    ),
    "conditional_model_too_low": (
        "caution",
        "The conditional model's return level is over 10 % below that of the storms. No contour uses it.",
    ),
    "few_years_for_parts": ("caution", "Return levels by sector or month rest on under 8 years."),
    "part_level_exceeded": (
        "caution",
        "A sector or month has seen a sea over 10 % above its level for twice the record's length or more.",
    ),
    "contour_too_low": ("critical", "The contours use a model whose return level is over 10 % too low."),
    "contour_too_high": ("caution", "The contours use a model whose return level is over 10 % too high."),
    "calm_seas_left_out": (
        "caution",
        "Over 2 % of the record lies below the location of the fitted Weibull.",
    ),
    "contour_from_part_of_record": (
        "caution",
        "A tenth of the heights, or the highest, lack the second variable of a contour.",
    ),
    "contour_far_beyond_record": (
        "caution",
        "A contour's period or wind speed is over 1.5 times the largest of the record.",
    ),
    "return_period_left_out": ("note", "Storms are too rare for a return period that was asked for."),
    "design_height_left_out": ("note", "A design height that a basis gives unasked was not plausible."),
    "part_left_out": ("caution", "A part of a design basis could not be made from the input given for it."),
}
