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


def rounded(value: float, decimals: int | None = None) -> str:
    """To three significant digits, or to `decimals`, with one more where only one digit would be left."""
    if isinstance(value, int):
        return f"{value:,}"
    if decimals and 0 < abs(value) < 0.005:
        return f"{value:.1g}"
    if decimals is None or not abs(value) < 1e12:
        return f"{float(f'{value:.3g}'):,.0f}" if 999.5 <= abs(value) < 1e12 else f"{value:.3g}"
    return f"{value:z,.{decimals + (decimals == 1 and 0 < abs(value) < 1)}f}"


def metres(height: float) -> str:
    """Of an estimated wave height, which is known to a decimetre at best."""
    return f"{rounded(height, 1)} m"


def percent(probability: float, digits: int = 3) -> str:
    if 0 < probability < 1e-4:
        return f"{probability:.{digits}g}"
    return f"{100 * probability:.{digits if probability < 0.99 else 6}g} %"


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
