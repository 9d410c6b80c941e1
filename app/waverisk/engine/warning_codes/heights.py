"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "implausible_height": ("critical", "A height is beyond what the sea or the record makes credible."),
    "implausible_curve": (
        "caution",
        "The design height is plausible, but the far end of the curve or of the return levels is not.",
    ),
    "design_height_exceeded": ("caution", "The record's own largest storm is above a design height."),
    "not_wave_heights": (
        "caution",
        "The values cannot be wave heights in metres, so the wave priors were not used.",
    ),
    "wave_prior_conflict": (
        "caution",
        "The wave priors rule out most of the climates that the record allows.",
    ),
    "single_fit_doubtful": (
        "caution",
        "The one fit behind `plug_in` and `form` is poor. The averaged model does not rest on it.",
    ),
    "sparse_sector": ("caution", "A sector or season has few storms, so the whole record shapes its height."),
    "height_at_ceiling": ("caution", "The given ceiling, and not the record, sets a height."),
    "unattainable_probability": (
        "caution",
        "No height is exceeded as often as asked, because storms are too rare.",
    ),
    "height_below_threshold": (
        "critical",
        "A design height lies below a population's threshold, so it is too low.",
    ),
    "surprising_evidence": ("caution", "The later storms are improbable under the earlier fit."),
    "unknown_directions": ("caution", "Some storms have no direction."),
    "storms_left_out": ("caution", "Some storms lie in no sector or season."),
    "values_assumed": ("caution", "Typical values stand in for the sample of a published fit."),
    "extrapolation": ("note", "The answer lies far beyond the data."),
    "few_values": ("caution", "The fit rests on few values."),
    "outlying_maximum": ("caution", "The largest value is improbable under the fit."),
    "missing_threshold": ("caution", "The storms seem to be picked above a threshold that was not given."),
    "location_at_bound": ("caution", "The location of a Weibull is set by a bound, and not by the data."),
    "shape_at_bound": ("caution", "The shape is set by its bound, and not by the data."),
    "failed_refits": ("caution", "Some simulated records could not be fitted."),
}
