"""The report of a study."""

from functools import partial

from waverisk.calculations.studies import StudyResult
from waverisk.reports import study_plots
from waverisk.reports.document import Cell, Exhibit, PlotName, Report, Table, TableName
from waverisk.reports.inputs import input_tables
from waverisk.reports.wording import figure, percent, words

REFERENCES = (
    "Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values. Springer.",
    "Jewson, S., Sweeting, T. and Jewson, L. (2025). doi:10.5194/ascmo-11-1-2025.",
    "Liu, Z. and Burcharth, H. F. (1998). Encounter Probability of Significant Wave Height. Aalborg "
    "University.",
)
FAMILY_NAMES = {
    "gev": "generalized extreme value",
    "generalized_pareto": "generalized Pareto",
    "gumbel": "Gumbel",
    "weibull": "Weibull",
    "frechet": "Fréchet",
}


def study_report(study: StudyResult) -> Report:
    height, when = study.design.height.calibrated, f"in {study.lifetime_years:g} years"
    chance = percent(study.design.probability)
    answer = f"No height is exceeded with a probability as high as {chance} {when}."
    if height is not None:
        answer = f"A significant wave height of {height:.2f} m is exceeded with {chance} probability {when}."
    read = [
        (t.name, f"{t.format}; column {t.height_column}, in {t.units}; {t.rows:,} rows")
        for t in study.record.tables
    ]
    options = {**study.options.model_dump(), **{f"Read from {name}": how for name, how in read[:50]}}
    files = Table(
        "Files", ["Name", "Bytes", "SHA-256"], [(f.name, f.bytes, f.sha256) for f in study.record.files]
    )
    return Report(
        subject="Design wave height",
        answer=answer,
        method=_method(study),
        references=REFERENCES,
        tables=_design_tables(study) | _record_tables(study),
        exhibits=_exhibits(study),
        inputs={"files": files, **input_tables(options)},
    )


def _method(study: StudyResult) -> list[str]:
    fit, record = study.fit, study.record
    sample = f"{fit.size} annual maxima"
    if fit.events_per_year is not None:
        above = "" if study.threshold is None else f" above {study.threshold:g} m"
        sample = f"the peaks of {fit.size} storms{above}, {figure(fit.events_per_year, 3)} a year"
    return [
        f"The record holds {record.valid:,} usable values in {record.observed_years:.1f} observed years. The "
        f"{FAMILY_NAMES.get(fit.distribution, fit.distribution)} distribution was fitted by "
        f"{words(fit.method)} to {sample}. {study.threshold_reason or ''}",
        "The calibrated height averages the probability of exceedance over every climate that the record "
        "allows, storm rate included, so it is exceeded about as often as stated (Jewson and others 2025). "
        "The plug-in height takes the fit as true, and is exceeded more often than stated. The FORM height "
        "adds the scatter of refits to simulated records (Liu and Burcharth 1998).",
        "All three presume that the wave climate does not change, and that the distribution holds beyond "
        "the record.",
    ]


def _design_tables(study: StudyResult) -> dict[TableName, Table]:
    design, fit, test = study.design, study.fit, study.diagnostics.goodness_of_fit
    answers: list[tuple[Cell, ...]] = [
        ("Calibrated", design.height.calibrated, "Recommended: allows for the shortness of the record"),
        ("FORM", design.height.form, "Liu and Burcharth's method"),
        ("Plug-in", design.height.plug_in, f"The fit's {figure(design.return_period_years, 3)}-year level"),
    ]
    if (band := design.conventional) and band.probability.calibrated is not None:
        chance = percent(band.probability.calibrated)
        meaning = f"Top of the {percent(band.confidence)} band, exceeded with {chance} probability"
        answers.append(("Conventional", band.height, meaning))
    figures: list[tuple[Cell, Cell]] = [
        *((words(name).capitalize(), value) for name, value in fit.parameters),
        ("Threshold (m)", fit.threshold),
        ("Values", fit.size),
        ("Observed years", fit.years),
        ("Storms a year", fit.events_per_year),
        ("Log-likelihood", fit.log_likelihood),
        ("Anderson-Darling p-value", test.p_value),
    ]
    return {
        "answer": Table("Design height", ["Approach", "Height (m)", "Meaning"], answers),
        "fit": Table("Fit", ["Figure", "Value"], [row for row in figures if row[1] is not None]),
    }


def _record_tables(study: StudyResult) -> dict[TableName, Table]:
    record = study.record
    return {
        "coverage": Table(
            "Coverage by year",
            ["Year", "Share observed", "Values", "Maximum (m)"],
            [(str(year.year), year.coverage, year.valid, year.maximum) for year in record.coverage],
        ),
        "dropped_rows": Table(
            "Rows that were dropped",
            ["Reason", "Rows", "First at"],
            [
                (words(d.reason), d.count, "; ".join(f"{p.table}, line {p.line}" for p in d.first[:2]))
                for d in record.dropped
            ],
        ),
    }


def _exhibits(study: StudyResult) -> dict[PlotName, Exhibit]:
    found = study.diagnostics
    plots: dict[PlotName, Exhibit] = {
        "lifetime_probability": Exhibit(
            "Height against lifetime probability",
            "The dots mark the probability that was asked for.",
            partial(study_plots.lifetime_probability, study),
            Table(
                "Height against lifetime probability",
                ["Probability", "Return period (years)", "Calibrated (m)", "FORM (m)", "Plug-in (m)"],
                [
                    (
                        p.probability,
                        p.return_period_years,
                        p.height.calibrated,
                        p.height.form,
                        p.height.plug_in,
                    )
                    for p in study.curve
                ],
            ),
        ),
        "return_levels": Exhibit(
            "Return levels",
            "The band shows where the true level lies, given the record.",
            partial(study_plots.return_levels, study),
            Table(
                "Return levels",
                ["Return period (years)", "Height (m)", "Lower (m)", "Upper (m)"],
                [(p.return_period_years, p.value, p.lower, p.upper) for p in found.return_levels],
                printed=False,
            ),
        ),
        "record": Exhibit(
            "The record",
            "The highest value of each short span, with the extremes that were fitted.",
            partial(study_plots.record, study),
            Table(
                "Peaks",
                ["Time", "Height (m)", "Period (s)", "Direction (degrees)", "Cut off by a gap"],
                [(p.time, p.value, p.period, p.direction, "yes" if p.cut_off else "no") for p in study.peaks],
                printed=False,
            ),
        ),
        "qq": Exhibit(
            "Observed against expected (QQ)",
            "Values outside the band speak against the distribution.",
            partial(study_plots.qq, study),
            Table(
                "Observed against expected",
                ["Observed (m)", "Return period (years)", "Expected (m)", "Lower (m)", "Upper (m)"],
                [(p.observed, p.return_period_years, p.expected, p.lower, p.upper) for p in found.points],
                printed=False,
            ),
        ),
    }
    if study.threshold_scan:
        scan = study.threshold_scan.thresholds
        bands, ends = ("mean_excess", "shape", "modified_scale", "return_level"), ("value", "lower", "upper")
        plots["threshold_stability"] = Exhibit(
            "Threshold stability",
            "Above a sound threshold the mean excess is straight, and shape and level stay within their 95 % "
            "bands. The dashed line is the threshold in use.",
            partial(study_plots.threshold_stability, study.threshold_scan, study.threshold),
            Table(
                "Threshold stability",
                [
                    "Threshold (m)",
                    "Storms",
                    "p-value",
                    *(f"{words(b).capitalize()}, {end}" for b in bands for end in ends),
                ],
                [
                    (
                        f.threshold,
                        f.storms,
                        f.p_value,
                        *(getattr(getattr(f, b), end) for b in bands for end in ends),
                    )
                    for f in scan
                ],
                printed=False,
            ),
        )
    return plots
