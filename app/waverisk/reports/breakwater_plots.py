"""The plots of a breakwater study, each with the table behind it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from waverisk.calculations.breakwater.studies import BreakwaterStudyResult
from waverisk.engine.breakwater.mound.mound import PART_NAMES
from waverisk.reports.document import Exhibit, Table
from waverisk.reports.style import BAND, BLUE, GREEN, GREY, ORANGE, logarithmic, positive, series
from waverisk.reports.wording import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FILLS = {
    "armour": "#55616b",
    "underlayer": "#b9a582",
    "toe": ORANGE,
    "rear_slope": "#98a4ad",
    "core": "#ece4d0",
}
LINES = {
    "armour": (BLUE, "-"),
    "toe": (ORANGE, "--"),
    "rear_slope": (GREEN, "-."),
    "overtopping": (GREY, ":"),
}


def cross_section(study: BreakwaterStudyResult, labels: Mapping[str, str]) -> Exhibit:
    section, storm = study.section, study.design_storm
    outlines = {name: getattr(section, name).outline for name in FILLS}

    def draw(sheet: "Figure") -> None:
        axes = sheet.subplots()
        crest, bed, water, width = series(
            [section.crest_level, section.bed_level, storm.water_level, section.crest_width], ""
        )
        x = np.nan_to_num(series([0, *(p.x for outline in outlines.values() for p in outline)], ""))
        span, height = max(np.ptp(x), 1), max(np.nan_to_num(crest - bed), 1)
        ends = [x.min() - 0.06 * span, x.max() + 0.06 * span]
        sheet.set_figheight(float(np.clip(1.7 + 8 * height / span, 2.4, 6)))
        axes.fill_between(ends, bed, water, **BAND, label=f"Water in the design storm, {water:+.2f} m")
        for name, outline in outlines.items():
            style: dict[str, Any] = {"facecolor": FILLS[name], "edgecolor": "black", "linewidth": 0.4}
            axes.fill(
                series(outline, "x"), series(outline, "level"), **style, label=printable(labels[name], 40)
            )
        axes.plot(ends, [bed, bed], color="black", linewidth=1.2)
        notes = [
            (width / 2, crest, "center", f"{crest:+.1f} m, {width:.1f} m wide"),
            (-0.3 * height * section.cot_slope, crest - 0.3 * height, "right", f"1:{section.cot_slope:g}"),
            (
                width + 0.3 * height * section.cot_rear_slope,
                crest - 0.3 * height,
                "left",
                f"1:{section.cot_rear_slope:g}",
            ),
        ]
        for across, level, side, text in notes:
            axes.annotate(text, (across, level), (0, 3), textcoords="offset points", ha=side, va="bottom")
        axes.set(xlim=ends, xlabel="Distance from the seaward edge of the crest (m)", ylabel="Level (m)")
        axes.set_ylim(np.nan_to_num(bed) - 0.08 * height, np.nan_to_num(bed) + height + 0.05 * span)
        axes.set_aspect("equal")
        axes.grid(False)
        sheet.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)

    rows = [(name, point.x, point.level) for name, outline in outlines.items() for point in outline]
    return Exhibit(
        "Cross-section",
        "To scale, with the sea on the left. Filters, bedding and scour protection are not drawn.",
        draw,
        Table("Outlines of the layers", ["Layer", "x (m)", "Level (m)"], rows, printed=False),
    )


def risk_by_year(study: BreakwaterStudyResult) -> Exhibit:
    names = {"any": "Any of them", **PART_NAMES}
    curves = {part: getattr(study.risks, part).by_year for part in names}

    def draw(sheet: "Figure") -> None:
        axes = sheet.subplots()
        for part, curve in curves.items():
            years, (colour, dashes) = series(curve, "year"), LINES.get(part, ("black", "-"))
            band: dict[str, Any] = BAND | {"color": colour, "alpha": 0.1}
            axes.fill_between(years, 100 * series(curve, "lower"), 100 * series(curve, "upper"), **band)
            axes.plot(years, 100 * series(curve, "probability"), dashes, color=colour, label=names[part])
        axes.set(xlabel="Years since construction", ylabel="Probability of failure by then (%)")
        axes.set(xlim=(0, None), ylim=(0, None))
        axes.legend(loc="upper left")

    rows = [(names[part], p.year, p.probability, p.lower, p.upper) for part, c in curves.items() for p in c]
    return Exhibit(
        "Growth of the risk",
        "With no repair before failure. The bands are 95 % intervals of the sampling error.",
        draw,
        Table("Risk by year", ["Part", "Year", "Probability", "Lower", "Upper"], rows, printed=False),
    )


def armour_damage(study: BreakwaterStudyResult) -> Exhibit:
    growth, limit = study.damage_by_year, study.options.site.armour.damage

    def draw(sheet: "Figure") -> None:
        axes, years = sheet.subplots(), series(growth, "year")
        axes.fill_between(
            years, series(growth, "lower"), series(growth, "upper"), **BAND, label="8 lives in 10"
        )
        axes.plot(years, series(growth, "median"), color=BLUE, label="Median")
        axes.axhline(limit or 0, color=ORANGE, linestyle="--", label="Failure")
        if study.maintenance:
            level = series([study.maintenance.repair_damage], "")[0]
            axes.axhline(level, color=GREY, linestyle=":", label="A maintained slope is repaired")
        axes.set(
            xlabel="Years since construction", ylabel="Damage to the armour", xlim=(0, None), ylim=(0, None)
        )
        sheet.legend(loc="outside lower center", ncols=4, frameon=False)

    rows = [(each.year, each.lower, each.median, each.upper) for each in growth]
    return Exhibit(
        "Growth of the damage",
        "Of armour that is never repaired: the level S for rock, and the number Nod for concrete units.",
        draw,
        Table("Damage by year", ["Year", "10 %", "Median", "90 %"], rows, printed=False),
    )


def cost_by_mass(study: BreakwaterStudyResult) -> Exhibit:
    curve = study.cheapest.curve if study.cheapest else []

    def draw(sheet: "Figure") -> None:
        axes, masses = sheet.subplots(), series(curve, "mass") / 1000
        axes.plot(masses, positive(curve, "total"), "o-", color=BLUE, label="Total")
        axes.plot(masses, positive(curve, "construction"), "s--", color=GREY, label="Construction")
        axes.set(xlabel="Mass of an armour unit (t)", ylabel="Cost of a metre")
        axes.legend()
        logarithmic(axes, "y")

    rows = [(point.mass / 1000, point.construction, point.total) for point in curve]
    return Exhibit(
        "Cost against the armour",
        "Each point has the cheapest toe, crest and rear slope for its armour.",
        draw,
        Table("Cost by mass", ["Mass (t)", "Construction", "Total"], rows, printed=False),
    )
