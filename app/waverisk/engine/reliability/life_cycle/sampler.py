"""Importance sampling of whole lives.

Component j of the mixture shifts the once-a-life scores θ by μ, and adds one storm whose scores are shifted
by m. Against the true Poisson process, with Λ storms u₁, u₂, … expected, such a life is more likely by

    exp(μ·θ − |μ|²/2) · Σ exp(m·uᵢ − |m|²/2) / Λ

(the Mecke formula). With one storm a year, the shifted storm replaces that of a random year, and the ratio
is the same. A share of plain lives bounds the weights. Every estimate is unbiased, whatever the shifts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.distributions.normal import standard_normals
from waverisk.engine.reliability.life_cycle.histories import Histories
from waverisk.engine.reliability.life_cycle.model import LifeModel, Lives, some_lives
from waverisk.engine.reliability.life_cycle.storms import Storms, Thinning, annual_storms, poisson_storms

STRATA = 32  # lives in a draw. They are stratified, so only whole draws are independent.
BLOCK = 24_000  # storms evaluated at a time


@dataclass(frozen=True)
class SampledLives:
    scores: Floats  # (life_size, lives)
    weights: Floats
    histories: Histories
    coarse: Histories | None  # of full lives under thinning: the same lives with their severe storms only


@dataclass(frozen=True)
class LifeSampler:
    centres: Floats  # a row of life scores and then storm scores for each component
    shares: Floats  # of the components; what is left of 1 are plain lives
    thinning: Thinning | None = None

    @classmethod
    def plain(cls, model: LifeModel) -> Self:
        return cls(np.zeros((0, model.life_size + model.storm_size)), np.zeros(0))

    @property
    def plain_share(self) -> float:
        return 1 - float(self.shares.sum())

    @property
    def full_lives(self) -> int:
        """In a draw: the lives with all their storms."""
        return 2 * STRATA // self.thinning.ratio if self.thinning else STRATA

    @property
    def coarse_lives(self) -> int:
        return 2 * STRATA if self.thinning else 0

    def draw_cost(self, model: LifeModel) -> float:
        """Rough nanoseconds."""
        cost = self.full_lives * (model.life_cost() + 2 * len(self.shares) * model.storms)
        if self.thinning:
            cost += (self.full_lives + self.coarse_lives) * coarse_cost(model, self.thinning)
        return cost

    @np.errstate(all="ignore")
    def sample(
        self,
        model: LifeModel,
        rng: np.random.Generator,
        draws: int,
        strata: int = STRATA,
        *,
        coarse: bool = False,
        keep_worst: bool = False,
    ) -> SampledLives:
        """`draws` times `strata` lives, draw after draw."""
        size, thinning = draws * strata, self.thinning
        shifted, scores = self._scores(model, rng, draws, strata)
        life_scores, added = scores[: model.life_size], scores[model.life_size :]
        lives = model.lives(life_scores)
        rates = model.rates(lives) if model.rates else np.full(size, model.events_per_year or 1.0)
        annual = model.events_per_year is None
        expected = np.full(size, model.storms) if annual else rates * model.years
        only = thinning if coarse else None
        if only:
            shifted &= only.severity(added) > only.cut
        counts = expected.astype(np.int64) if annual else rng.poisson(expected * (only.share if only else 1))
        counts += shifted & (not annual)
        histories = Histories.empty(model, size, keep_worst=keep_worst)
        severe = Histories.empty(model, size) if thinning and not coarse else None
        ratios = np.zeros((len(self.shares), size))
        for places in blocks(model, counts):
            if annual:
                storms = annual_storms(rng, model.storm_size, len(places), model.years)
            else:
                storms = poisson_storms(rng, model.storm_size, counts[places], model.years, only)
            column = np.flatnonzero(shifted[places])
            storms.scores[:, rng.integers(counts[places[column]]), column] = added[:, places[column]]
            ratios[:, places] = self._storm_ratios(model, storms)
            block: Lives = some_lives(lives, places)
            histories.record(model, places, block, storms, (only, rates[places]) if only else None)
            if severe and thinning:
                part = thinning.severe_part(storms, model.years)
                severe.record(model, places, block, part, (thinning, rates[places]))
        weights = self._weights(model, life_scores, ratios / expected, only)
        return SampledLives(life_scores, weights, histories, severe)

    def _scores(
        self, model: LifeModel, rng: np.random.Generator, draws: int, strata: int
    ) -> tuple[Flags, Floats]:
        """Which lives are shifted, and the scores of each life and of its added storm.

        One stratified number picks the component, and then the score along that component's direction.
        """
        scores = standard_normals(rng, (model.life_size + model.storm_size, draws * strata))
        if not len(self.shares):
            return np.zeros(draws * strata, dtype=bool), scores
        position = ((np.arange(strata) + rng.random((draws, strata))) / strata).ravel()
        shares = np.append(self.shares, self.plain_share)
        starts = np.cumsum(shares) - shares
        component = np.searchsorted(starts[1:], position, side="right")
        along = special.ndtri(np.clip((position - starts[component]) / shares[component], 1e-16, 1 - 1e-16))
        centres = np.vstack([self.centres, np.zeros(self.centres.shape[1])])
        directions = centres.copy()
        directions[-1, : model.life_size] = centres[self.shares.argmax(), : model.life_size]
        directions /= np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-100)
        direction = directions.T.take(component, axis=1)
        scores += direction * (along - np.einsum("ij,ij->j", direction, scores))
        scores += centres.T.take(component, axis=1)
        return component < len(self.shares), scores

    def _storm_ratios(self, model: LifeModel, storms: Storms) -> Floats:
        """Σ exp(m·u − |m|²) for each component and life. That form stays within single precision."""
        shifts = self.centres[:, model.life_size :].astype(np.float32)
        shape = storms.years.shape
        exponents = np.dot(
            shifts, storms.scores.reshape(model.storm_size, storms.years.size).astype(np.float32)
        )
        exponents -= np.square(shifts).sum(axis=1)[:, None]
        terms = np.exp(np.clip(exponents, -80, 75, out=exponents), out=exponents).reshape(len(shifts), *shape)
        if model.events_per_year is not None:
            terms *= storms.real
        return floats(terms.sum(axis=1))

    def _weights(self, model: LifeModel, scores: Floats, ratios: Floats, only: Thinning | None) -> Floats:
        life, storm = np.split(self.centres, [model.life_size], axis=1)
        ratios = ratios * np.exp(np.square(storm).sum(axis=1) / 2)[:, None]
        if only:  # an added storm that turns out mild leaves no trace in a coarse life
            ratios += special.ndtr(only.cut - storm @ only.direction)[:, None]
        ratios *= np.exp(life @ scores - np.square(life).sum(axis=1)[:, None] / 2)
        return floats(1 / (self.plain_share + self.shares @ ratios))


def coarse_cost(model: LifeModel, thinning: Thinning) -> float:
    return model.life_cost(1.3 * thinning.share * model.storms + 5)


def blocks(model: LifeModel, counts: Integers) -> Iterator[Integers]:
    """Lives with about as many storms as each other, so that little is padded."""
    order = np.argsort(-counts, kind="stable")
    start, room = 0, min(BLOCK, 2_000_000 // (model.storm_size + int(model.storm_cost) // 10 + 1))
    while start < len(order):
        end = start + max(room // (int(counts[order[start]]) + 2), 1)
        yield order[start:end]
        start = end
