"""One structure through many storms, and the design with the least cost."""

import itertools
import math

import pytest

from tests import lives
from tests.support import codes

DIKE = {"a": 1.96, "b": 0.33, "metre": 40.1e6, "loss": 24.2e9, "rate": 0.015}


def near(result, truth):
    return abs(result["probability"] - truth) <= result["upper"] - result["lower"]


@pytest.mark.parametrize(
    ("options", "probability"),
    [({}, 0.0687), ({"limit_state": "R - H - 0.01*t", "time": "t"}, 0.1040), ({"damage": "wear"}, 0.1580)],
)
def test_the_worked_example_by_quadrature(answer, options, probability):
    result = answer("/reliability/lifetime", **lives.worked(**options))
    assert near(result, probability)
    by_year = [point["probability"] for point in result["by_year"]]
    assert by_year == sorted(by_year)
    assert by_year[-1] == pytest.approx(result["probability"])


def test_a_new_structure_for_each_storm_fails_more_often(answer):
    assert near(answer("/reliability/lifetime", **lives.worked(per_event=["H", "R"])), 0.0874)


def test_repairs_at_half_the_damage(answer):
    result = answer(
        "/reliability/lifetime", **lives.worked(damage="wear", repair_at=0.25, discount_rate=0.03)
    )
    assert (result["repairs"], result["discounted_repairs"]) == pytest.approx((1.111, 0.5249), rel=0.04)


@pytest.mark.parametrize("summed", [False, True])
def test_armour_agrees_with_a_plain_simulation(answer, summed):
    plain = lives.plain_armour(7000, summed=summed)(20_000, 1)
    error = 3 * math.sqrt(plain * (1 - plain) / 20_000 + (0.02 * plain) ** 2)
    general = answer("/reliability/lifetime", **lives.armour(7000, damage="wear" if summed else None))
    own = answer("/breakwater/life-cycle", **lives.armour_site(mass=7000))
    assert general["probability"] == pytest.approx(plain, abs=error)
    assert own["accumulated" if summed else "single_storm"]["probability"] == pytest.approx(plain, abs=error)


@pytest.mark.parametrize("allowed", [5.198, 5.2])
def test_melby_and_kobayashis_damage_in_equivalent_time(answer, allowed):
    """One storm of each kind gives S = 5.199, so such a life fails at the first limit only."""
    kinds = [(3, 9, 12), (3.5, 10, 8), (4.2, 11, 6)]
    stone = (2650 / 1025 - 1) * 1.3
    model = {
        "variables": {
            "H": {"distribution": "discrete", "values": [3, 3.5, 4.2], "probabilities": [1 / 3] * 3}
        },
        "definitions": {
            "Tp": "where(H < 3.2, 9, where(H < 4, 10, 11))",
            "hours": "where(H < 3.2, 12, where(H < 4, 8, 6))",
            "S": f"0.022*(H/{stone})**5*(3600*hours/Tp)**0.25",
            "wear": f"(S/{allowed})**4",
        },
        "limit_state": f"{allowed} - S",
        "events_per_year": 0.06,
    }
    result = answer("/reliability/lifetime", model=model, lifetime_years=50, per_event=["H"], damage="wear")
    fourth = [(0.022 * (height / stone) ** 5) ** 4 * 3600 * hours / period for height, period, hours in kinds]
    assert sum(fourth) ** 0.25 == pytest.approx(5.199, abs=5e-4)
    # The number of storms of each kind in a life is Poisson, with a mean of 1.
    exact = sum(
        math.exp(-3) / math.prod(map(math.factorial, counts))
        for counts in itertools.product(range(12), repeat=3)
        if sum(n * each for n, each in zip(counts, fourth, strict=True)) >= allowed**4
    )
    assert near(result, exact)


def dike(rise, years, **options):
    variables = {
        "crest": {"distribution": "constant", "value": 5},
        "level": {"distribution": "exponential", "location": DIKE["a"], "scale": DIKE["b"]},
        "t": {"distribution": "constant", "value": 0},
    }
    return {
        "model": {"variables": variables, "limit_state": f"crest - level - {rise}*t", "events_per_year": 1},
        "lifetime_years": years,
        "per_event": ["level"],
        "time": "t",
        "discount_rate": DIKE["rate"],
        "failure_cost": DIKE["loss"],
        "cost": f"{DIKE['metre']}*crest",
        "vary": {"variable": "crest", "parameter": "value", "lower": 3.25, "upper": 9},
    } | options


@pytest.mark.parametrize(("rise", "years"), [(0, 500), (0.003, 500), (0.003, 50)])
def test_van_dantzigs_dike(answer, rise, years):
    """For an endless life, this closed form gives his 5.83 m, and 6.13 m with the rise."""
    net = DIKE["rate"] - rise / DIKE["b"]
    exact = DIKE["a"] + DIKE["b"] * math.log(
        DIKE["loss"] * -math.expm1(-net * years) / net / (DIKE["metre"] * DIKE["b"])
    )
    result = answer("/reliability/optimum", **dike(rise, years))
    assert result["value"] == pytest.approx(exact, abs=0.02)
    assert result["risk_cost"] == pytest.approx(DIKE["metre"] * DIKE["b"], rel=0.06)


def test_a_rough_cost_is_flagged_though_the_probability_is_precise(answer):
    """Failure is nearly certain late in this life, but the rare early failures make the discounted cost."""
    result = answer("/reliability/optimum", **dike(0.003, 1000))
    assert result["risk"]["cov"] < 0.02
    assert "precision_not_reached" in codes(result)


def test_a_least_cost_at_the_end_of_the_range_is_flagged(answer):
    vary = {"variable": "crest", "parameter": "value", "lower": 3.25, "upper": 5}
    assert "optimum_at_bound" in codes(answer("/reliability/optimum", **dike(0, 50, vary=vary)))


@pytest.mark.parametrize(
    ("change", "pointer"),
    [({"per_event": ["Hs"]}, "/per_event"), ({"time": "R"}, "/time"), ({"damage": "rust"}, "/damage")],
)
def test_a_wrong_name_is_refused_at_its_field(refusal, change, pointer):
    assert refusal("/reliability/lifetime", **lives.worked(**change))["errors"][0]["pointer"].startswith(
        pointer
    )
