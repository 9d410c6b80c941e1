"""Wave growth by fetch and depth: Young and Verhagen (1996), modified by Breugem and Holthuijsen (2007)."""

import math

from waverisk.engine.coastal.linear_waves import GRAVITY
from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution

BELOW_HURRICANE_FORCE = (ValidRange("wind_speed", upper=32.7),)


def grown_waves(wind_speed: float, fetch: float, depth: float) -> tuple[float, float]:
    """Hm0 in m and Tp in s, under a steady wind at 10 m that has blown long enough.

        Hm0 = 0.24·(U²/g)·[a·tanh(4.14e−4·F^0.79/a)]^0.572,   a = tanh(0.343·d^1.14)
        Tp = 7.69·(U/g)·[b·tanh(2.77e−7·F^1.45/b)]^0.187,     b = tanh(0.10·d^2.01)

    U is in m/s; the fetch F and the depth d are in units of U²/g. The data reach about 20 m/s. Constants
    from secondary texts; not checked against the papers.
    """
    length = wind_speed**2 / GRAVITY
    fetch, depth = fetch / length, depth / length
    a = math.tanh(0.343 * depth**1.14)
    b = math.tanh(0.10 * depth**2.01)
    height = 0.24 * length * (a * math.tanh(4.14e-4 * fetch**0.79 / a)) ** 0.572
    period = 7.69 * wind_speed / GRAVITY * (b * math.tanh(2.77e-7 * fetch**1.45 / b)) ** 0.187
    return height, period


def growth_cautions(wind_speed: float) -> list[Caution]:
    formula = "the growth curves, which assume a steady, uniform wind and overstate a hurricane's waves"
    return outside_validity(formula, BELOW_HURRICANE_FORCE, {"wind_speed": wind_speed})
