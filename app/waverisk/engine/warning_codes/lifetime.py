"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "time_not_used": ("caution", "Failure does not depend on the variable that takes the time."),
    "storms_all_alike": ("caution", "No variable that matters is drawn anew in each storm."),
    "optimum_at_bound": ("caution", "The least cost lies at an end of the range that was searched."),
    "climate_taken_as_true": ("caution", "The risk leaves out the uncertainty of the fitted climate."),
    "mild_storms_left_out": ("caution", "Storms that the climate does not hold would add to the damage."),
    "no_damage_law": ("caution", "The formula has no damage that adds up, so both criteria are the same."),
}
