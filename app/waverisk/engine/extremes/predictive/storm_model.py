"""What design heights rest on: a named fit, or the averaged model with one plain fit beside it."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.errors import Caution, InputError, any_critical
from waverisk.engine.extremes.assumptions import Method, assume
from waverisk.engine.extremes.families import FamilyName
from waverisk.engine.extremes.fit import FEWEST_VALUES_WITH_SHAPE, Fit, unfitted
from waverisk.engine.extremes.inference.cautions import (
    assumed_value_cautions,
    exceeded_cautions,
    fit_cautions,
    height_cautions,
)
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_cautions
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.extremes.predictive.storm_sample import ENOUGH_STORMS, StormSample, storm_counts

# The warnings that a single fit can earn, and what each says of it when the averaged model gives the answer.
SINGLE_FIT_FAULTS = {
    "implausible_height": "gives implausible heights",
    "poor_fit": "does not match the sample",
    "shape_at_bound": "has its shape at a bound",
    "outlying_maximum": "cannot explain the largest value",
}


@dataclass(frozen=True)
class StormModel:
    """`plug_in` and `form` always describe `fit`. `calibrated` does too, unless there is an `averaged`."""

    fit: Fit
    averaged: AveragedModel | None = None
    seed: int = 0

    def calibrated(self, lifetime_years: float, bias_cov: float = 0.0) -> Predictive:
        if self.averaged:
            return self.averaged.maximum(lifetime_years, bias_cov=bias_cov)
        return calibrated_maximum(self.fit, lifetime_years, bias_cov=bias_cov, seed=self.seed)

    @property
    def lowest_threshold(self) -> float | None:
        """Above which the calibrated approach models the tail."""
        return self.averaged.members[0].threshold if self.averaged else self.fit.assumptions.threshold

    def cautions(
        self,
        calibrated: Iterable[float],
        single_fit: Iterable[float],
        return_periods: Iterable[float],
        of_the_fit: Sequence[Caution] = (),
        design: Callable[["StormModel"], float] | None = None,
    ) -> list[Caution]:
        """For the heights of each origin, of which NaN are passed over. `of_the_fit` are further warnings.

        `design` gives a model's design height, so that a warning can say what it is without an outlier.
        """
        fit = self.fit

        def compared(other: Fit | AveragedModel) -> str:
            assert design
            without = replace(self, fit=other) if isinstance(other, Fit) else replace(self, averaged=other)
            return f"the design height is {design(without):.4g} instead of {design(self):.4g}"

        worded = compared if design else None
        calibrated, single_fit = ([h for h in each if np.isfinite(h)] for each in (calibrated, single_fit))
        if self.averaged is None:
            reach = height_cautions(fit, [*calibrated, *single_fit], return_periods)
            assumed = assumed_value_cautions(fit) if calibrated else ()
            return [*fit_cautions(fit, worded), *reach, *assumed, *of_the_fit]
        cautions = averaged_cautions(self.averaged, calibrated, return_periods, worded)
        if single_fit and not any_critical(cautions):
            own = {c.code for c in (*fit_cautions(fit), *height_cautions(fit, single_fit, []), *of_the_fit)}
            own -= {caution.code for caution in cautions}
            if faults := [fault for code, fault in SINGLE_FIT_FAULTS.items() if code in own]:
                message = (
                    f"The plug-in and FORM answers rest on a single fit, which "
                    f"{' and '.join(faults)}. Do not use those. The calibrated answer does not rest on it."
                )
                cautions.append(Caution("single_fit_doubtful", message))
        return cautions

    def exceeded_cautions(self, heights: Iterable[float], later: Sequence[float] = ()) -> Iterable[Caution]:
        """`later` are heights that were seen outside the sample."""
        own = -np.inf if self.fit.values is None else float(self.fit.values.max())
        return exceeded_cautions(max([own, *later]), self.fit.record_years, heights)


def plain_fit(sample: StormSample, method: Method = "maximum_likelihood") -> Fit:
    """The customary fit that stands beside the averaged model, still without its parameters.

    It is a GEV, or a generalized Pareto above the sample's threshold. A long sample without one gets the
    averaged model's middle threshold. Values too few for a free shape get a Gumbel or an exponential.
    """
    values, years = sample.values, sample.years
    free_shape = len(sample.counted) >= FEWEST_VALUES_WITH_SHAPE
    family: FamilyName = "gev" if free_shape else "gumbel"
    if years is not None:
        family = "generalized_pareto" if free_shape else "exponential"
    if years is not None and sample.threshold is None and len(values) >= ENOUGH_STORMS:
        rising = np.sort(values)
        for count in storm_counts(rising, years)[1::-1]:
            with suppress(InputError):  # ties can leave too few values above a threshold
                above = assume(family, method=method, threshold=float(rising[-count - 1]))
                return unfitted(values, above, years=years)
    return unfitted(values, assume(family, method=method, threshold=sample.threshold), years=years)
