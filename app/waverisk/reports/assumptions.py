"""What a result from a wave record takes for granted, in sentences."""

from waverisk.calculations.inputs.record import RecordSummary
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.reports.wording import percent

SAMPLED_MODEL = (
    "The variables have the stated distributions, and are independent unless a dependence is stated.",
    "The limit state is exact. Only an error that is one of its variables is allowed for.",
)


def record_assumptions(record: RecordSummary, options: PeakOptions) -> list[str]:
    found = ["The wave climate does not change, and its tail holds beyond the record."]
    if record.form == "series" and options.sample_kind != "annual_maxima":
        found.append(f"Storms more than {options.separation_hours:g} hours apart are independent.")
    if record.gap_count:
        found.append("The gaps in the record had the same climate as the observed time.")
    return found


def height_assumptions(bias_cov: float, ceiling: float | None) -> list[str]:
    return [
        "The heights hold for the place and the depth of the record.",
        f"The whole record may be in error, by {percent(bias_cov)} as a standard deviation."
        if bias_cov
        else "The record has no systematic error.",
        "Breaking sets no limit to the heights." if ceiling is None else f"No height passes {ceiling:g} m.",
    ]
