"""Every warning code, by its severity. docs/warnings.md says when each is given."""

from typing import Literal

Severity = Literal["critical", "caution", "note"]  # worst first

_CODES: dict[Severity, str] = {
    "critical": """
        beyond_breaking contour_too_low flagged_peaks height_below_threshold implausible_height
        implausible_period implausible_steepness implausible_water_level implausible_wind_speed
        levels_are_predicted no_storms outlying_minimum sampling_contradicted table_too_short target_not_met
        validation_failed values_not_paired variance_unstable
    """,
    "caution": """
        all_rejected annual_limit_exceeded annual_maxima_assumed between_formulas calm_seas_left_out
        candidates_disagree characteristic_out_of_range cheapest_misses_target cheapest_not_settled
        climate_taken_as_true column_assumed conditional_model_too_low conditions_left_out conflicting_values
        contour_far_beyond_record contour_from_part_of_record contour_too_high damage_not_accumulated
        date_order_changes datum_unknown dependence_models_differ dependent_variables depth_limited
        design_height_exceeded direction_convention_assumed distant_point failed_refits
        failure_modes_unreached few_samples few_tide_years few_values few_years_for_parts
        filled_values_dropped flag_scale_assumed flagged_level_dropped flags_not_applied forecast_data
        form_unchecked form_unreliable gauge_dries gauge_rows_dropped height_at_ceiling
        heights_in_other_column heights_out_of_order highest_level_left_out implausible_curve
        impossible_height interval_at_bound interval_optimistic interval_uncertain irregular_likelihood
        labels_assumed labels_differ limit_state_is_condition load_depends_on_size loads_differ
        location_at_bound median_fails mild_seas_left_out mild_storms_left_out missing_code_assumed
        mixed_rounding negative_heights no_damage_law no_failures no_safety_margin no_standard_errors
        no_standard_grading not_wave_heights open_ended_bin optimum_at_bound outlying_maximum outside_table
        outside_validity part_left_out part_level_exceeded part_of_a_year peaks_off_position
        period_kind_assumed period_not_used period_uncertain periods_differ periods_inconsistent poor_fit
        positions_differ precision_not_reached prior_conflict rounded_away seasonal_gaps section_does_not_fit
        several_solutions shape_at_bound short_overlap short_record single_fit_doubtful sparse_sector
        steeper_than_record storm_cut_off storms_all_alike storms_left_out surge_depends_on_tide
        surprising_evidence tail_not_exponential thousands_assumed threshold_doubtful tide_does_not_match
        tide_unknown time_not_used time_zone_assumed time_zone_overridden unattainable_probability
        unbounded_density undefined_points units_assumed units_overridden unknown_directions unreadable_height
        unreadable_time value_not_determined values_assumed water_levels_assumed wave_prior_conflict
        wind_not_used wrong_cell_count years_assumed
    """,
    "note": """
        annual_limit_decides breaking_assumed category_left_out column_not_understood
        conditional_model_differs constant_storm_rate contour_bridges_gaps contour_misses_half_planes
        datum_of_site daylight_saving design_height_left_out extrapolation implied_dependence members_skipped
        model_calendar no_conditional_model no_extreme_levels no_freeboard_needed no_tide no_weather
        not_overtopped period_converted periods_filled preliminary_data return_period_left_out
        risk_accumulates rounded_values several_design_points short_rows short_tide_record step_changes
        storm_in_two_years trend_not_significant unused_variables variable_truncated waves_capped
        waves_head_on year_start_assumed years_left_out
    """,
}
SEVERITIES = {code: severity for severity, codes in _CODES.items() for code in codes.split()}

# These doubts about the data are as severe as their effect on the answer: see `errors.graded`.
_GRADED = """
    clock_shift coarse_step dates_swapped datum_shift directions_not_in_degrees directions_turn dropout
    duplicated_storms filler_dropped filler_value flat_line gaps_filled gauge_stuck height_above_maximum
    height_too_steep impossible_period impossible_storms jump_dropped level_drift levels_are_processed
    levels_upside_down low_coverage maxima_share_a_year missing_threshold missing_value_code not_declustered
    periods_in_wrong_order scale_changes season_missing sensor_saturated storms_without_period suspected_spike
    trend_carried_too_far years_differ
"""
GRADED = frozenset(_GRADED.split())
