"""What a breakwater study takes from its files, and the study that it makes of that. No file is kept."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from waverisk.calculations.framework.base import Model, Seed
from waverisk.calculations.framework.chunked import Stored, StoredArray
from waverisk.calculations.inputs.breakwater_site import Site
from waverisk.calculations.inputs.periods import PeriodRelation
from waverisk.calculations.inputs.record import Record, RecordSummary, read_record
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.inputs.samples import PeaksSample
from waverisk.calculations.inputs.study_storms import study_storms
from waverisk.calculations.inputs.water_levels import (
    WaterLevelOptions,
    WaterLevels,
    describe_levels,
    read_levels,
)
from waverisk.engine.arrays import floats
from waverisk.engine.breakwater.mound import recorded_storms
from waverisk.engine.breakwater.mound.failure_modes import MoundLives
from waverisk.engine.breakwater.mound.recorded_storms import RecordedStorms, StormLevels
from waverisk.engine.breakwater.mound.site_storms import SiteStorms, check_wet
from waverisk.engine.breakwater.mound.study import MoundStudy
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.joint.period import PowerLaw, fit_power_law
from waverisk.engine.lifetime import return_period_for
from waverisk.engine.reliability.life_cycle.climates import StormClimates
from waverisk.engine.water_levels.with_waves import pair_with_waves
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.time.table_zones import warn_of_unknown_zone

LONGEST_SITE = 100_000  # bytes of JSON
LEVEL_PERIODS = (1, 10, 100)


def _from_json(site: Any) -> Any:
    """A form sends the site as JSON text, or as a file of it."""
    if hasattr(site, "file"):
        site = site.file.read(LONGEST_SITE + 1)
    if not isinstance(site, str | bytes):
        return site
    if len(site) > LONGEST_SITE:
        raise InputError(f"A site is at most {LONGEST_SITE:,} bytes of JSON. Send the record as files.")
    try:
        return json.loads(site)  # which also reads the byte order marks and UTF-16 of Windows
    except (ValueError, RecursionError) as error:
        raise InputError(f"The site is not valid JSON: {str(error)[:200]}.") from None


class BreakwaterStudyOptions(WaterLevelOptions, PeakOptions):
    """How to read the files, and the site."""

    site: Annotated[Site, BeforeValidator(_from_json)]
    """The seabed, the water, the mound and the accepted risk. It is sent as JSON, in a field or file."""
    target_cov: float = Field(0.03, ge=1e-3, le=0.2)
    """The coefficient of variation to which the probability of any failure is sampled."""
    seed: Seed = 0


class BreakwaterSource(Model):
    """What is taken from the files."""

    options: BreakwaterStudyOptions
    """As given."""
    record: RecordSummary
    """What was read from the wave files."""
    sample: PeaksSample
    """The storms offshore, as /v1/studies takes them. Ready to post to the other routes."""
    peak_periods: PeriodRelation
    """The peak period of a storm offshore. The record's own kind of period is converted as for JONSWAP."""
    water_levels: WaterLevels | None
    """From `level_files`; null without them."""


class StormTraits(Stored):
    """The fields of `RecordedStorms` and `StormLevels`."""

    peaks: StoredArray
    hours: StoredArray | None
    directions: StoredArray | None
    other_hours: StoredArray | None
    mean_level: float
    tides: StoredArray
    surges: StoredArray


class BreakwaterStudyRequest(BreakwaterSource):
    """All that a job keeps."""

    traits: StormTraits
    warnings: list[Caution]

    def study(self) -> MoundStudy:
        """Its tables take half a second, so the chunks of one process share them."""
        return _study(
            self.model_dump_json(
                include={"options": {"site"}, "sample": True, "peak_periods": True, "traits": True}
            )
        )


class _StudyInputs(Model):
    options: BreakwaterStudyOptions
    sample: PeaksSample
    peak_periods: PeriodRelation
    traits: StormTraits


@lru_cache(maxsize=4)
def _study(text: str) -> MoundStudy:
    given = _StudyInputs.model_validate_json(text)
    site, traits, climate = given.options.site, given.traits, average_model(given.sample.storms())
    levels = StormLevels(traits.mean_level, traits.tides, traits.surges)
    storms = SiteStorms(
        site.coast(),
        RecordedStorms(traits.peaks, traits.hours, traits.directions, traits.other_hours),
        given.peak_periods.law,
        levels,
        StormClimates.of(climate, site.lifetime_years),
    )
    costs = site.costs.engine() if site.costs else None
    return MoundStudy(MoundLives(site.mound(levels.low_water), storms), climate, costs)


def read_breakwater_study(
    files: Sequence[UploadedFile], options: BreakwaterStudyOptions, level_files: Sequence[UploadedFile] = ()
) -> BreakwaterStudyRequest:
    site = options.site
    if bool(level_files) == bool(site.water_levels):
        raise InputError(
            "Give the water levels once: as the files of a tide gauge in level_files, or as water_levels in "
            'the site, such as {"high": 1.2, "low": -1.0}.',
            pointer="/site/water_levels",
        )
    if given := site.water_levels:
        check_wet(site.coast(), given.low)
    record = read_record(files, options, unused=["wind_speed"])
    storms = study_storms(record, return_period_for(site.probability, site.lifetime_years), options.seed)
    if not isinstance(sample := storms.sample, PeaksSample):
        raise InputError(
            "Damage adds up over all storms, and annual maxima hold one a year. Upload the series, or a list "
            "of storm peaks, and take sample_kind peaks.",
            pointer="/sample_kind",
        )
    climate = average_model(sample.storms())
    recorded, warnings = _recorded(record, site, float(climate.sample.counted.min()))
    periods, period_cautions = _peak_periods(record, site)
    warnings += [*record.warnings, *storms.warnings, *period_cautions]
    described = None
    if given:
        levels = recorded_storms.given_levels(given.high, given.low, given.surge_ratio, recorded.log_heights)
        message = (
            "Every storm meets the water levels of the site, and no higher surge. Check that they cover the "
            "rarest storms, or upload a tide gauge as level_files."
        )
        warnings.append(Caution("water_levels_assumed", message))
    else:
        gauge = read_levels(level_files, options)
        described, still, cautions = describe_levels(gauge, LEVEL_PERIODS)
        if still is None or record.series.form != "series" or record.series.times is None:
            raise InputError(
                "Waves are paired with water levels from a series of waves and at least a year of tides. "
                "Upload those, or give water_levels in the site in place of level_files.",
                code="too_few_values",
                pointer="/level_files",
            )
        joint = pair_with_waves(still, record.series.times, record.series.heights, climate)
        levels = recorded_storms.measured_levels(joint, described.mean_level, recorded.log_heights)
        check_wet(site.coast(), levels.low_water)
        message = (
            "The depths of the site are taken to be below the gauge's datum, "
            f"{described.datum or 'unnamed'}, which lies {described.mean_level:.2f} m below the mean level. "
            "The crest level is above it too."
        )
        warnings += [*cautions, *joint.cautions(LEVEL_PERIODS[-1]), Caution("datum_of_site", message)]
        warnings += warn_of_unknown_zone(record.summary.tables)
    return BreakwaterStudyRequest(
        options=BreakwaterStudyOptions(**options.model_dump(exclude_unset=True)),
        record=record.summary,
        sample=sample,
        peak_periods=PeriodRelation(period_kind="tp", **vars(periods)),
        water_levels=described,
        traits=StormTraits(**vars(recorded), **vars(levels)),
        warnings=warnings,
    )


def _recorded(record: Record, site: Site, lowest_peak: float) -> tuple[RecordedStorms, list[Caution]]:
    series = record.series
    if series.form != "series" and not site.storm_hours:
        message = "A list of storms does not say how long they last. Give storm_hours, such as 6."
        raise InputError(message, pointer="/site/storm_hours")
    sampling = record.sampling
    level = np.nextafter(lowest_peak, 0) if sampling.threshold is None else sampling.threshold
    recorded = recorded_storms.recorded_storms(
        series.heights,
        series.times if series.form == "series" else None,
        None if series.directions is None else floats(series.directions),
        series.peak_indexes(level, sampling.separation_hours),
    )
    known = recorded.directions is not None and not np.isnan(recorded.directions).all()
    if known and site.shore_normal is not None:
        return recorded, []
    lack = "The site has no shore_normal" if known else "The record has no directions"
    return recorded, [Caution("waves_head_on", f"{lack}, so every storm comes head-on, which errs high.")]


def _peak_periods(record: Record, site: Site) -> tuple[PowerLaw, list[Caution]]:
    if site.steepness:
        return recorded_storms.periods_at_steepness(site.steepness), []
    series = record.series
    times = series.times if series.form == "series" else None
    law = None if series.periods is None else fit_power_law(series.heights, floats(series.periods), times)
    if law is None or series.period is None:
        message = (
            "The record has too few storms with a period. Name its period_column, or give the site a "
            "steepness, such as 0.035."
        )
        raise InputError(message, pointer="/site/steepness")
    message = (
        "The record does not say what kind of period it holds, so it is taken as the zero-crossing period. "
        "If it is the peak period, the waves are 29 % too long: name the column Tp."
    )
    cautions = [Caution("period_kind_assumed", message)] if series.period == "unknown" else []
    return recorded_storms.scaled_to_peak_period(law, series.period), cautions
