"""All that the files of one site allow, in one result."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import cache, partial
from typing import Any

import numpy as np

from waverisk.calculations.design_basis import tables
from waverisk.calculations.design_basis.result import (
    PART_TITLES,
    BasisHeight,
    BasisOptions,
    BasisParts,
    BasisResult,
    LeftOut,
    PartName,
)
from waverisk.calculations.framework.calculation import WAVE_FILES, Upload
from waverisk.calculations.framework.chunked import ChunkedCalculation, Plan, Stored
from waverisk.calculations.inputs.contours import paired_record, record_contours
from waverisk.calculations.inputs.record import Record, read_record
from waverisk.calculations.inputs.record_heights import RecordHeights, height_levels, record_heights
from waverisk.calculations.inputs.water_levels import (
    LEVEL_FILES,
    WaterLevelOptions,
    describe_levels,
    read_levels,
)
from waverisk.calculations.inputs.wave_extremes import WaveChoices, wave_extremes
from waverisk.calculations.inputs.waves_with_level import WaveAndLevel, describe_waves_with_level
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError, any_critical
from waverisk.engine.extremes.inference.cautions import ceiling_cautions, exceeded_cautions
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_cautions, averaged_reach_cautions
from waverisk.engine.joint.occurrence import thinned
from waverisk.engine.joint.record_contours import Variable
from waverisk.engine.lifetime import return_period_for
from waverisk.engine.water_levels.with_waves import pair_with_waves
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.time.table_zones import warn_of_unknown_zone

USUAL_PROBABILITIES = (0.2, 0.1, 0.05)
CURVE_POINTS = 13
BASIS_UPLOAD = Upload(
    "BasisUpload",
    "A wave record and, if there is one, a tide gauge's. GET /v1/records/example gives a file to try.",
    {"depth": 50},
    {"files": WAVE_FILES, "level_files": LEVEL_FILES},
)


class BasisRequest(BasisParts):
    """All that a job keeps. Every part needs the series, which is never stored, so they are made at once."""

    warnings: list[Caution]


class WholeBasis(ChunkedCalculation[BasisRequest, Plan, Stored, BasisResult]):
    """From the files of a site to its design basis: heights, periods, contours, crests and water levels."""

    path = "/design-basis"
    request_type, plan_type, tally_type, result_type = BasisRequest, Plan, Stored, BasisResult

    def check(self, request: BasisRequest) -> None:
        """Whatever can be refused was refused when the files were read."""

    def plan(self, request: BasisRequest) -> Plan:
        return Plan(chunks=1)

    def chunk(self, request: BasisRequest, plan: Plan, index: int) -> Stored:
        return Stored()

    def merge(self, total: Stored, part: Stored) -> Stored:
        return total

    def finish(self, request: BasisRequest, plan: Plan, total: Stored) -> BasisResult:
        return BasisResult(**dict(request), kind="design_basis")

    def too_long(self, request: BasisRequest, plan: Plan) -> None:
        return None


BASIS = WholeBasis()


def read_basis(
    files: Sequence[UploadedFile], options: BasisOptions, level_files: Sequence[UploadedFile] = ()
) -> BasisRequest:
    """Only the wave heights are required. Any other part that fails is left out, with its reason."""
    record = read_record(files, options)
    probabilities = [options.probability] if options.probability else list(USUAL_PROBABILITIES)
    heights = record_heights(record, options, return_period_for(probabilities[0], options.lifetime_years))
    basis = _Assembly(record, options, heights)
    basis.add_heights(probabilities)
    basis.add_climate()
    basis.add_individual_waves()
    basis.add_water_levels(level_files)
    return BasisRequest(
        **basis.parts,
        options=BasisOptions(**options.model_dump(exclude_unset=True)),
        record=record.summary,
        sample=heights.storms.sample,
        peaks=record.peaks(heights.storms.extremes),
        return_levels=heights.levels,
        period_relation=heights.relation,
        left_out=basis.left_out,
        seed=options.seed,
        warnings=[*basis.warnings, *heights.warnings],
    )


class _Assembly:
    def __init__(self, record: Record, options: BasisOptions, heights: RecordHeights) -> None:
        self.record, self.options, self.heights = record, options, heights
        self.periods = [level.return_period_years for level in heights.levels]
        self.parts: dict[str, Any] = {}
        self.left_out: list[LeftOut] = []
        self.warnings: list[Caution] = []

    @contextmanager
    def part(self, name: PartName, *, asked: bool = False) -> Iterator[None]:
        """A part that the user `asked` for, by giving its input, also warns when it is left out."""
        try:
            yield
        except InputError as error:
            self.left_out.append(LeftOut(part=name, reason=str(error)))
            if asked:
                self.warnings.append(
                    Caution("part_left_out", f"The basis has no {PART_TITLES[name]}. {error}")
                )

    def add_heights(self, probabilities: list[float]) -> None:
        options, model, relation = self.options, self.heights.model, self.heights.relation
        maximum = model.maximum(options.lifetime_years, bias_cov=options.bias_cov)
        values = np.minimum(maximum.height(floats(probabilities)), options.ceiling or np.inf).tolist()
        designs = [
            BasisHeight(probability=chance, value=value, period=relation.at(value) if relation else None)
            for chance, value in zip(probabilities, values, strict=True)
            if value > 0
        ]
        # A height that nobody asked for must not spoil the whole basis.
        while len(designs) > 1 and any_critical(averaged_reach_cautions(model, [designs[-1].value])):
            last = designs.pop()
            message = (
                f"The design height for a probability of {last.probability:g} is left out, because "
                f"{last.value:.3g} m is not plausible. The record says too little about so rare a storm."
            )
            self.warnings.append(Caution("design_height_left_out", message))
        along = np.geomspace(1, max(100, self.periods[-1]), CURVE_POINTS).tolist()
        self.parts |= {
            "design_heights": designs,
            "return_level_curve": height_levels(model, None, along, options),
        }
        stated = [each.value for each in designs] + [each.value for each in self.heights.levels]
        periods = [return_period_for(each.probability, options.lifetime_years) for each in designs]
        self.warnings += averaged_cautions(model, stated, [*periods, *self.periods])
        self.warnings += ceiling_cautions(options.ceiling or np.inf, stated)
        summary = self.record.summary
        self.warnings += exceeded_cautions(
            summary.maximum, summary.observed_years, [d.value for d in designs]
        )
        with self.part("periods", asked=bool(options.period_column)):
            if relation is None:
                few = "Too few storm peaks have a period."
                raise InputError(tables.NO_PERIOD if self.record.series.periods is None else few)
            self.warnings += relation.cautions(stated)

    def add_climate(self) -> None:
        series, levels, parts = self.record.series, self.heights.levels, self.parts
        contours: dict[PartName, Variable] = {"contours": "period", "wind_contours": "wind_speed"}
        for name, variable in contours.items():
            with self.part(name, asked=variable == "wind_speed" and bool(self.options.wind_column)):
                parts[name], cautions = record_contours(paired_record(series, variable), series, levels)
                self.warnings += cautions
        with self.part("scatter"):
            parts["scatter"] = tables.scatter_diagram(series)
        storms = cache(partial(tables.shared_storms, series, levels, parts["return_level_curve"]))
        with self.part("months"):
            parts["months"], cautions = tables.by_month(storms())
            self.warnings += cautions
        with self.part("sectors", asked=bool(self.options.direction_column)):
            parts["sectors"], parts["wave_rose"], cautions = tables.by_sector(
                storms(), series, self.options.sectors
            )
            self.warnings += cautions

    def add_individual_waves(self) -> None:
        options = self.options
        choices = WaveChoices(**options.model_dump(include={field.name for field in fields(WaveChoices)}))
        with self.part("individual_waves", asked=options.depth is not None):
            self.parts["individual_waves"], cautions = wave_extremes(
                self.record, self.heights.model, self.periods, choices
            )
            self.warnings += cautions
        with self.part("crests"):
            if options.depth is None:
                raise InputError("No water depth was given. Set depth, in metres.")
            if "individual_waves" not in self.parts:
                raise InputError("They need the individual waves.")

    def add_water_levels(self, files: Sequence[UploadedFile]) -> None:
        series, still = self.record.series, None
        gauge_options = self.options.model_dump(
            include=set(WaterLevelOptions.model_fields), exclude_defaults=True
        )
        with self.part("water_levels", asked=bool(files or gauge_options)):
            if not files:
                raise InputError("No tide gauge was given. Upload its record as level_files.")
            self.parts["water_levels"], still, cautions = describe_levels(
                read_levels(files, self.options), self.periods
            )
            self.warnings += cautions
        with self.part("waves_with_water_level", asked=still is not None):
            if still is None:
                raise InputError("It needs the extremes of the water level.")
            joint = pair_with_waves(still, tables.regular_times(series), series.heights, self.heights.model)
            joint = replace(joint, bias_cov=self.options.bias_cov, ceiling=self.options.ceiling or np.inf)
            self.parts["waves_with_water_level"], cautions = describe_waves_with_level(joint, self.periods)
            self.warnings += cautions + warn_of_unknown_zone(self.record.summary.tables)
            pairs = thinned(joint.heights, still.high_waters.levels[joint.paired]).round(3).tolist()
            self.parts["high_waters"] = [WaveAndLevel(significant_height=h, water_level=z) for h, z in pairs]
