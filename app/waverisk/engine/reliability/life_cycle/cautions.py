"""What to say when a simulation of lives falls short."""

from waverisk.engine.errors import Caution
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.simulation import DEFAULT_COV, Goal

UNCERTAIN_COV = 0.2


def precision_cautions(outcome: Outcome, goal: Goal, column: int, subject: str = "") -> list[Caution]:
    """`subject` starts each message, where a result has several probabilities."""
    found, lead = outcome.probability(column), f"{subject}: " if subject else ""
    if found.cov is None:
        message = (
            f"{lead}No failure in {outcome.lives:,} lives. The probability is below {found.upper:.3g} with "
            "97.5 % confidence, and need not be 0."
        )
        return [Caution("no_failures", message)]
    if found.cov <= goal.cov or goal.met_by(found):
        return []
    message = (
        f"{lead}The probability has a coefficient of variation of {found.cov:.3g}, above the target of "
        f"{goal.cov:g}. For more lives, post a job with a target_cov below {min(goal.cov, DEFAULT_COV):g}."
    )
    cautions = [Caution("precision_not_reached", message)]
    if found.cov > UNCERTAIN_COV:
        message = f"{lead}The estimate rests on few failures, so even its interval is uncertain."
        cautions.append(Caution("interval_uncertain", message))
    return cautions
