"""How a breakwater study shows a section, its risks and its costs. Lengths are in m, and levels above the
datum."""

from typing import Literal, Self

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.armour import ArmourSize
from waverisk.calculations.inputs.life_simulation import Expected, FailureProbability
from waverisk.calculations.inputs.toe_waves import WavesAtToe
from waverisk.engine.breakwater.gradings import Grading
from waverisk.engine.breakwater.mound.cheapest import ArmourCost
from waverisk.engine.breakwater.mound.deciding import RangeLeft
from waverisk.engine.breakwater.mound.failure_modes import MoundLives
from waverisk.engine.breakwater.mound.mound import Sizes
from waverisk.engine.breakwater.mound.section import SectionLayer, section_layers


class SectionPoint(Model):
    x: float
    """Landward from the seaward edge of the crest, in m."""
    level: float
    """Above the datum, in m."""


class SectionPart(Model):
    area: float
    """In m², which is m³ for a metre of breakwater."""
    outline: list[SectionPoint]
    """The corners of a closed polygon."""

    @classmethod
    def of(cls, layer: SectionLayer) -> Self:
        outline = [SectionPoint(x=x, level=level) for x, level in layer.outline.round(3).tolist()]
        return cls.model_validate({**vars(layer), "area": layer.area, "outline": outline})


class GradedLayer(SectionPart):
    mass: float
    """M50 of a unit, in kg. For a standard grading, the least mean mass that it assures."""
    nominal_diameter: float
    """Dn50, in m."""
    grading: Grading | None
    """The class of EN 13383; null for concrete, and without `standard_gradings`."""
    thickness: float
    """Across the layer, in m. For the toe, the height of the berm."""


class CrossSection(Model):
    crest_level: float
    """The top of the armour, in m above the datum."""
    crest_width: float
    """In m."""
    bed_level: float
    """In m above the datum, so negative."""
    cot_slope: float
    """Of the seaward slope."""
    cot_rear_slope: float
    """Of the rear slope."""
    toe_width: float
    """Of the top of the berm, in m."""
    armour: GradedLayer
    """On the seaward slope and the crest."""
    underlayer: GradedLayer
    """Two layers of rock, of at least a fifteenth of the armour's mass, or a tenth under concrete."""
    toe: GradedLayer
    """The berm before the armour, no lighter than the underlayer unless its mass was given."""
    rear_slope: GradedLayer
    """Two layers of rock, no lighter than the underlayer unless its mass was given."""
    core: SectionPart
    """Quarry run, which is not designed here."""

    @classmethod
    def of(cls, lives: MoundLives, sizes: Sizes) -> Self:
        mound, bed_level = lives.mound, -float(lives.site.coast.depths[-1])
        layers = section_layers(mound, sizes, bed_level)
        return cls(
            crest_level=sizes.crest_level,
            crest_width=sizes.crest_width,
            bed_level=bed_level,
            cot_slope=mound.cot_slope,
            cot_rear_slope=mound.cot_rear_slope,
            toe_width=mound.berm(sizes.toe_mass)[1],
            core=SectionPart.of(layers.pop("core")),
            **{str(name): GradedLayer.of(layer) for name, layer in layers.items()},
        )


class DecidingStorm(Model):
    """Medians over the worst storm of each life in which the part fails, or comes nearest to it."""

    offshore_height: float
    """The significant height at the place of the record, in m."""
    significant_height: float
    """At the toe, in m."""
    peak_period: float
    """In s."""
    duration_hours: float
    """The hours at its peak that do the damage of the whole storm."""
    angle: float
    """From the normal at the toe, in degrees."""
    water_level: float
    """With tide, surge and the rise of the sea, in m."""
    year: float
    """Since construction."""
    ranges_left: list[RangeLeft]
    """Where the part's formula is used outside the range of its tests."""


class PartRisk(FailureProbability):
    target: float
    """The probability that is accepted."""
    needed: Expected | None
    """The mass in kg, or the crest level in m, that just meets the target; null if the size was given."""
    failures: Expected
    """The number of failures in the life, if the part is rebuilt after each."""
    deciding_storm: DecidingStorm
    """What makes it fail."""


class SectionRisks(Model):
    """In the lifetime, with no repair before failure. All parts meet the same storms."""

    armour: PartRisk
    """By damage that adds up."""
    toe: PartRisk
    """By one storm, at high or at low water."""
    rear_slope: PartRisk
    """By damage that adds up."""
    overtopping: PartRisk
    """Of one storm that passes the allowed discharge."""
    any: FailureProbability
    """Of at least one of the four, counted life by life."""
    armour_single_storm: FailureProbability
    """Of the armour by one storm alone, as if earlier damage did not count."""


class Probabilities(Model):
    """Of failure in the lifetime, with no repair before failure."""

    armour: Expected
    """By damage that adds up."""
    toe: Expected
    """By one storm."""
    rear_slope: Expected
    """By damage that adds up."""
    overtopping: Expected
    """Of one storm that passes the allowed discharge."""
    any: Expected
    """Of at least one of the four."""


class Maintenance(Model):
    """The armour, if it is repaired after each storm that takes its damage past a level."""

    repair_damage: float
    """That level: S for rock, and Nod for cubes and tetrapods."""
    repairs: Expected
    """Their number in the life, with those that follow a failure."""
    probability: Expected
    """That the armour fails all the same."""


class ArmourDamage(Model):
    """Of armour that is never repaired: S for rock, and Nod for concrete. It is held at the limit."""

    year: float
    """Since construction."""
    lower: float
    """One life in ten has less damage."""
    median: float
    """Half of the lives have less."""
    upper: float
    """One life in ten has more."""


class SiteDesignStorm(Model):
    """The height that is exceeded with the armour's probability in the lifetime, if the median return levels
    are true. It has the median period, duration, direction, surge and tide, and the sea level of the life's
    end.
    """

    return_period_years: float
    """In years."""
    offshore_height: float
    """The significant height at the place of the record, in m."""
    offshore_angle: float
    """From the shore normal, in degrees."""
    water_level: float
    """In m above the datum."""
    duration_hours: float
    """The hours at its peak that do the damage of the whole storm."""
    toe: WavesAtToe
    """Ready to post as `toe` to the routes of the single formulae."""


class ArmourAlternative(ArmourSize):
    method: Literal["deterministic", "pianc", "life_cycle"]
    """The first two take one design storm. `life_cycle` is the armour of the section."""
    probability: Expected
    """Of failure in the lifetime by damage that adds up, in the same storms."""
    single_storm: Expected
    """The same by one storm alone, which is all that the first two methods guard against."""
    load_factor: float | None = None
    """PIANC's γH."""
    strength_factor: float | None = None
    """PIANC's γz."""


class LifeCost(Model):
    """For a metre of breakwater, in the currency of the prices. The armour is maintained."""

    construction: float
    """The areas of the layers times their prices."""
    upkeep: Expected
    """The expected discounted cost of repairs, failures and overtopping."""
    total: float
    """The sum of the two."""


class CheapestSection(Model):
    section: CrossSection
    """With the crest width of the section that meets the target."""
    cost: LifeCost
    """Of this section."""
    probabilities: Probabilities
    """The safety that results, which may be below or above the target."""
    curve: list[ArmourCost]
    """The least cost with each mass of armour near it, from the rougher simulation of the search."""
