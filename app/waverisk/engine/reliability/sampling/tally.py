"""What sampling keeps: sums that add up across chunks in constant memory, and the estimates they give."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats

Method: TypeAlias = Literal["crude", "importance", "subset"]

FAILURE, UNDEFINED, FIRST_CURVE = 0, 1, 2  # the columns of `sums`
HITS, TOTAL, SQUARES = 0, 1, 2  # its rows
HISTORY_STEP = 1.15  # the least growth of the sample between two checkpoints
# In one or two variables a few points decide a scramble's error, and its scatter may by chance be almost 0.
LEAST_VARIANCE_RATIO = 1 / 25


@dataclass(frozen=True)
class Tally:
    """A draw is an independent unit: a point, or a whole run of subset simulation."""

    draws: int
    evaluations: int
    sums: Floats  # for each event: how many draws met it, and the sum of their weights and squared weights
    scores: Floats  # for each variable: the weighted sums of 1, u and u² over failing points
    example: Floats  # the values of a point where the limit state is undefined, or empty
    history: Floats  # rows of evaluations, draws, and the first two columns of `sums`
    scrambles: tuple[float, float] = (0, 0)  # of Sobol points: their number, and Σ (weight of failures)²

    def __add__(self, later: "Tally") -> "Tally":
        history = np.vstack([self.history, self.checkpoint + later.history])
        # One checkpoint in each step of a geometric ladder, so 1e12 points leave under 200.
        first = np.unique(np.log(history[:, 0]) // math.log(HISTORY_STEP), return_index=True)[1]
        return Tally(
            self.draws + later.draws,
            self.evaluations + later.evaluations,
            self.sums + later.sums,
            self.scores + later.scores,
            self.example if len(self.example) else later.example,
            history[first],
            (self.scrambles[0] + later.scrambles[0], self.scrambles[1] + later.scrambles[1]),
        )

    @property
    def checkpoint(self) -> Floats:
        return np.concatenate([[self.evaluations, self.draws], self.sums[:, :FIRST_CURVE].ravel()])


@dataclass(frozen=True)
class SampledProbability:
    probability: float
    cov: float | None  # None while no draw has met the event
    lower: float  # of the 95 % interval
    upper: float


@dataclass(frozen=True)
class Estimator:
    method: Method
    discard: bool  # condition on the limit state being defined
    plain_per_draw: float  # how many points of a draw come from the model's own distribution
    variance_ratio: float = 1  # of Sobol points to independent ones
    freedom: float = math.inf  # the most degrees of freedom that the variance has

    def __call__(self, draws: int, sums: Floats, event: int = FAILURE) -> SampledProbability:
        hits, total, squares = sums[:, event].tolist()
        _, lost, lost_squares = sums[:, UNDEFINED].tolist() if self.discard else (0, 0, 0)
        kept = max(draws - lost, total)
        if not squares:
            return SampledProbability(
                0.0, None, 0.0, -math.expm1(math.log(0.025) / max(kept * self.plain_per_draw, 1e-9))
            )
        probability = total / kept
        if self.method == "crude":
            upper = 1 if hits == kept else special.betaincinv(hits + 1, kept - hits, 0.975)
            lower = special.betaincinv(hits, kept - hits + 1, 0.025)  # Clopper and Pearson's exact interval
            return SampledProbability(
                probability, math.sqrt((1 - probability) / hits), float(lower), float(upper)
            )
        # The variance of a ratio. A run holds both kinds of point, so there the two variances simply add.
        relative = squares / total**2 - 1 / draws + (lost_squares - lost**2 / draws) / kept**2
        if self.method == "importance":
            relative -= 2 * lost / (draws * kept)
        cov = math.sqrt(self.variance_ratio * max(relative, 0) * draws / (draws - 1)) if draws > 1 else 1.0
        factor = math.exp(min(cov * float(special.stdtrit(max(min(hits - 1, self.freedom), 1), 0.975)), 700))
        return SampledProbability(probability, cov, probability / factor, min(probability * factor, 1))

    def of_scrambles(self, tally: Tally) -> "Estimator":
        """For failure, with the variance between the tally's independent scrambles, if it has them."""
        (count, between), (_, total, squares) = tally.scrambles, tally.sums[:, FAILURE].tolist()
        independent = squares - total**2 / tally.draws
        if count < 2 or independent <= 0 or (self.discard and tally.sums[HITS, UNDEFINED]):
            return self
        ratio = (between - total**2 / count) * count / (count - 1) / independent
        return replace(self, variance_ratio=max(ratio, LEAST_VARIANCE_RATIO), freedom=count - 1)

    def history(self, tally: Tally) -> list[tuple[int, SampledProbability]]:
        """The estimate against the number of evaluations, up to the last."""
        rows = [*tally.history[tally.history[:, 0] < tally.evaluations], tally.checkpoint]
        return [(int(row[0]), self(int(row[1]), row[2:].reshape(3, FIRST_CURVE))) for row in rows]


def reliability_index(probability: float) -> float | None:
    return -float(special.ndtri(probability)) + 0.0 if 0 < probability < 1 else None
