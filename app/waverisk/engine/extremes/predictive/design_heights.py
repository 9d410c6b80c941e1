"""All that is asked of one sample: design heights, the probabilities of heights, and their warnings."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.inference.cautions import HIGHEST_SEA, ceiling_cautions, height_cautions
from waverisk.engine.extremes.predictive.approaches import APPROACHES, CALIBRATED, FORM, Approach, Approaches
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_reach_cautions
from waverisk.engine.extremes.predictive.lifetime_form import MOST_REFITS, form_maximum, refitted_climates
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.extremes.predictive.return_levels import credible_levels
from waverisk.engine.extremes.predictive.storm_model import StormModel

CURVE_PROBABILITIES = (0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.03, 0.02, 0.01)
LEVEL_CONFIDENCE = 0.95


@dataclass(frozen=True)
class HeightQuestion:
    lifetime_years: float
    probabilities: Sequence[float] = ()
    heights: Sequence[float] = ()
    return_periods_years: Sequence[float] = ()
    drawn_periods: Sequence[float] = ()  # at which each member of the averaged model gives its level
    curve: bool = False
    approaches: Sequence[Approach] = APPROACHES
    bias_cov: float = 0.0
    ceiling: float = np.inf
    correlated: bool = True  # FORM's parameters
    confidence: float = 0.8  # of the conventional band

    def design_height(self, model: StormModel) -> float:
        """For the first probability: calibrated, unless that approach is left out."""
        probability = floats(self.probabilities[:1])
        if "calibrated" in self.approaches:
            height = model.calibrated(self.lifetime_years, self.bias_cov).height(probability)
        else:
            height = model.fit.climate.design_height(probability, self.lifetime_years)
        return min(float(height[0]), self.ceiling)


@dataclass(frozen=True)
class DesignHeights:
    """Tables have a row for each thing asked and a column for each approach. `refits` are FORM's."""

    question: HeightQuestion
    model: StormModel
    refits: dict[str, Floats]

    @cached_property
    def approaches(self) -> Approaches:
        question, fit = self.question, self.model.fit
        lifetime, bias = question.lifetime_years, question.bias_cov
        form = refitted = None
        if self.refits:
            form = form_maximum(fit, self.refits, lifetime, correlated=question.correlated, bias_cov=bias)
            count = min(MOST_REFITS, *map(len, self.refits.values()))
            climates = refitted_climates(fit, self.refits)
            refitted = Predictive(climates, np.full(count, 1 / count), lifetime, bias_cov=bias)
        calibrated = self._calibrated if "calibrated" in question.approaches else None
        plug_in = "plug_in" in question.approaches
        return Approaches(fit, lifetime, question.ceiling, plug_in, form, refitted, calibrated)

    @cached_property
    def curve_probabilities(self) -> list[float]:
        return [p for p in CURVE_PROBABILITIES if self.question.curve and p < self.approaches.any_storm]

    @property
    def designs(self) -> Floats:
        return self._heights[: len(self.question.probabilities)]

    @property
    def curve(self) -> Floats:
        return self._heights[len(self.question.probabilities) :]

    @cached_property
    def checks(self) -> tuple[Floats, Floats]:
        return self.approaches.probabilities(self.question.heights)

    @cached_property
    def return_levels(self) -> Floats:
        return self.levels_at(self.question.return_periods_years)

    def levels_at(self, periods: Sequence[float]) -> Floats:
        """A row for each return period: median, lower and upper, under the calibrated approach."""
        if not periods:
            return np.empty((0, 3))
        annual, ceiling = self.model.fit.years is None, self.question.ceiling
        return credible_levels(self._calibrated, periods, LEVEL_CONFIDENCE, annual=annual, ceiling=ceiling)

    def return_period(self, probability: float) -> float:
        return self.model.fit.climate.return_period_for(probability, self.question.lifetime_years)

    def cautions(self, of_the_fit: Sequence[Caution] = ()) -> Iterator[Caution]:
        question, designs, chances = self.question, self.designs, self.checks[0]
        heights, asked = floats(question.heights), floats(question.probabilities)
        likeliest = np.nan_to_num(chances[heights < question.ceiling]).max(axis=1)
        periods = [self.return_period(p) for p in (*asked, *np.clip(likeliest, 1e-12, 0.5))]
        # A check has no design height, but its probability still tells whether an approach was used.
        used = [np.r_[designs[:, column], 0 * chances[:, column]] for column in range(3)]
        design = question.design_height if len(asked) else None
        yield from self.model.cautions(
            used[CALIBRATED], np.hstack(used[:CALIBRATED]), periods, of_the_fit, design
        )
        best = designs[:, CALIBRATED] if self.approaches.calibrated else np.fmax.reduce(designs, axis=1)
        yield from self.model.exceeded_cautions(best)
        yield from self._curve_cautions()
        threshold = self.model.fit.assumptions.threshold
        fitted = np.r_[asked < self.approaches.any_storm, heights >= (threshold or -np.inf)]
        yield from self.approaches.form_cautions(
            np.r_[designs[:, FORM], heights][fitted], np.r_[asked, chances[:, FORM]][fitted]
        )
        stated = best if self.model.averaged else designs.ravel()
        yield from ceiling_cautions(question.ceiling, [*stated, *heights, *self.return_levels[:, 0]])
        if (calibrated := self.approaches.calibrated) and np.isnan(best).any():
            yield Caution(
                "unattainable_probability",
                f"With the storm rate uncertain, any storm at all has a probability of only "
                f"{calibrated.highest_probability:.4g}. Calibrated heights beyond it are null.",
            )

    def level_cautions(self, periods: Collection[float]) -> list[Caution]:
        """For the return levels that were asked for by these periods, if one is above any sea."""
        averaged, asked = self.model.averaged, np.isin(self.question.return_periods_years, list(periods))
        levels = self.return_levels[asked, 0]
        levels = levels[levels > HIGHEST_SEA]
        if averaged:
            return list(averaged_reach_cautions(averaged, levels))
        return list(height_cautions(self.model.fit, levels, []))

    @cached_property
    def _calibrated(self) -> Predictive:
        return self.model.calibrated(self.question.lifetime_years, self.question.bias_cov)

    @cached_property
    def _heights(self) -> Floats:
        return self.approaches.heights([*self.question.probabilities, *self.curve_probabilities])

    def _curve_cautions(self) -> Iterator[Caution]:
        """The curve and the return levels reach further than the design, so they have their own warning."""
        columns = slice(CALIBRATED if self.model.averaged else 0, None)

        def implausible(heights: Floats) -> bool:
            if averaged := self.model.averaged:
                return any(averaged_reach_cautions(averaged, heights[np.isfinite(heights)]))
            return any(height_cautions(self.model.fit, heights[np.isfinite(heights)], []))

        if implausible(self.designs[:, columns]):
            return
        curve = zip(self.curve_probabilities, self.curve[:, columns], strict=True)
        levels = zip(self.question.return_periods_years, self.return_levels[:, :1], strict=True)
        where = []
        if rare := [probability for probability, row in curve if implausible(row)]:
            where.append(f"the curve of the lifetime maximum at probabilities of {max(rare):g} and below")
        if long := [period for period, row in levels if implausible(row)]:
            where.append(f"the return levels from {min(long):,g} years on")
        if where:
            yield Caution(
                "implausible_curve",
                f"Heights are implausible in {', and in '.join(where)}. The record says too little about so "
                "rare a storm.",
            )
