"""The limit state as searches and samplers see it: counted, and with a value where it is undefined."""

from typing import Literal, TypeAlias

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

UndefinedPolicy: TypeAlias = Literal["error", "failure", "safe", "discard"]


class Margin:
    def __init__(self, model: CompiledModel, policy: UndefinedPolicy) -> None:
        self.model, self.policy = model, policy
        self.evaluations = 0

    def __call__(self, u: Floats) -> Floats:
        return self.settle(self.raw(u))

    def raw(self, u: Floats) -> Floats:
        self.evaluations += len(u)
        return self.model.limit_state(u)

    def settle(self, values: Floats) -> Floats:
        return np.where(np.isnan(values), -np.inf if self.policy == "failure" else np.inf, values)


def describe_undefined(model: CompiledModel, share: float, example: Floats) -> str:
    """`example` holds a value for each random variable."""
    cause = model.why_undefined(dict(zip(model.random, example.tolist(), strict=True)))
    return (
        f"The limit state is undefined on a share of about {share:.3g} of all outcomes. For example, {cause}."
    )


def undefined_error(model: CompiledModel, share: float, example: Floats) -> InputError:
    return InputError(
        f"{describe_undefined(model, share, example)} Truncate the variables or guard the expression with "
        "where or max. Sampling can also count such points: set undefined to failure, safe or discard.",
        code="undefined_limit_state",
        pointer="/model/limit_state",
    )
