"""The lifetime maximum by each approach: heights for probabilities, and probabilities of heights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.lifetime_form import FormMaximum
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.lifetime import lifetime_probability

Approach = Literal["plug_in", "form", "calibrated"]
APPROACHES: tuple[Approach, ...] = ("plug_in", "form", "calibrated")
PLUG_IN, FORM, CALIBRATED = range(3)  # the columns of every table here
CHECKED_FROM = 1e-3  # below this probability the refits are too few to check FORM by


@dataclass(frozen=True)
class Approaches:
    """An approach that was not asked for is None. Its answers, like all that do not exist, are NaN."""

    fit: Fit
    lifetime_years: float
    ceiling: float
    plug_in: bool
    form: FormMaximum | None
    refitted: Predictive | None  # the average that FORM approximates
    calibrated: Predictive | None

    @property
    def any_storm(self) -> float:
        """The highest probability that the single fit gives a height. The averaged model may reach higher."""
        rate = self.fit.events_per_year
        return 1.0 if rate is None else lifetime_probability(1, self.lifetime_years, events_per_year=rate)

    def heights(self, probabilities: Sequence[float]) -> Floats:
        asked = floats(probabilities)
        table, fitted = np.full((len(asked), 3), np.nan), asked < self.any_storm
        if self.plug_in and fitted.any():
            table[fitted, PLUG_IN] = self.fit.climate.design_height(asked[fitted], self.lifetime_years)
        if self.form and fitted.any():
            table[fitted, FORM] = self.form.height(asked[fitted])
        if self.calibrated and len(asked):
            table[:, CALIBRATED] = self.calibrated.height(asked)
        return floats(np.minimum(table, self.ceiling))

    def probabilities(self, heights: Sequence[float]) -> tuple[Floats, Floats]:
        """The table, and FORM's reliability index of each height."""
        asked, threshold = floats(heights), self.fit.assumptions.threshold
        table, beta = np.full((len(asked), 3), np.nan), np.full(len(asked), np.nan)
        fitted = asked >= (-np.inf if threshold is None else threshold)
        possible = asked < self.ceiling
        if self.plug_in and fitted.any():
            table[fitted, PLUG_IN] = self.fit.climate.encounter_probability(
                asked[fitted], self.lifetime_years
            )
        if self.form and fitted.any():
            beta[fitted] = np.where(possible[fitted], self.form.beta(asked[fitted]), np.inf)
            table[:, FORM] = special.ndtr(-beta)
        if self.calibrated and len(asked):
            table[:, CALIBRATED] = self.calibrated.probability(asked)
        return table * possible[:, None], beta

    @np.errstate(over="ignore", invalid="ignore")
    def conventional(self, probability: float, confidence: float) -> float | None:
        """The top of a normal confidence band on the return level, from FORM's refits."""
        if self.refitted is None or probability >= self.any_storm:
            return None
        level, refitted = (
            climate.design_height(probability, self.lifetime_years)
            for climate in (self.fit.climate, self.refitted.climate)
        )
        return min(float(level + special.ndtri((1 + confidence) / 2) * refitted.std()), self.ceiling)

    def form_cautions(self, heights: Floats, probabilities: Floats) -> Iterator[Caution]:
        """For FORM's pairs of height and probability."""
        if self.refitted is None:
            return
        known = ~np.isnan(heights + probabilities)
        if not known.all():
            yield Caution("form_unreliable", "FORM found no design point for some answers, which are null.")
        for height, probability in zip(heights[known], probabilities[known], strict=True):
            average = float(self.refitted.probability(np.array([height]))[0])
            comparable = max(probability, average) >= CHECKED_FROM and height < self.ceiling
            if comparable and not probability / 2 <= average <= probability * 2:
                yield Caution(
                    "form_unreliable",
                    f"FORM gives the height {height:.4g} a probability of {probability:.2g}, but the refits "
                    f"that it stands for give {average:.2g}. Use the calibrated answer.",
                )
                return
