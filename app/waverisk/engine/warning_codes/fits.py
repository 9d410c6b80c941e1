"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "outlying_minimum": (
        "critical",
        "The sample holds values too low to belong, such as a missing year as 0.",
    ),
    "missing_value_code": (
        "critical",
        "The largest values of the sample are missing-value codes, such as 999.",
    ),
    "rounded_values": ("note", "The values are coarsely rounded, and the fit allows for that."),
    "mixed_rounding": ("caution", "Only part of the values are coarsely rounded, which biases the fit."),
    "all_rejected": ("caution", "Every candidate distribution is rejected."),
    "candidates_disagree": (
        "caution",
        "Distributions that fit equally well give very different return levels.",
    ),
    "poor_fit": ("caution", "The fitted distribution does not match the sample."),
    "interval_optimistic": ("caution", "This kind of interval holds the true value less often than stated."),
    "interval_at_bound": ("caution", "The bounds on the shape set the end of an interval."),
    "threshold_doubtful": ("caution", "No threshold gives a stable fit."),
    "trend_not_significant": ("note", "The record does not show a trend beyond chance."),
    "constant_storm_rate": (
        "note",
        "The trend is in the heights, and the number of storms is held constant.",
    ),
    "risk_accumulates": ("note", "Each interval meets its risk, but the whole life has more."),
    "annual_limit_exceeded": ("caution", "The yearly probability is above the given limit."),
    "annual_limit_decides": ("note", "The yearly limit, and not the lifetime risk, sets the return period."),
    "prior_conflict": ("caution", "The observed exceedances contradict the design value."),
    "no_standard_errors": (
        "caution",
        "The maximum of the likelihood is on a bound or a flat ridge, so standard errors are null.",
    ),
    "irregular_likelihood": (
        "caution",
        "The distribution ends so abruptly that standard errors are only rough.",
    ),
}
