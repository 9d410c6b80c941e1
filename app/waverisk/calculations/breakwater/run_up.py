"""Wave run-up on a rubble mound."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.seaward_slope import SeawardSlope
from waverisk.engine.breakwater import eurotop
from waverisk.engine.coastal.linear_waves import steepness_of, surf_similarity
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import InputError


class RunUpRequest(SeawardSlope):
    """Waves at the toe of a slope, with `armour` or `roughness`."""

    model_config = example(significant_height=4, spectral_period=9, cot_slope=2, roughness=0.4, angle=30)

    permeable: bool | None = None
    """Whether the core is permeable, which limits the run-up to 2 Hm0 instead of 3. By default what the name
    of a rock `armour` says, and otherwise false."""
    coefficients: Literal["design", "mean"] = "design"
    """`design` adds one standard deviation."""


class RunUpResult(Result):
    kind: Literal["run_up"]
    run_up: float
    """Ru2%: the level that 2 % of the waves exceed, in m above still water."""
    mean_run_up: float
    """The same with mean coefficients, in m."""
    coefficients: Literal["design", "mean"]
    """As used for `run_up`."""
    surf_similarity: float
    """ξ, on Hm0 and Tm−1,0."""
    roughness: float
    """The slope's own γf."""
    obliquity_factor: float
    """γβ: 1 − 0.0063·|angle| for armour, and 1 − 0.0022·|angle| above a roughness of 0.6."""


def compute_run_up(request: RunUpRequest) -> RunUpResult:
    """The run-up that 2 % of the waves exceed on a rubble mound (EurOtop 2018)."""
    sea, roughness = request.sea("The run-up formula", "spectral_period"), request.own_roughness()
    height, period, angle = sea.significant_height, sea.known("spectral_period"), sea.angle or 0
    named = request.armour.endswith("_permeable") if request.armour and "rock" in request.armour else None
    if None not in (named, request.permeable) and named != request.permeable:
        raise InputError("permeable contradicts the name of the armour. Leave it out.", pointer="/permeable")
    similarity, permeable = (
        surf_similarity(height, period, request.cot_slope),
        bool(named or request.permeable),
    )
    obliquity = float(eurotop.obliquity_factor(angle, roughness, run_up=True))
    run_up, mean = (
        height * obliquity * eurotop.relative_run_up(similarity, roughness, each, permeable=permeable)
        for each in (request.coefficients, "mean")
    )
    values = {"surf_similarity": similarity, "angle": angle, "steepness": steepness_of(height, period)}
    return RunUpResult(
        kind="run_up",
        warnings=outside_validity("EurOtop's run-up formula", eurotop.RUN_UP_RANGES, values),
        run_up=run_up,
        mean_run_up=mean,
        coefficients=request.coefficients,
        surf_similarity=similarity,
        roughness=roughness,
        obliquity_factor=obliquity,
    )
