"""The resistance side of a breakwater's reliability model."""

from typing import Annotated, Any

from pydantic import Field

from waverisk.calculations.breakwater.armour_inputs import FORMULAS, ArmourLayer
from waverisk.calculations.breakwater.climate import Cov
from waverisk.calculations.inputs.coastal_quantities import require
from waverisk.engine.breakwater import single_layer
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.errors import InputError

Variables = dict[str, dict[str, Any]]
SMALLEST_COV = 1e-9


def scattered(mean: float, cov: float = 0) -> dict[str, Any]:
    """A constant, or a normal variable that is cut at 0 if that is within ten standard deviations."""
    if cov < SMALLEST_COV:
        return {"distribution": "constant", "value": mean}
    cut = {"truncate": {"lower": 0}} if cov > 0.1 else {}
    return {"distribution": "normal", "mean": mean, "std": float(f"{mean * cov:.12g}"), **cut}


class Structure(ArmourLayer):
    """An armour layer and its scatter. It fails when a storm does more than `damage`."""

    formula_cov: Cov | None = None
    """Of the stability number. Needed except for Van der Meer's deep and shallow formulas, whose
    coefficients carry their published scatter; there it adds to that."""
    permeability_cov: Cov = 0.05
    """Each of these is a coefficient of variation, about the value given."""
    cot_slope_cov: Cov = 0.05
    armour_density_cov: Annotated[float, Field(ge=0, le=0.2)] = 0.057
    """The default is that of quarried granite. Concrete varies less."""
    mass_cov: Cov = 0.04
    """Of the M50 delivered, about the mass ordered."""

    def checked_formula(self) -> ArmourFormula:
        if self.formula not in FORMULAS:
            raise InputError(
                "A reliability model holds one formula. Choose van_der_meer_deep or van_der_meer_shallow.",
                pointer="/formula",
            )
        formula = FORMULAS[self.formula]
        self.check_inputs(formula)
        if formula is single_layer.SINGLE_LAYER:
            user = (
                "A published KD holds a margin and is no limit of failure. As the mean KD at failure, a unit"
            )
            require(self, ["stability_coefficient"], user)
        if not any(coefficient.std for coefficient in formula.coefficients.values()):
            require(self, ["formula_cov"], f"No scatter is built in for {self.formula}, so it")
        return formula

    def variables(self, mass: float) -> Variables:
        formula = FORMULAS[self.formula]
        covs = {
            "permeability": self.permeability_cov,
            "cot_slope": self.cot_slope_cov,
            "armour_density": self.armour_density_cov,
        }
        return {
            "mass": scattered(mass),
            "mass_factor": scattered(1, self.mass_cov),
            "formula_factor": scattered(1, self.formula_cov or 0),
            **{name: scattered(c.mean, (c.std or 0) / c.mean) for name, c in formula.coefficients.items()},
            **{
                name: scattered(mean, covs.get(name, 0))
                for name, mean in sorted(self.values(formula).items())
            },
        }

    def definitions(self) -> dict[str, str]:
        definitions = {"unit_mass": "mass*mass_factor", **FORMULAS[self.formula].definitions}
        return {**definitions, "resistance": f"formula_factor*{definitions['resistance']}"}
