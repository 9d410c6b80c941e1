"""The scatter diagram that requests and results share."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from waverisk.calculations.framework.base import FormOptions, Request, Result, Years
from waverisk.calculations.inputs.sea_states import MAX_PERIOD, MIN_PERIOD, WavePeriod
from waverisk.engine.arrays import floats
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.scatter import MAX_BINS, MAX_COUNT, Scatter

MIN_HEIGHT, MAX_HEIGHT = 1e-3, 1000.0

PeriodKind = Literal["tz", "tp", "tm"]
ZeroCrossingRatio = Annotated[float, Field(ge=0.5, le=1.1)]
SeaStateHours = Annotated[
    float, Field(ge=0.1, le=24, description="The duration of one sea state, in hours. 3 is customary.")
]
HeightStep = Annotated[float, Field(ge=0.01, le=2, description="The width of a bin of Hs, in metres.")]
CountRow = Annotated[list[Annotated[float, Field(le=MAX_COUNT)]], Field(max_length=MAX_BINS)]


class ScatterDiagram(Request):
    """How often each pair of significant height and period occurs."""

    heights: list[Annotated[float, Field(ge=MIN_HEIGHT, le=MAX_HEIGHT)]] = Field(
        min_length=1, max_length=MAX_BINS
    )
    """Bin centres of Hs, in metres."""
    periods: list[WavePeriod] = Field(min_length=1, max_length=MAX_BINS)
    """Bin centres, in seconds."""
    counts: list[CountRow] = Field(max_length=MAX_BINS)
    """A row for each height and an entry for each period: counts, hours or shares, none negative."""
    period_kind: PeriodKind = "tz"
    """`tz`: zero-crossing. `tp`: peak. `tm`: another mean period, such as Tm01 or the energy period."""
    zero_crossing_ratio: ZeroCrossingRatio | None = None
    """Tz over the given period, for `tp` and `tm`. Tz/Tp is 0.71 for Pierson-Moskowitz, 0.78 for JONSWAP."""
    years: Years | None = None
    """The observed time behind the diagram, in years. Without it, the highest row tells its reach."""
    sea_state_hours: SeaStateHours = 3.0

    @model_validator(mode="after")
    def _is_a_full_table(self) -> Self:
        for name, centres in (("heights", self.heights), ("periods", self.periods)):
            if len(set(centres)) < len(centres):
                raise InputError(f"The {name} hold a bin twice. Merge the two.", pointer=f"/{name}")
        if len(self.counts) != len(self.heights):
            raise InputError(
                f"The counts have {len(self.counts)} rows for {len(self.heights)} heights. Give one each.",
                pointer="/counts",
            )
        for index, (height, row) in enumerate(zip(self.heights, self.counts, strict=True)):
            if len(row) != len(self.periods):
                raise InputError(
                    f"The diagram is ragged: the row of counts for {height:g} m has {len(row)} entries for "
                    f"{len(self.periods)} periods. Write 0 in empty cells.",
                    pointer=f"/counts/{index}",
                )
            if (lowest := min(row)) < 0:
                raise InputError(
                    f"The row of counts for {height:g} m holds the negative count {lowest:g}. "
                    "Write 0 in empty cells.",
                    pointer=f"/counts/{index}/{row.index(lowest)}",
                )
        if not any(map(any, self.counts)):
            raise InputError("The diagram is empty: all counts are zero. Fill it in.", pointer="/counts")
        ratio_to_tz(self.period_kind, self.zero_crossing_ratio)
        return self

    def to_engine(self) -> Scatter:
        order = np.argsort(self.heights)
        periods = floats(self.periods) * ratio_to_tz(self.period_kind, self.zero_crossing_ratio)
        counts = floats(self.counts)[order]
        return Scatter(floats(self.heights)[order], periods, counts, self.years, self.sea_state_hours)

    @classmethod
    def from_engine(cls, scatter: Scatter, *, years: float | None, sea_state_hours: float) -> Self:
        for name, centres, (lowest, highest), unit in (
            ("heights", scatter.heights, (MIN_HEIGHT, MAX_HEIGHT), "m"),
            ("periods", scatter.periods, (MIN_PERIOD, MAX_PERIOD), "s"),
        ):
            if centres[0] < lowest or centres[-1] > highest:
                raise InputError(
                    f"The diagram's {name} run from {centres[0]:g} to {centres[-1]:g} {unit}, and must lie "
                    f"between {lowest:g} and {highest:g}. Check their unit."
                )
        return cls(
            heights=scatter.heights.tolist(),
            periods=scatter.periods.tolist(),
            counts=scatter.counts.tolist(),
            years=years,
            sea_state_hours=sea_state_hours,
        )


class DiagramOptions(FormOptions):
    period_kind: PeriodKind | None = None
    """Where the file does not say: `tz` (zero-crossing), `tp` (peak) or `tm` (another mean period)."""
    zero_crossing_ratio: ZeroCrossingRatio | None = None
    """Tz over the given period, for `tp` and `tm`. Tz/Tp is 0.71 for Pierson-Moskowitz, 0.78 for JONSWAP."""
    sea_state_hours: SeaStateHours = 3.0

    def ratio_for(self, in_file: PeriodKind | Literal["unknown"] | None) -> float:
        """Tz over the periods of a file that names this kind."""
        named = None if in_file == "unknown" else in_file
        kind = named or self.period_kind
        if kind is None:
            raise InputError(
                "The file does not say which period it holds. Set period_kind to tz, tp or tm.",
                code="unknown_period",
                pointer="/period_kind",
            )
        if self.period_kind not in (None, kind):
            raise InputError(
                f"The file calls its period {kind}, not {self.period_kind}. Leave out period_kind, "
                "and state any conversion in zero_crossing_ratio.",
                pointer="/period_kind",
            )
        return ratio_to_tz(kind, self.zero_crossing_ratio)


class DiagramResult(Result):
    scatter: ScatterDiagram
    """Ready to post to /sea-state/individual-waves."""


def ratio_to_tz(kind: PeriodKind, ratio: float | None) -> float:
    if kind == "tz" and ratio is not None:
        raise InputError(
            "These periods are Tz already. Leave out zero_crossing_ratio, or set period_kind.",
            pointer="/zero_crossing_ratio",
        )
    if kind != "tz" and ratio is None:
        name, hint = {
            "tp": ("peak periods (Tp)", "0.71 for a Pierson-Moskowitz spectrum, 0.78 for JONSWAP"),
            "tm": ("mean periods other than Tz", "for JONSWAP, 0.93 of Tm01 and 0.86 of the energy period"),
        }[kind]
        raise InputError(
            f"These are {name}, and waves are counted by the zero-crossing period Tz. "
            f"State the conversion in zero_crossing_ratio: {hint}.",
            code="period_needs_conversion",
            pointer="/zero_crossing_ratio",
        )
    return ratio or 1.0
