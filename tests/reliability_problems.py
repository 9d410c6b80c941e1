"""Reliability problems with known answers, for tests and benchmarks.

The RP problems are those of TNO's reliability challenge, as the otbenchmark package states them.
Probabilities come from closed forms, quadrature or long independent samples, and β from a general optimiser.
"""

import math
from dataclasses import dataclass

from scipy import stats


def variable(distribution, **fields):
    return {"distribution": distribution, **fields}


def normal(mean=0, std=1):
    return variable("normal", mean=mean, std=std)


def lognormal(mean, std):
    return variable("lognormal", mean=mean, std=std)


def model(limit_state, *numbered, correlations=(), definitions=None, **named):
    """Variables without a name are x1, x2, ..."""
    return {
        "variables": {f"x{index}": each for index, each in enumerate(numbered, 1)} | named,
        "definitions": definitions or {},
        "limit_state": limit_state,
        "correlations": [
            {"between": [first, second], "value": value} for first, second, value in correlations
        ],
    }


def standard(limit_state, size=2):
    return model(limit_state, *[normal()] * size)


def each(template, last, *, first=1, by=" + "):
    return by.join(template.format(index) for index in range(first, last + 1))


@dataclass(frozen=True)
class Problem:
    model: dict
    probability: float
    beta: float


# Tsimopoulou (2010): the armour of a breakwater under hurricanes.
GALVESTON = {
    "variables": {
        "c_plunging": normal(8.4, 0.84),
        "permeability": normal(0.4, 0.02),
        "damage": variable("constant", value=5),
        "waves": variable("lognormal", log_mean=8.71, log_std=0.833),
        "steepness": variable("normal", mean=0.041, std=0.012, truncate={"lower": 0}),
        "cot_slope": normal(2, 0.1),
        "rock_density": normal(2650, 150),
        "water_density": normal(1030, 5),
        "mass": normal(48000, 500),
        "breaker_index": normal(0.55, 0.05),
        "depth": variable("constant", value=7),
        "tide": variable("weibull", location=0, scale=0.29, shape=1.46),
        "water_weight": normal(10250, 50),
        "ambient_pressure": normal(101552.5, 3.94),
        "track_angle": variable("uniform", lower=-1.55, upper=1.55),
        "track_offset": variable("uniform", lower=-10000, upper=10000),
        "wind_friction": normal(4e-06, 1.27e-06),
        "wind_speed": variable("triangular", lower=0, mode=42, upper=113),
        "setup_divisor": variable("constant", value=10),
    },
    "definitions": {
        "deficit": "max(ambient_pressure - (108106.67 - 222.22*wind_speed), 1)",
        "radius": "5443.6*(deficit/1000)**0.5034",
        "distance": "abs(2264*tan(track_angle) - 1968 - track_offset)/sqrt(tan(track_angle)**2 + 1)",
        "pressure_setup": "deficit/(setup_divisor*water_weight*sqrt(1 + (distance/radius)**2))",
        "wind_setup": "wind_friction*wind_speed**2*(track_angle + 1.57)*distance/(9.81*depth)",
        "load": "breaker_index*(depth + tide + pressure_setup + wind_setup)",
        "resistance": "c_plunging*permeability**0.18"
        "*(damage/sqrt(waves))**0.2*steepness**0.25*sqrt(cot_slope)"
        "*(rock_density/water_density - 1)*(mass/rock_density)**(1/3)",
    },
    "limit_state": "resistance - load",
}

STANDARD_PROBLEMS = {
    "RP8": Problem(
        model(
            "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
            *[lognormal(120, 12)] * 4,
            lognormal(50, 10),
            lognormal(40, 8),
        ),
        7.8984e-4,
        3.2116,
    ),
    "RP14": Problem(
        model(
            "x1 - 32/(pi*x2^3)*sqrt(x3^2*x4^2/16 + x5^2)",
            variable("uniform", lower=70, upper=80),
            normal(39, 0.1),
            variable("gumbel", mean=1500, std=350),
            normal(400, 0.1),
            normal(250000, 35000),
        ),
        7.692e-4,
        3.1945,
    ),
    "RP22": Problem(standard("2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)^2"), 4.2073e-3, 2.5),
    "RP24": Problem(
        model("2.5 - 0.2357*(x1 - x2) + 0.00463*(x1 + x2 - 20)^4", *[normal(10, 3)] * 2), 2.8599e-3, 2.5
    ),
    "RP25": Problem(standard("max(x1^2 - 8*x2 + 16, -16*x1 + x2 + 32)"), 4.1486e-5, 3.3689),
    "RP28": Problem(
        model("x1*x2 - 146.14", normal(78064, 11710), normal(0.0104, 0.00156)), 1.4533e-7, 5.3331
    ),
    "RP31": Problem(standard("2 - x2 + 256*x1^4"), 3.2267e-3, 2),
    "RP33": Problem(standard("min(-x1 - x2 - x3 + 3*sqrt(3), -x3 + 3)", 3), 2.5756e-3, 3),
    "RP35": Problem(standard("min(2 - x2 + exp(-0.1*x1^2) + (0.2*x1)^4, 4.5 - x1*x2)"), 3.4789e-3, 3),
    "RP38": Problem(
        model(
            "15.59e4 - x1*x2^3/(2*x3^3)*(x4^2 - 4*x5*x6*x7^2 + x4*(x6 + 4*x5 + 2*x6*x7))"
            "/(x4*x5*(x4 + x6 + 2*x6*x7))",
            *[normal(mean, mean / 10) for mean in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036)],
        ),
        8.051e-3,
        2.4134,
    ),
    "RP53": Problem(
        model("sin(5*x1/2) + 2 - (x1^2 + 4)*(x2 - 1)/20", normal(1.5), normal(2.5)), 3.1320e-2, 1.1851
    ),
    "RP54": Problem(
        model(each("x{}", 20) + " - 8.951", *[variable("exponential", scale=1)] * 20), 9.9060e-4, 1.5934
    ),
    "RP55": Problem(
        model(
            "min(0.2 + 0.6*d^4 - d/sqrt(2), 0.2 + 0.6*d^4 + d/sqrt(2), 5/sqrt(2) - 2.2 - abs(d))",
            *[variable("uniform", lower=-1, upper=1)] * 2,
            definitions={"d": "x1 - x2"},
        ),
        0.56001,
        0.2573,
    ),
    "RP57": Problem(
        standard("min(max(-x1^2 + x2^3 + 3, 2 - x1 - 8*x2), (x1 + 3)^2 + (x2 + 3)^2 - 4)"), 2.8238e-2, 1.7324
    ),
    "RP60": Problem(
        model(
            "min(x1 - x5, max(min(x2, x3, x4) - x5/2, x4 - x5, min(x2, x3) - x5))",
            *[lognormal(mean, mean / 10) for mean in (2200, 2100, 2300, 2000)],
            lognormal(1200, 480),
        ),
        4.4840e-2,
        1.6971,
    ),
    "RP63": Problem(standard(f"0.1*({each('x{}^2', 100, first=2)}) - 4.5 - x1", 100), 3.7694e-4, -4.5),
    "RP75": Problem(standard("3 - x1*x2"), 9.8193e-3, math.sqrt(6)),
    "RP77": Problem(
        model("where(x3 <= 5, x1 - x2 - x3, x3 - x2)", normal(10, 0.5), normal(), normal(4)),
        2.6908e-7,
        math.sqrt(21),
    ),
    "RP89": Problem(standard("min(-x1^2 - x2 + 8, -x1/5 - x2 + 6)"), 5.4713e-3, 2.7839),
    "RP91": Problem(
        model(
            "min(0.847 + 0.96*x2 + 0.986*x3 - 0.216*x4 + 0.077*x2^2 + 0.11*x3^2 + 7/378*x4^2 - x3*x2"
            " - 0.106*x2*x4 - 0.11*x3*x4, 84000*x1/sqrt(x3^2 + x4^2 - x3*x4 + 3*x5^2) - 1,"
            " 84000*x1/abs(x4) - 1)",
            *map(normal, (0.07433, 0.1, 13, 4751, -684), (0.005, 0.01, 60, 48, 11)),
        ),
        7.0025e-4,
        3.1953,
    ),
    "RP107": Problem(standard(f"5*sqrt(10) - ({each('x{}', 10)})", 10), 2.8665e-7, 5),
    "RP110": Problem(
        standard("min(where(x1 <= 3.5, 0.85 - 0.1*x1, 4 - x1), where(x2 <= 2, 2.3 - x2, 0.5 - 0.1*x2))"),
        3.1958e-5,
        4,
    ),
    "RP111": Problem(standard("12.5 - abs(x1*x2)"), 8.0351e-7, 5),
    "Four branches": Problem(
        standard("min(3 + 0.1*(x1 - x2)^2 - abs(x1 + x2)/sqrt(2), 7/sqrt(2) - abs(x1 - x2))"), 2.2228e-3, 3
    ),
    "R − S": Problem(model("R - S", R=normal(4), S=normal(2)), 7.8650e-2, math.sqrt(2)),
    "Axial beam": Problem(
        model("R - F/(100*pi)", R=lognormal(300, 30), F=normal(75000, 5000)), 2.9198e-2, 1.881
    ),
    "Correlated lognormals": Problem(
        model("R - S", R=lognormal(10, 3), S=lognormal(2, 1.6), correlations=[("R", "S", 0.6)]),
        5.8106e-4,
        3.248,
    ),
    "Three correlated": Problem(
        model(
            "1 - x2/(1000*x3) - (x1/(200*x3))^2",
            lognormal(500, 100),
            normal(2000, 400),
            variable("uniform", mean=5, std=0.5),
            correlations=[("x1", "x2", 0.3), ("x1", "x3", 0.2), ("x2", "x3", 0.2)],
        ),
        3.2959e-2,
        1.754,
    ),
    "Wave and level": Problem(
        model(
            "12 - level - 0.8*Hs",
            Hs=variable("weibull", location=2, scale=1.5, shape=1.4),
            level=variable("gumbel", location=2.2, scale=0.25),
            correlations=[("Hs", "level", 0.7)],
        ),
        3.3970e-5,
        3.9979,
    ),
    "Galveston": Problem(GALVESTON, 4.043e-3, 2.2316),
}

tail = stats.norm.sf
AWKWARD_PROBLEMS = {
    "Gumbel, far out": Problem(
        model("45 - x1", variable("gumbel", location=0, scale=1)), math.exp(-45), 9.1494
    ),
    "Series of 50": Problem(
        standard(f"min({each('4.5 - x{}', 50, by=', ')})", 50), 1 - (1 - tail(4.5)) ** 50, 4.5
    ),
    "Hidden member": Problem(
        standard(f"min(5.2 - x1, 1e6*(5 - ({each('x{}', 37, first=2)})/6))", 37), tail(5) + tail(5.2), 5
    ),
    "Parallel of 5": Problem(standard(f"max({each('3 + x{} - x6', 5, by=', ')})", 6), 2.0011e-4, 2.7386),
    "Outside a sphere": Problem(
        standard(f"50 - ({each('x{}^2', 10)})", 10), stats.chi2.sf(50, 10), math.sqrt(50)
    ),
    "Bowl in 30": Problem(standard(f"7 - x1 - 0.05*({each('x{}^2', 30, first=2)})", 30), 2.1719e-7, 7),
    "Pass or fail": Problem(standard("where(x1 + x2 > 6, -1, 1)"), tail(6 / math.sqrt(2)), 6 / math.sqrt(2)),
    "Thin band": Problem(standard("abs(x1 - 4.05) - 0.05"), tail(4) - tail(4.1), 4),
    "Small island": Problem(standard("hypot(x1 - 3, x2 - 4) - 0.3"), stats.ncx2.cdf(0.09, 2, 25), 4.7),
    "100 gammas": Problem(
        model(f"270 - ({each('x{}', 100)})", *[variable("gamma", shape=2, scale=1)] * 100),
        stats.gamma.sf(270, 200),
        10 * stats.norm.isf(stats.gamma.sf(2.7, 2)),
    ),
}
PROBLEMS = STANDARD_PROBLEMS | AWKWARD_PROBLEMS
