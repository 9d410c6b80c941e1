"""Wave transmission over a low crest."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    CotSlope,
    Depth,
    Height,
    Length,
    Level,
    Period,
    one_of,
)
from waverisk.calculations.inputs.toe_waves import AtToe
from waverisk.engine.breakwater import dangremond
from waverisk.engine.coastal.linear_waves import steepness_of, surf_similarity
from waverisk.engine.errors import InputError


class TransmissionRequest(AtToe):
    """Waves at the toe of a low breakwater, with `freeboard` or `transmitted_height`."""

    model_config = example(significant_height=3, peak_period=8, cot_slope=2, crest_width=6, freeboard=1)

    peak_period: Period | None = None
    """In s."""
    cot_slope: CotSlope
    """Of the armour: 2 for 1:2."""
    crest_width: Length
    """In m."""
    permeable: bool = True
    """Whether water flows through the structure."""
    depth: Depth | None = None
    """At the toe, in m, to check the formula's range."""
    freeboard: Level | None = None
    """Crest above still water, in m; negative if submerged."""
    transmitted_height: Height | None = None
    """Allowed significant height behind the structure, in m."""


class TransmissionResult(Result):
    kind: Literal["transmission"]
    formula: Literal["dangremond", "briganti"]
    """`briganti` from a crest width of ten significant heights."""
    freeboard: float
    """In m."""
    transmission_coefficient: float
    """Kt: the significant height behind the structure over that before it."""
    transmitted_height: float
    """In m."""


def solve_transmission(request: TransmissionRequest) -> TransmissionResult:
    """The waves behind a low crest, or the freeboard for an allowed height (d'Angremond et al. 1996)."""
    one_of(request, "freeboard", "transmitted_height")
    sea = request.sea("The transmission formula", "peak_period")
    height, period = sea.significant_height, sea.known("peak_period")
    width = request.crest_width / height
    similarity = surf_similarity(height, period, request.cot_slope)
    line = dangremond.transmission_line(width, similarity, permeable=request.permeable)
    relative_freeboard = (request.freeboard or 0) / height
    if request.transmitted_height:
        if not line.lowest <= request.transmitted_height / height <= line.highest:
            raise InputError(
                f"At any freeboard the formula transmits from {line.lowest * height:.3g} to "
                f"{line.highest * height:.3g} m. Ask for a height in that range.",
                code="transmission_out_of_reach",
                pointer="/transmitted_height",
            )
        relative_freeboard = line.relative_freeboard(request.transmitted_height / height)
    values = {
        "freeboard / significant_height": relative_freeboard,
        "steepness": steepness_of(height, period),
        "significant_height / depth": sea.depth and height / sea.depth,
    }
    coefficient = line.coefficient(relative_freeboard)
    return TransmissionResult(
        kind="transmission",
        warnings=dangremond.transmission_cautions(width, values, permeable=request.permeable),
        formula=line.formula,
        freeboard=relative_freeboard * height,
        transmission_coefficient=coefficient,
        transmitted_height=coefficient * height,
    )
