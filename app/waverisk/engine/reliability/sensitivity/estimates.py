"""Sobol indices and their intervals, from sums over independent replicates."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution
from waverisk.engine.reliability.sampling.schedule import RunProgress

LEAST_REPLICATES = 32
LEAST_EFFECTIVE_POINTS = 200  # that carry the variance, before the scatter of replicates is trusted
REMEDY = "Raise max_evaluations; a job takes any number."


@dataclass(frozen=True)
class SobolSums:
    """Of standardised outputs. The columns of `parts` are the variance, and each first and total part."""

    replicates: int
    parts: Floats  # rows: the sums over replicates of a part, of its square, and of it times the variance
    moments: Floats  # the sums of a replicate's mean output, and of each pair's variance and its square

    @classmethod
    def of(cls, a: Floats, b: Floats, mixed: Floats) -> Self:
        """One replicate, from the outputs at its points A and B, and a row at C for each set."""
        changes, variances = mixed - a, (a - b) ** 2 / 2
        parts = np.concatenate([[variances.mean()], changes @ b / len(b), (changes**2).mean(axis=1) / 2])
        moments = [(a.mean() + b.mean()) / 2, variances.sum(), variances @ variances]
        return cls(1, np.array([parts, parts**2, parts * parts[0]]), floats(moments))

    def __add__(self, later: Self) -> Self:
        return type(self)(
            self.replicates + later.replicates, self.parts + later.parts, self.moments + later.moments
        )

    @property
    def mean(self) -> float:
        return float(self.moments[0] / self.replicates)

    @property
    def variance(self) -> float:
        return float(self.parts[0, 0] / self.replicates)

    @property
    def effective_points(self) -> float:
        """Kish's number of pairs that carry the variance. It stays small if there is no finite variance."""
        return float(self.moments[1] ** 2 / self.moments[2]) if self.moments[2] else 0.0

    @np.errstate(all="ignore")
    def ratios(self) -> tuple[Floats, Floats]:
        """Each part over the variance, and the half-width of Student's 95 % interval for a ratio of means."""
        (sums, squares, products), count = self.parts, self.replicates
        ratios = sums / sums[0]
        residual = np.maximum(squares - 2 * ratios * products + ratios**2 * squares[0], 0)
        errors = np.sqrt(residual * count / max(count - 1, 1)) / sums[0]
        return ratios[1:], floats(special.stdtrit(max(count - 1, 1), 0.975) * errors[1:])


@dataclass(frozen=True)
class SobolIndices:
    """Each as its value and the ends of its 95 % interval, held between 0 and 1."""

    first_order: tuple[float, float, float]
    total: tuple[float, float, float]

    @classmethod
    def none(cls) -> Self:
        return cls((0, 0, 0), (0, 0, 0))


def estimate_indices(total: SobolSums) -> list[SobolIndices]:
    ratios, errors = total.ratios()
    first, whole = np.clip([ratios, ratios - errors, ratios + errors], 0, 1).T.reshape(2, -1, 3).tolist()
    return [SobolIndices(tuple(a), tuple(b)) for a, b in zip(first, whole, strict=True)]


def sobol_progress(total: SobolSums, merged: int, chunks: int, target_error: float) -> RunProgress:
    if total.replicates < LEAST_REPLICATES or total.effective_points < LEAST_EFFECTIVE_POINTS:
        return RunProgress(merged / chunks, False)
    error = float(total.ratios()[1].max())
    share = max(merged / chunks, (target_error / max(error, target_error)) ** 2)
    return RunProgress(share, error <= target_error)


def precision_cautions(total: SobolSums, target_error: float) -> list[Caution]:
    cautions = []
    if (error := total.ratios()[1].max()) > target_error:
        message = f"The widest interval is ±{error:.2g}, above the target of {target_error:g}. {REMEDY}"
        cautions.append(Caution("precision_not_reached", message))
    if total.effective_points < LEAST_EFFECTIVE_POINTS:
        message = (
            f"The variance rests on about {total.effective_points:.0f} extreme points, so neither the "
            "indices nor their intervals can be trusted, and a variance may not exist. Truncate heavy tails "
            "or take the logarithm of the output. For a rare failure, use the sensitivities of "
            "/v1/reliability/monte-carlo."
        )
        cautions.append(Caution("variance_unstable", message))
    return cautions
