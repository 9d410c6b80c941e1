"""What to say when a simulation of lives falls short."""

from waverisk.engine.errors import Caution
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.simulation import DEFAULT_COV, Goal

UNCERTAIN_COV = 0.2
NAMES = {
    "probability": "The probability",
    "repairs": "The number of repairs",
    "cost": "The cost of failures and repairs",
}


def precision_cautions(outcome: Outcome, goal: Goal, column: int, subject: str = "") -> list[Caution]:
    """`subject` starts each message, where a result has several probabilities."""
    found, lead = outcome.probability(column), f"{subject}: " if subject else ""
    if found.cov is None:
        message = (
            f"{lead}No failure in {outcome.lives:,} lives. The probability is below {found.upper:.3g} with "
            "97.5 % confidence, and need not be 0."
        )
        return [Caution("no_failures", message)]
    covs = {name: getattr(outcome, name)(column).cov or 0 for name in goal.quantities}
    covs["probability"] = 0 if goal.met_by(found) else found.cov
    roughest = max(covs, key=covs.__getitem__)
    if covs[roughest] <= goal.cov:
        return []
    message = (
        f"{lead}{NAMES[roughest]} has a coefficient of variation of {covs[roughest]:.3g}, above the target "
        f"of {goal.cov:g}. For more lives, post a job with a target_cov below {min(goal.cov, DEFAULT_COV):g}."
    )
    cautions = [Caution("precision_not_reached", message)]
    if covs[roughest] > UNCERTAIN_COV:
        message = f"{lead}The estimate rests on few failures, so even its interval is uncertain."
        cautions.append(Caution("interval_uncertain", message))
    return cautions
