"""Risk under a yearly limit, and over a chain of inspections: Challenor (1983), sections 5.4 to 5.7."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise

from waverisk.engine.errors import Caution
from waverisk.engine.lifetime import encounter_probability, equal_risk_return_period, return_period_floor


@dataclass(frozen=True)
class AnnualLimit:
    """The most that one year may risk on a manned structure. `events_per_year` is as in `lifetime`."""

    max_annual_probability: float | None
    events_per_year: float | None

    @property
    def floor_years(self) -> float:
        """The shortest return period allowed."""
        if self.max_annual_probability is None:
            return 0.0
        return return_period_floor(self.max_annual_probability, events_per_year=self.events_per_year)

    def applied(self, return_period_years: float, lifetime_years: float, risk: float) -> tuple[float, float]:
        """The return period and its risk in the lifetime, after any raising of the period to the floor."""
        if return_period_years >= (floor := self.floor_years):
            return return_period_years, risk
        return floor, encounter_probability(floor, lifetime_years, events_per_year=self.events_per_year)

    def given_cautions(self, return_period_years: float) -> list[Caution]:
        if return_period_years >= self.floor_years:
            return []
        message = (
            f"A return period of {return_period_years:g} years breaks max_annual_probability, "
            f"which needs at least {self.floor_years:g} years."
        )
        return [Caution("annual_limit_exceeded", message)]

    def solved_cautions(self, return_period_years: float) -> list[Caution]:
        if return_period_years >= self.floor_years:
            return []
        message = (
            f"max_annual_probability raised a return period from {return_period_years:g} to "
            f"{self.floor_years:g} years, so its risk is lower than asked."
        )
        return [Caution("annual_limit_decides", message)]


@dataclass(frozen=True)
class IntervalRisk:
    end_years: float
    probability: float
    first_exceedance_probability: float
    cumulative_probability: float
    equal_risk_return_period_years: float


@dataclass(frozen=True)
class InspectionRisks:
    """The fields are described in `InspectionsResult`."""

    lifetime_years: float
    lifetime_probability: float
    planned_probability: float
    required_return_period_years: float
    remaining_years: float
    remaining_probability: float
    remaining_return_period_years: float | None
    relaxed_lifetime_probability: float | None
    intervals: list[IntervalRisk]
    warnings: list[Caution]


def inspection_risks(
    return_period_years: float,
    intervals_years: Sequence[float],
    passed: int,
    planned_years: float | None,
    limit: AnnualLimit,
) -> InspectionRisks:
    """Exceedances in separate intervals are independent, so a passed inspection says nothing of the next.

    If the return period is relaxed after the `passed` intervals, the whole life risks p₁ + (1 − p₁) p₂.
    """
    risk = partial(encounter_probability, return_period_years, events_per_year=limit.events_per_year)
    equal_risk = partial(equal_risk_return_period, return_period_years, events_per_year=limit.events_per_year)
    times = [0.0, *accumulate(intervals_years)]
    lifetime, remaining = times[-1], sum(intervals_years[passed:])
    planned = planned_years or lifetime
    required = max(equal_risk(planned, lifetime), limit.floor_years)
    warnings = limit.given_cautions(return_period_years)
    if lifetime > planned * (1 + 1e-9):
        message = (
            f"Over {lifetime:g} years the risk is {risk(lifetime):.3g}, not the planned {risk(planned):.3g}. "
            f"Inspections still to come do not lower it; a return period of {required:.4g} years would."
        )
        warnings.append(Caution("risk_accumulates", message))
    relaxed_period = relaxed_risk = None
    if remaining:
        warnings += limit.solved_cautions(solved := equal_risk(planned, remaining))
        relaxed_period, later_risk = limit.applied(solved, remaining, risk(planned))
        relaxed_risk = risk(times[passed]) + (1 - risk(times[passed])) * later_risk
    return InspectionRisks(
        lifetime_years=lifetime,
        lifetime_probability=risk(lifetime),
        planned_probability=risk(planned),
        required_return_period_years=required,
        remaining_years=remaining,
        remaining_probability=risk(remaining),
        remaining_return_period_years=relaxed_period,
        relaxed_lifetime_probability=relaxed_risk,
        intervals=[
            IntervalRisk(
                end_years=end,
                probability=risk(length),
                first_exceedance_probability=(1 - risk(start)) * risk(length),
                cumulative_probability=risk(end),
                equal_risk_return_period_years=equal_risk(intervals_years[0], end),
            )
            for (start, end), length in zip(pairwise(times), intervals_years, strict=True)
        ],
        warnings=warnings,
    )
