"""The lifetime maximum by each approach: heights for probabilities, and probabilities of heights."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.fit_options import finite
from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.predictive.lifetime_form import FormMaximum
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive

Approach = Literal["plug_in", "form", "calibrated"]
APPROACHES: tuple[Approach, ...] = ("plug_in", "form", "calibrated")
CHECKED_FROM = 1e-3  # below this probability the refits are too few to check FORM by


class ByApproach(Model):
    """Null where an approach was not asked for, or has no answer."""

    plug_in: float | None
    """With the fit taken as true. Such a height is exceeded more often than it says."""
    form: float | None
    """By Liu and Burcharth's method."""
    calibrated: float | None
    """Recommended: such a height is exceeded as often as it says."""


class HeightCheck(Model):
    height: float
    beta: float | None
    """FORM's reliability index; negative for a probability above one half."""
    probability: ByApproach
    """Of at least one exceedance in the lifetime."""


@dataclass(frozen=True)
class LifetimeMaximum:
    lifetime_years: float
    ceiling: float
    plug_in: Climate | None
    form: FormMaximum | None
    refitted: Predictive | None  # the average that FORM approximates
    calibrated: Predictive | None

    def heights(self, probabilities: list[float]) -> list[ByApproach]:
        if not probabilities:
            return []
        asked, missing = floats(probabilities), np.full(len(probabilities), np.nan)
        columns = (
            self.plug_in.design_height(asked, self.lifetime_years) if self.plug_in else missing,
            self.form.height(asked) if self.form else missing,
            self.calibrated.height(asked) if self.calibrated else missing,
        )
        return _rows(np.minimum(columns, self.ceiling))

    def checks(self, heights: list[float]) -> list[HeightCheck]:
        if not heights:
            return []
        asked, missing = floats(heights), np.full(len(heights), np.nan)
        possible = asked < self.ceiling
        beta = np.where(possible, self.form.beta(asked), np.inf) if self.form else missing
        columns = (
            self.plug_in.encounter_probability(asked, self.lifetime_years) * possible
            if self.plug_in
            else missing,
            special.ndtr(-beta),
            self.calibrated.probability(asked) * possible if self.calibrated else missing,
        )
        return [
            HeightCheck(height=height, beta=finite(index), probability=row)
            for height, index, row in zip(heights, beta, _rows(np.array(columns)), strict=True)
        ]

    def form_cautions(self, pairs: list[tuple[float | None, float | None]]) -> Iterator[Caution]:
        """For FORM's pairs of height and probability."""
        if self.refitted is None:
            return
        known = [(height, p) for height, p in pairs if height is not None and p is not None]
        if len(known) < len(pairs):
            yield Caution("form_unreliable", "FORM found no design point for some answers, which are null.")
        for height, probability in known:
            average = float(self.refitted.probability(np.array([height]))[0])
            comparable = max(probability, average) >= CHECKED_FROM and height < self.ceiling
            if comparable and not probability / 2 <= average <= probability * 2:
                yield Caution(
                    "form_unreliable",
                    f"FORM gives the height {height:.4g} a probability of {probability:.2g}, but the refits "
                    f"that it stands for give {average:.2g}. Use the calibrated answer.",
                )
                return


def _rows(columns: Floats) -> list[ByApproach]:
    return [ByApproach(plug_in=finite(a), form=finite(b), calibrated=finite(c)) for a, b, c in columns.T]
