"""How often two variables are extreme together: the logistic model, with Heffernan and Tawn's beside it."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special, stats

from waverisk.engine.arrays import Flags, Floats, Numbers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.joint.margins import Margin

FEWEST_EXCEEDANCES = 20
SOUND_EXCEEDANCES = 50
SMALLEST_ALPHA = 0.02  # χ = 0.986; at 0 the two variables are one
HALF_CHI_SQUARED_95 = 1.9207
DISAGREEMENT = 3.0
CURVE_POINTS = 41
_EXPONENTIAL_QUANTILES = -np.log1p(-(np.arange(2000) + 0.5) / 2000)


@dataclass(frozen=True)
class Logistic:
    """G = exp(−(z₁^(−1/α) + z₂^(−1/α))^α) with z = −1/ln F: Coles (2001), section 8.2.1.

    It is the Gumbel-Hougaard copula. α = 1 is independence, and α → 0 is complete dependence.
    """

    alpha: float

    @property
    def chi(self) -> float:
        """χ = 2 − 2^α: the limit of the probability that one is extreme, given that the other is."""
        return float(2 - 2**self.alpha)

    @np.errstate(divide="ignore")
    def both_exceeded(self, first: Numbers, second: Numbers) -> Floats:
        """From the probability that each is exceeded."""
        logs = [np.log(-np.log1p(-floats(each))) / self.alpha for each in (first, second)]
        either = -np.expm1(-np.exp(self.alpha * np.logaddexp(*logs)))
        return floats(np.clip(first + second - either, first * second, np.minimum(first, second)))

    def given(self, first: Floats, uniform: Floats) -> Floats:
        """A draw of the second variable's exceedance probability, given that of the first.

        It inverts ∂C/∂u = `uniform`. With x = −ln u and V = −ln C, that is V + k·ln V = x + k·ln x − ln
        `uniform` for k = 1/α − 1, which Wright's ω function solves.
        """
        x, k = -np.log1p(-np.clip(first, 1e-300, 1 - 1e-12)), max(1 / self.alpha - 1, 1e-9)
        v = k * special.wrightomega((x - np.log(np.maximum(uniform, 1e-300))) / k + np.log(x / k))
        y = v * np.maximum(-np.expm1(np.log(np.minimum(x / v, 1)) / self.alpha), 1e-300) ** self.alpha
        return floats(np.maximum(-np.expm1(-y), 1e-300))


@dataclass(frozen=True)
class Conditional:
    """Y = a·X + X^b·Z for high X, on Laplace margins, with Z the observed residuals.

    Heffernan and Tawn (2004), with the margins of Keef et al. (2013) but not their constraints.
    """

    a: float
    b: float
    residuals: Floats  # rising

    def both_exceeded(self, probability: float) -> float:
        """That each is above the level that it exceeds with `probability`, which is under one half."""
        level = -np.log(2 * probability)
        first = level + _EXPONENTIAL_QUANTILES
        below = np.searchsorted(self.residuals, (level - self.a * first) / first**self.b)
        return probability * float(1 - below.mean() / self.residuals.size)


@dataclass(frozen=True)
class Dependence:
    thresholds: tuple[float, float]
    high: int  # pairs whose first is above its threshold
    both_high: int
    logistic: Logistic
    strongest: Logistic  # the ends of the 95 % profile interval
    weakest: Logistic
    conditional: Conditional

    @property
    def chi(self) -> float:
        return self.both_high / self.high

    def cautions(self, probability: float) -> list[Caution]:
        """For joint probabilities near `probability`."""
        cautions = []
        if self.high < SOUND_EXCEEDANCES:
            message = (
                f"The dependence rests on only {self.high} high values. Use more pairs, or a lower quantile."
            )
            cautions.append(Caution("few_values", message))
        logistic = float(self.logistic.both_exceeded(probability, probability))
        conditional = self.conditional.both_exceeded(probability)
        if max(logistic, conditional) > DISAGREEMENT * min(logistic, conditional):
            side = (
                "The logistic model, which gives the curves, is the more cautious."
                if logistic > conditional
                else "The logistic model, which gives the curves, may be on the unsafe side."
            )
            message = (
                f"Two levels that are each exceeded with probability {probability:.2g} are exceeded together "
                f"with probability {logistic:.2g} by the logistic model, and {conditional:.2g} by Heffernan "
                f"and Tawn's. The data cannot settle which holds so far out. {side}"
            )
            cautions.append(Caution("dependence_models_differ", message))
        return cautions


def check_exceedances(first: Floats, second: Floats, quantile: float) -> None:
    for name, values in (("first", first), ("second", second)):
        if (count := int((values > np.quantile(values, quantile)).sum())) < FEWEST_EXCEEDANCES:
            raise InputError(
                f"Only {count} of the {name} values lie above their {quantile:g} quantile, and "
                f"{FEWEST_EXCEEDANCES} are needed. Give more pairs, or a lower quantile.",
                code="too_few_values",
                pointer="/quantile",
            )


def fit_dependence(
    first: Floats, second: Floats, quantile: float, independent_share: float = 1.0
) -> Dependence:
    """Both models, on the ranks of the pairs, so that the choice of margins has no part in them.

    Where high values come in clusters, `independent_share` is the number of clusters for each high value.
    It widens the interval of α.
    """
    check_exceedances(first, second, quantile)
    pairs = np.stack([first, second])
    thresholds = np.quantile(pairs, quantile, axis=1)
    high = pairs > thresholds[:, None]
    shares = stats.rankdata(pairs, axis=1) / (first.size + 1)
    censored = np.where(high, shares, 1 - high.sum(axis=1, keepdims=True) / (first.size + 1))
    best, strongest, weakest = map(Logistic, _fit_logistic(censored, high, independent_share))
    laplace = stats.laplace.ppf(shares[:, high[0] & (shares[0] > 0.5)])
    return Dependence(
        (float(thresholds[0]), float(thresholds[1])),
        int(high[0].sum()),
        int(high.all(axis=0).sum()),
        best,
        strongest,
        weakest,
        _fit_conditional(laplace[0], laplace[1]),
    )


def _fit_logistic(shares: Floats, high: Flags, independent_share: float) -> tuple[float, float, float]:
    """α and its interval, by the censored likelihood of Coles (2001), section 8.3.1."""
    some = high[0] | high[1]
    kept = np.r_[np.flatnonzero(some), np.flatnonzero(~some)[:1]]  # all the low pairs are alike
    counts = np.where(some[kept], 1, (~some).sum())
    logs, high = np.log(-np.log(shares[:, kept])), high[:, kept]

    def log_likelihood(alpha: float) -> float:
        log_v = alpha * np.logaddexp(*(logs / alpha))
        v = np.exp(log_v)
        terms = -v + (1 / alpha - 1) * ((logs - log_v) * high).sum(axis=0)
        terms += np.log1p((1 / alpha - 1) / v) * high.all(axis=0)
        return float(terms @ counts)

    best = optimize.minimize_scalar(
        lambda alpha: -log_likelihood(alpha), bounds=(SMALLEST_ALPHA, 1), method="bounded"
    )
    alpha = 1.0 if log_likelihood(1.0) >= -best.fun else float(best.x)
    floor = log_likelihood(alpha) - HALF_CHI_SQUARED_95 / independent_share

    def end(bound: float) -> float:
        if log_likelihood(bound) >= floor:
            return bound
        return float(optimize.brentq(lambda each: log_likelihood(each) - floor, alpha, bound))

    return alpha, end(SMALLEST_ALPHA), end(1.0)


def _fit_conditional(first: Floats, second: Floats) -> Conditional:
    """By a normal working likelihood for Z, with its mean and deviation solved for."""
    log_first = np.log(first)

    def residuals(a: float, b: float) -> Floats:
        return floats((second - a * first) * np.exp(-b * log_first))

    def deviance(parameters: Floats) -> float:
        a, b = parameters
        return float(np.log(residuals(a, b).var() + 1e-12) + 2 * b * log_first.mean())

    fits = [optimize.minimize(deviance, [a, 0.2], bounds=[(-1, 1), (-1, 0.99)]) for a in (0.0, 0.7)]
    a, b = map(float, min(fits, key=lambda fit: fit.fun).x)
    return Conditional(a, b, np.sort(residuals(a, b)))


def joint_exceedance_curve(
    logistic: Logistic, first: Margin, second: Margin, probability: float, offsets: Floats | None = None
) -> tuple[Floats, Floats]:
    """The pairs of levels that are both exceeded with `probability`, by rising first level.

    With `offsets`, such as predicted high waters, the second level is the variable plus any one of them.
    """
    offsets = np.zeros(1) if offsets is None else offsets
    # The curve falls steeply where the first level nears its own limit, so the points crowd there.
    exceedances = probability ** (1 - np.linspace(1, 0, CURVE_POINTS) ** 2)
    lower = np.full(CURVE_POINTS, second.values[0] + offsets.min())
    upper = np.full(CURVE_POINTS, second.values[-1] + offsets.max())
    for _ in range(40):
        middle = (lower + upper) / 2
        of_second = second.exceedance(middle[:, None] - offsets)
        too_likely = logistic.both_exceeded(exceedances[:, None], of_second).mean(axis=1) > probability * (
            1 + 1e-6
        )
        lower, upper = np.where(too_likely, middle, lower), np.where(too_likely, upper, middle)
    return first.level(exceedances), lower
