"""Models that are built like real structures and mislead a search, each with an independent answer."""

import math

import numpy as np
from scipy import special, stats

from tests.random_systems import SCORES, WEIGHTS
from tests.reliability_problems import Problem, each, lognormal, model, normal, standard, variable

tail, cdf, index = stats.norm.sf, stats.norm.cdf, stats.norm.isf
UNIFORM = variable("uniform", lower=0, upper=1)
UNKNOWN = math.nan  # a β that has no closed form


def over_load(conditional):
    """The mean of a probability that is given at each of `SCORES`, those of a common load."""
    return float(WEIGHTS @ conditional)


def any_of(count, probability):
    with np.errstate(divide="ignore"):
        return -np.expm1(count * np.log1p(-probability))


def crest_and_anchors(crest=6.6, unit=1):
    """A crest in metres, in series with four redundant anchors in kN times `unit`."""
    return model(
        "min(Z - H, max(R1, R2, R3, R4) - S)",
        Z=variable("constant", value=crest),
        H=variable("gumbel", location=2.85, scale=0.234),
        S=variable("gumbel", mean=200 * unit, std=15 * unit),
        **{f"R{number}": lognormal(385 * unit, 77 * unit) for number in range(1, 5)},
    )


def _anchors():
    load = 200 - 15 * math.sqrt(6) / math.pi * (np.euler_gamma + np.log(-special.log_ndtr(SCORES)))
    log_std = math.sqrt(math.log(1.04))
    scores = np.log(load / 385) / log_std + log_std / 2
    return over_load(cdf(scores) ** 4), math.sqrt((SCORES**2 + 4 * scores**2).min())


def sections(count, limit_state, margin=5.5, load=0.3):
    return model(limit_state, *[normal(margin)] * count, S=normal(0, load))


ANCHORS, ANCHORS_BETA = _anchors()
CREST = stats.gumbel_r.sf(6.6, 2.85, 0.234)
SECTION = tail(5.5 - 0.3 * SCORES)
ACCIDENT = {"R": normal(10, 1), "G": normal(4, 0.5), "A": normal(4, 1)}
STRUCK, UNSTRUCK = tail(2 / 1.5), tail(6 / math.sqrt(1.25))
ACCIDENT_ANSWER = (1e-6 * STRUCK + UNSTRUCK, math.hypot(index(1e-6), 2 / 1.5))

TRAPS = {
    "200 sections under one load": Problem(
        sections(200, f"min({each('x{}', 200, by=', ')}) - S"),
        over_load(any_of(200, SECTION)),
        5.5 / math.hypot(1, 0.3),
    ),
    "The greatest of 120 utilisations": Problem(
        sections(120, f"1 - max({each('(S + 20)/(x{} + 20)', 120, by=', ')})"),
        over_load(any_of(120, SECTION)),
        5.5 / math.hypot(1, 0.3),
    ),
    "40 redundant pairs": Problem(
        sections(80, f"min({', '.join(f'max(x{i}, x{i + 40})' for i in range(1, 41))}) - S", 4),
        over_load(any_of(40, tail(4 - 0.3 * SCORES) ** 2)),
        4 / math.sqrt(0.5 + 0.09),
    ),
    "Three rows of 20, all breached": Problem(
        sections(
            60,
            f"max({', '.join('min(' + each('x{}', i + 20, first=i + 1, by=', ') + ')' for i in (0, 20, 40))})"
            " - S",
            4,
        ),
        over_load(any_of(20, tail(4 - 0.3 * SCORES)) ** 3),
        4 / math.sqrt(1 / 3 + 0.09),
    ),
    "12 members in parallel": Problem(
        sections(12, f"max({each('x{}', 12, by=', ')}) - S", 1.2),
        over_load(tail(1.2 - 0.3 * SCORES) ** 12),
        1.2 / math.sqrt(1 / 12 + 0.09),
    ),
    "Three of eight, by counting": Problem(
        sections(8, f"2.5 - ({each('(x{} < S)', 8)})", 3.2),
        over_load(stats.binom.sf(2, 8, tail(3.2 - 0.3 * SCORES))),
        3.2 / math.sqrt(1 / 3 + 0.09),
    ),
    "Two of 30, by counting": Problem(
        sections(30, f"1.5 - ({each('where(x{} < S, 1, 0)', 30)})", 4.2),
        over_load(stats.binom.sf(1, 30, tail(4.2 - 0.3 * SCORES))),
        4.2 / math.sqrt(1 / 2 + 0.09),
    ),
    "60 conditions joined by or": Problem(
        sections(60, f"where({each('x{} < S', 60, by=' or ')}, -1, 1)"),
        over_load(any_of(60, SECTION)),
        5.5 / math.hypot(1, 0.3),
    ),
    "60 sections as a smooth norm": Problem(
        model(f"1 - ({each('(x{}/5.5)^200', 60)})", *[normal()] * 60), any_of(60, 2 * tail(5.5)), 5.5
    ),
    "Crest in m, anchors in kN": Problem(crest_and_anchors(), CREST + ANCHORS, ANCHORS_BETA),
    "Crest in m, anchors in N": Problem(crest_and_anchors(unit=1000), CREST + ANCHORS, ANCHORS_BETA),
    "Crest and anchors as a product": Problem(
        crest_and_anchors() | {"limit_state": "(Z - H)*(max(R1, R2, R3, R4) - S)"},
        CREST + ANCHORS,
        ANCHORS_BETA,
    ),
    "Crest and anchors as pass or fail": Problem(
        crest_and_anchors()
        | {"limit_state": "where(H > Z or (R1 < S and R2 < S and R3 < S and R4 < S), 0, 1)"},
        CREST + ANCHORS,
        ANCHORS_BETA,
    ),
    "Crest and anchors by abs": Problem(
        crest_and_anchors()
        | {"definitions": {"a": "Z - H", "b": "max(R1, R2, R3, R4) - S"}}
        | {"limit_state": "a + b - abs(a - b)"},
        CREST + ANCHORS,
        ANCHORS_BETA,
    ),
    "An accident by where": Problem(
        model("R - G - where(u < 1e-6, A, 0)", u=UNIFORM, **ACCIDENT), *ACCIDENT_ANSWER
    ),
    "An accident by a discrete variable": Problem(
        model(
            "R - G - n*A", n=variable("discrete", values=[0, 1], probabilities=[1 - 1e-6, 1e-6]), **ACCIDENT
        ),
        *ACCIDENT_ANSWER,
    ),
    "An accident by floor": Problem(
        model("R - G - floor(u + 1e-6)*A", u=UNIFORM, **ACCIDENT), *ACCIDENT_ANSWER
    ),
    "An accident by a table": Problem(
        model("R - G - hit(u)*A", u=UNIFORM, **ACCIDENT)
        | {"tables": {"hit": {"x": [0, 1e-6, 1.0001e-6, 1], "y": [1, 1, 0, 0]}}},
        *ACCIDENT_ANSWER,
    ),
    "An accident by a smooth switch": Problem(
        model("R - G - A*(1 + tanh(2000*(z - 4.753424)))/2", z=normal(), **ACCIDENT),
        ACCIDENT_ANSWER[0],
        UNKNOWN,
    ),
    "An accident that needs two rare events": Problem(
        model("R - G - where(u < 1e-3 and v > 0.999, A, 0)", u=UNIFORM, v=UNIFORM, **ACCIDENT),
        ACCIDENT_ANSWER[0],
        math.sqrt(2 * index(1e-3) ** 2 + (2 / 1.5) ** 2),
    ),
    "An accident in a narrow window": Problem(
        model("R - G - where(abs(u - 0.3) < 5e-7, A, 0)", u=UNIFORM, **ACCIDENT),
        ACCIDENT_ANSWER[0],
        math.hypot(index(0.3), 2 / 1.5),
    ),
    "An accident as a middle value": Problem(
        model(
            "R - G - where(n == 1, A, 0)",
            n=variable("discrete", values=[0, 1, 2], probabilities=[0.6, 1e-6, 0.4 - 1e-6]),
            **ACCIDENT,
        ),
        ACCIDENT_ANSWER[0],
        math.hypot(index(0.6), 2 / 1.5),
    ),
    "An accident under given": Problem(
        model(
            "R - G",
            u=UNIFORM,
            R=normal(10, 1),
            G=variable(
                "normal", given={"mean": "where(u < 1e-6, 8, 4)", "std": "where(u < 1e-6, sqrt(1.25), 0.5)"}
            ),
        ),
        *ACCIDENT_ANSWER,
    ),
    "20 kinds of accident": Problem(
        model(f"R - G - A*({each('(x{} < 5e-8)', 20)})", *[UNIFORM] * 20, **ACCIDENT),
        ACCIDENT_ANSWER[0],
        6 / math.sqrt(1.25),
    ),
    "A load with a floor": Problem(
        standard("min(5.2 - x1, 3 - 100*max(x2 - 3.4, 0)*(x3 > 3))", 3),
        tail(5.2) + tail(3.43) * tail(3),
        math.hypot(3.43, 3),
    ),
    "A resonance, by a smooth peak": Problem(
        standard("5.2 - x1 - 4*exp(-((x2 - 3.5)/0.05)^2)"),
        over_load(tail(5.2 - 4 * np.exp(-(((SCORES - 3.5) / 0.05) ** 2)))),
        math.sqrt((SCORES**2 + (5.2 - 4 * np.exp(-(((SCORES - 3.5) / 0.05) ** 2))) ** 2).min()),
    ),
    "A weak spot, by a table": Problem(
        standard("strength(x2) - x1")
        | {"tables": {"strength": {"x": [-40, 3.2, 3.25, 3.3, 40], "y": [5.2, 5.2, 1.5, 5.2, 5.2]}}},
        over_load(tail(np.interp(SCORES, [3.2, 3.25, 3.3], [5.2, 1.5, 5.2]))),
        math.hypot(3.25, 1.5),
    ),
    "Map coordinates": Problem(
        model("a - b - e", a=normal(5712345.3, 0.05), b=normal(5712345, 0.05), e=normal(0, 0.03)),
        tail(0.3 / math.sqrt(0.0059)),
        0.3 / math.sqrt(0.0059),
    ),
    "Clock times in seconds": Problem(
        model("min(a - b, b - c)", a=normal(1.7e9 + 0.06, 0.01), b=normal(1.7e9, 0.01), c=normal(1.6e9, 1)),
        tail(6 / math.sqrt(2)),
        6 / math.sqrt(2),
    ),
    "A distance on the map": Problem(
        model("hypot(x - 512000, y - 5712000) - 999.8", x=normal(512600, 0.05), y=normal(5712800, 0.05)),
        tail(4),
        4,
    ),
    "A rough surface": Problem(
        standard("3.5 - (x1 + x2)/sqrt(2) + 1e-4*(sin(3000*x1) + sin(3000*x2))"), tail(3.5), 3.5
    ),
    "A load rounded to centimetres": Problem(
        standard("5.005 - floor(100*x1)/100 - x2"), tail(5.01 / math.sqrt(2)), 5.005 / math.sqrt(2)
    ),
}
