"""All that is decided before a sample is fitted."""

from dataclasses import dataclass
from typing import Literal

from waverisk.engine.distributions.base import Distribution
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.families import FAMILIES, Family, FamilyName, Parameters, Variate
from waverisk.engine.extremes.rounding import Grid

Method = Literal["maximum_likelihood", "l_moments", "moments", "least_squares"]

# At ξ = −1 the distribution would end exactly on the largest value, where rounding decides the density.
LOWEST_TAIL = -1 + 1e-6
TAIL_LIMITS = (-1.0, 3.0)
EXPONENT_LIMITS = (0.1, 1000.0)


@dataclass(frozen=True)
class Assumptions:
    family: Family
    method: Method
    threshold: float | None
    shape_bounds: tuple[float, float]  # equal when the shape is fixed; zeros when there is none
    total_events: int | None
    grid: Grid | None = None  # that the values were rounded to, unless its step is negligible
    threshold_shift: float = 0.0  # from the stated threshold to the lower edge of the lowest bin

    @property
    def free_shape(self) -> bool:
        return self.shape_bounds[0] < self.shape_bounds[1]

    @property
    def tail_bounds(self) -> tuple[float, float]:
        """The bounds on ξ of the common form."""
        lower, upper = self.shape_bounds
        if self.family.has_exponent:
            return 1 / upper, 1 / lower
        return max(lower, LOWEST_TAIL), max(upper, LOWEST_TAIL)

    @property
    def fixed_location(self) -> float | None:
        return self.binding_threshold if self.family.starts_at_threshold else None

    @property
    def truncated_at(self) -> float | None:
        threshold = self.binding_threshold
        if self.family.starts_at_threshold or threshold is None:
            return None
        return None if self.family.variate is Variate.NORMAL and threshold <= 0 else threshold

    @property
    def free_parameters(self) -> tuple[str, ...]:
        held = {"location": self.fixed_location is not None, "shape": not self.free_shape}
        return tuple(name for name in self.family.parameter_names if not held.get(name))

    def distribution(self, parameters: Parameters) -> Distribution:
        return self.family.distribution(parameters, self.truncated_at)

    @property
    def true_threshold(self) -> float | None:
        """What the unrounded values are known to exceed: 4.05 for values in steps of 0.1 that are above 4."""
        if self.threshold is None or not self.threshold_shift:
            return self.threshold
        return float(f"{self.threshold + self.threshold_shift:.13g}")

    @property
    def binding_threshold(self) -> float | None:
        # Goda's least squares always fits the location, and never truncates.
        return None if self.method == "least_squares" else self.true_threshold

    @property
    def lowest_bin_is_open(self) -> bool:
        """Whether rounded values in the lowest bin count only as lying below its upper edge.

        Where a fitted location is the end of the support, a closed bin would put a kink in the likelihood.
        """
        starts_freely = self.family.starts_at_threshold and self.binding_threshold is None
        return self.grid is not None and starts_freely and self.total_events is None


def assume(
    distribution: FamilyName,
    *,
    method: Method = "maximum_likelihood",
    threshold: float | None = None,
    shape: float | None = None,
    shape_bounds: tuple[float | None, float | None] | None = None,
    total_events: int | None = None,
) -> Assumptions:
    """Refuses choices that do not go together."""
    if distribution not in FAMILIES:
        raise InputError(f"The distribution must be one of {', '.join(FAMILIES)}.", pointer="/distribution")
    family = FAMILIES[distribution]
    assumptions = Assumptions(family, method, threshold, _bounds(family, shape, shape_bounds), total_events)
    if total_events is not None and method != "least_squares":
        raise InputError(
            "total_events is for least_squares only. Leave it out, or choose that method.",
            pointer="/sample/total_events",
        )
    if method == "least_squares" and distribution in ("gev", "generalized_pareto"):
        raise InputError(
            f"Least squares has no plotting positions for {distribution}. Use maximum_likelihood, "
            "or fit gumbel, weibull, frechet, exponential or lognormal.",
            code="method_not_applicable",
            pointer="/method",
        )
    if method in ("l_moments", "moments") and assumptions.truncated_at is not None:
        raise InputError(
            f"The {method} method cannot truncate {distribution} at the threshold, and would overstate or "
            "understate the tail without it. Use maximum_likelihood, or generalized_pareto or weibull.",
            code="method_not_applicable",
            pointer="/method",
        )
    return assumptions


def _bounds(
    family: Family, shape: float | None, bounds: tuple[float | None, float | None] | None
) -> tuple[float, float]:
    pointer = "/shape" if shape is not None else "/shape_bounds"
    if family.default_shape_bounds is None:
        if shape is not None or bounds is not None:
            raise InputError(f"The {family.name} distribution has no shape. Leave it out.", pointer=pointer)
        return 0.0, 0.0
    if shape is not None and bounds is not None:
        raise InputError("Give a fixed shape or bounds on it, not both.", pointer=pointer)
    given = (shape, shape) if shape is not None else bounds or (None, None)
    lower, upper = (d if g is None else g for g, d in zip(given, family.default_shape_bounds, strict=True))
    least, most = EXPONENT_LIMITS if family.has_exponent else TAIL_LIMITS
    if not least <= lower <= upper <= most:
        asked = f"{lower:g}" if shape is not None else f"from {lower:g} to {upper:g}"
        raise InputError(
            f"The shape of {family.name} cannot be {asked}: it must rise within {least:g} to {most:g}.",
            pointer=pointer,
        )
    return lower, upper
