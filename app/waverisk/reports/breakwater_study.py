"""The report of a breakwater study."""

from waverisk.calculations.breakwater.studies import BreakwaterStudyResult
from waverisk.calculations.inputs.breakwater_section import CrossSection, GradedLayer
from waverisk.calculations.inputs.life_simulation import Expected, FailureProbability
from waverisk.engine.breakwater.mound.mound import PART_NAMES, PARTS
from waverisk.reports import breakwater_plots as plots
from waverisk.reports.assumptions import record_assumptions
from waverisk.reports.breakwater import PIANC, THESIS
from waverisk.reports.document import Cell, Report, Section, Table
from waverisk.reports.inputs import upload_tables
from waverisk.reports.labels import in_words
from waverisk.reports.record import readings_of
from waverisk.reports.wording import percent, rounded, tonnes

METHODS = {"deterministic": "Deterministic", "pianc": "PIANC", "life_cycle": "Life cycle"}
LAYERS = {"armour": "Armour", "underlayer": "Underlayer", "toe": "Toe", "rear_slope": "Rear slope"}
REFERENCES = [
    "Battjes, J. A. and Janssen, J. P. F. M. (1978), for the energy balance of breaking waves.",
    "Battjes, J. A. and Groenendijk, H. W. (2000), for wave heights on shallow foreshores.",
    "EurOtop (2018), chapter 6, for overtopping.",
    "Van der Meer, J. W. (1988) and Van Gent, M. R. A. et al. (2003), for the armour.",
    "Van der Meer, J. W. et al. (1995) and Van Gent, M. R. A. and Van der Werf, I. M. (2014), for the toe.",
    "Van Gent, M. R. A. and Pozueta, B. (2004), for the rear slope.",
    PIANC,
    THESIS,
]


def risk_text(risk: FailureProbability | Expected) -> str:
    value = risk.value if isinstance(risk, Expected) else risk.probability
    if value > 0.99:
        return "over 99 %"
    # An estimate that rests on a few simulated lives has no digit to show.
    return percent(value, 2) if risk.lower > value / 2 else f"under {percent(risk.upper, 2)}"


def stone_text(layer: GradedLayer) -> str:
    return layer.grading.name if layer.grading else tonnes(layer.mass)


def size_texts(section: CrossSection) -> dict[str, str]:
    stones = {name: stone_text(getattr(section, name)) for name in LAYERS}
    return {**stones, "overtopping": f"crest at {section.crest_level:+.1f} m"}


def needed_text(part: str, needed: Expected | None) -> str:
    return (
        "" if needed is None else f"{needed.value:+.1f} m" if part == "overtopping" else tonnes(needed.value)
    )


def breakwater_study_report(study: BreakwaterStudyResult) -> Report:
    sizes, risks, site = size_texts(study.section), study.risks, study.options.site
    labels = {name: f"{title}, {sizes[name]}" for name, title in LAYERS.items()} | {"core": "Core"}
    files = [*study.record.files, *(study.water_levels.gauge.files if study.water_levels else ())]
    return Report(
        subject="Breakwater study",
        answer=f"A mound with armour of {sizes['armour']} and its {sizes['overtopping']} has, in "
        f"{site.lifetime_years:g} years without repair, a probability of {risk_text(risks.armour)} that the "
        f"armour fails, and of {risk_text(risks.any)} that any part fails or the overtopping passes its "
        "limit.",
        method=_method(study),
        references=REFERENCES,
        tables={**_section_tables(study), **_storm_tables(study), **_cost_tables(study)},
        exhibits={
            "cross_section": plots.cross_section(study, labels),
            "risk_by_year": plots.risk_by_year(study),
            "armour_damage": plots.armour_damage(study),
            "cost_by_mass": plots.cost_by_mass(study),
        },
        inputs=upload_tables(study.options, files, readings_of(study.record, study.water_levels)),
        summary=Section("Summary", [], ["cross_section", "answer"]),
        assumptions=[*record_assumptions(study.record, study.options), *_assumptions(study)],
        sections=_sections(study),
    )


def _sections(study: BreakwaterStudyResult) -> list[Section]:
    site, life = study.options.site, []
    if steady := study.without_sea_level_rise:
        life.append(
            f"A rise of the sea by {site.sea_level_rise:g} m takes the probability of any failure from "
            f"{risk_text(steady.any)} to {risk_text(study.risks.any)}."
        )
    if kept := study.maintenance:
        life.append(
            f"If the armour is repaired whenever its damage passes {kept.repair_damage:g}, it needs "
            f"{kept.repairs.value:.2g} repairs on average, and fails with a probability of "
            f"{risk_text(kept.probability)}."
        )
    others = (
        "The deterministic and PIANC designs hold the armour against one storm, and take the climate as "
        "true. Here they meet the same storms as the section."
    )
    ranges = (
        "These are the medians over the worst storm of each life in which a part fails. A formula is listed "
        "where a quarter or more of those storms lie outside the range in which it was tested."
    )
    sections = [
        Section("The section", [], ["layers", "needed_sizes"]),
        Section("Risk over the life", life, ["answer", "risk_by_year", "armour_damage"]),
        Section("Beside the conventional designs", [others], ["armour_methods", "design_storm"]),
        Section("The storms that decide", [ranges], ["deciding_storms", "ranges_left"]),
    ]
    if study.cost and study.cheapest:
        text = (
            f"A metre of the section costs {rounded(study.cost.total)} over its life, and a metre of the "
            f"cheapest {rounded(study.cheapest.cost.total)}. Upkeep is the expected discounted cost of "
            "repairs, failures and overtopping. A part that fails is rebuilt as it was, and may fail again."
        )
        sections.append(Section("Cost", [text], ["section_costs", "cost_by_mass"]))
    return sections


def _assumptions(study: BreakwaterStudyResult) -> list[str]:
    site = study.options.site
    floor = site.armour.damage_floor
    return [
        f"The sea rises steadily, by {site.sea_level_rise:g} m in the life."
        if site.sea_level_rise
        else "The sea level does not change.",
        "The depth contours are parallel to the breakwater, and the seabed does not change.",
        f"A storm that does a damage under {floor:g} to a new slope adds none."
        if floor
        else "Every storm counts in the damage, however mild.",
        "The probabilities are those of a mound that is not repaired before it fails.",
    ]


def _method(study: BreakwaterStudyResult) -> list[str]:
    site, record = study.options.site, study.record
    levels = (
        "a surge given the height and a tide, from the gauge" if study.water_levels else "the site's levels"
    )
    return [
        f"The record holds {record.valid:,} usable values in {record.observed_years:.1f} observed years. "
        f"Each of {study.lives:,} simulated lives draws one climate from the averaged model of its storms, "
        f"one error of the data ({percent(site.data_cov)}), and one set of the formulae's coefficients and "
        "of the structure as built. Each storm has a height, a period, a duration, a direction and "
        f"{levels}. An energy balance brings it to the toe, at the sea level of its date.",
        "Damage to rock, cubes, tetrapods and the rear slope adds up over the storms. The toe and the "
        "overtopping are judged storm by storm, and so is other armour. The toe meets each storm at high and "
        "at low water, and all else stays at high water throughout. Each size is the least that meets its "
        "own target, rounded up, and was then judged on other storms.",
        "The formulae were checked against other implementations, and not against the publications. The "
        "study covers the trunk, and not the head, the soil, scour or the strength of the units. It is a "
        "first design, to be confirmed in a physical model.",
    ]


def _section_tables(study: BreakwaterStudyResult) -> dict[str, Table]:
    section, steady, sizes = study.section, study.without_sea_level_rise, size_texts(study.section)
    risks: list[list[Cell]] = []
    for part in (*PARTS, "any"):
        risk, whole = getattr(study.risks, part), part == "any"
        own = [None] * 2 if whole else [sizes[part], 100 * risk.target]
        chances = [
            risk.probability,
            risk.lower,
            risk.upper,
            *([getattr(steady, part).value] if steady else []),
        ]
        risks.append([PART_NAMES.get(part, "Any of them"), *own, *(100 * chance for chance in chances)])
    layers: list[tuple[Cell, ...]] = [
        (
            title,
            each.grading and each.grading.name,
            each.mass / 1000,
            each.nominal_diameter,
            each.thickness,
            each.area,
        )
        for name, title in LAYERS.items()
        for each in [getattr(section, name)]
    ]
    columns = ["Part", "Size", "Target (%)", "Fails (%)", "Lower (%)", "Upper (%)"]
    needed = [
        (PART_NAMES[part], *(each / scale for each in (size.value, size.lower, size.upper)), unit)
        for part in PARTS
        for scale, unit in [(1, "m") if part == "overtopping" else (1000, "t")]
        if (size := getattr(study.risks, part).needed)
    ]
    return {
        "answer": Table(
            "Failure in the lifetime, with its 95 % interval",
            columns + ["Without the rise (%)"] * bool(steady),
            risks,
            decimals=(None, None, None, 1, 1, 1, 1),
        ),
        "needed_sizes": Table(
            "The mass or crest level that just meets its target",
            ["Part", "Size", "Lower", "Upper", "Unit"],
            needed,
        ),
        "layers": Table(
            "Layers",
            ["Layer", "Grading", "M50 (t)", "Dn50 (m)", "Thickness (m)", "Area (m²)"],
            [*layers, ("Core", None, None, None, None, section.core.area)],
        ),
        "armour_methods": Table(
            "Armour by each method",
            ["Method", "Mass (t)", "Dn50 (m)", "Fails in one storm (%)", "As damage adds up (%)"],
            [
                (
                    METHODS[d.method],
                    d.mass / 1000,
                    d.nominal_diameter,
                    100 * d.single_storm.value,
                    100 * d.probability.value,
                )
                for d in study.designs
            ],
            decimals=(None, None, 2, 1, 1),
        ),
    }


def _storm_tables(study: BreakwaterStudyResult) -> dict[str, Table]:
    storm, toe = study.design_storm, study.design_storm.toe
    deciding = {PART_NAMES[part]: getattr(study.risks, part).deciding_storm for part in PARTS}
    figures = {
        "Return period (years)": storm.return_period_years,
        "Significant height offshore (m)": storm.offshore_height,
        "Significant height at the toe (m)": toe.significant_height,
        "H2% at the toe (m)": toe.height_2_percent,
        "Peak period (s)": toe.peak_period,
        "Equivalent duration (hours)": storm.duration_hours,
        "Angle at the toe (degrees)": toe.angle,
        "Water level (m)": storm.water_level,
        "Depth at the toe (m)": toe.depth,
    }
    tables: dict[str, Table] = {
        "design_storm": Table(
            "The storm of the deterministic design", ["Figure", "Value"], list(figures.items())
        ),
        "deciding_storms": Table(
            "The storms that decide",
            [
                "Part",
                "Hs offshore (m)",
                "At the toe (m)",
                "Tp (s)",
                "Hours",
                "Angle (°)",
                "Level (m)",
                "Year",
            ],
            [(name, *s.model_dump(exclude={"ranges_left"}).values()) for name, s in deciding.items()],
            decimals=(None, 1, 1, 1, 0, 0, 1, 0),
        ),
    }
    if rows := [
        (name, each.formula, in_words(each.variable), each.value, each.tested, round(100 * each.share))
        for name, storms in deciding.items()
        for each in storms.ranges_left
    ]:
        columns = ["Part", "Formula", "Quantity", "Value", "Tested", "Storms (%)"]
        tables["ranges_left"] = Table("Formulae outside their ranges", columns, rows)
    return tables


def _cost_tables(study: BreakwaterStudyResult) -> dict[str, Table]:
    if not (study.cost and (cheapest := study.cheapest)):
        return {}
    choices = {
        "For the target": (study.section, study.cost, study.risks.any.probability),
        "Cheapest": (cheapest.section, cheapest.cost, cheapest.probabilities.any.value),
    }
    rows = [
        (
            name,
            "; ".join(size_texts(section)[part] for part in PARTS),
            *(cost.construction, cost.upkeep.value, cost.total, 100 * risk),
        )
        for name, (section, cost, risk) in choices.items()
    ]
    columns = [
        "Section",
        "Armour; toe; rear slope; crest",
        "Construction",
        "Upkeep",
        "Total",
        "Any failure (%)",
    ]
    return {"section_costs": Table("The cost of a metre of breakwater", columns, rows)}
