"""The design with the least sum of construction cost and expected discounted cost of failures and repairs.

The criterion is Van Dantzig's (1956). The candidates of a round all meet the same storms. Their simulated
costs are interpolated in the logarithm, in which they are nearly straight, and construction is added exactly.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

import numpy as np
from scipy import interpolate, special

from waverisk.engine.arrays import Floats, floats, random_stream
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.reliability.life_cycle.limit_states import LifeRules
from waverisk.engine.reliability.life_cycle.outcome import Interval, Outcome
from waverisk.engine.reliability.life_cycle.pilot_run import PILOT_STREAM
from waverisk.engine.reliability.life_cycle.simulation import Goal
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

Construction: TypeAlias = Callable[[Floats], Floats]

ROUGH_CANDIDATES, FINE_CANDIDATES = 9, 5
WANTED_COV = 0.005  # where the work allows
ROUGH_DRAWS = 128
MOST_ROUNDS = 10
GRID = 801  # points between the ends of a round, at which the total is compared
STEEP = 1.5  # a larger step in the log of the cost between two candidates is not interpolated
REACH = 0.8  # a fine round spans this change in that log on either side
FINEST = 2e-4  # of the range: the smallest step between candidates
NEGLIGIBLE = 1e-6  # of the differences in construction cost
COST_POINTS, COST_NODES = 1024, 17


@dataclass(frozen=True)
class Trial:
    value: float
    construction: float
    risk: Interval  # the expected discounted cost of failures and repairs
    probability: float  # of failure in the life


@dataclass(frozen=True)
class Search:
    """Rough rounds close in on the least cost, a fine one locates it, and a last one simulates it alone."""

    limits: tuple[float, float]
    window: tuple[float, float]  # in the last round, the 95 % interval of `best`
    stage: Literal["rough", "fine", "last"] = "rough"
    best: float = 0.0
    trials: tuple[Trial, ...] = ()  # by rising value
    rounds: int = 0

    @property
    def candidates(self) -> Floats:
        if self.stage == "last":
            return floats([self.best])
        return np.linspace(*self.window, ROUGH_CANDIDATES if self.stage == "rough" else FINE_CANDIDATES)

    def goal(self, cov: float, construction: Floats, failure_costs: Floats) -> Goal:
        """The costs are those of the candidates."""
        if self.stage == "last":
            return Goal(cov, (0,), quantities=("probability", "cost"))
        negligible = min(1e-3 * float(np.ptp(construction) / failure_costs.max()), 1e-3)
        if self.stage == "rough":
            return Goal(negligible=negligible, quantities=(), least_draws=ROUGH_DRAWS)
        return Goal(cov, (FINE_CANDIDATES // 2,), negligible, ("cost",))

    def trials_of(self, outcome: Outcome, construction: Construction) -> list[Trial]:
        values = self.candidates
        return [
            Trial(float(values[column]), cost, outcome.cost(column), outcome.probability(column).value)
            for column, cost in enumerate(construction(values).tolist())
        ]

    def cautions(self) -> list[Caution]:
        if self.best not in self.limits:
            return []
        end = "lower" if self.best == self.limits[0] else "upper"
        message = (
            f"The least cost in the range is at its {end} end, {self.best:g}, so a cheaper design may lie "
            "beyond it. Widen the range if you can, and check the units of the costs."
        )
        return [Caution("optimum_at_bound", message)]

    def after(self, outcome: Outcome, construction: Construction) -> Self:
        """The next round, from the outcome of this one's candidates."""
        values, new = self.candidates, self.trials_of(outcome, construction)
        step = float(values[1] - values[0])
        old = [each for each in self.trials if not values[0] - step / 2 < each.value < values[-1] + step / 2]
        curve = CostCurve(values, [trial.risk for trial in new], construction)
        best, (low, high) = curve.least(), self.limits
        following = replace(
            self, best=best, trials=tuple(sorted([*old, *new], key=lambda t: t.value)), rounds=self.rounds + 1
        )
        beyond = best in self.window and best not in self.limits
        if self.stage == "fine" and not (beyond and following.rounds < MOST_ROUNDS):
            return replace(following, stage="last", window=curve.interval(outcome.cost_correlations()))
        gap, stage = curve.steepness(best), self.stage
        if beyond and following.rounds < MOST_ROUNDS - 1:
            reach = float(values[-1] - values[0]) * 0.75
        elif gap > STEEP and step > 4 * FINEST * (high - low) and following.rounds < MOST_ROUNDS - 2:
            reach = 1.25 * step
        else:
            reach, stage = step * float(np.clip(REACH / max(gap, 1e-9), 0.5, 1.5)), "fine"
        return replace(following, stage=stage, window=(max(best - reach, low), min(best + reach, high)))


class CostCurve:
    """The total cost between ascending candidates, from the simulated `risks` at them."""

    def __init__(self, values: Floats, risks: list[Interval], construction: Construction) -> None:
        self.grid = np.linspace(values[0], values[-1], GRID)
        self.places = (values - values[0]) / (values[-1] - values[0])
        self.construction = construction(self.grid)
        means = floats([risk.value for risk in risks])
        floor = NEGLIGIBLE * (float(np.ptp(self.construction)) or means.max()) or 1e-300
        self.logs = np.log(np.maximum(means, floor))
        self.errors = np.minimum([risk.cov or 0 for risk in risks], 1) * (means > floor)
        # A parabola evens out the noise, where it passes within that noise of every candidate.
        misses = np.polyval(np.polyfit(self.places, self.logs, 2), self.places) - self.logs
        self.smooth = len(values) > 3 and bool((np.abs(misses) <= 1.5 * self.errors).all())

    def least(self) -> float:
        return float(self._least(self.logs[:, None])[0])

    def interval(self, correlations: Floats) -> tuple[float, float]:
        """Of 95 %, for the place of the least cost, by drawing the candidates' correlated errors again."""
        variances, axes = np.linalg.eigh(correlations)
        scores = random_stream(0, PILOT_STREAM, 3).standard_normal((len(self.logs), 400))
        errors = self.errors[:, None] * ((axes * np.sqrt(np.maximum(variances, 0))) @ scores)
        lower, upper = np.quantile(self._least(self.logs[:, None] + errors), [0.025, 0.975])
        return min(float(lower), self.least()), max(float(upper), self.least())

    def steepness(self, value: float) -> float:
        """The largest change in the log of the risk between the candidates around a value."""
        nearest = int(np.abs(self.places - np.interp(value, self.grid[[0, -1]], [0, 1])).argmin())
        return float(np.abs(np.diff(self.logs[max(nearest - 1, 0) : nearest + 2])).max())

    def _least(self, logs: Floats) -> Floats:
        places = np.linspace(0, 1, GRID)
        if self.smooth:
            between = np.vander(places, 3) @ np.polyfit(self.places, logs, 2)
        else:
            between = interpolate.PchipInterpolator(self.places, logs)(places)
        return floats(self.grid[(self.construction[:, None] + np.exp(between)).argmin(axis=0)])


def check_costs(rules: LifeRules, model: CompiledModel, name: str, priced: Collection[str]) -> None:
    """`name` is the variable to vary, and `priced` those that the construction cost depends on."""
    if name == rules.time or name not in rules.inputs(model):
        reason = "is the time" if name == rules.time else "has no part in the limit state or the damage"
        raise InputError(f"'{name}' {reason}. Vary another variable.", pointer="/vary/variable")
    if changing := [each for each in priced if each in (*rules.per_event, rules.time) and each != name]:
        raise InputError(
            f"The construction cost is paid once, so it cannot depend on '{changing[0]}', which changes from "
            "storm to storm. Write it in variables that last.",
            pointer="/cost",
        )


def construction_cost(model_at: Callable[[float], CompiledModel], name: str, text: str) -> Construction:
    """The expression `text` at values of a parameter of the variable `name`; its mean, if it is random."""

    def costs(values: Floats) -> Floats:
        model = model_at(float(values[0]))
        if name in model.constants:
            found = _mean_cost(model, text, {name: values[:, None]}) + np.zeros(len(values))
        else:
            nodes = values if len(values) <= COST_NODES else np.linspace(values[0], values[-1], COST_NODES)
            found = floats([_mean_cost(model_at(node), text, {}) for node in nodes.tolist()])
            if nodes is not values and np.isfinite(found).all():
                found = interpolate.CubicSpline(nodes, found)(values)
        if not (np.abs(found) < 1e100).all():
            raise InputError(
                f"The cost has no finite value everywhere from {values[0]:g} to {values[-1]:g}. Narrow the "
                "range, or guard the expression with where or max.",
                pointer="/cost",
            )
        return found

    return costs


@np.errstate(all="ignore")
def _mean_cost(model: CompiledModel, text: str, constants: dict[str, Floats]) -> Floats:
    """Over a Latin hypercube of midpoints, which is nearly exact for a sum of terms in single variables."""
    with within("cost"):
        slot = model.formulas.add(text)
    used = model.coordinates[[name in model.inputs_of(slot) for name in model.random]].any(axis=0)
    rng, scores = random_stream(0), special.ndtri((np.arange(COST_POINTS) + 0.5) / COST_POINTS)
    values = model.broadcast_values(
        [rng.permutation(scores) if on else np.zeros(1) for on in np.atleast_1d(used)], constants
    )
    return floats(np.atleast_1d(model.formulas.evaluate(values, [slot])[0]).mean(axis=-1))
