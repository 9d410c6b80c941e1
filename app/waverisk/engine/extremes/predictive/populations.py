"""Populations of storms, or the sectors and seasons of one, each alone and joined into one risk."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import ceiling_cautions, exceeded_cautions
from waverisk.engine.extremes.predictive.design_heights import HeightQuestion
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive, RecordedMaximum
from waverisk.engine.extremes.predictive.sectors import Part, PartMaximum, PlacedStorms, part_shares
from waverisk.engine.extremes.predictive.storm_model import StormModel

SPARSE_STORMS = 10
MOST_MESSAGES = 3  # that one merged warning quotes


@dataclass(frozen=True)
class CombinedMaximum(RecordedMaximum):
    """The largest of independent populations. A bias is one factor on them all."""

    parts: Sequence[Predictive]
    bias_cov: float = 0.0

    @np.errstate(divide="ignore")
    def as_recorded(self, heights: Floats) -> Floats:
        return floats(-np.expm1(sum(np.log1p(-part.as_recorded(heights)) for part in self.parts)))

    @cached_property
    def typical_maximum(self) -> tuple[float, float]:
        return max(part.typical_maximum for part in self.parts)


@dataclass(frozen=True)
class Risk:
    """A row for each probability or height that was asked for. The columns are plug-in and calibrated."""

    heights: Floats
    probabilities: Floats
    calibrated: RecordedMaximum


@dataclass(frozen=True)
class JoinedRisk:
    each: dict[str, Risk]
    together: Risk
    cautions: list[Caution]

    def governing(self, height: float) -> str | None:
        """The part that is likeliest to exceed the height."""
        if np.isnan(height):
            return None
        return max(self.each, key=lambda name: self.each[name].calibrated.as_recorded(floats([height]))[0])


def join_populations(models: Mapping[str, StormModel], question: HeightQuestion) -> JoinedRisk:
    """For kinds of storm that occur independently, each with a model of its own."""
    lifetime, bias = question.lifetime_years, question.bias_cov
    plug_in = [_taken_as_true(model.fit, lifetime) for model in models.values()]
    calibrated = [model.calibrated(lifetime) for model in models.values()]
    each = {
        name: _risk(question, fitted, replace(predictive, bias_cov=bias))
        for name, fitted, predictive in zip(models, plug_in, calibrated, strict=True)
    }
    together = _risk(question, CombinedMaximum(plug_in), CombinedMaximum(calibrated, bias))
    own = [(name, c) for name, model in models.items() for c in _model_cautions(model, each[name], question)]
    for name, model in models.items():
        threshold = model.averaged.sample.threshold if model.averaged else model.fit.assumptions.threshold
        stated = together.heights[:, 1:] if model.averaged else together.heights
        if threshold is not None and (stated < threshold).any():
            message = (
                f"A design height is below this threshold of {threshold:g}. The storms between the two are "
                "unknown, so it is too low. Lower the threshold."
            )
            own.append((name, Caution("height_below_threshold", message)))
    at_ceiling = ceiling_cautions(question.ceiling, [*together.heights.ravel(), *question.heights])
    return JoinedRisk(each, together, [*by_code(own), *at_ceiling])


def share_among_parts(
    model: StormModel,
    storms: PlacedStorms,
    parts: Sequence[Part],
    question: HeightQuestion,
    passing: Sequence[Floats] | None = None,
) -> JoinedRisk:
    """For sectors and seasons, from the model of all the storms. `storms` are those above its threshold.

    The warnings are those of the parts, without the model's own.
    """
    lifetime, rate = question.lifetime_years, len(storms.values) / model.fit.record_years
    wholes = _taken_as_true(model.fit, lifetime), model.calibrated(lifetime, question.bias_cov)
    # Nothing is known below the lowest storm, so a part that is rarely reached gets that height at least.
    floor = np.fmin(storms.values.min(), wholes[1].height(floats(question.probabilities)))
    risks = []
    for shares in part_shares(storms, parts, passing):
        maxima = (
            PartMaximum(w.climate, w.weights, lifetime, w.storms, w.bias_cov, rate=rate, log_shares=shares)
            for w in wholes
        )
        risks.append(risk := _risk(question, *maxima))
        risk.heights[:, 1] = np.fmax(risk.heights[:, 1], np.minimum(floor, question.ceiling))
    each = {part.name: risk for part, risk in zip(parts, risks, strict=False)}
    seen = passing or [storms.values[storms.inside(part)] for part in parts]
    own = [
        (name, caution)
        for (name, risk), values in zip(each.items(), seen, strict=False)
        for caution in _part_cautions(values[values >= storms.values.min()], model.fit.record_years, risk)
    ]
    return JoinedRisk(each, risks[-1], [*by_code(own), *placement_cautions(storms, parts, shared=True)])


def model_cautions(model: StormModel, risk: Risk, question: HeightQuestion) -> list[Caution]:
    chances = np.clip([*question.probabilities, *risk.probabilities[:, 1]], 1e-12, 0.5)
    periods = [model.fit.climate.return_period_for(p, question.lifetime_years) for p in chances]
    plug_in, calibrated = np.r_[risk.heights, 0 * risk.probabilities].T
    return model.cautions(
        calibrated, plug_in, periods, (), question.design_height if question.probabilities else None
    )


def placement_cautions(storms: PlacedStorms, parts: Sequence[Part], *, shared: bool) -> Iterator[Caution]:
    """`shared` is true where the parts share the tail of all the storms."""
    values, unknown = storms.values, ~storms.known
    if unknown.any():
        effect = "They count in each sector's rate, but their heights are lost."
        if shared:
            effect = "They count in the tail, and are shared among the sectors as the other storms are."
        yield Caution(
            "unknown_directions",
            f"{unknown.sum()} of {len(values)} storms have no direction, the highest "
            f"{values[unknown].max():g}. {effect}",
        )
    if (outside := storms.known & ~np.any([storms.inside(part) for part in parts], axis=0)).any():
        yield Caution(
            "storms_left_out",
            f"{outside.sum()} of {len(values)} storms, the highest {values[outside].max():g}, lie outside "
            "these sectors and seasons. The answers do not cover them.",
        )


def by_code(named: Iterable[tuple[str, Caution]]) -> list[Caution]:
    """One warning for each code, which names all the parts that it concerns."""
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, caution in named:
        found[caution.code][caution.message].append(name)
    merged = []
    for code, names_by_message in found.items():
        entries = [("; ".join(names), message) for message, names in names_by_message.items()]
        text = " ".join(f"{names}: {message}" for names, message in entries[:MOST_MESSAGES])
        if others := [names for names, _ in entries[MOST_MESSAGES:]]:
            text += f" Likewise {'; '.join(others)}."
        merged.append(Caution(code, text))
    return merged


def _model_cautions(model: StormModel, risk: Risk, question: HeightQuestion) -> list[Caution]:
    return [*model_cautions(model, risk, question), *model.exceeded_cautions(risk.heights[:, 1])]


def _part_cautions(values: Floats, record_years: float, risk: Risk) -> Iterator[Caution]:
    if len(values) < SPARSE_STORMS:
        yield Caution(
            "sparse_sector",
            f"With fewer than {SPARSE_STORMS} storms, the height rests mostly on the whole record, and is "
            "never below its threshold. Land or a short fetch may make the true height lower.",
        )
    yield from exceeded_cautions(values.max(initial=-np.inf), record_years, risk.heights[:, 1])


def _taken_as_true(fit: Fit, lifetime_years: float) -> Predictive:
    climate = fit.climate_with({name: floats([value]) for name, value in fit.parameters.items()})
    return Predictive(climate, np.ones(1), lifetime_years)


def _risk(question: HeightQuestion, *maxima: RecordedMaximum) -> Risk:
    asked, ceiling = floats(question.heights), question.ceiling
    return Risk(
        np.minimum(np.transpose([each.height(floats(question.probabilities)) for each in maxima]), ceiling),
        np.transpose([each.probability(asked) * (asked < ceiling) for each in maxima]),
        maxima[-1],
    )
