"""Models that each use one feature, with their probability from a closed form or from quadrature.

Each fails when `load` reaches the constant `size`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy import integrate, optimize, stats

from tests.reliability_problems import normal, variable

GUMBEL = variable("gumbel", location=0, scale=1)
LOG_UNIT = variable("lognormal", log_mean=0, log_std=1)


@dataclass(frozen=True)
class Feature:
    load: str
    parts: dict
    size: float
    exceedance: Callable[[float], float]
    beta: float | None = None  # of the nearest design point, where it has a closed form

    @property
    def model(self):
        variables = self.parts["variables"] | {"size": variable("constant", value=self.size)}
        return self.parts | {
            "variables": variables,
            "definitions": {"load": self.load},
            "limit_state": "size - load",
        }

    @property
    def probability(self):
        return self.exceedance(self.size)

    def level(self, probability):
        return optimize.brentq(lambda x: self.exceedance(x) - probability, self.size / 10, 10 * self.size)


def pair(x, y, value, kind):
    return {
        "variables": {"x": x, "y": y},
        "correlations": [{"between": ["x", "y"], "value": value, "kind": kind}],
    }


def height_times_period(level):
    height = stats.weibull_min(1.471, 0.8888, 2.776)

    def part(h):
        score = (math.log(level / h) - 0.1 - 1.489 * h**0.1901) / (0.04 + 0.1748 * math.exp(-0.2243 * h))
        return math.erfc(score / math.sqrt(2)) / 2 * height.pdf(h)

    return integrate.quad(part, 0.8888, 40, points=[8, 12, 16], epsabs=0, epsrel=1e-5)[0]


def both_exceed(level, chi):
    """1 − 2F + C(F, F), where the Gumbel-Hougaard copula has C(F, F) = F^(2 − χ)."""
    return -2 * math.expm1(-math.exp(-level)) + math.expm1(-(2 - chi) * math.exp(-level))


SUM_OF_LOGS = math.sqrt(2 + 4 * math.sin(math.pi * 0.6 / 6))
PERIOD = {"log_mean": "0.1 + 1.489*Hs**0.1901", "log_std": "0.04 + 0.1748*exp(-0.2243*Hs)"}

FEATURES = {
    "a period given the height": Feature(
        "Hs*Tz",
        {
            "variables": {
                "Tz": variable("lognormal", given=PERIOD),
                "Hs": variable("weibull", scale=2.776, shape=1.471, location=0.8888),
            }
        },
        170,
        height_times_period,
    ),
    "a chain of means": Feature(
        "z",
        {
            "variables": {
                "z": variable("normal", std=2, given={"mean": "y"}),
                "y": variable("normal", std=2, given={"mean": "x"}),
                "x": normal(10, 1),
            }
        },
        22,
        stats.norm(10, 3).sf,
        4,
    ),
    "a load that is nearly always absent": Feature(
        "x + accident",
        {
            "variables": {
                "x": normal(10, 1),
                "accident": variable("discrete", values=[0, 4], probabilities=[1 - 1e-4, 1e-4]),
            }
        },
        15,
        lambda level: (1 - 1e-4) * stats.norm.sf(level - 10) + 1e-4 * stats.norm.sf(level - 14),
        math.hypot(stats.norm.isf(1e-4), 1),
    ),
    "a mixture of storm types": Feature(
        "x",
        {
            "variables": {
                "tropical": variable("discrete", values=[0, 1], probabilities=[0.98, 0.02]),
                "x": variable("gumbel", location=4, given={"scale": "where(tropical, 1.5, 0.5)"}),
            }
        },
        12,
        lambda level: 0.98 * stats.gumbel_r.sf(level, 4, 0.5) + 0.02 * stats.gumbel_r.sf(level, 4, 1.5),
        math.hypot(stats.norm.isf(0.02), stats.norm.isf(stats.gumbel_r.sf(12, 4, 1.5))),
    ),
    "a shifted lognormal": Feature(
        "x",
        {"variables": {"x": variable("lognormal", mean=5, std=1.5, location=2)}},
        18,
        (shifted := stats.lognorm(math.sqrt(math.log(1.25)), 2, 3 / math.sqrt(1.25))).sf,
        stats.norm.isf(shifted.sf(18)),
    ),
    "a table": Feature(
        "run_up(h)",
        {
            "variables": {"h": variable("gumbel", location=1, scale=0.3)},
            "tables": {"run_up": {"x": [0, 2, 3, 4, 20], "y": [0, 2.5, 4, 7, 55]}},
        },
        5.5,
        lambda level: stats.gumbel_r.sf(3 + (level - 4) / 3, 1, 0.3),  # on the line through the last rows
        stats.norm.isf(stats.gumbel_r.sf(3.5, 1, 0.3)),
    ),
    "a rank correlation": Feature(
        "x*y",
        pair(LOG_UNIT, LOG_UNIT, 0.6, "spearman"),
        600,
        stats.lognorm(SUM_OF_LOGS).sf,
        math.log(600) / SUM_OF_LOGS,
    ),
    "both of two extremes": Feature(
        "5 + min(x, y)",
        pair(GUMBEL, GUMBEL, 0.3, "upper_tail"),
        13,
        lambda level: both_exceed(level - 5, 0.3),
    ),
    "either of two extremes": Feature(
        "5 + max(x, y)",
        pair(GUMBEL, GUMBEL, 0.7, "upper_tail"),
        15,
        lambda level: -math.expm1(-1.3 * math.exp(5 - level)),
    ),
}
