"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "validation_failed": ("critical", "A design by these safety factors misses its target."),
    "load_depends_on_size": ("caution", "The load changes with the size."),
    "characteristic_out_of_range": ("caution", "A variable cannot take its characteristic value."),
    "unused_variables": ("note", "The limit state does not use some variables."),
    "implied_dependence": (
        "note",
        "Upper-tail pairs make variables dependent that have no pair of their own.",
    ),
    "outside_table": ("caution", "A table's argument can lie beyond its ends."),
    "table_too_short": ("critical", "Failure depends on what a table would be beyond its ends."),
    "dependent_variables": ("caution", "Sobol indices of dependent variables have a special meaning."),
    "variance_unstable": ("critical", "A few extreme points make up the variance, which may not exist."),
    "median_fails": ("caution", "The limit state fails at the medians."),
    "limit_state_is_condition": ("caution", "The limit state is a condition, and not a margin."),
}
