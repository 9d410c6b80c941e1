"""The life of a structure whose failure a reliability model describes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.errors import Caution, InputError, json_pointer, within
from waverisk.engine.reliability.expressions.parser import suggestion
from waverisk.engine.reliability.life_cycle.model import LifeModel, Lives, Mode
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.model.costs import transform_cost
from waverisk.engine.reliability.model.stochastic_model import CompiledModel, Values
from waverisk.engine.reliability.sampling.diagnostics import NEGLIGIBLE
from waverisk.engine.reliability.sampling.pilot_run import PilotRun


@dataclass(frozen=True)
class Design:
    """A model whose once-a-life variables come first, and what its failures and repairs cost."""

    model: CompiledModel
    failure_cost: float = 0.0
    repair_cost: float = 0.0


@dataclass(frozen=True)
class LifeRules:
    """A storm fails the structure if its limit state is at most 0, or if it takes the summed damage to 1."""

    years: float
    per_event: Sequence[str]
    time: str | None = None
    damage: str | None = None
    repair_at: float | None = None
    discount_rate: float = 0.0
    undefined: Literal["error", "failure", "safe"] = "error"
    seed: int = 0

    def check(self, model: CompiledModel) -> None:
        for index, name in enumerate(self.per_event):
            if name not in model.variables:
                remedy = suggestion(name, model.variables)
                if name in model.definitions:
                    remedy = "It is a definition: name the variables that it is made of."
                message = f"The model has no variable '{name}'. {remedy}"
                raise InputError(message, code="unknown_name", pointer=json_pointer("per_event", index))
        if self.time is not None and self.time not in model.constants:
            raise InputError(
                f"The time must be a constant of the model, and '{self.time}' is none. Add a variable of "
                'that name with {"distribution": "constant", "value": 0}.',
                pointer="/time",
            )
        if self.damage is not None:
            with within("damage"):
                model.slot(self.damage)
        elif self.repair_at is not None:
            message = "repair_at is a level of summed damage. Name the definition that adds up in `damage`."
            raise InputError(message, pointer="/repair_at")
        lasting = self.life_size(model)
        for name, used in zip(list(model.random)[:lasting], model.coordinates, strict=False):
            if used[lasting:].any():
                raise InputError(
                    f"'{name}' is drawn once a life, but follows from '{self._storm_variable(model, used)}', "
                    f"which each storm draws anew. Add '{name}' to per_event. If its scatter does last a "
                    "life, write it as a definition with a variable of its own for that scatter.",
                    pointer="/per_event",
                )

    def life_size(self, model: CompiledModel) -> int:
        return sum(name not in self.per_event for name in model.random)

    def inputs(self, model: CompiledModel) -> set[str]:
        """The variables that failure depends on."""
        return {name for slot in self._slots(model) for name in model.inputs_of(slot)}

    def life_model(self, designs: Sequence[Design], *, single_storm: bool = False) -> LifeModel:
        """A mode for each design. With `single_storm`, a last one fails by the limit state alone."""
        model = designs[0].model
        modes = [
            Mode(bool(self.damage), 1 if self.damage else 0, self.repair_at, d.failure_cost, d.repair_cost)
            for d in designs
        ]
        # Designs that differ in a plain constant alone share the values of all their random variables.
        shared = all(_same_random_values(model, design.model) for design in designs[1:])
        storms = max((model.events_per_year or 1) * self.years, 1)
        transforms, formulas = storm_costs(model, [*self.per_event, self.time])
        lasting = (model.cost - transforms - formulas) / storms + 0.3 * (
            model.size + len(model.formulas.steps)
        )

        def effects(life: Lives, scores: Floats, years: Floats) -> Iterator[Numbers]:
            values: Values = {}
            for each in (design.model for design in designs):
                if not (values and shared):
                    values = self.values(each, life, scores, years)
                values |= {name: value for name, value in each.constants.items() if name != self.time}
                results = each.formulas.evaluate(values, self._slots(each))
                yield self._effect(*results)
            if single_storm:
                yield self._effect(results[0])

        return LifeModel(
            self.years,
            model.events_per_year,
            self.life_size(model),
            model.size - self.life_size(model),
            lambda scores: {"scores": scores},
            effects,
            (*modes, *[Mode(limit=0)] * single_storm),
            storm_cost=transforms * (1 if shared else len(designs)) + (formulas + lasting + 3) * len(designs),
            discount_rate=self.discount_rate,
            design_points=partial(self._design_points, designs[len(designs) // 2].model),
        )

    def values(self, model: CompiledModel, life: Lives, scores: Floats, years: Floats) -> Values:
        return model.broadcast_values([*life["scores"], *scores], {self.time: years} if self.time else None)

    def cautions(self, model: CompiledModel, outcome: Outcome) -> list[Caution]:
        """About the model, whose outcome is in column 0. With `error`, undefined outcomes are refused."""
        probability, inputs = outcome.probability(0).value, self.inputs(model)
        per_event = probability / max(outcome.model.storms, 1) or None
        found = [c for each in (model, *self._variants(model)) for c in each.cautions(per_event)]
        cautions = list({caution.code: caution for caution in found}.values())
        if outcome.undefined > NEGLIGIBLE * probability:
            cautions.append(self._undefined(model, outcome))
        if self.time and self.time not in inputs:
            message = f"Failure does not depend on the time '{self.time}', so nothing changes with the years."
            cautions.append(Caution("time_not_used", message))
        if not inputs & set(self.per_event) & set(model.random):
            message = (
                "Failure depends on no random variable of per_event, so every storm of a life is the same. "
                "List the loads there."
            )
            cautions.append(Caution("storms_all_alike", message))
        return cautions

    def _slots(self, model: CompiledModel) -> list[int]:
        return [model.output, *([model.slot(self.damage)] if self.damage else [])]

    def _effect(self, margin: Numbers, damage: Numbers | None = None) -> Numbers:
        """NaN stays, for the simulation to count as a failure, unless it is to be safe."""
        safe = self.undefined == "safe"
        if damage is None:
            return np.fmax(-margin, -np.inf) if safe else -margin
        if safe:
            return floats(np.fmax(damage, margin <= 0))
        return floats(np.maximum(damage, np.heaviside(-margin, 1)))

    def _variants(self, model: CompiledModel) -> list[CompiledModel]:
        """Models of one storm that differ from this one: at the end of the life, and failing by damage."""
        variants = []
        if self.time:
            variants.append(model := model.variant({self.time: self.years}))
        if self.damage:
            variants.append(model.variant(limit_state=f"1 - `{self.damage}`"))
        return variants

    def _design_points(self, model: CompiledModel) -> Floats:
        searches = (PilotRun(each, "safe", self.seed).search for each in (model, *self._variants(model)))
        points = [point.u for search in searches for point in search.points if point.beta > 0]
        return floats(points).reshape(-1, model.size)

    def _undefined(self, model: CompiledModel, outcome: Outcome) -> Caution:
        *scores, year = outcome.tally.example
        values = model.values(floats(scores), {self.time: year} if self.time else None)
        point = {name: float(value) for name, value in values.items()}
        by_damage = not np.isnan(model.evaluate(point))
        cause = model.why_undefined(point, self._slots(model)[by_damage])
        facts = f"A share of about {outcome.undefined:.3g} of all lives has a storm in which {cause}."
        if self.undefined == "error":
            raise InputError(
                f"{facts} Truncate the variables, guard the expression with where or max, or set undefined "
                "to failure or safe.",
                code="undefined_limit_state",
                pointer="/damage" if by_damage else "/model/limit_state",
            )
        return Caution("undefined_points", f"{facts} Such storms count as failures.")

    def _storm_variable(self, model: CompiledModel, used: Floats) -> str:
        return next(
            name for name, on in zip(model.random, used, strict=True) if on and name in self.per_event
        )


def storm_costs(model: CompiledModel, per_event: Collection[str | None]) -> tuple[float, float]:
    """Rough nanoseconds for the variables, and for the formulas, that change from storm to storm."""
    changing = set(per_event)
    changing |= {name for name in model.conditionals if changing & {*model.inputs_of(model.slot(name))}}
    transforms = sum(transform_cost(each) for name, each in model.random.items() if name in changing)
    slots, formulas = {model.slot(name) for name in model.variables if name in changing}, 0.0
    for slot, step in model.formulas.steps.items():
        if slots.intersection(step.operands):
            slots.add(slot)
            formulas += step.operation.cost
    mixing = 0 if model.dependence.independent else max(model.cost - model.formula_cost - transforms, 0)
    return transforms + mixing, formulas


def _same_random_values(model: CompiledModel, other: CompiledModel) -> bool:
    changed = {name for name, value in model.constants.items() if other.constants[name] != value}
    return bool(changed) and not any(changed & set(each.parents) for each in model.conditionals.values())
