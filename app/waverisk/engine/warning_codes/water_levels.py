"""A part of the table of warning codes."""

from waverisk.engine.warning_codes.severity import Severity

CODES: dict[str, tuple[Severity, str]] = {
    "datum_unknown": ("caution", "The datum of the water levels is not known."),
    "datum_shift": ("critical", "The mean level changes more than the sea does, as after a change of datum."),
    "time_zone_assumed": ("caution", "The water levels name no time zone, and UTC is assumed."),
    "flagged_level_dropped": (
        "caution",
        "A level that its flag rules out is above every level that is kept.",
    ),
    "highest_level_left_out": ("caution", "The highest level belongs to no fully observed tide."),
    "daylight_saving": ("note", "The gauge's clock follows daylight saving time, which was taken out."),
    "few_tide_years": ("caution", "Extreme water levels rest on under ten years of surges."),
    "tide_unknown": ("caution", "The record is too short to predict the tide, so it gives no surges."),
    "no_extreme_levels": ("note", "The record of water levels is too short for return levels."),
    "short_tide_record": ("note", "The water levels span less than the 18.6-year cycle of the tide."),
    "surge_depends_on_tide": (
        "caution",
        "The largest surges come with higher or lower tides than by chance.",
    ),
    "dependence_models_differ": (
        "caution",
        "Two models of dependence differ threefold in a joint probability.",
    ),
    "short_overlap": ("caution", "Waves and water levels are recorded together for only a few years."),
}
