import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import codes

MODELS = [{}, {"model": "annual"}, {"model": "events", "events_per_year": 0.85}]
TABLE_1_YEARS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 18, 20, 25, 30, 40, 50, 100]
TABLE_1 = {
    50: [20, 40, 59, 78, 96, 114, 132, 149, 166, 183, 215, 261, 305, 332, 397, 455, 554, 636, 867],
    100: [10, 20, 30, 39, 49, 59, 68, 77, 86, 96, 114, 140, 165, 182, 222, 260, 331, 395, 634],
}
TABLE_2_PERCENT = [1, 2, 3, 4, 5, 10, 15, 20, 25, 30, 50, 75, 100, 125, 150, 175, 200, 250, 300]
TABLE_2 = [10, 20, 30, 39, 49, 95, 140, 181, 221, 260, 394, 528, 632, 714, 777, 826, 865, 918, 950]


@pytest.mark.parametrize(
    ("model", "expected"), list(zip(MODELS, [0.22119922, 0.22217864, 0.22235272], strict=True))
)
def test_the_three_formulae_of_liu_and_burcharth(answer, model, expected):
    result = answer("/encounter", return_period_years=100, lifetime_years=25, **model)
    assert result["probability"] == pytest.approx(expected, abs=1e-8)


def test_twenty_percent_in_fifty_years(answer):
    assert answer("/encounter", probability=0.2, lifetime_years=50)["return_period_years"] == pytest.approx(
        224.07101
    )


@pytest.mark.parametrize("model", MODELS)
def test_a_tiny_probability_keeps_its_digits(answer, model):
    result = answer("/encounter", return_period_years=1e15, lifetime_years=1, **model)
    assert result["probability"] == pytest.approx(1e-15, rel=1e-12, abs=0)


@pytest.mark.parametrize("period", TABLE_1)
def test_challenor_table_1(answer, period):
    results = [
        answer("/encounter", return_period_years=period, lifetime_years=years, model="annual")
        for years in TABLE_1_YEARS
    ]
    assert [round(1000 * result["probability"]) for result in results] == TABLE_1[period]


def test_challenor_table_2_but_for_four_entries_printed_too_high(answer):
    for years, printed in zip(TABLE_2_PERCENT, TABLE_2, strict=True):
        result = answer("/encounter", return_period_years=100, lifetime_years=years)
        assert round(1000 * result["probability"]) == printed - (years in (15, 30, 50, 125))


@given(st.floats(-30, -0.01), st.floats(1, 1000), st.sampled_from(MODELS))
def test_each_unknown_is_the_inverse_of_the_others(answer, exponent, lifetime, model):
    risk = 10**exponent
    period = answer("/encounter", probability=risk, lifetime_years=lifetime, **model)["return_period_years"]
    if period <= 1e18:
        given_period = {"return_period_years": period, **model}
        back = answer("/encounter", lifetime_years=lifetime, **given_period)["probability"]
        assert back == pytest.approx(risk, rel=1e-9, abs=0)
        assert answer("/encounter", probability=risk, **given_period)["lifetime_years"] == pytest.approx(
            lifetime
        )
    else:
        assert period == pytest.approx(lifetime / risk)


def test_challenor_5_7_a_manned_structure_keeps_100_years(answer):
    result = answer(
        "/encounter", probability=0.22, lifetime_years=5, model="annual", max_annual_probability=0.01
    )
    assert (result["return_period_years"], result["probability"]) == pytest.approx((100, 0.04900995))
    assert codes(result) == {"annual_limit_decides"}


@pytest.mark.parametrize("model", MODELS)
def test_the_floor_holds_a_year_to_the_limit(answer, model):
    result = answer("/encounter", probability=0.5, lifetime_years=1, max_annual_probability=0.01, **model)
    assert 0.0099 < result["probability"] <= 0.01 + 1e-15


def test_a_floor_that_does_not_bind_changes_nothing(answer):
    design = {"probability": 0.2, "lifetime_years": 50}
    assert answer("/encounter", max_annual_probability=0.01, **design) == answer("/encounter", **design)


def test_a_given_return_period_is_checked_against_the_floor(answer):
    result = answer("/encounter", return_period_years=50, lifetime_years=5, max_annual_probability=0.01)
    assert (result["return_period_years"], codes(result)) == (50, {"annual_limit_exceeded"})


def test_challenor_example_1(answer):
    design = {"return_period_years": 100, "lifetime_years": 25, "other_lifetimes_years": [5]}
    assert answer("/encounter/equal-risk", **design)["designs"][0]["return_period_years"] == pytest.approx(20)
    exact = answer("/encounter/equal-risk", model="annual", **design)
    assert round(exact["probability"], 2) == 0.22
    assert exact["designs"][0]["return_period_years"] == pytest.approx(1 / (1 - 0.99**5))


def test_equal_risk_stops_at_the_floor(answer):
    design = {"return_period_years": 100, "lifetime_years": 25, "max_annual_probability": 0.01}
    short, long = answer("/encounter/equal-risk", other_lifetimes_years=[5, 50], **design)["designs"]
    assert (short["return_period_years"], short["probability"]) == pytest.approx((100, 1 - math.exp(-0.05)))
    assert (long["return_period_years"], long["probability"]) == pytest.approx((200, 1 - math.exp(-0.25)))


def test_equal_risk_holds_where_the_risk_rounds_to_one(answer):
    result = answer(
        "/encounter/equal-risk", return_period_years=1, lifetime_years=100, other_lifetimes_years=[50]
    )
    assert result["designs"][0]["return_period_years"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"return_period_years": 0.5, "lifetime_years": 5, "model": "annual"}, "poisson model"),
        ({"return_period_years": 100, "lifetime_years": 5, "modle": "annual"}, "/modle"),
        ({"return_period_years": 100, "lifetime_years": 5, "model": "events"}, "events_per_year"),
        ({"return_period_years": 100, "lifetime_years": 5, "probability": 0.1}, "exactly two"),
        ({"lifetime_years": 5}, "exactly two"),
    ],
)
def test_refusals_name_the_cause(refusal, body, words):
    assert words in refusal("/encounter", **body)["detail"]
