"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "form_unreliable": ("caution", "FORM disagrees with an independent estimate, or found no design point."),
    "form_unchecked": ("caution", "Sampling could not check FORM's probability."),
    "several_design_points": ("note", "More than one design point matters."),
    "several_solutions": ("caution", "More than one value meets the target."),
    "target_not_met": ("critical", "The design does not meet its target probability."),
    "value_not_determined": ("caution", "The probability hardly changes with the value."),
    "precision_not_reached": ("caution", "Sampling stopped before the asked precision."),
    "failure_modes_unreached": (
        "caution",
        "The interval is widened for failures that sampling hardly reaches.",
    ),
    "sampling_contradicted": ("critical", "An independent check gives a far higher probability."),
    "no_failures": ("caution", "No sample failed, so only an upper bound is known."),
    "interval_uncertain": ("caution", "The interval of a sampled probability is itself uncertain."),
    "undefined_points": ("caution", "A formula has no value for some outcomes."),
    "few_samples": ("caution", "Too few samples are expected to fail."),
}
