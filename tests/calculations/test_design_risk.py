import math

import pytest

from tests.support import codes

# Years in a 100-year return period, and the percent probabilities of 0 to 3 exceedances.
TABLE_3 = {
    **{years: [100 - years, years, 0, 0] for years in range(1, 7)},
    7: [93, 7, 0, 0],
    8: [92, 7, 0, 0],  # printed as 92, 8; 0.08 exp(−0.08) is 0.0738
    9: [91, 8, 0, 0],
    10: [90, 9, 0, 0],
    12: [89, 11, 1, 0],
    15: [86, 13, 1, 0],
    18: [84, 15, 1, 0],
    20: [82, 16, 2, 0],
    25: [78, 19, 2, 0],
    30: [74, 22, 3, 0],
    40: [67, 27, 5, 1],
    50: [61, 30, 8, 1],
    100: [37, 37, 18, 6],
}
# Percent probabilities of 0, 1 and 2 exceedances in 1 to 10 years.
TABLE_4 = {
    50: [
        [98, 96, 94, 92, 90, 89, 87, 85, 83, 82],  # 9 years printed as 84; 0.98⁹ is 0.8337
        [2, 4, 6, 8, 9, 11, 12, 14, 15, 17],
        [0, 0, 0, 0, 0, 1, 1, 1, 1, 2],
    ],
    100: [
        [99, 98, 97, 96, 95, 94, 93, 92, 91, 90],
        [1, 2, 3, 4, 5, 6, 7, 7, 8, 9],  # 9 years printed as 7; 0.09 × 0.99⁸ is 0.0830
        [0] * 10,
    ],
}


@pytest.fixture
def counts(answer):
    def probabilities(period, years, most, **model):
        body = {"return_period_years": period, "lifetime_years": years, "max_count": most, **model}
        return [row["probability"] for row in answer("/encounter/counts", **body)["counts"]]

    return probabilities


def test_challenor_table_3(counts):
    assert {years: [round(100 * p) for p in counts(100, years, 3)] for years in TABLE_3} == TABLE_3
    assert counts(100, 50, 3) == pytest.approx([0.60653066, 0.30326533, 0.075816332, 0.012636055])


def test_challenor_table_4(counts):
    for period, columns in TABLE_4.items():
        for years, printed in enumerate(zip(*columns, strict=True), start=1):
            assert tuple(round(100 * p) for p in counts(period, years, 2, model="annual")) == printed
    assert counts(50, 10, 2, model="annual") == pytest.approx([0.81707281, 0.16674955, 0.015313734])


def test_no_more_exceedances_than_trials(counts):
    assert counts(2, 50, 57, model="events", events_per_year=1.1)[56:] == [0, 0]


def test_challenor_example_2_the_remaining_life(answer):
    result = answer("/encounter/inspections", return_period_years=100, intervals_years=[10, 10], passed=1)
    assert result["remaining_return_period_years"] == pytest.approx(50)
    assert result["lifetime_probability"] == pytest.approx(1 - math.exp(-20 / 100))
    assert result["relaxed_lifetime_probability"] == pytest.approx(1 - math.exp(-10 / 100 - 10 / 50))
    assert not result["warnings"]


def test_challenor_example_3_regular_inspections_do_not_replace_120_years(answer):
    result = answer(
        "/encounter/inspections", return_period_years=30, intervals_years=[5] * 4, planned_lifetime_years=5
    )
    risk = 1 - math.exp(-5 / 30)
    assert result["required_return_period_years"] == pytest.approx(120)
    assert result["intervals"][-1]["equal_risk_return_period_years"] == pytest.approx(120)
    assert result["lifetime_probability"] == pytest.approx(1 - (1 - risk) ** 4)
    first = [interval["first_exceedance_probability"] for interval in result["intervals"]]
    assert first == pytest.approx([risk * (1 - risk) ** passed for passed in range(4)])
    assert codes(result) == {"risk_accumulates"}


def test_challenor_5_6_the_extended_drilling_phase(answer):
    phases = {"return_period_years": 10, "intervals_years": [2, 2], "passed": 1, "model": "annual"}
    result = answer("/encounter/inspections", **phases)
    assert (result["lifetime_probability"], result["remaining_probability"]) == pytest.approx((0.3439, 0.19))
    extended = answer("/encounter/inspections", planned_lifetime_years=2, **phases)
    assert extended["planned_probability"] == pytest.approx(0.19)
    assert extended["remaining_return_period_years"] == pytest.approx(10)
    assert extended["required_return_period_years"] == pytest.approx(1 / (1 - math.sqrt(0.9)))


def test_an_inspection_does_not_lift_the_floor_of_a_manned_structure(answer):
    chain = {"return_period_years": 100, "intervals_years": [10, 10], "passed": 1}
    result = answer("/encounter/inspections", max_annual_probability=0.01, **chain)
    assert result["remaining_return_period_years"] == pytest.approx(100)
    assert result["relaxed_lifetime_probability"] == pytest.approx(result["lifetime_probability"])


def test_after_the_last_inspection_nothing_remains(answer, refusal):
    chain = {"return_period_years": 100, "intervals_years": [10, 10]}
    result = answer("/encounter/inspections", passed=2, **chain)
    assert (result["remaining_probability"], result["remaining_return_period_years"]) == (0, None)
    assert refusal("/encounter/inspections", passed=3, **chain)["errors"][0]["pointer"] == "/passed"
