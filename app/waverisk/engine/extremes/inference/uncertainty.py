"""Standard errors and intervals of a fit's parameters and of the figures that follow from them."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, finite, floats
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.families import Variate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.intervals import LikelihoodSurface, ParameterFunction

IntervalMethod = Literal["profile", "bootstrap", "delta"]
Ends = tuple[float | None, float | None]


class Uncertainty:
    """Without a `method`, intervals have no ends. `cautions` grows with each call that meets a doubt."""

    def __init__(
        self,
        fit: Fit,
        refits: dict[str, Floats],
        method: IntervalMethod | None = None,
        confidence: float = 0.95,
    ) -> None:
        self.fit, self.method, self.confidence = fit, method, confidence
        self.refitted = fit.parameters | refits
        self.cautions: list[Caution] = []
        self.surface = LikelihoodSurface(fit) if fit.assumptions.method == "maximum_likelihood" else None

    def standard_errors(self) -> dict[str, float | None]:
        """From the likelihood's curvature or, for other methods, from the refits."""
        fit, surface = self.fit, self.surface
        if surface is None:
            return {name: finite(float(np.std(self.refitted[name], ddof=1))) for name in fit.free_parameters}
        if not surface.has_standard_errors:
            self._caution(
                "no_standard_errors", "At a bound or on a flat ridge they and delta intervals are null."
            )
            return {}
        if self._short_tailed() and self.method != "bootstrap":
            self._caution(
                "irregular_likelihood", "The distribution ends so abruptly that they are only rough."
            )
        return {name: finite(surface.standard_error(parameter(name))) for name in self.estimated_parameters()}

    def estimated_parameters(self) -> list[str]:
        """Those that the likelihood has a say in. A location on the smallest value is not one."""
        held = self.surface is not None and self.surface.location_held
        return [name for name in self.fit.free_parameters if not (held and name == "location")]

    @np.errstate(all="ignore")
    def intervals(self, figures: Sequence[ParameterFunction]) -> list[Ends]:
        """By bootstrap percentiles, the profile likelihood, or ± z standard errors (Coles 2001, 2.6)."""
        surface = self.surface
        ends: Sequence[Sequence[float] | Floats] = [(np.nan, np.nan)] * len(figures)
        if self.method == "bootstrap":
            shares = [(1 - self.confidence) / 2, (1 + self.confidence) / 2]
            ends = [np.quantile(figure(self.refitted), shares, method="inverted_cdf") for figure in figures]
        elif surface and self.method == "profile":
            profiles = surface.profile(figures, self.confidence)
            ends = [(profile.lower, profile.upper) for profile in profiles]
            if any(profile.reaches_shape_bound for profile in profiles):
                self.cautions.append(
                    Caution(
                        "interval_at_bound", "The bounds on the shape, not the data, set an interval's end."
                    )
                )
        elif surface and self.method == "delta" and surface.has_standard_errors:
            reach = special.ndtri((1 + self.confidence) / 2) * np.array([-1, 1])
            ends = [
                figure(self.fit.parameters) + reach * surface.standard_error(figure) for figure in figures
            ]
        return [(finite(lower), finite(upper)) for lower, upper in ends]

    def _short_tailed(self) -> bool:
        """Where Smith (1985) shows that maximum likelihood is not asymptotically normal."""
        assumptions, shape = self.fit.assumptions, self.fit.parameters.get("shape", 0.0)
        if assumptions.family.variate is Variate.SMALLEST:
            return assumptions.fixed_location is None and shape <= 2
        return shape <= -0.5

    def _caution(self, code: str, reason: str) -> None:
        message = f"Standard errors need a regular maximum of the likelihood. {reason} Use the bootstrap."
        self.cautions.append(Caution(code, message))


def coverage_cautions(fit: Fit, method: IntervalMethod | None, longest_period_years: float) -> list[Caution]:
    beyond_record = longest_period_years > fit.record_years
    if method not in ("bootstrap", "delta") or not fit.assumptions.free_shape or not beyond_record:
        return []
    message = (
        f"With a free shape and beyond the record, a {method} interval holds the true return level less "
        "often than stated: about 80 % for 95 %. A profile interval, by maximum_likelihood, does better."
    )
    return [Caution("interval_optimistic", message)]


def parameter(name: str) -> ParameterFunction:
    return lambda parameters: floats(parameters[name])


def return_level(fit: Fit, return_period_years: float) -> ParameterFunction:
    return lambda parameters: fit.climate_with(parameters).return_level(return_period_years)
