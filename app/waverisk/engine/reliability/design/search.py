"""The value of one parameter that meets a target probability, as rounds of plan, chunks and finish.

Rough rounds try one value each until one is near the target. Fine rounds then give a value and its two
neighbours common random numbers, and take Newton steps on the logarithm of the probability.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import Caution
from waverisk.engine.reliability.design.reach import promising_value, refuse_if_level
from waverisk.engine.reliability.design.target import Target, TargetMissed, Trial, log_slope
from waverisk.engine.reliability.form.limit_state import UndefinedPolicy
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling import diagnostics
from waverisk.engine.reliability.sampling.diagnostics import VariableSensitivity
from waverisk.engine.reliability.sampling.mixture import standard
from waverisk.engine.reliability.sampling.pilot_run import PilotRun
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.schedule import (
    DEFAULT_COV,
    DIRECT_WORK,
    RunProgress,
    SamplingRound,
    draws_to_allow,
)
from waverisk.engine.reliability.sampling.tally import Method, SampledProbability, Tally

ROUGH_COV = 0.04
ROUGH_WORK = DIRECT_WORK / 40
FINE_WORK = DIRECT_WORK / 2
MAX_FINE_ROUNDS = 8
CLOSE = 0.35  # standard errors between the probability reached and the target


@dataclass(frozen=True)
class DesignRound:
    sampling: SamplingRound
    values: list[float]  # one in a rough round; in a fine round, also its two neighbours
    trials: list[Trial]  # of the rough rounds so far
    fine_rounds: int  # counting this one
    point_cost: float  # of the model, in nanoseconds

    @property
    def chunks(self) -> int:
        return self.sampling.chunks


@dataclass(frozen=True)
class Tallies:
    """One for each value of a round."""

    parts: list[Tally]

    def __add__(self, later: "Tallies") -> "Tallies":
        return Tallies([first + second for first, second in zip(self.parts, later.parts, strict=True)])


@dataclass(frozen=True)
class DesignOutcome:
    value: float
    lower: float  # of the value's 95 % interval, from sampling error alone
    upper: float
    found: SampledProbability  # at the value
    method: Method
    evaluations: int
    trials: list[Trial]  # by ascending value
    sensitivities: dict[str, VariableSensitivity]
    cautions: list[Caution]


@dataclass(frozen=True)
class DesignSearch:
    """Every method is pure, so chunks may run anywhere. Their tallies are added in order."""

    model_at: Callable[[float], CompiledModel]  # raises InputError for a value that is not valid
    target: Target
    undefined: UndefinedPolicy = "error"
    seed: int = 0
    cov: float = DEFAULT_COV  # of the probability at the answer

    def plan(self) -> DesignRound:
        return self._new_round([self.target.lower], [], 0)

    def chunk(self, round_: DesignRound, index: int) -> Tallies:
        sampler, draws = round_.sampling.sampler, round_.sampling.draws_in(index)
        return Tallies(
            [
                sampler.sample(self.model_at(value), self.undefined, random_stream(self.seed, index), draws)
                for value in round_.values
            ]
        )

    def progress(self, round_: DesignRound, total: Tallies, merged: int) -> RunProgress:
        found = self._probabilities(round_, total)
        enough = round_.sampling.precise_enough(total.parts[0], found[0])
        if not round_.fine_rounds:
            return RunProgress(0.1 * (1 - 0.8 ** len(round_.trials)), enough)
        # The number of fine rounds is not known, so each takes half of what is left.
        share = 1 - 0.9 * 0.5**round_.fine_rounds * (2 - round_.sampling.share_done(found[0], merged))
        return RunProgress(share, enough, (round_.values[0], *self._interval(round_, found)))

    def finish(self, round_: DesignRound, total: Tallies) -> DesignOutcome | DesignRound:
        """The outcome, or a further round, which starts from an empty tally."""
        found, sampler, tally = self._probabilities(round_, total), round_.sampling.sampler, total.parts[0]
        spent = round_.sampling.spent + sum(part.evaluations for part in total.parts)
        if not round_.fine_rounds:
            return self._after_rough_round(round_, tally, found[0], spent)
        model = self.model_at(round_.values[0])
        cautions = diagnostics.undefined_cautions(model, sampler, tally, self.undefined)
        if round_.fine_rounds < MAX_FINE_ROUNDS and (values := self._next_values(round_, found)):
            sampling = replace(round_.sampling, spent=spent)
            return replace(round_, sampling=sampling, values=values, fine_rounds=round_.fine_rounds + 1)
        return DesignOutcome(
            round_.values[0],
            *self._interval(round_, found),
            found[0],
            sampler.method,
            spent,
            sorted(round_.trials, key=lambda trial: trial.value),
            diagnostics.sensitivities(model, tally),
            [
                *model.cautions(self.target.probability),
                *cautions,
                *diagnostics.coverage_cautions(sampler, found[0]),
                *self._cautions(round_, found),
            ],
        )

    def too_long(self, round_: DesignRound) -> str | None:
        """Why this round is more than a direct route takes on, if it is."""
        sampling = round_.sampling
        if sampling.work > FINE_WORK * 1.001 or sampling.spent * round_.point_cost > DIRECT_WORK:
            return "This model and precision need more sampling than the direct route takes on."
        return None

    def complete(self) -> DesignOutcome:
        """Every round, here and now."""
        step: DesignOutcome | DesignRound = self.plan()
        while isinstance(step, DesignRound):
            total, merged = self.chunk(step, 0), 1
            while merged < step.chunks and not self.progress(step, total, merged).enough:
                total, merged = total + self.chunk(step, merged), merged + 1
            step = self.finish(step, total)
        return step

    def _new_round(self, values: list[float], trials: list[Trial], spent: int) -> DesignRound:
        fine, model = len(values) > 1, self.model_at(values[0])
        cov = min(self.cov, 0.1) if fine else ROUGH_COV
        pilot_run = PilotRun(model, self.undefined, self.seed)
        pilot = pilot_run.choose(None, cov)
        if pilot.sampler.method == "crude":  # drawn in normal space, for common random numbers
            sampler = Sampler("crude", standard(model.size))
            pilot = replace(pilot, sampler=sampler, cost=model.cost + 10 * model.size)
        pilot = replace(pilot, cost=pilot.cost * len(values))
        rough_draws = ROUGH_WORK / pilot.cost / (1 if pilot.probability else 20)
        draws = draws_to_allow(pilot, cov, FINE_WORK) if fine else rough_draws
        sampling = SamplingRound.of(pilot, draws, cov, spent + pilot_run.margin.evaluations)
        return DesignRound(sampling, values, trials, int(fine), model.cost)

    def _probabilities(self, round_: DesignRound, total: Tallies) -> list[SampledProbability]:
        return [round_.sampling.sampler.estimate(tally, self.undefined) for tally in total.parts]

    def _after_rough_round(
        self, round_: DesignRound, tally: Tally, found: SampledProbability, spent: int
    ) -> DesignRound:
        target, trials = self.target, [*round_.trials, Trial(round_.values[0], found.probability)]
        try:
            value = target.next_value(
                trials, lambda: promising_value(self.model_at, target, trials, self.seed)
            )
        except TargetMissed as missed:
            # Undefined points at the ends of a wide range are tolerated, unless they may be the cause.
            model = self.model_at(round_.values[0])
            diagnostics.undefined_cautions(model, round_.sampling.sampler, tally, self.undefined)
            if missed.code == "target_not_bracketed":
                refuse_if_level(self.model_at, target, trials, self.undefined, self.seed)
            raise
        if value is not None:
            return self._new_round([value], trials, spent)
        step = target.first_step(trials, self._change)
        return self._new_round(target.around(target.nearest(trials).value, step), trials, spent)

    @property
    def _change(self) -> float:
        """Of the log probability from a value to its neighbour: well above the noise, and nearly linear."""
        return max(0.15, 4 * min(self.cov, 0.1))

    def _next_values(self, round_: DesignRound, found: list[SampledProbability]) -> list[float] | None:
        target, (value, start, end) = self.target, round_.values
        if (slope := log_slope(round_.values, found)) is None:
            steep = not all(each.probability for each in found)
            values = target.around(value, (end - start) * (0.1 if steep else 2))
            return None if values == round_.values else values
        if abs(miss := target.miss(found[0].probability)) <= CLOSE * (found[0].cov or 0):
            return None
        values = target.around(value - max(-1, min(miss, 1)) / slope, self._change / abs(slope))
        if values[0] == value and abs(miss) > 2 * (found[0].cov or 0):
            raise target.out_of_range([*round_.trials, Trial(value, found[0].probability)])
        return None if values[0] == value else values

    def _interval(self, round_: DesignRound, found: list[SampledProbability]) -> tuple[float, float]:
        """The values at which the probability's bounds meet the target; with no slope, the whole range."""
        if (slope := log_slope(round_.values, found)) is None:
            return self.target.lower, self.target.upper
        value = round_.values[0]
        ends = [value - self.target.miss(max(p, 1e-300)) / slope for p in (found[0].lower, found[0].upper)]
        return min(*ends, value), max(*ends, value)

    def _cautions(self, round_: DesignRound, found: list[SampledProbability]) -> list[Caution]:
        target, reached, cautions = self.target, found[0], []
        clear = [trial for trial in round_.trials if abs(target.miss(trial.probability)) > 0.15]
        if len(brackets := target.brackets(clear)) > 1:
            message = (
                f"The probability crosses the target again between {brackets[1][0].value:g} and "
                f"{brackets[1][1].value:g}. This is the lowest crossing; narrow the range for another."
            )
            cautions.append(Caution("several_solutions", message))
        if not reached.lower <= target.probability <= reached.upper:
            message = f"The search ended at a probability of {reached.probability:.3g}. Narrow the range."
            cautions.append(Caution("target_not_met", message))
        if log_slope(round_.values, found) is None:
            message = "The probability hardly changes with this parameter, so its value is not determined."
            cautions.append(Caution("value_not_determined", message))
        if (reached.cov or math.inf) > self.cov:
            message = f"The coefficient of variation is above the target of {self.cov:g}: see the interval."
            cautions.append(Caution("precision_not_reached", message))
        return cautions
