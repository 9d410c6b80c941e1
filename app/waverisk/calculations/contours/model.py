"""The environmental contour of a joint distribution that the caller gives."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.framework.physical_limits import figure_cautions
from waverisk.calculations.inputs.contours import StateHours
from waverisk.calculations.inputs.reliability_model import (
    MAX_TABLES,
    FunctionTable,
    ReliabilityModel,
    VariableCorrelation,
    compile_model,
)
from waverisk.calculations.inputs.variables import ModelVariable, Name
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.joint.model_contours import ModelMethod, model_contour, state_probability, transform_of
from waverisk.engine.joint.polygons import highest_point
from waverisk.engine.reliability.model.table_ranges import contour_table_cautions

USUAL_NAMES = {
    **dict.fromkeys(["hs", "h_s", "hm0", "hsig", "swh"], "significant_height"),
    **dict.fromkeys(["tz", "t_z", "tp", "t_p", "tm02", "te"], "period"),
    "u10": "wind_speed",
}


class ModelContourRequest(Request):
    """Two random variables, written as in a reliability model. Any consistent units will do.

    A variable with a name such as `Hs`, `Tz`, `Tp` or `U10` is checked against physical limits, in SI units.
    """

    model_config = example(
        variables={
            "Hs": {"distribution": "weibull", "scale": 2.776, "shape": 1.471, "location": 0.8888},
            "Tz": {
                "distribution": "lognormal",
                "given": {"log_mean": "0.1 + 1.489*Hs**0.1901", "log_std": "0.04 + 0.1748*exp(-0.2243*Hs)"},
            },
        },
        return_period_years=25,
        state_hours=3,
    )

    variables: dict[Name, ModelVariable] = Field(min_length=2, max_length=50)
    """By name: two continuous random variables, which describe one sea state, and any constants."""
    correlations: list[VariableCorrelation] = Field(default_factory=list, max_length=1)
    """The dependence between the two, if neither has `given`."""
    tables: dict[Name, FunctionTable] = Field(default_factory=dict, max_length=MAX_TABLES)
    """Functions by name, for use under `given`."""
    return_period_years: float = Field(ge=0.01, le=1e6)
    """In years."""
    state_hours: StateHours
    method: ModelMethod = "iform"
    """`iform` and `direct_sampling` leave one sea state in the return period beyond each tangent. `isorm` and
    `highest_density` leave one outside the whole curve, so their top is above the return level."""


class ModelContourResult(Result):
    kind: Literal["model_contour"]
    method: ModelMethod
    """As in the request."""
    return_period_years: float
    """In years."""
    state_hours: StateHours
    probability: float
    """Of one sea state, 0 to 1: its duration over the return period."""
    points: list[dict[str, float]]
    """In order around the curve, each with the value of both variables in their own units."""
    maxima: dict[str, dict[str, float]]
    """For each variable, the point of the contour at which it is largest."""


def find_model_contour(request: ModelContourRequest) -> ModelContourResult:
    """The contour of a given joint distribution, by IFORM, ISORM, direct sampling or highest density."""
    probability = state_probability(request.return_period_years, request.state_hours)
    try:
        model = compile_model(
            ReliabilityModel.model_construct(
                variables=request.variables,
                correlations=request.correlations,
                tables=request.tables,
                limit_state="0",
            )
        )
    except InputError as error:
        error.pointer = error.pointer.removeprefix("/model")
        raise
    contour = model_contour(transform_of(model), probability, request.method)
    names = list(model.random)
    maxima = {
        name: dict(zip(names, highest_point(contour.points, axis).tolist(), strict=True))
        for axis, name in enumerate(names)
    }
    return ModelContourResult(
        kind="model_contour",
        warnings=[
            *model.cautions(probability),
            *contour_table_cautions(model, contour.points),
            *_sea_cautions(maxima, dict(zip(names, contour.points.min(axis=0).tolist(), strict=True))),
            *contour.cautions,
        ],
        method=request.method,
        return_period_years=request.return_period_years,
        state_hours=request.state_hours,
        probability=probability,
        points=[dict(zip(names, point, strict=True)) for point in contour.points.tolist()],
        maxima=maxima,
    )


def _sea_cautions(maxima: dict[str, dict[str, float]], minima: dict[str, float]) -> list[Caution]:
    """Variables can be anything, so only those with the usual name of a quantity are held to its limits."""
    quantities = {name: USUAL_NAMES.get(name.lower(), name.lower()) for name in maxima}
    found: dict[str, Caution] = {}
    for name, point in maxima.items():
        # Steepness counts at the highest sea. Elsewhere the contours of sound models pass its limit too.
        names = list(point) if quantities[name] == "significant_height" else [name]
        found |= {each.code: each for each in figure_cautions({quantities[n]: point[n] for n in names})}
        if minima[name] < -0.01 * point[name]:  # a contour on a grid may just cross zero
            found |= {each.code: each for each in figure_cautions({quantities[name]: minima[name]})}
    remedy = "If the variables are not in metres and seconds, give them other names."
    return [Caution(code, f"{each.message} {remedy}") for code, each in found.items()]
