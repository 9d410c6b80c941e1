import math

import pytest

from tests.support import codes

STORMS = "/waves/storm-exceedance"


def gumbel_bins(location, scale):
    below = [0, *(math.exp(-math.exp(-(edge - location) / scale)) for edge in range(1, 12)), 1]
    return [{"upper_height": n, "count": 1000 * (below[n] - below[n - 1])} for n in range(1, 13)]


@pytest.mark.parametrize(("in_the_gap", "at_galveston"), [(36.50, 7.45), (72.14, 14.72), (82.77, 16.89)])
def test_table_2_10(answer, in_the_gap, at_galveston):
    result = answer("/waves/swell", significant_height=in_the_gap, gap_width=200e3, coast_length=4800e3)
    assert result["significant_height"] == pytest.approx(at_galveston, abs=0.01)
    assert codes(result) == {"implausible_height"}


def test_table_2_6_each_of_three_from_the_other_two(answer):
    sea = {"significant_height": 10.68, "period": 12.57, "steepness": 0.0433}
    for unknown, value in sea.items():
        known = {name: sea[name] for name in sea if name != unknown}
        assert answer("/waves/steepness", **known)[unknown] == pytest.approx(value, rel=1e-3)


def test_table_2_3_from_the_bins_of_its_own_line(answer):
    # The thesis prints no bins. These follow the line through its 10- and 10,000-year heights.
    scale = (15.22 - 8.91) / math.log(1000)
    bins = gumbel_bins(8.91 - scale * math.log(7305), scale)
    result = answer(STORMS, bins=bins, storm_duration_hours=12, return_periods_years=[100, 225, 1000])
    assert [level["value"] for level in result["return_levels"]] == pytest.approx(
        [11.01, 11.75, 13.12], abs=0.01
    )
    assert result["fit"]["events_per_year"] == 730.5
    assert codes(result) == {"extrapolation"}


def test_a_season_has_a_quarter_of_the_storms(answer):
    body = {"bins": gumbel_bins(1, 0.9), "storm_duration_hours": 12}
    season = answer(STORMS, **body, time_share=0.25, return_periods_years=[40])["return_levels"][0]
    assert season["value"] == pytest.approx(1 - 0.9 * math.log(-math.log1p(-1 / 7305)))


def test_a_second_population_is_flagged(answer):
    bins = [{"upper_height": n + 1, "count": count} for n, count in enumerate([900, 80, 4, 3, 3, 3, 3, 3])]
    assert "poor_fit" in codes(answer(STORMS, bins=bins, storm_duration_hours=12, return_periods_years=[0.1]))


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"bins": gumbel_bins(1, 1)[::-1]}, "/bins"),
        ({"bins": [{"upper_height": n, "count": 0} for n in range(1, 5)]}, "/bins"),
        ({"fit_above": 10}, "/bins"),
        ({"return_periods_years": [10, 1e-4]}, "/return_periods_years/1"),
    ],
)
def test_refusals(refusal, change, pointer):
    body = {"bins": gumbel_bins(1, 1), "storm_duration_hours": 12, "return_periods_years": [10]}
    assert refusal(STORMS, **body | change)["errors"][0]["pointer"] == pointer
