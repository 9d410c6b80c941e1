"""One simulation for safety factors: the exceedance curves of the load, and of the size that is needed."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, random_stream
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.design.quantiles import Quantile, RoughTail, SampledCurve, rough_tail
from waverisk.engine.reliability.design.safety_format import SafetyFormat
from waverisk.engine.reliability.design.sizing import Outcomes, Sizing
from waverisk.engine.reliability.form.limit_state import UndefinedPolicy
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.mixture import blend, standard
from waverisk.engine.reliability.sampling.pilot_run import SEARCH_WORK, Pilot, PilotRun
from waverisk.engine.reliability.sampling.samplers import Curve, Sampler
from waverisk.engine.reliability.sampling.subset import CHAIN_LENGTH
from waverisk.engine.reliability.sampling.tally import FIRST_CURVE, Estimator, Tally

ROUGH_WORK = 4e7  # nanoseconds for a level of the rough run, by the model's cost
ANCHOR_GAP = 1.2  # in β: a density tuned to one target serves those this much more common
LIGHT_MODEL = 3000  # nanoseconds a point, up to which several targets get a density of their own


class LoadAndSize:
    """`size` is where the limit state is looked at for undefined points: near the design size."""

    def __init__(self, safety: SafetyFormat, size: float, undefined: UndefinedPolicy, seed: int) -> None:
        self.safety, self.undefined, self.seed = safety, undefined, seed
        self.model = safety.model.variant({safety.size: size})
        if not self.model.size:
            message = "Every variable is constant. Make at least one random."
            raise InputError(message, pointer="/model/variables")
        self.sizing = Sizing(safety.size, safety.direction, self._fails)
        self.evaluations = 0

    def rough_tails(self, targets: Sequence[float]) -> tuple[RoughTail, RoughTail]:
        """Of the load, and of the strength that is needed."""
        cost = self.model.cost + 25 * self.model.formula_cost
        population = int(np.clip(ROUGH_WORK / cost, 512, 4096)) // CHAIN_LENGTH * CHAIN_LENGTH
        rng = random_stream(self.seed, 2, 0)
        loads, spent = rough_tail(self.model, self._load, min(targets), rng, population)
        size = self.safety.sizes_for({}, np.atleast_1d(loads.level(targets[0])))[0]
        start = float(self.sizing.strength(size if size > 0 else self.safety.start))

        def needed(values: Outcomes) -> Floats:
            count = max(map(np.size, values.values()))
            # Points with no value at any size belong to the check for undefined points.
            strengths = self.sizing.needed(values, count, start, 14)
            if self.undefined == "failure":
                return strengths
            return np.where(np.isposinf(strengths) & np.isnan(self.model.evaluate(values)), np.nan, strengths)

        strengths, more = rough_tail(self.model, needed, min(targets), rng, population)
        self.evaluations += spent + more
        return loads, strengths

    def pilot(self, tails: tuple[RoughTail, RoughTail], targets: Sequence[float], cov: float) -> Pilot:
        """Crude sampling if that is quick, or else a blend of densities tuned to both tails."""
        rarest, extra = min(targets), 120 + 6 * self.model.formula_cost
        crude = Pilot(
            Sampler("crude"), rarest, 1 / rarest, 1, self.model.draw_cost + 120 + 2 * self.model.formula_cost
        )
        if crude.draws_for(cov) * crude.cost < 3 * SEARCH_WORK:
            return crude
        pilots = [
            self._tuned(event) for target in self._anchors(targets) for event in self._events(tails, target)
        ]
        tuned = [(0.75 / len(pilots), pilot.sampler.mixture) for pilot in pilots if pilot.sampler.mixture]
        mixture = blend([(0.25, standard(self.model.size)), *tuned])
        variance = len(pilots) / 0.75 * max(pilot.variance for pilot in pilots)
        cost = self.model.cost + extra + sum(pilot.cost - self.model.cost for pilot in pilots)
        if variance * cost > crude.variance * crude.cost and rarest > 1e-5:
            return crude
        return replace(crude, sampler=Sampler("importance", mixture), variance=min(variance, 1e4), cost=cost)

    def curves(self, loads: Floats, strengths: Floats) -> list[Curve]:
        return [Curve(self._load, loads), Curve(lambda v: self.sizing.needed_among(v, strengths), strengths)]

    def _load(self, values: Outcomes) -> Floats:
        loads = self.model.evaluate({**values, self.safety.size: self.safety.start}, self.safety.load_name)
        return np.where(np.isnan(loads), np.inf, loads) if self.undefined == "failure" else loads

    def _fails(self, values: Outcomes) -> Flags:
        margins = self.model.evaluate(values)
        return margins <= 0 if self.undefined == "safe" else ~(margins > 0)

    def _anchors(self, targets: Sequence[float]) -> list[float]:
        anchors = [min(targets)]
        for target in sorted(targets):
            if target < 0.01 and special.ndtri(target) - special.ndtri(anchors[-1]) > ANCHOR_GAP:
                anchors.append(target)
        return anchors if self.model.cost + 30 * self.model.size < LIGHT_MODEL else anchors[:1]

    def _events(self, tails: tuple[RoughTail, RoughTail], target: float) -> list[CompiledModel]:
        load, strength = (float(tail.level(target)) for tail in tails)
        size = self.safety.size
        return [
            self.model.variant(
                {size: self.safety.start}, limit_state=f"{load!r} - `{self.safety.load_name}`"
            ),
            self.model.variant({size: float(self.sizing.size(strength))}),
        ]

    def _tuned(self, event: CompiledModel) -> Pilot:
        pilot_run = PilotRun(event, self.undefined, self.seed)
        pilot = pilot_run.importance_pilot()
        self.evaluations += pilot_run.margin.evaluations
        return pilot


def sampled_curves(
    loads: Floats, strengths: Floats, tally: Tally, estimator: Estimator
) -> tuple[SampledCurve, SampledCurve]:
    return (
        SampledCurve(loads, FIRST_CURVE, tally, estimator),
        SampledCurve(strengths, FIRST_CURVE + len(loads) + 1, tally, estimator),
    )


def as_size(strength: Quantile, direction: int) -> Quantile:
    value, *ends = (math.exp(direction * each) for each in (strength.value, strength.lower, strength.upper))
    return replace(strength, value=value, lower=min(ends), upper=max(ends))


def unattainable(target: float, figure: str) -> InputError:
    causes = {
        "load": "The load is infinite or undefined more often than that, or the sample did not reach so far.",
        "size": "Either failure is likelier than that at every size, or it is rarer at every size, or the "
        "sample did not reach so far.",
    }
    return InputError(
        f"No design {figure} was found for a probability of {target:g}. {causes[figure]} Check the model "
        "with /v1/reliability/monte-carlo, or choose another target.",
        code="target_not_attainable",
        pointer="/target_probability",
    )
