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
}
