"""Several distributions fitted to one sample: each tested, and all ranked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.errors import Caution
from waverisk.engine.extremes.assumptions import Method
from waverisk.engine.extremes.estimators.least_squares import CANDIDATE_SHAPES, Criteria, goda_criteria
from waverisk.engine.extremes.families import FAMILIES, FamilyName, Variate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.goodness import GoodnessTest, aicc, seeded_test

RIVAL_AICC = 2.0  # above the best
DISAGREEMENT = 0.1  # of the best candidate's level


@dataclass(frozen=True)
class AssessedFit:
    fit: Fit
    test: GoodnessTest
    aicc: float | None  # for maximum likelihood
    goda: Criteria | None  # for least squares

    @property
    def rejected(self) -> bool:
        if self.goda:
            return self.goda.rejected_by_residue or self.goda.rejected_by_outlier
        return self.test.rejects

    @property
    def score(self) -> float:
        """The lowest is best."""
        if self.goda:
            return self.goda.residue_ratio
        if self.fit.assumptions.method == "maximum_likelihood":
            return np.inf if self.aicc is None else self.aicc
        return -self.test.p_value


def usual_candidates(method: Method, *, annual_maxima: bool) -> list[tuple[FamilyName, float | None]]:
    """Families with their fixed shapes: Goda's nine for least squares, or else all that suit the sample."""
    if method == "least_squares":
        return [("gumbel", None), *((name, k) for name, shapes in CANDIDATE_SHAPES.items() for k in shapes)]
    return [
        (name, None)
        for name, family in FAMILIES.items()
        if not (annual_maxima and family.variate is Variate.EXPONENTIAL)
    ]


def rank_fits(fits: Sequence[Fit], replicates: int, seed: int) -> list[AssessedFit]:
    """Best first, and the rejected after all others."""
    assessed = [AssessedFit(fit, seeded_test(fit, replicates, seed), aicc(fit), _goda(fit)) for fit in fits]
    return sorted(assessed, key=lambda each: (each.rejected, each.score))


def ranking_cautions(ranked: Sequence[AssessedFit], return_periods: Sequence[float]) -> Iterator[Caution]:
    best = ranked[0]
    if best.rejected:
        yield Caution(
            "all_rejected",
            "Every candidate is rejected. Check the largest values, raise the threshold, or fit different "
            "kinds of storm apart.",
        )
        return
    rivals = [c for c in ranked if not c.rejected and (c.aicc or 0) <= (best.aicc or 0) + RIVAL_AICC]
    for period in return_periods:
        levels = [float(rival.fit.climate.return_level(period)) for rival in rivals]
        if max(levels) - min(levels) > DISAGREEMENT * abs(levels[0]):
            yield Caution(
                "candidates_disagree",
                f"Candidates that the sample cannot tell apart put the {period:g}-year level anywhere from "
                f"{min(levels):.4g} to {max(levels):.4g}. A design height without a named distribution "
                "allows for that.",
            )
            return


def _goda(fit: Fit) -> Criteria | None:
    if fit.assumptions.method != "least_squares":
        return None
    assert fit.values is not None
    return goda_criteria(
        fit.unrounded(fit.values[None])[0], fit.assumptions, fit.parameters.get("shape", 0.0)
    )
