"""The storms that decide an armour design: the outcomes of its model that need the heaviest units.

The model has a constant `mass`, and defines `load` and `resistance`, which grows with the mass's cube root.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, random_stream
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

POINTS = 4000
ELITE_SHARE = 0.05  # of a round's points, which the next round is centred on
MOST_ROUNDS = 12


@dataclass(frozen=True)
class SevereStorms:
    mass: float  # roughly the one that fails with the probability
    typical: dict[str, float]  # the median of each variable and definition where it fails


@np.errstate(all="ignore")
def severe_storms(model: CompiledModel, probability: float) -> SevereStorms:
    """The cross-entropy method: shift the sample towards heavier units until it covers the probability."""
    rng, centre = random_stream(0), np.zeros(model.size)
    for _ in range(MOST_ROUNDS):
        u = centre + rng.standard_normal((POINTS, model.size))
        masses = _needed_masses(model, u)
        order = np.argsort(-masses)
        u, masses = u[order], masses[order]
        log_weights = centre @ centre / 2 - u @ centre - np.log(POINTS)
        failing = min(int(np.searchsorted(np.cumsum(np.exp(log_weights)), probability)), POINTS - 1)
        if failing >= (worst := int(ELITE_SHARE * POINTS)):
            break
        centre = special.softmax(log_weights[:worst]) @ u[:worst]
    if not masses[failing] > 0:
        raise InputError("No waves reach the structure. Check depth and tide.", code="dry", pointer="/load")
    count = max(failing, worst)
    severe = model.values(u[rng.choice(count, 501, p=special.softmax(log_weights[:count]))])
    columns = model.evaluate_slots(severe, list(model.formulas.slots.values()))
    medians = np.sort(columns, axis=1)[:, 250].tolist()
    return SevereStorms(float(masses[failing]), dict(zip(model.formulas.slots, medians, strict=True)))


def _needed_masses(model: CompiledModel, u: Floats) -> Floats:
    load, resistance = model.evaluate_slots(model.values(u), [model.slot("load"), model.slot("resistance")])
    return np.where(resistance > 0, model.constants["mass"] * (load / resistance) ** 3, np.inf)
