"""Populations, sectors, seasons, and revision by later evidence."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from tests.calculations.extremes.support import EXPONENTIAL, PARETO, STORMS, maxima, papers_site, peaks
from tests.support import codes
from waverisk.engine.extremes.predictive.sectors import months_of_years

QUESTION = {"lifetime_years": 50, "probabilities": [0.2], "heights": [12]}
NORTH, SOUTH = {"from_direction": 315, "to_direction": 45}, {"from_direction": 135, "to_direction": 225}
DIRECTIONS = [350, 10, 180, 315] * 20


def alone(answer, sample, distribution="exponential", **more):
    return answer(
        "/design-height",
        sample=sample,
        distribution=distribution,
        approaches=["plug_in", "calibrated"],
        **{**QUESTION, **more},
    )


def test_populations_fail_in_series(answer):
    hurricanes = {"sample": maxima(np.random.default_rng(1).gumbel(3, 2, 40)), "distribution": "gumbel"}
    populations = [{"name": "winter", **EXPONENTIAL}, {"name": "hurricanes", **hurricanes}]
    result = answer("/design-height/populations", populations=populations, **QUESTION)
    for approach, height in result["designs"][0]["height"].items():
        safe = [
            1 - alone(answer, **part, heights=[height])["checks"][0]["probability"][approach]
            for part in (EXPONENTIAL, hurricanes)
        ]
        assert 1 - np.prod(safe) == pytest.approx(0.2)
    assert result["designs"][0]["governing"] == ["winter", "hurricanes"][np.argmin(safe)]


def test_sectors_span_north_and_keep_the_whole_time(answer):
    sample = peaks(STORMS, threshold=4, directions=DIRECTIONS)
    result = answer(
        "/design-height/sectors",
        sample=sample,
        distribution="exponential",
        sectors=[NORTH, SOUTH],
        bias_cov=0.05,
        **QUESTION,
    )
    north, south = result["populations"]
    assert (north["fit"]["events_per_year"], south["fit"]["events_per_year"]) == (3, 1)
    expected = alone(answer, peaks(STORMS[2::4], threshold=4), bias_cov=0.05)["designs"][0]["height"]
    assert south["designs"][0]["height"] == pytest.approx(
        {name: expected[name] for name in ("plug_in", "calibrated")}
    )


def test_storms_without_a_direction_or_a_sector_are_accounted_for(answer):
    sample = peaks(STORMS, threshold=4, directions=[350, None, 180, 315] * 20)
    result = answer(
        "/design-height/sectors", sample=sample, distribution="exponential", sectors=[NORTH], **QUESTION
    )
    assert result["populations"][0]["fit"]["events_per_year"] == pytest.approx(4 * 2 / 3)
    assert {"unknown_directions", "storms_left_out"} <= codes(result)


def test_seasons_span_the_new_year(answer):
    sample = peaks(STORMS, threshold=4, times=[2000.05, 2001.95, 2002.5, 2003.1] * 20)
    seasons = [{"name": "winter", "first_month": 11, "last_month": 2}, {"first_month": 3, "last_month": 10}]
    result = answer(
        "/design-height/sectors", sample=sample, distribution="exponential", seasons=seasons, **QUESTION
    )
    assert [(p["name"], p["fit"]["size"]) for p in result["populations"]] == [
        ("winter", 60),
        ("months 3 to 10", 20),
    ]


@pytest.mark.parametrize(("year", "days"), [(1900, 365), (2000, 366), (2023, 365)])
def test_each_midnight_falls_in_its_month(year, days):
    times = (year + np.arange(days) / days).round(7)
    assert list(months_of_years(times)) == [(date(year, 1, 1) + timedelta(day)).month for day in range(days)]


@pytest.mark.parametrize(
    ("second", "says"),
    [
        ({"name": "east", "from_direction": 60, "to_direction": 120}, "east: Too few"),
        ({"from_direction": 30, "to_direction": 200}, "overlap"),
    ],
)
def test_a_sparse_or_overlapping_sector_is_refused_by_name(refusal, second, says):
    sample = peaks(STORMS, threshold=4, directions=DIRECTIONS)
    problem = refusal(
        "/design-height/sectors",
        sample=sample,
        distribution="exponential",
        sectors=[NORTH, second],
        **QUESTION,
    )
    assert says in problem["detail"]
    assert problem["errors"][0]["pointer"] == "/sectors/1"


def revised(answer, base, evidence, **more):
    return answer(
        "/design-height/update",
        **{"lifetime_years": 50, **base},
        evidence=[evidence],
        probabilities=[0.2],
        **more,
    )


def test_later_values_count_as_a_longer_record(answer):
    first = {**PARETO, "sample": peaks(STORMS[:50], years=12, threshold=4)}
    result = revised(answer, first, {"kind": "values", "values": STORMS[50:].tolist(), "years": 8})
    assert result["designs"][0]["after"] == pytest.approx(
        alone(answer, **PARETO)["designs"][0]["height"]["calibrated"]
    )


@pytest.mark.parametrize(
    ("evidence", "likelihood"),
    [
        ({"kind": "not_exceeded"}, lambda mean: np.exp(-mean)),
        ({"kind": "exceeded"}, lambda mean: -np.expm1(-mean)),
        ({"kind": "exceeded", "exceedances": 3}, lambda mean: stats.poisson.pmf(3, mean)),
    ],
)
def test_bare_facts_follow_bayes_rule_on_the_exact_posterior(answer, evidence, likelihood):
    rng = np.random.default_rng(0)
    scale, rate = (STORMS - 4).sum() / rng.gamma(80, size=400_000), rng.gamma(80, 1 / 20, 400_000)
    weights = likelihood(30 * rate * np.exp(-5.5 / scale))
    result = revised(
        answer, EXPONENTIAL, {**evidence, "height": 9.5, "years": 30}, return_periods_years=[100]
    )
    exceeded = -np.expm1(-50 * rate * np.exp((4 - result["designs"][0]["after"]) / scale))
    assert np.average(exceeded, weights=weights) == pytest.approx(0.2, abs=0.002)
    median = np.quantile(4 + scale * np.log(100 * rate), 0.5, weights=weights, method="inverted_cdf")
    assert result["return_levels"][0]["after"]["value"] == pytest.approx(median, abs=0.02)


def test_a_published_fit_is_revised_and_surprise_is_flagged(answer):
    result = revised(answer, papers_site(), {"kind": "exceeded", "height": 15, "years": 5, "exceedances": 2})
    assert result["designs"][0]["after"] > result["designs"][0]["before"] + 2
    assert "surprising_evidence" in codes(result)
