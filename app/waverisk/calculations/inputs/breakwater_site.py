"""The site of a breakwater study: the seabed, the water, the mound, the accepted risk and the costs."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Request, example
from waverisk.calculations.inputs.breakwater_structure import Structure
from waverisk.calculations.inputs.coastal_quantities import (
    ArmourDensity,
    Cov,
    Damage,
    Depth,
    Discharge,
    Hours,
    Level,
    Roughness,
    one_of,
    refuse,
)
from waverisk.calculations.inputs.foreshore_profile import ProfilePoint, profile_arrays
from waverisk.engine.arrays import floats
from waverisk.engine.breakwater import eurotop, van_der_meer
from waverisk.engine.breakwater.armour import ROCK_DENSITY
from waverisk.engine.breakwater.armour_formulas import FORMULAS
from waverisk.engine.breakwater.mound import cheapest, demands
from waverisk.engine.breakwater.mound.mound import PARTS, Mound
from waverisk.engine.breakwater.mound.section import Prices
from waverisk.engine.breakwater.mound.site_storms import Coast
from waverisk.engine.breakwater.toe import ToeFormula
from waverisk.engine.breakwater.xbloc import Core
from waverisk.engine.coastal import battjes_janssen, foreshore
from waverisk.engine.errors import InputError, within

Accepted = Annotated[float, Field(ge=1e-3, le=0.9)]
UnitMass = Annotated[float, Field(ge=1, le=demands.HEAVIEST)]
Width = Annotated[float, Field(ge=0.1, le=200)]
MoundSlope = Annotated[float, Field(ge=1, le=10)]
Money = Annotated[float, Field(ge=0, le=1e15)]
Price = Annotated[float, Field(ge=1e-9, le=1e12)]

EXAMPLE: dict[str, Any] = {
    "lifetime_years": 50,
    "probability": 0.2,
    "profile": [
        {"distance": 0, "depth": 30},
        {"distance": 1500, "depth": 12},
        {"distance": 2200, "depth": 4.5},
    ],
    "shore_normal": 270,
    "water_levels": {"high": 1.0, "low": -1.0, "surge_ratio": 0.06},
    "sea_level_rise": 0.4,
    "armour": {"formula": "van_der_meer", "cot_slope": 3, "permeability": 0.4, "damage": 12},
    "costs": {
        "armour": 120,
        "rock": 80,
        "core": 40,
        "failure": 150000,
        "repair": 15000,
        "overtopping": 20000,
    },
}


class PartTarget(Request):
    probability: Accepted | None = None
    """Accepted for this part in the lifetime, in place of the site's."""


class SiteArmour(PartTarget, Structure):
    """As the `structure` of /v1/breakwater/reliability. It fails when the damage of its life reaches
    `damage`. With `van_der_meer`, the depth in each storm chooses between the deep and the shallow formula.
    """

    cot_slope: MoundSlope
    """Of the seaward slope: 2 for 1:2."""
    mass: UnitMass | None = None
    """M50 of a unit in kg, to check it. By default the mass is found."""
    damage_floor: Annotated[float, Field(ge=0, le=1000)] = 0
    """A storm that does less damage than this to a new slope is left out of the sum."""
    repair_damage: Damage | None = None
    """The damage after which a maintained slope is repaired. By default half of `damage`."""


class SiteToe(PartTarget):
    """A berm of rock on the seabed."""

    formula: ToeFormula = "van_der_meer"
    """As on /v1/breakwater/toe."""
    damage: Damage = 2
    """The Nod at which it counts as failed: 0.5 is the start of damage, and at 4 it no longer holds the
    armour."""
    formula_cov: Cov = 0.1
    """Of the stability number. The default is our own choice."""
    thickness: Width | None = None
    """In m. By default two stones, and at least 15 % of the depth at low water."""
    width: Width | None = None
    """In m. By default three stones, and at least the thickness."""
    mass: UnitMass | None = None
    """M50 in kg, to check it. By default the mass is found."""


class SiteRearSlope(PartTarget):
    """Two layers of rock."""

    cot_slope: MoundSlope = 2
    """2 for 1:2."""
    damage: Damage | None = None
    """The level S at which it fails. By default that at which the underlayer shows: 8 up to a slope of
    1:2."""
    formula_cov: Cov = 0.1
    """Of the diameter that the formula asks for. The default is our own choice."""
    mass: UnitMass | None = None
    """M50 in kg, to check it. By default the mass is found."""


class SiteOvertopping(PartTarget):
    """The crest, which has no wall."""

    discharge: Discharge = 0.01
    """The mean discharge at a storm's peak that counts as failure, in m³/s per metre: 0.01 is 10 l/s/m."""
    roughness: Roughness | None = None
    """γf. By default that of the armour; for rock 0.40, or 0.55 on a core that is not permeable."""
    crest_width: Width | None = None
    """In m. By default three armour units. It shields the rear slope, and earns no credit in overtopping."""
    crest_level: Level | None = None
    """In m above the datum, to check it. By default the level is found."""


class SiteWaterLevels(Request):
    """In m above the datum of the depths. Every storm meets this high water and this low water."""

    high: Level
    """Such as mean high water springs, in m. Add any surge that `surge_ratio` does not give."""
    low: Level
    """Such as mean low water springs, in m."""
    surge_ratio: Annotated[float, Field(ge=0, le=1)] = 0
    """The surge over the storm's offshore significant height. It is added to both levels."""


class SiteCosts(Request):
    """In any one currency, at today's prices."""

    armour: Price
    """For a cubic metre of the armour layer in place, voids included."""
    rock: Price
    """The same for the underlayer, the toe and the rear slope."""
    core: Price
    """The same for the core."""
    size_exponent: Annotated[float, Field(ge=0, le=1)] = 0
    """The first two prices are those of 1 t units, and grow with this power of the mass."""
    failure: Money
    """For a metre of breakwater: each failure of the armour, toe or rear slope, with rebuilding and
    losses."""
    repair: Money = 0
    """For a metre of breakwater: each repair of the armour before it fails."""
    overtopping: Money = 0
    """For a metre of breakwater: each storm that passes the allowed discharge. At 0 the crest is not
    varied."""
    discount_rate: Annotated[float, Field(ge=0, le=1)] = 0.03
    """Continuous and net of inflation, a year."""

    def engine(self) -> cheapest.Costs:
        prices = Prices(armour=self.armour, rock=self.rock, core=self.core, size_exponent=self.size_exponent)
        events = self.model_dump(include={"failure", "repair", "overtopping", "discount_rate"})
        return cheapest.Costs(prices=prices, **events)


class Site(Request):
    """The trunk of a rubble mound that lies parallel to the shore. Depths and levels share one datum."""

    model_config = example(**EXAMPLE)

    lifetime_years: Annotated[float, Field(ge=1, le=200)]
    """In years."""
    probability: Accepted
    """Accepted for each part in the lifetime, with no repair. That of any failure is higher, and is
    reported."""
    profile: Annotated[list[ProfilePoint], Field(min_length=2, max_length=100)] | None = None
    """From the place of the wave record to the toe; straight between points."""
    depth: Depth | None = None
    """At the toe in m, in place of `profile`, for a record that was made there."""
    shore_normal: Annotated[float, Field(ge=0, le=360)] | None = None
    """The direction that head-on waves come from, in degrees. Without it, every storm comes head-on."""
    water_levels: SiteWaterLevels | None = None
    """In place of `level_files`."""
    sea_level_rise: Annotated[float, Field(ge=-3, le=5)] = 0
    """By the end of the life, in m, at a steady rate."""
    sea_level_rise_std: Annotated[float, Field(ge=0, le=2)] = 0
    """Its standard deviation, in m."""
    data_cov: Annotated[float, Field(ge=0, le=0.3)] = 0.1
    """Of an error that all the record's heights share: 0.05 to 0.1 for a buoy, and up to 0.2 for a
    hindcast."""
    foreshore_cov: Annotated[float, Field(ge=0, le=0.3)] = 0.05
    """Of the error of the heights that are worked out along `profile`. The default is our own choice."""
    breaker_index: Annotated[float, Field(ge=0.3, le=1.5)] = battjes_janssen.SWAN_BREAKER_INDEX
    """The highest wave over the depth, as on /v1/waves/foreshore."""
    steepness: Annotated[float, Field(ge=0.005, le=0.07)] | None = None
    """The median of 2πHs/(g·Tp²) offshore, in place of the record's periods."""
    storm_hours: Hours | None = None
    """The hours that every storm stays at its peak, in place of the record's durations."""
    armour: SiteArmour
    """The seaward slope and the crest."""
    toe: SiteToe = Field(default_factory=SiteToe)
    """The berm before the armour."""
    rear_slope: SiteRearSlope = Field(default_factory=SiteRearSlope)
    """The slope on the harbour side."""
    overtopping: SiteOvertopping = Field(default_factory=SiteOvertopping)
    """The crest and its limit."""
    core: Core | None = None
    """For overtopping and single-layer units. By default permeable, unless `permeability` is below 0.4."""
    rock_density: ArmourDensity = ROCK_DENSITY
    """Of the underlayer, the toe and the rear slope, in kg/m³."""
    standard_gradings: bool = True
    """Round rock up to the classes of EN 13383. If false, any mass may be ordered."""
    costs: SiteCosts | None = None
    """With them, the cheapest section is found too."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        one_of(self, "profile", "depth")
        foreshore.check_distances(self.coast().distances)
        if self.water_levels and self.water_levels.low > self.water_levels.high:
            raise InputError("low cannot lie above high.", pointer="/water_levels/low")
        if self.costs and self.costs.repair > self.costs.failure:
            raise InputError("A repair cannot cost more than a failure.", pointer="/costs/repair")
        with within("armour"):
            armour = self.armour
            by_depth = {"formula": "van_der_meer_deep"} if armour.formula == "van_der_meer" else {}
            if not armour.model_copy(update=by_depth).checked_formula().damage_exponent:
                refuse(
                    armour,
                    ["damage_floor", "repair_damage"],
                    f"Damage does not add up in {armour.formula}, which",
                )
            elif max(armour.damage_floor, armour.repair_damage or 0) >= (armour.damage or 0):
                message = "damage must lie above 0, and above damage_floor and repair_damage."
                raise InputError(message, pointer="/damage")
        return self

    def coast(self) -> Coast:
        at_toe = floats([0, 1]), floats([self.depth or 0] * 2)
        distances, depths = profile_arrays(self.profile) if self.profile else at_toe
        return Coast(
            distances=distances,
            depths=depths,
            foreshore_cov=self.foreshore_cov if self.profile else 0,
            rise=self.sea_level_rise,
            rise_std=self.sea_level_rise_std,
            years=self.lifetime_years,
            **self.model_dump(include={"shore_normal", "breaker_index", "data_cov", "storm_hours"}),
        )

    def mound(self, low_water: float) -> Mound:
        armour, toe, rear, crest = self.armour, self.toe, self.rear_slope, self.overtopping
        formula = FORMULAS.get(armour.formula, van_der_meer.VAN_DER_MEER_1988)
        core = self.core or ("permeable" if (armour.permeability or 1) >= 0.4 else "impermeable")
        rock = f"rock_two_layers_{'permeable' if core == 'permeable' else 'impermeable'}"
        sizes = zip(PARTS, (armour.mass, toe.mass, rear.mass, crest.crest_level), strict=True)
        return Mound(
            formula=armour.formula,
            values=armour.values(formula),
            covs=armour.covs(),
            damage_floor=armour.damage_floor,
            repair_damage=armour.repair_damage or (armour.damage and armour.damage / 2),
            rock_density=self.rock_density,
            core=core,
            roughness=crest.roughness or eurotop.ROUGHNESS[rock if formula.rock else armour.formula],
            discharge=crest.discharge,
            crest_width=crest.crest_width,
            toe_formula=toe.formula,
            toe_damage=toe.damage,
            toe_cov=toe.formula_cov,
            toe_thickness=toe.thickness,
            toe_width=toe.width,
            low_water_depth=float(self.coast().depths[-1]) + low_water,
            cot_rear_slope=rear.cot_slope,
            rear_damage=rear.damage or van_der_meer.failure_damage(rear.cot_slope),
            rear_cov=rear.formula_cov,
            standard_gradings=self.standard_gradings,
            targets={part: getattr(self, part).probability or self.probability for part in PARTS},
            given={part: size for part, size in sizes if size is not None},
        )
