"""/design-height and its kin where no distribution is named."""

import numpy as np
import pytest
from scipy import stats

from tests.calculations.extremes.support import PARETO, STORMS, maxima, papers_site, peaks
from tests.support import codes

LIFE = {"lifetime_years": 50, "probabilities": [0.2]}
SHARES = (np.arange(300) + 0.5) / 300
STORM = stats.weibull_min(1.3, 2, 1.5)
RECORD = np.random.default_rng(0).permutation(STORM.ppf(SHARES))
ANNUAL = stats.gumbel_r(7, 0.7).ppf(SHARES[5::10]).round(2)
TWELVE = [{"from_direction": (30 * i - 15) % 360, "to_direction": 30 * i + 15} for i in range(12)]


@pytest.fixture(scope="module")
def ask(answer):
    def post(sample=None, **more):
        fields = {"approaches": ["calibrated"], **LIFE, **more}
        return answer("/design-height", sample=sample or peaks(RECORD), **fields)

    return post


def calibrated(result):
    return result["designs"][0]["height"]["calibrated"]


def message(result, code):
    (found,) = (warning for warning in result["warnings"] if warning["code"] == code)
    return found["message"]


def test_the_members_explain_the_height(ask):
    result = ask(return_periods_years=[0.01, 100])
    members, height = result["members"], calibrated(result)
    assert height == pytest.approx(STORM.isf(-np.log(0.8) / 750), rel=0.1)
    assert sum(m["weight"] for m in members) == pytest.approx(1)
    assert sum(m["designs"][0]["risk_share"] for m in members) == pytest.approx(1)
    # A member that carries more of the risk than of the weight must have a higher height of its own.
    for member in members:
        (own,) = member["designs"]
        assert (own["risk_share"] > member["weight"]) == (own["height"] > height)
    assert f"{height:.3g} m" in result["explanation"]
    too_short, hundred = result["return_levels"]
    assert too_short["value"] is None
    assert hundred["lower"] < STORM.isf(1 / 1500) < hundred["upper"]


@pytest.mark.parametrize("named", [{"distribution": "generalized_pareto"}, {"shape_bounds": {"lower": -1}}])
def test_a_distribution_or_a_shape_turns_the_average_off(ask, answer, named):
    result = ask(PARETO["sample"], **named)
    assert (result["members"], result["explanation"]) == ([], None)
    assert calibrated(result) == calibrated(answer("/design-height", **PARETO, **LIFE, replicates=100))


def test_plug_in_still_describes_one_fit(ask):
    result = ask(approaches=["plug_in", "calibrated"])
    threshold = result["fit"]["threshold"]
    above = RECORD[threshold < RECORD]
    fitted = stats.genpareto(*stats.genpareto.fit(above, floc=threshold))
    expected = fitted.isf(-np.log(0.8) / 50 / (len(above) / 20))
    assert result["designs"][0]["height"]["plug_in"] == pytest.approx(expected, rel=2e-3)


def test_the_average_answers_below_the_single_fits_threshold(ask):
    everything = {"approaches": ["plug_in", "form", "calibrated"], "replicates": 100}
    result = ask(**everything, lifetime_years=0.1, probabilities=[0.7], heights=[2.5])
    assert calibrated(result) == pytest.approx(STORM.isf(-np.log(0.3) / 1.5), abs=0.06)
    probability = result["checks"][0]["probability"]
    assert probability["calibrated"] == pytest.approx(-np.expm1(-1.5 * STORM.sf(2.5)), abs=0.02)
    assert (probability["plug_in"], probability["form"], result["designs"][0]["conventional"]) == (None,) * 3
    assert "form_unreliable" not in codes(result)


def test_errors_raise_the_height_and_a_ceiling_caps_it(ask):
    plain = calibrated(ask())
    assert plain * 1.01 < calibrated(ask(bias_cov=0.1)) < plain * 1.1
    assert plain * 1.01 < calibrated(ask(instrument="buoy")) < plain * 1.1
    capped = ask(ceiling=9.5, heights=[9.6], return_periods_years=[1000])
    assert calibrated(capped) == capped["return_levels"][0]["upper"] == 9.5
    assert capped["checks"][0]["probability"]["calibrated"] == 0
    assert "ceiling" in capped["explanation"]
    assert "height_at_ceiling" in codes(capped)


def test_other_quantities_are_not_held_to_what_waves_can_do(ask):
    rain = peaks(20 * RECORD)
    assert "not_wave_heights" in codes(ask(rain))
    stated = ask(rain, wave_priors=False)
    assert calibrated(stated) == pytest.approx(20 * calibrated(ask(wave_priors=False)), rel=2e-3)
    assert codes(stated) == {"extrapolation"}


@pytest.mark.parametrize("named", [{}, {"distribution": "gumbel"}])
def test_a_missing_year_is_critical_and_the_height_without_it_is_given(ask, named):
    result = ask(maxima([*ANNUAL, 0]), **named)
    assert (result["warnings"][0]["code"], result["warnings"][0]["severity"]) == (
        "outlying_minimum",
        "critical",
    )
    assert f"is {calibrated(ask(maxima(ANNUAL), **named)):.4g} instead" in message(result, "outlying_minimum")


def test_even_many_missing_years_hardly_move_the_default_height(ask):
    assert calibrated(ask(maxima([*ANNUAL, *[0] * 8]))) == pytest.approx(
        calibrated(ask(maxima(ANNUAL))), rel=0.1
    )


@pytest.mark.parametrize("wrong", [65, 970])
def test_an_impossible_storm_is_critical(ask, wrong):
    result = ask(peaks([*RECORD, wrong]))
    assert result["warnings"][0]["severity"] == "critical"
    assert len(codes(result)) == len(result["warnings"])


@pytest.mark.parametrize("named", [{}, {"distribution": "weibull"}])
def test_a_design_height_that_the_record_has_passed_is_flagged(ask, named):
    assert f"{RECORD.max():.4g}" in message(ask(lifetime_years=2, **named), "design_height_exceeded")
    assert "design_height_exceeded" not in codes(ask(**named))


def test_a_named_fit_of_rounded_peaks_gives_the_unrounded_height(ask):
    exact = stats.genpareto(-0.05, 3.55, 0.7).ppf((np.arange(600) + 0.5) / 600)
    rounded, true = (
        calibrated(ask(peaks(values, 30, threshold=u), distribution="generalized_pareto"))
        for values, u in ((exact.round(1), 4), (exact, 4.05))
    )
    assert rounded == pytest.approx(true, rel=0.01)


def test_a_handful_of_storms_gets_an_answer_and_a_warning(ask):
    assert "few_values" in codes(ask(peaks(STORMS[:6])))


@pytest.mark.parametrize(
    ("sample", "pointer"),
    [
        (papers_site()["sample"], "/distribution"),
        (peaks(STORMS, total_events=200), "/distribution"),
        (peaks(STORMS[:4]), "/sample"),
        (peaks([3.0] * 50), "/sample/values"),
        (
            peaks(STORMS, threshold=4, below_threshold={"threshold": 4, "values": [5]}),
            "/sample/below_threshold",
        ),
    ],
)
def test_refusals(refusal, sample, pointer):
    assert refusal("/design-height", sample=sample, **LIFE)["errors"][0]["pointer"] == pointer


def test_sparse_and_empty_sectors_join_to_the_omnidirectional_height(ask, answer):
    directions = np.random.default_rng(1).normal(45, 20, 300) % 360
    sample = peaks(RECORD, directions=directions.tolist())
    result = answer("/design-height/sectors", sample=sample, sectors=TWELVE, **LIFE)
    heights = [calibrated(part) for part in result["populations"]]
    assert calibrated(result) == pytest.approx(calibrated(ask()), rel=1e-6)
    assert RECORD.min() < min(heights) < 0.6 * max(heights) < max(heights) < calibrated(result)
    assert result["populations"][7]["storms"] == 0
    assert result["designs"][0]["governing"] in ("15° to 45°", "45° to 75°")
    assert "195° to 225°" in message(result, "sparse_sector")
    assert len(codes(result)) == len(result["warnings"])


def test_a_mild_season_and_a_severe_one_get_their_own_heights(answer, ask):
    mild, severe = stats.expon(2, 0.4), stats.expon(2, 1.0)
    sample = peaks(np.r_[mild.ppf(SHARES), severe.ppf(SHARES)], 40, times=[2000.5] * 300 + [2000.01] * 300)
    seasons = [{"first_month": 4, "last_month": 9}, {"first_month": 10, "last_month": 3}]
    result = answer("/design-height/sectors", sample=sample, seasons=seasons, **LIFE)
    summer, winter = (calibrated(part) for part in result["populations"])
    assert winter > severe.isf(-np.log(0.8) / 375)
    assert winter == pytest.approx(calibrated(ask(peaks(severe.ppf(SHARES), 40))), rel=0.05)
    assert 1 < summer / mild.isf(-np.log(0.8) / 375) < 1.35


def test_one_population_is_the_design_height_and_two_are_higher(ask, answer):
    def joined(*samples):
        populations = [{"name": str(index), "sample": sample} for index, sample in enumerate(samples)]
        return answer("/design-height/populations", populations=populations, **LIFE)

    assert calibrated(joined(peaks(RECORD))) == pytest.approx(calibrated(ask()))
    both = joined(peaks(RECORD), maxima(ANNUAL))
    safe = [
        1 - ask(sample, heights=[calibrated(both)])["checks"][0]["probability"]["calibrated"]
        for sample in (peaks(RECORD), maxima(ANNUAL))
    ]
    assert 1 - np.prod(safe) == pytest.approx(0.2)
    assert all(population["members"] for population in both["populations"])
    assert len(codes(both)) == len(both["warnings"])


def test_later_storms_count_as_a_longer_record(ask, answer):
    later = {"kind": "values", "values": RECORD[180:].tolist(), "years": 8}
    result = answer("/design-height/update", sample=peaks(RECORD[:180], 12), evidence=[later], **LIFE)
    assert result["designs"][0]["after"] == pytest.approx(calibrated(ask()))


@pytest.mark.parametrize("sample", [peaks(RECORD), maxima(ANNUAL)], ids=["peaks", "annual"])
def test_bare_facts_obey_the_law_of_total_probability(ask, answer, sample):
    """P(exceeded in 80 years) = 1 − P(not in the first 30) × P(not in 50 more, given that)."""
    evidence = [{"kind": "not_exceeded", "height": 10, "years": 30}]

    def chance(years):
        return ask(sample, lifetime_years=years, heights=[10])["checks"][0]["probability"]["calibrated"]

    asked = 1 - (1 - chance(80)) / (1 - chance(30))
    result = answer(
        "/design-height/update", sample=sample, evidence=evidence, **LIFE | {"probabilities": [asked]}
    )
    assert result["designs"][0]["after"] == pytest.approx(10, abs=1e-4)
    twice = [{"kind": "exceeded", "height": 10, "years": 30, "exceedances": 2}]
    (design,) = answer("/design-height/update", sample=sample, evidence=twice, **LIFE)["designs"]
    assert design["after"] > design["before"] + 0.3
