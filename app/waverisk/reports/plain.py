"""The report of a calculation that has none of its own: its figures, its tables and its formulae."""

from dataclasses import replace

from waverisk.calculations.framework.base import Result
from waverisk.reports.document import Report, Section
from waverisk.reports.flatten import Place, figure_table, flatten
from waverisk.reports.formulae import METHODS

MOST_PRINTED_ROWS, MOST_PRINTED_COLUMNS = 30, 15
# The fields that are the answer, where that is more or less than the figures at the top of the result.
MAIN = {
    "design_height": "designs checks explanation",
    "populations": "designs populations.designs",
    "design_height_update": "designs return_levels",
    "instruments": "instruments",
    "fit": "distribution size parameters return_levels",
    "fit_comparison": "candidates",
    "diagnostics": "goodness_of_fit",
    "peaks": "threshold events_per_year record.valid record.observed_years record.maximum",
    "water_levels": "datum maximum_level maximum_skew_surge mean_level still_water_levels",
    "equal_risk": "probability designs",
    "encounter_counts": "expected_count counts",
    "encounter_evidence": "verdict counted_exceedances expected_count updated",
    "contours": "method contours.design_sea_states",
    "model_contour": "method return_period_years maxima",
    "dependence": "pairs quantile chi logistic",
    "reliability_model": "limit_state variables",
    "sensitivity": "output mean std indices",
    "factored_design": "design_load design_size failure",
    "sea_state_maximum": "waves most_probable mean std quantiles",
    "sea_state_crest": "waves most_probable median mean std quantiles",
    "storm_maxima": "wave_heights crests",
    "sea_state_load": "waves exceedances",
    "individual_waves": "procedure return_levels",
    "hurricane_wind_speeds": "return_levels",
    "storm_exceedance": "return_levels",
    "foreshore": "toe",
    "breakwater_life_cycle": "mass grading.name accumulated.probability single_storm.probability repairs "
    "design.mass design.grading.name design.accumulated.probability",
    "governing_armour": "governing",
}


def plain_report(result: Result, purpose: str) -> Report:
    found, (subject, *formulae) = flatten(result), METHODS[result.kind]
    named = MAIN.get(result.kind, "").split()

    def is_main(place: Place) -> bool:
        path = ".".join(place.names)
        return (
            path in named or place.names[0] in named if named else "." not in path or path == "grading.name"
        )

    figures = [each for each in found.figures if each[0].names != ("seed",)]
    tables = {
        "answer": figure_table("Main figures", [each for each in figures if is_main(each[0])]),
        "figures": figure_table("Further figures", [each for each in figures if not is_main(each[0])]),
    }
    for name, table in found.tables.items():
        fits = len(table.rows) <= MOST_PRINTED_ROWS and len(table.readable.columns) <= MOST_PRINTED_COLUMNS
        tables[name] = replace(table, printed=fits or name in named)
    large = "; ".join(table.title for table in tables.values() if not table.printed)
    text = [f"These tables are too large to print, and are in the workbook: {large}."] if large else []
    return Report(
        subject=subject,
        answer=purpose,
        method=[],
        formulae=formulae,
        references=[],
        tables=tables,
        exhibits={},
        summary=Section("Summary", [], ["answer", *(name for name in named if name in tables)]),
        sections=[Section("Results", text, list(tables))],
    )
