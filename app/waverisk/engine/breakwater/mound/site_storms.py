"""Storms at the toe, as functions of normal scores. Lengths are in m, periods in s and angles in degrees.

A storm has a peak height offshore, and given that a period, a duration, a direction and a surge; it meets
one tide. The energy balance along the profile is tabulated once, and read for each storm.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.breakwater.mound.recorded_storms import (
    HIGHEST_STORM,
    RELATIVE_HEIGHTS,
    SCORES,
    RecordedStorms,
    StormLevels,
    among_like_storms,
)
from waverisk.engine.coastal import battjes_janssen, foreshore, linear_waves
from waverisk.engine.coastal.battjes_groenendijk import ForeshoreHeights
from waverisk.engine.coastal.grids import Grid
from waverisk.engine.coastal.linear_waves import GRAVITY, PEAK_OVER_MEAN_PERIOD, PEAK_OVER_SPECTRAL_PERIOD
from waverisk.engine.errors import InputError
from waverisk.engine.joint.period import PowerLaw
from waverisk.engine.reliability.life_cycle.climates import StormClimates
from waverisk.engine.reliability.life_cycle.model import Lives
from waverisk.engine.seastate.waves import period_at_steepness

LIFE_SCORES, STORM_SCORES = 5, 6
MOST_OBLIQUE = 80.0  # waves from further round, and from the land, are taken to come at this angle
PERIOD_SCORES = np.linspace(-3.6, 3.6, 7)
SHALLOWEST = 0.1  # of the water anywhere on the profile, however low it falls
DAMAGE_RATE_POWER = 10  # Van der Meer's S² grows with the time, and with this power of the height
FLATTEST_BED = 1 / 250  # for the distribution of heights


@dataclass(frozen=True, kw_only=True)
class Coast:
    distances: Floats
    depths: Floats  # below the datum, from the place of the record to the toe
    shore_normal: float | None  # the direction that head-on waves come from
    breaker_index: float
    data_cov: float
    foreshore_cov: float
    rise: float  # of the sea by the end of the life, at a steady rate
    rise_std: float
    years: float
    storm_hours: float | None  # in place of the record's durations


def check_wet(coast: Coast, low_water: float) -> None:
    low_water += min(coast.rise, 0)
    if coast.depths.min() + low_water < SHALLOWEST:
        place = "The toe" if coast.depths[-1] + low_water < SHALLOWEST else "Part of the profile"
        raise InputError(
            f"{place} is dry at a low water of {low_water:.3g} m, where the formulae do not hold. Check that "
            f"depths and levels share one datum, and keep the depths above {SHALLOWEST - low_water:.3g} m.",
            code="dry",
            pointer="/site/profile" if np.ptp(coast.distances) > 1 else "/site/depth",
        )


@dataclass(frozen=True)
class SiteStorms:
    coast: Coast
    recorded: RecordedStorms
    periods: PowerLaw  # of the peak period
    levels: StormLevels
    climates: StormClimates

    @property
    def high_water(self) -> float:
        """The median tide, with no surge."""
        return float(self._tides(0))

    @property
    def has_directions(self) -> bool:
        return self._angles is not None

    def lives(self, scores: Floats) -> Lives:
        climate, data, transformation, rise, exponent = scores
        return {
            **self.climates.lives(climate),
            "data_factor": np.maximum(1 + self.coast.data_cov * data, 0.1),
            "foreshore_factor": np.maximum(1 + self.coast.foreshore_cov * transformation, 0.1),
            "rise_rate": (self.coast.rise + self.coast.rise_std * rise) / self.coast.years,
            "period_tilt": exponent * self.periods.exponent_error / self.periods.log_std,
        }

    def offshore(self, life: Lives, scores: Floats) -> "OffshoreStorms":
        recorded = np.clip(self.climates.heights(life, scores[0]), 0.01, HIGHEST_STORM)
        return self._offshore(recorded, scores, life["data_factor"], life["period_tilt"])

    def typical(self, height: float) -> "OffshoreStorms":
        """The storm of this height that has the median period, duration, direction, surge and tide."""
        return self._offshore(floats(height), np.zeros(STORM_SCORES), 1, 0)

    def _offshore(self, recorded: Floats, scores: Floats, factor: Numbers, tilt: Numbers) -> "OffshoreStorms":
        log_recorded, height = np.log(recorded), np.minimum(factor * recorded, HIGHEST_STORM)
        period_score = scores[1] + tilt * (log_recorded - np.log(self.periods.typical_height))
        period_score = np.clip(period_score, PERIOD_SCORES[0], PERIOD_SCORES[-1])
        tide, surge = self._tides(scores[5]), self._surges(log_recorded, scores[4])
        return OffshoreStorms(
            height=height,
            period_score=period_score,
            peak_period=self.peak_period(height, period_score),
            hours=self._durations(log_recorded, scores[2]),
            angle=self._angles(log_recorded, -scores[3]) if self._angles else floats(0),
            high_water=tide + surge,
            low_water=2 * self.levels.mean_level - tide + surge,
        )

    def peak_period(self, height: Floats, score: Numbers) -> Floats:
        """By the record's relation, but never steeper than its steepest high sea."""
        period = self.periods.period(height) * np.exp(self.periods.log_std * score)
        return floats(np.clip(period, period_at_steepness(height, self.periods.steepest), 40))

    def toe_height(self, height: Floats, period_score: Numbers, angle: Numbers, level: Numbers) -> Floats:
        return height * np.exp(self._log_gains(np.log(height), period_score, angle, self._log_depth(level)))

    def toe_angle(self, peak_period: Floats, angle: Floats, level: Floats) -> Floats:
        """By Snell's law."""
        if not self._angles:
            return angle
        sines = np.sin(np.radians(angle)) * self._celerity_ratios(np.log(peak_period), self._log_depth(level))
        return floats(np.degrees(np.arcsin(np.minimum(sines, 1))))

    def toe_depth(self, level: Floats) -> Floats:
        return floats(np.maximum(self.coast.depths[-1] + level, SHALLOWEST))

    def transformed(self, storm: "OffshoreStorms", level: float) -> foreshore.Transformation:
        """One storm along the profile, with no table."""
        coast = self.coast
        deepens = coast.depths.max() > coast.depths[0]  # where oblique waves could turn back
        return foreshore.transform(
            float(storm.height),
            float(storm.peak_period),
            0 if deepens else float(storm.angle),
            coast.distances,
            np.maximum(coast.depths + level, SHALLOWEST),
            breaker_index=coast.breaker_index,
        )

    @cached_property
    def height_2_percent_ratios(self) -> Grid:
        """H2%/Hm0 by Hm0/depth, for the seabed over the last wavelength of the highest recorded storm."""
        storm = self.typical(self.recorded.peaks[-1])
        slope = max(self.transformed(storm, float(storm.high_water)).toe.known("bed_slope"), FLATTEST_BED)
        heights = np.linspace(0.02, 1.2, 60)
        return Grid(
            (heights,), floats([ForeshoreHeights(h, 1, slope).exceeded_by(0.02) / h for h in heights])
        )

    @cached_property
    def _tides(self) -> Grid:
        return Grid((SCORES,), self.levels.tides)

    @cached_property
    def _surges(self) -> Grid:
        return Grid((self.recorded.log_heights, SCORES), self.levels.surges)

    @cached_property
    def _angles(self) -> Grid | None:
        directions, normal = self.recorded.directions, self.coast.shore_normal
        if directions is None or normal is None or not (known := ~np.isnan(directions)).any():
            return None
        angles = np.minimum(np.abs((directions[known] - normal + 180) % 360 - 180), MOST_OBLIQUE)
        return among_like_storms(self.recorded.peaks[known], angles, self.recorded.log_heights)

    @cached_property
    def _durations(self) -> Grid:
        """The hours at its peak in which a storm would do the damage of its whole rise and fall.

        They are counted at the toe: where the depth limits the waves, far more hours are near the peak. Each
        storm also takes its share of the damage of the seas between storms.
        """
        log_heights, hours = self.recorded.log_heights, self.recorded.hours
        if self.coast.storm_hours or hours is None:
            return Grid((log_heights[:2], SCORES[:2]), np.full((2, 2), self.coast.storm_hours))
        level = self.high_water + self._surges(log_heights, 0)
        at_toe = self.toe_height(np.outer(np.exp(log_heights), RELATIVE_HEIGHTS), 0, 0, level[:, None])
        weights = np.minimum(at_toe / at_toe[:, -1:], 1) ** DAMAGE_RATE_POWER
        rates = at_toe[:, -1] ** DAMAGE_RATE_POWER
        between = 0 if self.recorded.other_hours is None else self.recorded.other_hours @ rates
        # The share is that of the mildest storm at most, as the axis reaches below all storms.
        mildest = np.interp(np.log(self.recorded.peaks[0]), log_heights, rates)
        extra = between / np.maximum(rates, mildest)
        return among_like_storms(self.recorded.peaks, weights @ hours.T + extra[:, None], log_heights)

    def _log_depth(self, level: Numbers) -> Floats:
        """Of the shallowest point, which is the axis of water levels."""
        return floats(np.log(np.maximum(self.coast.depths.min() + level, SHALLOWEST)))

    @cached_property
    def _log_depths(self) -> Floats:
        coast, levels = self.coast, self.levels
        lowest = 2 * levels.mean_level - levels.tides.max() + levels.surges.min()
        lowest += min(coast.rise - 5 * coast.rise_std, 0)
        highest = levels.tides.max() + levels.surges.max() + max(coast.rise + 5 * coast.rise_std, 0)
        first, last = float(self._log_depth(lowest)), float(self._log_depth(highest)) + 0.01
        return np.linspace(first, last, int(np.clip(3 + 6 * (last - first), 3, 14)))

    @cached_property
    def _log_gains(self) -> Grid:
        """ln(Hm0 at the toe over Hm0 offshore)."""
        angles = np.linspace(0, MOST_OBLIQUE, 9) if self._angles else floats([0, 1e-9])
        axes = (self.recorded.log_heights, PERIOD_SCORES, angles, self._log_depths)
        log_heights, scores, angles, log_depths = np.meshgrid(*axes, indexing="ij", sparse=True)
        heights = np.exp(log_heights)
        at_toe = battjes_janssen.heights_at_end(
            heights,
            self.peak_period(heights, scores) / PEAK_OVER_SPECTRAL_PERIOD,
            angles,
            np.exp(log_depths) - self.coast.depths.min(),
            self.coast.distances,
            self.coast.depths,
            breaker_index=self.coast.breaker_index,
        )
        return Grid(axes, np.log(at_toe / heights))

    @cached_property
    def _celerity_ratios(self) -> Grid:
        log_periods, depths = np.linspace(0, np.log(40), 40), self.coast.depths
        periods = np.exp(log_periods)[:, None] / PEAK_OVER_SPECTRAL_PERIOD
        levels = np.exp(self._log_depths) - depths.min()
        first, last = (linear_waves.wave_number(periods, depth + levels) for depth in depths[[0, -1]])
        return Grid((log_periods, self._log_depths), first / last)


@dataclass(frozen=True, kw_only=True)
class OffshoreStorms:
    height: Floats
    period_score: Floats
    peak_period: Floats
    hours: Floats
    angle: Floats
    high_water: Floats
    low_water: Floats


@dataclass(frozen=True)
class ToeStorms:
    """Storms at one water level. Each quantity is worked out when a formula first asks for it."""

    site: SiteStorms
    offshore: OffshoreStorms
    level: Floats
    foreshore_factor: Any = 1.0

    @cached_property
    def significant_height(self) -> Floats:
        storms = self.offshore
        height = self.site.toe_height(storms.height, storms.period_score, storms.angle, self.level)
        return floats(self.foreshore_factor * height)

    @cached_property
    def depth(self) -> Floats:
        return self.site.toe_depth(self.level)

    @cached_property
    def height_2_percent(self) -> Floats:
        height = self.significant_height
        return height * self.site.height_2_percent_ratios(height / self.depth)

    @cached_property
    def angle(self) -> Floats:
        return self.site.toe_angle(self.offshore.peak_period, self.offshore.angle, self.level)

    @cached_property
    def spectral_period(self) -> Floats:
        return self.offshore.peak_period / PEAK_OVER_SPECTRAL_PERIOD

    @cached_property
    def mean_period(self) -> Floats:
        return self.offshore.peak_period / PEAK_OVER_MEAN_PERIOD

    @cached_property
    def waves(self) -> Floats:
        return 3600 * self.offshore.hours / self.mean_period

    def steepness(self, period: str = "spectral_period") -> Floats:
        return floats(2 * np.pi / GRAVITY * self.significant_height / getattr(self, period) ** 2)
