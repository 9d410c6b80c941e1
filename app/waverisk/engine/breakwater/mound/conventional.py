"""The deterministic and PIANC designs of the armour, as Tsimopoulou (2010) sets them beside the other.

Both take the median return levels of the averaged model as true, and the sea level at the end of the life.
"""

from dataclasses import dataclass, replace

from waverisk.engine.breakwater import pianc, single_layer
from waverisk.engine.breakwater.armour_design import Layer, design_layer
from waverisk.engine.breakwater.mound.failure_modes import MoundLives
from waverisk.engine.breakwater.mound.recorded_storms import HIGHEST_STORM
from waverisk.engine.breakwater.mound.site_storms import SiteStorms
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.lifetime import return_period_for


@dataclass(frozen=True)
class DesignStorm:
    return_period_years: float
    height: float  # offshore
    angle: float
    level: float
    toe: ToeSea
    cautions: list[Caution]  # of the transformation


@dataclass(frozen=True)
class ConventionalDesign:
    mass: float
    cautions: list[Caution]
    load_factor: float | None = None
    strength_factor: float | None = None


def storm_with_period(site: SiteStorms, climate: AveragedModel, return_period_years: float) -> DesignStorm:
    """With the median period, duration, direction, surge and tide of its height."""
    level = climate.return_levels([return_period_years])[0, 0]
    # Storms may be too rare for so short a period to have a level.
    storm = site.typical(min(level, HIGHEST_STORM) if level > 0 else site.recorded.peaks[0])
    water = float(storm.high_water) + max(site.coast.rise, 0)
    found = site.transformed(storm, water)
    toe = replace(found.toe, duration_hours=float(storm.hours))
    angle = float(found.angles[0])
    return DesignStorm(return_period_years, float(storm.height), angle, water, toe, found.cautions)


def design_storm(lives: MoundLives, climate: AveragedModel) -> DesignStorm:
    """Its height is exceeded with the armour's probability in the lifetime."""
    period = return_period_for(lives.mound.targets["armour"], lives.site.coast.years)
    return storm_with_period(lives.site, climate, period)


def deterministic_design(lives: MoundLives, storm: DesignStorm, crest_level: float) -> ConventionalDesign:
    """With the 5 % coefficients where the formula has them, and the published KD of a single-layer unit."""
    mound = lives.mound
    values, placement = dict(mound.values), single_layer.Placement()
    if mound.formula in single_layer.UNITS:
        del values["stability_coefficient"]  # that at failure
        placement = single_layer.Placement(
            freeboard=crest_level - storm.level,
            core=mound.core,
            frequent_design_waves=storm.toe.known("relative_depth") < single_layer.BREAKING_BELOW,
        )
    design = design_layer(Layer(mound.formula, values, placement=placement), storm.toe)
    return ConventionalDesign(design.mass, design.cautions)


def pianc_design(lives: MoundLives, climate: AveragedModel) -> ConventionalDesign | None:
    """On the heights at the toe. None unless the armour is rock by Van der Meer, which has the
    coefficients."""
    mound, coast = lives.mound, lives.site.coast
    if not mound.formula.startswith("van_der_meer") or coast.years <= 1:
        return None
    probability = mound.targets["armour"]
    periods = pianc.return_periods(probability, coast.years)
    lifetime, three, design = (storm_with_period(lives.site, climate, period).toe for period in periods)
    inputs = pianc.PiancInputs(
        heights=(lifetime.significant_height, three.significant_height, design.significant_height),
        lifetime_years=coast.years,
        probability=probability,
        data_cov=coast.data_cov,
        sample_size=len(climate.sample.counted),
        depth=lifetime.depth,
    )
    plain = pianc.unfactored_design(Layer("van_der_meer_deep", mound.values), lifetime)
    k_alpha, k_beta = pianc.COEFFICIENTS[f"van_der_meer_{plain.regime}"]
    return ConventionalDesign(
        inputs.factored_mass(plain.mass, k_alpha, k_beta),
        [
            each
            for each in inputs.cautions("Its probability here is simulated.")
            if each.code != "heights_out_of_order"
        ],
        inputs.load_factor(k_beta),
        inputs.strength_factor(k_alpha),
    )
