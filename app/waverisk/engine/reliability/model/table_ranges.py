"""Whether the arguments of a model's tables stay within them.

A table that does not say what happens beyond its ends holds its end values. That caps a load without a word,
so the nearest outcomes beyond each end are looked for: by sampling, and by FORM for those that are rare.
"""

from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, Integers, Numbers, floats, random_stream
from waverisk.engine.errors import CRITICAL_CHANGE, Caution
from waverisk.engine.reliability.expressions.tables import Outside, Table
from waverisk.engine.reliability.form.solver import lengths, solve_form

if TYPE_CHECKING:
    from waverisk.engine.reliability.model.stochastic_model import CompiledModel

NOTABLE = 0.01  # of the failure probability
ASSUMED_PROBABILITY = 1e-5  # where that is not known
WORK = 1e8  # nanoseconds by the model's cost, for the sample and for the searches
ITERATIONS = 30
REMEDY = "Add rows to the table, or set its `outside` to hold, extend or undefined."


@np.errstate(all="ignore")
def table_cautions(model: "CompiledModel", probability: float | None, margin: bool) -> list[Caution]:
    """`probability` is that of failure. With `margin`, the sign of the limit state decides failure."""
    if not (calls := _open_calls(model, [model.output])):
        return []
    least = NOTABLE * (ASSUMED_PROBABILITY if probability is None else probability)
    extended, strict = _with_ends(model, "extend"), _with_ends(model, "undefined")
    count = int(np.clip(WORK / (12 * model.cost), 16, 2000))
    plain = random_stream(0).standard_normal((count, model.size))
    u = np.vstack([plain, 2 * plain, 4 * plain, _just_beyond(model, extended, calls)])

    def share(found: Flags) -> float:
        """That of the plain sample, or else that of the half-space behind the nearest point."""
        return float(found[:count].mean() or special.ndtr(-lengths(u[found]).min(initial=np.inf)))

    values = model.values(u)
    held, beyond = (np.broadcast_to(each.evaluate(each.values(u)), len(u)) for each in (model, extended))
    # Strict tables leave no value where they are left, unless a `where` makes that harmless.
    left = np.isnan(strict.evaluate(strict.values(u))) & ~np.isnan(held)
    decisive = margin & left & ((held <= 0) != (beyond <= 0))
    outside = {name: np.zeros(len(u), dtype=bool) for name, _ in calls}
    for name, slot in calls:
        argument, x = model.formulas.evaluate(values, [slot])[0], model.formulas.tables[name].x
        outside[name] |= (argument < x[0]) | (argument > x[-1])
    cautions = []
    for name, leaves in outside.items():
        x = model.formulas.tables[name].x
        facts = (
            f"The table {name} runs from {x[0]:g} to {x[-1]:g}, and its argument lies beyond that on a "
            f"share of roughly {share(leaves & left):.1g} of all outcomes. Its end value is held there"
        )
        if share(leaves & decisive) > least:
            message = f"{facts}, which decides whether some of them fail. {REMEDY}"
            cautions.append(Caution("table_too_short", message))
        elif share(leaves & left) > least:
            cautions.append(Caution("outside_table", f"{facts}. {REMEDY}"))
    return cautions


@np.errstate(all="ignore")
def contour_table_cautions(model: "CompiledModel", points: Floats) -> list[Caution]:
    """For the tables under `given`, at points with a column for each random variable."""
    values: dict[str, Numbers] = {**model.constants, **dict(zip(model.random, points.T, strict=True))}
    slots = [slot for each in model.conditionals.values() for slot in each.slots]
    if not (calls := _open_calls(model, slots)):
        return []
    held, extended, strict = (
        floats(each.evaluate_slots(values, slots))
        for each in (model, _with_ends(model, "extend"), _with_ends(model, "undefined"))
    )
    left = (np.isnan(strict) & ~np.isnan(held)).any(axis=0)
    changes = np.nan_to_num(np.abs(extended - held) / np.abs(held).max(axis=1, keepdims=True)).max(axis=0)
    cautions = []
    for name, slot in calls:
        argument, x = model.evaluate_slots(values, [slot])[0], model.formulas.tables[name].x
        if (leaves := left & ((argument < x[0]) | (argument > x[-1]))).any():
            message = (
                f"The table {name} runs from {x[0]:g} to {x[-1]:g}, and on the contour its argument runs "
                f"from {argument.min():.3g} to {argument.max():.3g}. Its end value is held there. {REMEDY}"
            )
            cautions.append(Caution("outside_table", message))
            if (change := changes[leaves].max()) > CRITICAL_CHANGE:
                message = (
                    f"Extending the table {name} in a straight line changes a parameter of the contour by "
                    f"{change:.0%}."
                )
                cautions.append(Caution("table_too_short", message))
    return cautions


def _open_calls(model: "CompiledModel", outputs: list[int]) -> list[tuple[str, int]]:
    """The table and the argument's slot, for each call by `outputs` of a table without `outside`."""
    formulas = model.formulas
    if not (names := {table: name for name, table in formulas.tables.items() if table.outside is None}):
        return []
    inputs = {name for output in outputs for name in model.inputs_of(output)}
    used = [each for name, each in model.conditionals.items() if name in inputs]
    reached = formulas.reach(*outputs, *(slot for each in used for slot in each.slots))
    return [
        (names[table], step.operands[0])
        for slot, step in formulas.steps.items()
        if slot in reached and isinstance(table := step.operation.apply, Table) and table in names
    ]


def _with_ends(model: "CompiledModel", outside: Outside) -> "CompiledModel":
    tables = model.formulas.tables.items()
    return model.variant(
        tables={name: Table(each.x, each.y, each.outside or outside) for name, each in tables}
    )


def _just_beyond(model: "CompiledModel", extended: "CompiledModel", calls: list[tuple[str, int]]) -> Floats:
    """Points on either side of the design points: with and without extended tables, and of their ends."""
    affordable = int(WORK / (ITERATIONS * (model.size + 1) * (model.cost + 10 * model.size)))
    if not model.size:
        return np.zeros((1, 0))
    ends = [(slot, x) for name, slot in calls for x in model.formulas.tables[name].x[[-1, 0]]][:affordable]

    def margins(u: Floats, rows: Integers) -> Floats:
        held, *arguments = model.evaluate_slots(model.values(u), [model.output, *(slot for slot, _ in ends)])
        gaps = [argument - x for argument, (_, x) in zip(arguments, ends, strict=True)]
        return floats(np.array([extended.limit_state(u), held, *gaps])[rows, np.arange(len(u))])

    solution = solve_form(margins, np.zeros((2 + len(ends), model.size)), max_iterations=ITERATIONS)
    points = solution.points[solution.converged]
    return np.vstack([0.99 * points, 1.01 * points])
