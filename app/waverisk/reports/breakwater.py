"""The reports of breakwater armour designs."""

from collections.abc import Mapping

from waverisk.calculations.breakwater.comparison import ComparisonResult
from waverisk.calculations.breakwater.reliability import BreakwaterReliabilityResult
from waverisk.calculations.inputs.armour_runs import AssessedArmour, TargetArmour
from waverisk.reports import exhibits
from waverisk.reports.assumptions import SAMPLED_MODEL
from waverisk.reports.document import Exhibit, Report, Table
from waverisk.reports.exhibits import Trial
from waverisk.reports.reliability import SAMPLING_ERROR
from waverisk.reports.wording import percent, tonnes, words

THESIS = (
    "Tsimopoulou, V. (2010). Probabilistic design of breakwaters in shallow, hurricane-prone areas. "
    "MSc thesis, Delft University of Technology."
)
PIANC = "PIANC (1992). Analysis of rubble mound breakwaters. Report of Working Group 12."
METHODS = {"deterministic": "Deterministic", "pianc": "PIANC", "probabilistic": "Probabilistic"}
SAMPLING = (
    "Failure is damage to the armour beyond the accepted level, as the formulas under Inputs state it. Its "
    f"probability was sampled, and storms are taken as independent. Damage from earlier storms and the "
    f"uncertainty of the climate are left out; the life-cycle calculation includes both. {SAMPLING_ERROR}"
)


def comparison_report(result: ComparisonResult) -> Report:
    armours = {METHODS[design.method]: design for design in result.designs}
    fixed, pianc = result.deterministic, result.pianc
    factors = [
        ("Load factor", pianc.load_factor),
        ("Strength factor", pianc.strength_factor),
        ("Height with the lifetime as return period (m)", pianc.heights.lifetime),
        ("Factored height (m)", pianc.factored_height),
    ]
    return Report(
        subject="Breakwater armour, three ways",
        answer=f"Armour units of {tonnes(result.probabilistic.mass)} fail with {percent(result.probability)} "
        f"probability in {result.lifetime_years:g} years; the deterministic design gives "
        f"{tonnes(fixed.mass)}, and PIANC's partial factors {tonnes(pianc.mass)}.",
        method=[
            f"The deterministic design is the {words(fixed.formula)} formula in the governing sea state, "
            f"{fixed.name}. The PIANC design applies partial factors to load and strength. The probabilistic "
            "design is the mass that meets the target. All three are then judged under one and the same "
            "model.",
            SAMPLING,
        ],
        references=[PIANC, THESIS],
        assumptions=SAMPLED_MODEL,
        tables={
            "answer": _armour_table(armours),
            "partial_factors": Table("PIANC's partial factors", ["Figure", "Value"], factors),
        },
        exhibits=_exhibits(result.probabilistic, armours),
    )


def armour_report(result: BreakwaterReliabilityResult) -> Report:
    armours = {name: a for name, a in (("Given", result.check), ("For the target", result.design)) if a}
    sentences = [
        f"Armour units of {tonnes(a.mass)} fail with "
        + (
            percent(a.lifetime.probability)
            if a.lifetime.probability
            else f"under {percent(a.lifetime.upper)}"
        )
        + f" probability in {result.lifetime_years:g} years."
        for a in armours.values()
    ]
    return Report(
        subject="Reliability of breakwater armour",
        answer=" ".join(sentences),
        method=[SAMPLING],
        references=[THESIS],
        assumptions=SAMPLED_MODEL,
        tables={"answer": _armour_table(armours)},
        exhibits=_exhibits(result.design or result.check, armours),
    )


def _armour_table(armours: Mapping[str, AssessedArmour]) -> Table:
    return Table(
        "Armour",
        ["Design", "Mass (t)", "Dn50 (m)", "Grading", "Fails in a year", "In the lifetime", "Lower", "Upper"],
        [
            (
                name,
                a.mass / 1000,
                a.nominal_diameter,
                a.grading.name if a.grading else None,
                a.annual.probability,
                a.lifetime.probability,
                a.lifetime.lower,
                a.lifetime.upper,
            )
            for name, a in armours.items()
        ],
    )


def _exhibits(main: AssessedArmour | None, armours: Mapping[str, AssessedArmour]) -> dict[str, Exhibit]:
    shown: dict[str, Exhibit] = {}
    if isinstance(main, TargetArmour):
        shown["design_curve"] = exhibits.design_curve(
            [Trial(trial.mass / 1000, trial.lifetime_probability) for trial in main.curve],
            "Mass of a unit (t)",
            "Failure probability in the lifetime",
            main.lifetime.probability,
            {name: Trial(a.mass / 1000, a.lifetime.probability) for name, a in armours.items()},
        )
    if main:
        shown["sensitivities"] = exhibits.sensitivities(main.sensitivities)
    return shown
