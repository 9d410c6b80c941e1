"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "no_standard_grading": ("caution", "The stone is heavier than any standard grading."),
    "conditions_left_out": (
        "caution",
        "A condition that calls for heavier single-layer units is not applied.",
    ),
    "breaking_assumed": ("note", "The depth shows that the waves break, so KD is that for breaking waves."),
    "not_overtopped": ("note", "The run-up stays below the crest, so the rear slope takes no damage."),
    "damage_not_accumulated": (
        "caution",
        "The probability is that of failure by a single storm, in a climate taken as true.",
    ),
    "waves_capped": ("note", "The number of waves is held at the formula's limit."),
    "no_safety_margin": ("caution", "The size is that of the mean formula, with no safety margin."),
    "depth_limited": ("caution", "The depth limits the waves, and the method does not allow for that."),
    "loads_differ": ("caution", "The designs are made for different loads."),
    "no_freeboard_needed": ("note", "The limit is met with no freeboard."),
    "between_formulas": ("caution", "The case lies between the ranges of two formulae."),
    "outside_validity": ("caution", "A formula is used outside the range in which it was tested."),
    "category_left_out": ("note", "Category 5 is not fitted."),
    "variable_truncated": ("note", "The model cuts off impossible values of a variable."),
    "heights_out_of_order": ("caution", "The heights do not rise with their return periods."),
    "water_levels_assumed": ("caution", "The water levels of the storms are given, and not measured."),
    "datum_of_site": ("note", "The depths and levels of the site are taken to have the tide gauge's datum."),
    "waves_head_on": ("note", "Directions are not known, so every storm comes head-on."),
    "period_kind_assumed": ("caution", "A period of unknown kind is taken as the zero-crossing period."),
    "mild_seas_left_out": ("caution", "Seas below the threshold are nearly as high at the toe as storms."),
    "target_not_met": ("critical", "A part of the section fails more often than is accepted."),
    "section_does_not_fit": ("caution", "A layer of the section has no room as it is drawn."),
    "cheapest_misses_target": ("caution", "The cheapest section fails more often than is accepted."),
    "cheapest_not_settled": (
        "caution",
        "The search for the cheapest section ended while the cost still fell.",
    ),
}
