"""The resistance side of a breakwater's reliability model."""

from typing import Annotated

from pydantic import Field

from waverisk.calculations.inputs.armour import ArmourLayer
from waverisk.calculations.inputs.coastal_quantities import Cov, require
from waverisk.engine.breakwater import single_layer
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.armour_formulas import FORMULAS
from waverisk.engine.breakwater.armour_model import resistance_scatter
from waverisk.engine.errors import InputError


class Structure(ArmourLayer):
    """An armour layer and its scatter. It fails when a storm does more than `damage`."""

    formula_cov: Cov | None = None
    """Of the stability number. Needed except for Van der Meer's deep and shallow formulas, whose
    coefficients carry their published scatter; there it adds to that."""
    permeability_cov: Cov = 0.05
    """The coefficient of variation of the permeability, about the value given."""
    cot_slope_cov: Cov = 0.05
    """The coefficient of variation of the slope as built."""
    armour_density_cov: Annotated[float, Field(ge=0, le=0.2)] = 0.057
    """The coefficient of variation of the density. The default is that of quarried granite."""
    mass_cov: Cov = 0.04
    """The coefficient of variation of the M50 delivered, about the mass ordered."""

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

    def scatter(self) -> dict[str, tuple[float, float]]:
        """The mean and the coefficient of variation of each variable of the resistance."""
        formula = FORMULAS[self.formula]
        return resistance_scatter(formula, self.values(formula), self.covs())

    def covs(self) -> dict[str, float]:
        return {
            "mass_factor": self.mass_cov,
            "formula_factor": self.formula_cov or 0,
            "permeability": self.permeability_cov,
            "cot_slope": self.cot_slope_cov,
            "armour_density": self.armour_density_cov,
        }
