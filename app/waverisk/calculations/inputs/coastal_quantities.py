"""Coastal quantities. The bounds admit model tests and any real site, and catch many a wrong unit."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request
from waverisk.engine.breakwater.armour import HEAVIEST, LIGHTEST
from waverisk.engine.breakwater.armour_model import HIGHEST_HEIGHT, LOWEST_HEIGHT
from waverisk.engine.errors import InputError, json_pointer

Height = Annotated[float, Field(ge=LOWEST_HEIGHT, le=HIGHEST_HEIGHT)]
Period = Annotated[float, Field(ge=0.1, le=100)]
Steepness = Annotated[float, Field(ge=1e-4, le=0.2)]
Depth = Annotated[float, Field(ge=0.01, le=12_000)]
Level = Annotated[float, Field(ge=-100, le=100)]
Length = Annotated[float, Field(ge=0.01, le=2e7)]
Coordinate = Annotated[float, Field(ge=-2e7, le=2e7)]
WindSpeed = Annotated[float, Field(ge=0.1, le=200)]
Pressure = Annotated[float, Field(ge=50_000, le=120_000)]
WaterDensity = Annotated[float, Field(ge=900, le=1300)]
CotSlope = Annotated[float, Field(ge=0.1, le=100)]
BedSlope = Annotated[float, Field(ge=0, le=1)]
Mass = Annotated[float, Field(ge=LIGHTEST, le=HEAVIEST)]
Hours = Annotated[float, Field(ge=0.01, le=1000)]
Factor = Annotated[float, Field(ge=0.01, le=1000)]
Angle = Annotated[float, Field(ge=-90, le=90)]
Roughness = Annotated[float, Field(ge=0.1, le=1)]
Freeboard = Annotated[float, Field(ge=0, le=1000)]
Discharge = Annotated[float, Field(ge=1e-12, le=1000)]
Waves = Annotated[float, Field(ge=1, le=1e7)]
ArmourDensity = Annotated[float, Field(ge=1400, le=10_000)]
Damage = Annotated[float, Field(ge=0.01, le=1000)]
Cov = Annotated[float, Field(ge=0, le=0.5)]
Lifetime = Annotated[float, Field(ge=0.1, le=10_000)]
FailureProbability = Annotated[float, Field(ge=1e-6, le=0.99)]
Label = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^\P{C}*$")]


def given(request: Request) -> set[str]:
    """The fields that the caller filled in. A default does not count: generated clients send them all."""
    fields = type(request).model_fields
    return {
        name
        for name in request.model_fields_set
        if getattr(request, name) not in (None, fields[name].default)
    }


def picked(whole: Model, part: type[Model], *, nulls: bool = False) -> dict[str, Any]:
    """The fields of `part` that were filled in, to hand on to another request or result."""
    fields = {name: getattr(whole, name) for name in part.model_fields if name in whole.model_fields_set}
    return {name: value for name, value in fields.items() if nulls or value is not None}


def one_of(request: Request, *names: str) -> None:
    if len(given(request) & set(names)) != 1:
        raise InputError(f"Give exactly one of {' and '.join(names)}.", pointer=json_pointer(names[0]))


def require(request: object, names: Iterable[str], user: str) -> None:
    if missing := sorted(name for name in names if getattr(request, name) is None):
        raise InputError(f"{user} needs {', '.join(missing)}.", pointer=json_pointer(missing[0]))


def refuse(request: Request, names: Iterable[str], user: str) -> None:
    if unused := sorted(given(request) & set(names)):
        raise InputError(
            f"{user} does not use {', '.join(unused)}. Leave that out.", pointer=json_pointer(unused[0])
        )
