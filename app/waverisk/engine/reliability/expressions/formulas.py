"""Named expressions, compiled into one list of numpy operations."""

import graphlib
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Integers, Numbers, floats
from waverisk.engine.errors import InputError, json_pointer, within
from waverisk.engine.reliability.expressions.functions import FUNCTIONS, Operation
from waverisk.engine.reliability.expressions.parser import Term, fault, parse
from waverisk.engine.reliability.expressions.tables import Table

MAX_OPERATIONS = 5000


@dataclass(frozen=True)
class Step:
    operation: Operation
    operands: tuple[int, ...]  # slots
    source: str  # the whole text, shared among its steps
    term: Term


class Formulas:
    """Every input, number and intermediate result has a slot. Equal sub-expressions share one."""

    def __init__(
        self,
        inputs: Collection[str],
        definitions: Mapping[str, str] | None = None,
        tables: Mapping[str, Table] | None = None,
    ) -> None:
        self.tables, self.functions = dict(tables or {}), dict(FUNCTIONS)
        for name, table in self.tables.items():
            if name in FUNCTIONS:
                message = f"'{name}' is a built-in function. Give the table another name."
                raise InputError(message, pointer=json_pointer("tables", name))
            self.functions[name] = Operation(table, 1, table.cost)
        self.slots = {name: slot for slot, name in enumerate(inputs)}
        self.inputs = dict(self.slots)
        self.steps: dict[int, Step] = {}
        self._numbers: list[Any] = [None] * len(inputs)
        self._known: dict[object, int] = {}
        self._routes: dict[tuple[int, ...], list[tuple[int, Step, list[int]]]] = {}
        self._define(definitions or {})

    def add(self, text: str) -> int:
        """Compile a further expression of the inputs and definitions, and return its slot."""
        return self._compile(text, parse(text, self.slots, self.functions))

    @np.errstate(all="ignore")
    def evaluate(
        self,
        values: Mapping[str, Numbers],
        wanted: Sequence[int],
        choices: Mapping[int, Integers] | None = None,
    ) -> list[Any]:
        """The wanted slots: NaN where undefined, and a plain number if no array enters.

        `choices` makes a slot pass on one of its operands, point by point; −1 leaves it to its operation.
        """
        memory = self._numbers.copy()
        for name, value in values.items():
            memory[self.inputs[name]] = value
        for slot, step, spent in self._route(tuple(wanted)):
            memory[slot] = step.operation.apply(*[memory[operand] for operand in step.operands])
            if choices and slot in choices:
                for index, operand in enumerate(step.operands):
                    memory[slot] = np.where(choices[slot] == index, memory[operand], memory[slot])
            for operand in spent:  # freed at once, the same few arrays stay in the cache
                memory[operand] = None
        return [memory[slot] for slot in wanted]

    def reach(self, *wanted: int) -> set[int]:
        """The slots that these depend on, with themselves."""
        reached = set(wanted)
        for slot in reversed(self.steps):
            if slot in reached:
                reached.update(self.steps[slot].operands)
        return reached

    def undefined_part(self, values: Mapping[str, float], slot: int) -> tuple[str, list[str]]:
        """The innermost sub-expression that makes a slot undefined at one point, and the inputs it uses."""
        slots = sorted(self.reach(slot))
        found = dict(zip(slots, self.evaluate(values, slots), strict=True))
        while step := self.steps.get(slot):
            operands = step.operands
            if step.operation is FUNCTIONS["where"] and not math.isnan(found[operands[0]]):
                operands = (operands[1 if found[operands[0]] else 2],)
            causes = [operand for operand in operands if math.isnan(found[operand])]
            if not causes:
                break
            slot = causes[0]
        inputs = self.inputs_of(slot)
        return step.source[step.term.start : step.term.end] if step else inputs[0], inputs

    def inputs_of(self, *slots: int) -> list[str]:
        reached = self.reach(*slots)
        return [name for name, place in self.inputs.items() if place in reached]

    def _define(self, definitions: Mapping[str, str]) -> None:
        names, parsed = dict.fromkeys([*self.inputs, *definitions]), {}
        for name, text in definitions.items():
            with within("definitions", name):
                if name in self.inputs:
                    raise InputError(f"'{name}' is both a variable and a definition. Rename one of them.")
                parsed[name] = parse(text, names, self.functions)
        uses = {
            name: [term.content for term in terms if isinstance(term.content, str) and term.content in parsed]
            for name, terms in parsed.items()
        }
        try:
            order = list(graphlib.TopologicalSorter(uses).static_order())
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            raise InputError(
                f"The definitions form a cycle: {' → '.join(cycle)}. Write one of them without the others.",
                code="circular_definitions",
                pointer=json_pointer("definitions", cycle[0]),
            ) from None
        for name in order:
            with within("definitions", name):
                self.slots[name] = self._compile(definitions[name], parsed[name])

    def _compile(self, text: str, terms: list[Term]) -> int:
        slots: list[int] = []
        for term in terms:
            if isinstance(term.content, str):
                slots.append(self.slots[term.content])
            elif isinstance(term.content, Operation):
                slots.append(
                    self._step(Step(term.content, tuple(slots[i] for i in term.operands), text, term))
                )
            else:
                slots.append(self._number(term.content, text, term))
        return slots[-1]

    def _step(self, step: Step) -> int:
        numbers = [self._numbers[operand] for operand in step.operands]
        # A table stays a step, so that its argument can be held against its range.
        if None not in numbers and not isinstance(step.operation.apply, Table):
            with np.errstate(all="ignore"):
                return self._number(float(step.operation.apply(*numbers)), step.source, step.term)
        slot = self._slot((step.operation, step.operands), None)
        self.steps.setdefault(slot, step)
        if len(self.steps) > MAX_OPERATIONS:
            raise InputError(
                f"The expressions together may have {MAX_OPERATIONS:,} operations. Simplify them."
            )
        return slot

    def _number(self, value: float, text: str, term: Term) -> int:
        if not math.isfinite(value):
            part = text[term.start : term.end][:100]
            raise fault(text, term.start, f"'{part}' is not a finite number", "Check its numbers.")
        return self._slot(value.hex(), value)

    def _slot(self, key: object, number: float | None) -> int:
        if key not in self._known:
            self._known[key] = len(self._numbers)
            self._numbers.append(number)
        return self._known[key]

    def _route(self, wanted: tuple[int, ...]) -> list[tuple[int, Step, list[int]]]:
        """The steps that lead to the wanted slots, each with the slots that it is the last to use."""
        if wanted not in self._routes:
            needed, route = set(wanted), []
            for slot, step in reversed(self.steps.items()):
                if slot in needed:
                    route.append(
                        (slot, step, [operand for operand in step.operands if operand not in needed])
                    )
                    needed.update(step.operands)
            self._routes[wanted] = route[::-1]
        return self._routes[wanted]


def evaluate_formula(
    text: str, values: Mapping[str, Numbers], definitions: Mapping[str, str] | None = None
) -> Floats:
    """One expression on numbers or arrays; NaN where it is undefined."""
    formulas = Formulas(values, definitions)
    return floats(formulas.evaluate(values, [formulas.add(text)])[0])
