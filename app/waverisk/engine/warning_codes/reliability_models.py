"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "validation_failed": ("critical", "A design by these safety factors misses its target."),
    "load_depends_on_size": ("caution", "The load changes with the size."),
    "characteristic_out_of_range": ("caution", "A characteristic value lies outside its variable's range."),
    "unused_variables": ("note", "The limit state does not use some variables."),
    "implied_dependence": (
        "note",
        "Upper-tail pairs make variables dependent that have no pair of their own.",
    ),
    "median_fails": ("caution", "The limit state fails at the medians."),
    "limit_state_is_condition": ("caution", "The limit state is a condition, and not a margin."),
}
