"""The partial safety factors of PIANC (1992), for a failure probability over the lifetime."""

import math

from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution

# kα and kβ.
COEFFICIENTS = {"van_der_meer_plunging": (0.027, 38.0), "van_der_meer_surging": (0.031, 38.0)}
RANGES = (ValidRange("probability", 0.01, 0.4), ValidRange("data_cov", upper=0.2))
DEEP_FROM = 3  # depth over significant height


def load_factor(
    lifetime_height: float,
    three_lifetimes_height: float,
    design_height: float,
    *,
    probability: float,
    data_cov: float,
    k_beta: float,
    sample_size: int | None,
) -> float:
    """γH. The bracket is an exponent on σ', which Tsimopoulou's eq. 3.6 prints as a product."""
    exponent = 1 + (three_lifetimes_height / lifetime_height - 1) * k_beta * probability
    sampling = 0.05 / math.sqrt(probability * sample_size) if sample_size else 0
    return design_height / lifetime_height + math.pow(data_cov, exponent) + sampling


def strength_factor(probability: float, k_alpha: float) -> float:
    """γz."""
    return 1 - k_alpha * math.log(probability)


def factor_cautions(probability: float, data_cov: float, height: float, depth: float | None) -> list[Caution]:
    values = {"probability": probability, "data_cov": data_cov}
    cautions = outside_validity("the PIANC factors", RANGES, values)
    if depth is not None and depth < DEEP_FROM * height:
        message = (
            f"The waves are depth-limited: depth over significant height is {depth / height:.3g}, and the "
            f"PIANC factors presume {DEEP_FROM} or more. Their design need not have the stated failure "
            "probability; check it with /v1/breakwater/reliability."
        )
        cautions.append(Caution("depth_limited", message))
    return cautions
