"""Exceedance curves of a model's definitions, from the same sample as the failure probability."""

from typing import Self

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request
from waverisk.calculations.inputs.reliability_model import Name
from waverisk.calculations.inputs.sampling import LowerProbability, UpperProbability
from waverisk.calculations.inputs.variables import Value
from waverisk.engine.reliability.sampling.curves import CountedCurve


class CurveRequest(Request):
    name: Name
    """A definition or a variable."""
    levels: list[Value] | None = Field(None, min_length=1, max_length=200)
    """In its own unit. By default, about 40 that span the sample."""


class CurvePoint(Model):
    value: float
    """A level, in the quantity's own unit."""
    probability: float
    """Of exceeding the value."""
    lower: LowerProbability
    upper: UpperProbability


class ExceedanceCurve(Model):
    name: str
    """Of the definition or variable."""
    points: list[CurvePoint]
    """By ascending value."""
    undefined_share: float
    """Of outcomes where the quantity has no value. They exceed no level."""

    @classmethod
    def of(cls, curve: CountedCurve) -> Self:
        points = [
            CurvePoint(value=value, probability=each.probability, lower=each.lower, upper=each.upper)
            for value, each in curve.points
        ]
        return cls(name=curve.name, points=points, undefined_share=curve.undefined_share)
