"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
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
        "The likelihood is not regular at its maximum, so standard errors do not hold.",
    ),
    "irregular_likelihood": (
        "caution",
        "The likelihood is not regular at its maximum, so standard errors do not hold.",
    ),
}
