"""Goda's least squares of height on the reduced variate, with censoring, for a batch of samples."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from waverisk.engine.arrays import Floats, floats, random_stream
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.families import FAMILIES, FamilyName

CANDIDATE_SHAPES: dict[FamilyName, tuple[float, ...]] = {
    "weibull": (0.75, 1.0, 1.4, 2.0),
    "frechet": (2.5, 10 / 3, 5.0, 10.0),
}
REFERENCE_VALUES = 2_000_000  # drawn for each candidate, in 200 to 10,000 samples


@dataclass(frozen=True)
class Reference:
    """How samples that truly come from a candidate behave. Goda tabulates these; here they are simulated."""

    mean_residue: float  # of 1 − r, with r the correlation of height and reduced variate
    residue_limit: float  # its 95 % point
    deviation_limits: tuple[float, float]  # 5 % and 95 % points of (maximum − mean)/std


@dataclass(frozen=True)
class Criteria:
    """Goda's criteria for one candidate.

    MIR (minimum ratio of residual correlation) ranks. REC (residue of correlation) and DOL (deviation of
    outlier) reject.
    """

    correlation: float
    residue_ratio: float
    rejected_by_residue: bool
    rejected_by_outlier: bool


@dataclass(frozen=True)
class Candidate:
    """A family with a given shape, as the `size` largest of `total` storms."""

    family: FamilyName
    shape: float
    size: int
    total: int

    def reduced_variates(self) -> Floats:
        """At the plotting positions F = 1 − (m − a)/(N + b), in rising order, with m the rank from the top.

        a and b are those of Goda's Random Seas and Design of Maritime Structures. They were taken from public
        implementations, and not checked against the book.
        """
        k = 1.0 if self.family == "exponential" else self.shape
        match self.family:
            case "gumbel":  # Gringorten
                a, b = 0.44, 0.12
            case "lognormal":  # Blom
                a, b = 0.375, 0.25
            case "frechet":
                a, b = 0.44 + 0.52 / k, 0.12 - 0.11 / k
            case _:
                a, b = 0.20 + 0.27 / np.sqrt(k), 0.20 + 0.23 / np.sqrt(k)
        with np.errstate(invalid="ignore"):  # shapes far from Goda's give no positions, and so no fit
            return self.standard_heights(np.log((np.arange(self.size, 0, -1) - a) / (self.total + b)))

    @np.errstate(all="ignore")
    def regress(self, ordered: Floats) -> tuple[Floats, Floats, Floats]:
        """Intercept, slope and the residue 1 − r of each row, on the scale of the reduced variate."""
        variates = self.reduced_variates()
        deviations = variates - variates.mean()
        mean = ordered.mean(axis=1)
        centred = ordered - mean[:, None]
        product, square = centred @ deviations, deviations @ deviations
        correlation = product / np.sqrt(square * np.einsum("ij,ij->i", centred, centred))
        return mean - product / square * variates.mean(), product / square, 1 - correlation

    def reference(self) -> Reference:
        return _reference(self)

    def standard_heights(self, log_sf: Floats) -> Floats:
        family = FAMILIES[self.family]
        if self.family == "lognormal":
            return family.variate.from_log_sf(log_sf)
        return family.distribution({"location": 0.0, "scale": 1.0, "shape": self.shape}).from_log_sf(log_sf)


@np.errstate(all="ignore")
def fit_least_squares(samples: Floats, assumptions: Assumptions, size: int) -> dict[str, Floats]:
    """A free shape is the best of Goda's candidates by his MIR criterion, as for a sample of `size`."""
    family, shapes = assumptions.family, candidate_shapes(assumptions)
    ordered = np.sort(np.log(samples) if family.name == "lognormal" else samples, axis=1)
    count = ordered.shape[1]
    fits = np.array(
        [Candidate(family.name, k, count, assumptions.total_events or count).regress(ordered) for k in shapes]
    )
    if len(shapes) > 1:
        for fit, k in zip(fits, shapes, strict=True):
            fit[2] /= (
                Candidate(family.name, k, size, assumptions.total_events or size).reference().mean_residue
            )
    best, rows = fits[:, 2].argmin(axis=0), np.arange(len(samples))
    values = (fits[best, 0, rows], fits[best, 1, rows], np.array(shapes)[best])
    return dict(zip(family.parameter_names, values, strict=False))


def goda_criteria(values: Floats, assumptions: Assumptions, shape: float) -> Criteria:
    name = assumptions.family.name
    ordered = np.sort(np.log(values) if name == "lognormal" else values)[None]
    candidate = Candidate(name, shape, len(values), assumptions.total_events or len(values))
    residue, usual = float(candidate.regress(ordered)[2][0]), candidate.reference()
    low, high = usual.deviation_limits
    outlying = not low <= _deviation_of_largest(ordered)[0] <= high
    return Criteria(1 - residue, residue / usual.mean_residue, residue > usual.residue_limit, outlying)


def candidate_shapes(assumptions: Assumptions) -> list[float]:
    lower, upper = assumptions.shape_bounds
    if lower == upper:
        return [lower]
    every = CANDIDATE_SHAPES[assumptions.family.name]
    if within := [k for k in every if lower <= k <= upper]:
        return within
    raise InputError(
        f"None of Goda's candidate shapes ({', '.join(f'{k:.3g}' for k in every)}) lies within the bounds. "
        "Widen them, or give a fixed shape.",
        pointer="/shape_bounds",
    )


def draw_largest(rng: np.random.Generator, samples: int, size: int, total: int) -> Floats:
    """ln(1 − F) of the `size` largest of `total` draws, without the others. Heights rise along a row."""
    arrivals = rng.standard_exponential((samples, size)).cumsum(axis=1)[:, ::-1]
    return floats(np.log(arrivals / (arrivals[:, :1] + rng.standard_gamma(total + 1 - size, (samples, 1)))))


def _deviation_of_largest(ordered: Floats) -> Floats:
    return floats((ordered[:, -1] - ordered.mean(axis=1)) / ordered.std(axis=1, ddof=1))


@lru_cache(maxsize=256)
def _reference(candidate: Candidate) -> Reference:
    # The stream is fixed, because these stand for a printed table and must not depend on a user's seed.
    rng, size = random_stream(0), candidate.size
    samples = min(max(REFERENCE_VALUES // size, 200), 10_000)
    block = max(1, min(samples, 200_000 // size))
    residues, deviations = [], []
    for _ in range(samples // block):
        ordered = candidate.standard_heights(draw_largest(rng, block, size, candidate.total))
        residues.append(candidate.regress(ordered)[2])
        deviations.append(_deviation_of_largest(ordered))
    low, high = np.quantile(deviations, [0.05, 0.95])
    return Reference(float(np.mean(residues)), float(np.quantile(residues, 0.95)), (float(low), float(high)))
