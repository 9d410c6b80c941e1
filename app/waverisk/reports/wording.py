"""Numbers and names as a reader expects them."""

from collections.abc import Iterable

from waverisk.engine.errors import Caution, any_critical

LONGEST_TEXT = 2000
FAMILY_NAMES = {
    "gev": "generalized extreme value",
    "generalized_pareto": "generalized Pareto",
    "gumbel": "Gumbel",
    "weibull": "Weibull",
    "frechet": "Fréchet",
}
PERIOD_NAMES = {"tz": "zero-crossing period", "tp": "peak period", "tm": "mean period", "unknown": "period"}


def verdict(warnings: Iterable[Caution]) -> str:
    """What is said at the number that one would design by."""
    return "must not be used" if any_critical(warnings) else "recommended"


def single_fit_doubtful(warnings: Iterable[Caution]) -> bool:
    return any(warning.code == "single_fit_doubtful" for warning in warnings)


def figure(value: float, digits: int = 4) -> str:
    if 10**digits <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def percent(probability: float) -> str:
    if 0 < probability < 1e-4:
        return f"{probability:.3g}"
    return f"{100 * probability:.{3 if probability < 0.99 else 6}g} %"


def tonnes(mass: float) -> str:
    return f"{figure(mass / 1000, 3)} t"


def family_name(distribution: str) -> str:
    return FAMILY_NAMES.get(distribution, distribution)


def words(name: str) -> str:
    return name.replace("_", " ")


def printable(text: str, limit: int = LONGEST_TEXT) -> str:
    """Without the control characters and lone surrogates that XML, UTF-8 or a terminal trip over."""
    kept = "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text[:limit])
    return kept + "…" * (len(text) > limit)
