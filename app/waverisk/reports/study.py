"""The report of a study."""

from functools import partial

from waverisk.calculations.inputs.periods import AssociatedPeriod
from waverisk.calculations.studies import StudyResult
from waverisk.reports import study_plots
from waverisk.reports.assumptions import height_assumptions, record_assumptions
from waverisk.reports.document import Cell, Exhibit, Report, Section, Table
from waverisk.reports.inputs import upload_tables
from waverisk.reports.members import averaged_over, members_exhibit, members_table
from waverisk.reports.record import readings_of, record_exhibit, record_tables
from waverisk.reports.wording import (
    PERIOD_NAMES,
    family_name,
    figure,
    metres,
    percent,
    single_fit_doubtful,
    verdict,
    words,
)

REFERENCES = (
    "Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values. Springer.",
    "Jewson, S., Sweeting, T. and Jewson, L. (2025). doi:10.5194/ascmo-11-1-2025.",
    "Liu, Z. and Burcharth, H. F. (1998). Encounter Probability of Significant Wave Height. Aalborg "
    "University.",
)


def study_report(study: StudyResult) -> Report:
    height, when = study.design.height.calibrated, f"in {study.lifetime_years:g} years"
    chance = percent(study.design.probability)
    answer = f"No height is exceeded with a probability as high as {chance} {when}."
    if height is not None:
        answer = (
            f"A significant wave height of {metres(height)} is exceeded with {chance} probability {when}."
        )
    if period := study.design.period:
        answer += f" Its {PERIOD_NAMES[period.period_kind]} is about {period.value:.1f} seconds."
    options = study.options
    return Report(
        subject="Design wave height",
        answer=answer,
        method=_method(study),
        references=REFERENCES,
        tables=_design_tables(study) | _level_tables(study) | record_tables(study.record),
        exhibits=_exhibits(study),
        inputs=upload_tables(options, study.record.files, readings_of(study.record)),
        summary=Section("Summary", [], ["answer", "return_level_table"]),
        assumptions=record_assumptions(study.record, options)
        + height_assumptions(options.bias_cov, options.ceiling),
        sections=_sections(study),
    )


def _sections(study: StudyResult) -> list[Section]:
    fit, record = study.fit, study.record
    sample = f"{fit.size} annual maxima"
    if fit.events_per_year is not None:
        above = "" if fit.threshold is None else f" above {fit.threshold:g} m"
        sample = f"the peaks of {fit.size} storms{above}, {figure(fit.events_per_year, 3)} a year"
    fitted = (
        f"The {family_name(fit.distribution)} distribution was fitted by {words(fit.method)} to {sample}. "
        f"{study.threshold_reason or ''}"
    )
    if study.members:
        fitted += " Only the plug-in, FORM and conventional heights rest on this fit."
    held = f"The record holds {record.valid:,} usable values in {record.observed_years:.1f} observed years."
    results: list[str] = ["answer", "return_level_table", "sector_heights", "return_levels", "members"]
    return [
        Section(
            "Results", [study.explanation] if study.explanation else [], [*results, "lifetime_probability"]
        ),
        Section("The record", [held], ["record", "coverage", "dropped_rows", "findings"]),
        Section(
            "The single fit" if study.members else "The fit", [fitted], ["fit", "qq", "threshold_stability"]
        ),
    ]


def _method(study: StudyResult) -> list[str]:
    paragraphs = [
        "The calibrated height averages the probability of exceedance over every climate that the record "
        "allows, storm rate included, so it is exceeded about as often as stated (Jewson and others 2025). "
        "The plug-in height takes the fit as true, and is exceeded more often than stated. The FORM height "
        "adds the scatter of refits to simulated records (Liu and Burcharth 1998)."
    ]
    if study.members:
        priors = "favour tails like those of measured seas" if study.options.wave_priors else "are neutral"
        paragraphs.append(
            f"The calibrated height and the return levels come from {averaged_over(study.members)}. At each "
            f"threshold the members are weighted by their marginal likelihood, under priors that {priors}."
        )
    if study.sectors:
        paragraphs.append(
            "Sectors and seasons divide the storms of the whole record among themselves, in shares that "
            "change smoothly with the height. A storm counts in each that it passes through."
        )
    if relation := study.period_relation:
        paragraphs.append(
            f"Periods follow T = {relation.coefficient:.3g} Hs^{relation.exponent:.3g}, fitted to "
            f"{relation.storms} storm peaks. Nine storms in ten lie between the short and the long period."
        )
    return paragraphs


def _design_tables(study: StudyResult) -> dict[str, Table]:
    design, fit, test = study.design, study.fit, study.diagnostics.goodness_of_fit
    allows = "the shortness of the record" + " and the choice of model" * bool(study.members)
    doubt = "Do not use. " * single_fit_doubtful(study.warnings)
    answers: list[tuple[Cell, ...]] = [
        (
            "Calibrated",
            design.height.calibrated,
            f"{verdict(study.warnings).capitalize()}. It allows for {allows}",
        ),
        ("FORM", design.height.form, f"{doubt}Liu and Burcharth's method"),
        (
            "Plug-in",
            design.height.plug_in,
            f"{doubt}The fit's {figure(design.return_period_years, 3)}-year level",
        ),
    ]
    if (band := design.conventional) and band.probability.calibrated is not None:
        chance = percent(band.probability.calibrated, 2)
        meaning = f"{doubt}Top of the {percent(band.confidence)} band, exceeded with {chance} probability"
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
        "answer": Table(
            "Design height", ["Approach", "Height (m)", "Meaning"], answers, decimals=(None, 1, None)
        ),
        "fit": Table("Fit", ["Figure", "Value"], [row for row in figures if row[1] is not None]),
    }


def _level_tables(study: StudyResult) -> dict[str, Table]:
    period_columns = []
    if relation := study.period_relation:
        period_columns = [f"{PERIOD_NAMES[relation.period_kind].capitalize()} (s)", "Short (s)", "Long (s)"]

    def cells(period: AssociatedPeriod | None) -> tuple[Cell, ...]:
        both = (period.value, period.lower, period.upper) if period else (None,) * 3
        return both[: len(period_columns)]

    tables: dict[str, Table] = {}
    if study.return_levels:
        tables["return_level_table"] = Table(
            "Return levels, with 95 % intervals",
            ["Return period (years)", "Height (m)", "Lower (m)", "Upper (m)", *period_columns],
            [
                (r.return_period_years, r.value, r.lower, r.upper, *cells(r.period))
                for r in study.return_levels
            ],
            decimals=(None, *[1] * 6),
        )
    if sectors := study.sectors:
        rows: list[tuple[Cell, ...]] = [
            (p.name, p.storms, p.largest, p.height, *cells(p.period)) for p in sectors.parts
        ]
        tables["sector_heights"] = Table(
            f"Heights by sector and season, each at {percent(study.design.probability)} by itself",
            ["Part", "Storms", "Largest (m)", "Design height (m)", *period_columns],
            [*rows, ("All of these together", None, None, sectors.together, *cells(None))],
            decimals=(None, None, 2, *[1] * 4),
        )
    if study.members:
        tables["members"] = members_table(study.members)
    return tables


def _single_fit_levels(study: StudyResult) -> Exhibit:
    return Exhibit(
        "Return levels",
        "The band shows where the true level lies, given the record.",
        partial(study_plots.return_levels, study),
        Table(
            "Return levels",
            ["Return period (years)", "Height (m)", "Lower (m)", "Upper (m)"],
            [(p.return_period_years, p.value, p.lower, p.upper) for p in study.diagnostics.return_levels],
            printed=False,
        ),
    )


def _exhibits(study: StudyResult) -> dict[str, Exhibit]:
    found = study.diagnostics
    plots: dict[str, Exhibit] = {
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
                decimals=(None, 0, 1, 1, 1),
                printed=not single_fit_doubtful(study.warnings),
            ),
        ),
        "return_levels": members_exhibit(study) if study.members else _single_fit_levels(study),
        "record": record_exhibit(study.record, study.sample, study.peaks, study.threshold),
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
                units={f"{words(b).capitalize()}, {end}": "m" for b in bands if b != "shape" for end in ends},
                printed=False,
            ),
        )
    return plots
