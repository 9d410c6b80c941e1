"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "beyond_breaking": ("critical", "The significant height is more than the depth can hold."),
    "periods_inconsistent": ("caution", "The mean and zero-crossing periods fit no wave spectrum."),
    "period_converted": ("note", "The zero-crossing period is estimated from another kind of period."),
    "part_of_a_year": ("caution", "The scatter diagram covers only part of a year."),
    "tail_not_exponential": ("caution", "The tail of individual wave heights is not exponential."),
    "negative_heights": ("caution", "The storm climate gives some weight to negative heights."),
    "implausible_steepness": ("caution", "A sea state is steeper than is credible."),
}
