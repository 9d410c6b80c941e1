import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import integrate, stats

from tests.support import codes

ROUTE = "/sea-state/individual-waves"
SECONDS = 365.25 * 86400
# One year of a climate whose Hs is Weibull with scale 3 m and shape 2. Its 1,000-year wave is 25.43 m.
YEAR_COUNTS = [80, 227, 339, 402, 414, 384, 326, 255, 186, 126, 80, 48, 27, 14, 7, 3, 1, 1, 0, 0]
ONE_YEAR = {
    "heights": [0.25 + row / 2 for row in range(20)],
    "periods": [8],
    "counts": [[count] for count in YEAR_COUNTS],
}
TWO_SEAS = {"heights": [2, 6], "periods": [5, 10], "counts": [[3, 0], [0, 1]]}
HURRICANE = {"heights": [12], "periods": [12], "counts": [[1]]}
STORMS = {"events_per_year": 0.2, "duration_hours": 6}
CLIMATE = {"distribution": "weibull", "location": 0, "scale": 3, "shape": 2}


@pytest.fixture(scope="module")
def waves(answer):
    def solve(years, procedure="direct", **more):
        result = answer(ROUTE, procedure=procedure, return_periods_years=[years], **more)
        return result | result["return_levels"][0]

    return solve


def test_challenor_eq_4_3_weights_cells_by_their_waves(waves):
    result = waves(10, scatter=TWO_SEAS)
    short, long = 0.75 * SECONDS / 5, 0.25 * SECONDS / 10
    assert result["waves_per_year"] == pytest.approx(short + long)
    assert result["value"] == pytest.approx(6 * math.sqrt(math.log(10 * long) / 2))


def test_forristall_waves(waves):
    expected = 6 / 4 * (8.42 * math.log(10 * 0.25 * SECONDS / 10)) ** (1 / 2.126)
    assert waves(10, scatter=TWO_SEAS, distribution="forristall")["value"] == pytest.approx(expected)


def test_procedure_b_recovers_the_truth_from_one_year(waves):
    result = waves(1000, "extrapolated", scatter=ONE_YEAR)
    assert result["value"] == pytest.approx(25.431154, rel=0.01)
    assert result["estimates"]["direct"] < result["estimates"]["weibull"] < result["value"]
    assert (
        waves(1000, "extrapolated", scatter=ONE_YEAR, tail="weibull")["value"]
        == result["estimates"]["weibull"]
    )
    assert codes(result) == {"extrapolation"}
    assert not waves(100, "extrapolated", scatter=ONE_YEAR)["warnings"]


def test_procedure_a_warns_of_a_short_diagram(waves):
    assert not waves(1, scatter=ONE_YEAR)["warnings"]
    assert "too short" in waves(5, scatter=ONE_YEAR)["warnings"][0]["message"]
    assert codes(waves(1, scatter=ONE_YEAR | {"years": 0.5})) == {"extrapolation", "part_of_a_year"}


def test_hurricanes_among_ordinary_seas_bend_the_tail(answer, waves):
    mixed = ONE_YEAR | {"heights": [*ONE_YEAR["heights"], 15], "counts": [*ONE_YEAR["counts"], [0.01]]}
    assert "tail_not_exponential" in codes(waves(100, "extrapolated", scatter=mixed))
    mixed["heights"][-1] = 40
    assert "shape_at_bound" in codes(answer("/sea-state/scatter/long-term", scatter=mixed, steepness=0.06))


def test_a_storm_only_population(waves):
    result = waves(100, scatter=HURRICANE, storms=STORMS)
    assert result["waves_per_year"] == pytest.approx(0.2 * 6 * 3600 / 12)
    assert result["value"] == pytest.approx(12 * math.sqrt(math.log(100 * 360) / 2))


def test_populations_add_their_rates(waves):
    ordinary = {"heights": [8], "periods": [10], "counts": [[1]]}
    parts = [
        {"name": "winter", "scatter": ordinary},
        {"name": "cyclone", "scatter": HURRICANE, "storms": STORMS},
    ]
    result = waves(20, populations=parts)
    rates = (SECONDS - 1.2 * 3600) / 10, 360
    exceeded = sum(
        n * math.exp(-2 * (result["value"] / hs) ** 2) for n, hs in zip(rates, (8, 12), strict=True)
    )
    assert exceeded == pytest.approx(1 / 20)
    assert result["populations"][0]["value"] == pytest.approx(8 * math.sqrt(math.log(20 * rates[0]) / 2))
    assert result["value"] > max(part["value"] for part in result["populations"])


def test_a_long_term_diagram_agrees_with_the_integral_over_its_climate(answer, waves):
    made = answer(
        "/sea-state/scatter/long-term", significant_height=CLIMATE, steepness=0.05, height_step=0.05
    )
    result, climate = waves(100, scatter=made["scatter"]), stats.weibull_min(2, scale=3)

    def period(hs):
        return math.sqrt(2 * math.pi * hs / (9.81 * 0.05))

    def rate(hs):
        return climate.pdf(hs) * SECONDS / period(hs) * math.exp(-2 * (result["value"] / hs) ** 2)

    assert integrate.quad(rate, 1, 20)[0] == pytest.approx(1 / 100, rel=1e-3)
    assert not made["warnings"] + result["warnings"]

    hs = climate.isf(3 / (100 * 8766))
    highest = answer("/sea-state/maximum", significant_height=hs, waves=3 * 3600 / period(hs))[
        "most_probable"
    ]
    expected = {"significant_height": hs, "zero_crossing_period": period(hs), "most_probable": highest}
    assert result["customary"] == pytest.approx(expected, rel=1e-4)
    assert highest < result["value"]


def test_a_short_diagram_is_extended_with_its_own_periods(answer, waves):
    made = answer("/sea-state/scatter/long-term", scatter=ONE_YEAR, steepness=0.07)
    assert (made["fit"]["scale"], made["fit"]["shape"]) == pytest.approx((3, 2), rel=0.02)
    assert codes(made) == {"extrapolation"}
    assert np.sum(made["scatter"]["counts"][:4]) == pytest.approx(sum(YEAR_COUNTS[:2]) / sum(YEAR_COUNTS))
    result = waves(1000, scatter=made["scatter"])
    assert result["waves_per_year"] == pytest.approx(SECONDS / 8, rel=1e-4)
    assert result["value"] == pytest.approx(25.431154, rel=0.03)


def test_the_customary_sea_state_of_a_short_diagram_is_extrapolated(waves):
    customary = waves(100, "extrapolated", scatter=ONE_YEAR)["customary"]
    assert customary["significant_height"] == pytest.approx(3 * math.sqrt(math.log(292_200)), rel=0.01)


def test_too_few_rows_to_extend(refusal):
    problem = refusal("/sea-state/scatter/long-term", scatter=TWO_SEAS, steepness=0.05)
    assert problem["type"].endswith("too_few_rows")


def test_a_peak_period_is_converted_as_stated(waves):
    peak = TWO_SEAS | {"periods": [6.25, 12.5], "period_kind": "tp", "zero_crossing_ratio": 0.8}
    assert waves(1, scatter=peak) == waves(1, scatter=TWO_SEAS)


def test_swapped_axes_are_flagged(waves):
    assert "implausible_steepness" in codes(
        waves(1, scatter=TWO_SEAS | {"heights": [5, 10], "periods": [2, 6]})
    )


@given(
    arrays(float, (6, 2), elements=st.integers(0, 1000)).filter(np.any),
    st.sampled_from(["direct", "extrapolated"]),
)
def test_neither_the_order_of_rows_nor_the_unit_of_counts_matters(waves, counts, procedure):
    heights = [1, 2, 3, 4, 5, 6]
    plain = {"heights": heights, "periods": [6, 9], "counts": counts.tolist()}
    turned = plain | {"heights": heights[::-1], "counts": (counts[::-1] / 7).tolist()}
    value = waves(50, procedure, scatter=plain)["value"]
    assert waves(50, procedure, scatter=turned)["value"] == pytest.approx(value)
    assert waves(100, procedure, scatter=plain)["value"] > value


@pytest.mark.parametrize(
    ("change", "words", "pointer"),
    [
        ({"counts": [[3, 0], [1]]}, "ragged", "/counts/1"),
        ({"counts": [[3, 0]]}, "1 rows for 2 heights", "/counts"),
        ({"counts": [[3, 0], [0, -1]]}, "negative", "/counts/1/1"),
        ({"counts": [[0, 0], [0, 0]]}, "empty", "/counts"),
        ({"heights": [2, 2]}, "twice", "/heights"),
        ({"period_kind": "tp"}, "peak period", "/zero_crossing_ratio"),
        ({"zero_crossing_ratio": 0.8}, "Tz already", "/zero_crossing_ratio"),
    ],
)
def test_a_bad_diagram_is_refused_by_name(refusal, change, words, pointer):
    problem = refusal(ROUTE, scatter=TWO_SEAS | change, procedure="direct", return_periods_years=[1])
    assert words in problem["detail"]
    assert problem["errors"][0]["pointer"] == "/scatter" + pointer


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({}, "either scatter or populations"),
        ({"scatter": TWO_SEAS, "tail": "weibull"}, "fits no tail"),
        ({"scatter": TWO_SEAS, "storms": {"events_per_year": 400, "duration_hours": 24}}, "a year has"),
        (
            {"scatter": TWO_SEAS, "storms": {"events_per_year": 1e-6, "duration_hours": 1}},
            "Less than one wave",
        ),
        ({"populations": [{"name": name, "scatter": TWO_SEAS} for name in "ab"]}, "Only one population"),
    ],
)
def test_options_that_do_not_go_together(refusal, body, words):
    assert words in refusal(ROUTE, procedure="direct", return_periods_years=[1], **body)["detail"]
