import numpy as np
import pytest
from scipy import stats

from tests.calculations.extremes.support import EXPONENTIAL, PARETO, STORMS, maxima, papers_site, peaks
from tests.support import codes
from waverisk.engine.extremes.families import FAMILIES

AS_PUBLISHED = {"correlated": False, "replicates": 100_000, "approaches": ["plug_in", "form"]}
LIFE = {"lifetime_years": 50, "replicates": 500}


def heights(result, approach):
    return [design["height"][approach] for design in result["designs"]]


@pytest.mark.parametrize(
    ("cov", "published"),
    [
        (0, [8.6, 10.4, 12.9, 14.6, 16.2]),
        (0.05, [8.6, 10.4, 12.9, 14.6, 16.2]),
        (0.1, [8.7, 10.6, 13.2, 14.9, 16.6]),
        (0.2, [9.0, 11.1, 13.9, 15.8, 17.6]),
        (0.5, [10.6, 13.7, 17.9, 20.7, 23.4]),
    ],
)
def test_table_5_of_1998(answer, cov, published):
    asked = np.array([0.8, 0.5, 0.2, 0.1, 0.05])
    result = answer(
        "/design-height", **papers_site(), **AS_PUBLISHED, probabilities=list(asked), measurement_cov=cov
    )
    assert heights(result, "form") == pytest.approx(published, abs=0.12)
    assert heights(result, "plug_in") == pytest.approx(
        stats.gumbel_r(4.53, 1.73).isf(-np.log1p(-asked) / 21.25)
    )


# The paper prints 0.50 for the location's deviation at N = 10; an independent recomputation gives 0.59.
@pytest.mark.parametrize(
    ("size", "published"),
    [
        (10, [1.72, 0.54, 4.61, 0.59]),
        (17, [1.72, 0.42, 4.56, 0.45]),
        (25, [1.73, 0.35, 4.56, 0.37]),
        (50, [1.73, 0.25, 4.55, 0.26]),
        (100, [1.73, 0.18, 4.54, 0.19]),
    ],
)
def test_table_2_of_1998(answer, size, published):
    found = answer("/design-height", **papers_site(size), **AS_PUBLISHED)["parameter_uncertainty"]
    assert [found[p][m] for p in ("scale", "location") for m in ("mean", "std")] == pytest.approx(
        published, abs=0.02
    )


# The paper prints 13.0 m at N = 10, and 12.75 m at C = 0.1. These two are from an independent recomputation.
@pytest.mark.parametrize(
    ("size", "cov", "published"),
    [(10, 0, 12.9), (17, 0, 12.71), (50, 0, 12.4), (100, 0, 12.3), (17, 0.1, 12.92)],
)
def test_tables_1_and_3_of_1996(answer, size, cov, published):
    asked = {"probabilities": [-np.expm1(-25 / 100)], "measurement_cov": cov}
    result = answer("/design-height", **papers_site(size), **AS_PUBLISHED, **asked)
    assert heights(result, "form") == pytest.approx([published], abs=0.06)


def test_the_conventional_14_8_m_is_a_9_per_cent_design(answer):
    hundred_years = -np.expm1(-25 / 100)
    result = answer(
        "/design-height", **papers_site(), **AS_PUBLISHED, probabilities=[hundred_years], heights=[14.8, 8.6]
    )
    band = result["designs"][0]["conventional"]
    assert band["height"] == pytest.approx(14.8, abs=0.1)
    assert band["probability"]["form"] == pytest.approx(0.09, abs=0.004)
    assert [check["beta"] for check in result["checks"]] == pytest.approx([1.342, -0.845], abs=0.02)


def test_calibrated_heights_take_a_bias_but_no_credit_for_scatter(answer):
    def ask(**more):
        return answer("/design-height", **papers_site(), probabilities=[0.2, 0.05], **more)

    plain, noisy, biased = ask(), ask(instrument="visual"), ask(bias_cov=0.1)
    assert plain["recommended"] == "calibrated"
    assert heights(plain, "calibrated") == pytest.approx([13.3, 16.85], abs=0.1)
    assert noisy["measurement_cov"] == 0.2
    assert heights(noisy, "calibrated") == heights(plain, "calibrated")
    assert all(heights(biased, name)[1] > heights(plain, name)[1] + 0.2 for name in ("form", "calibrated"))


@pytest.mark.parametrize("distribution", FAMILIES)
@pytest.mark.parametrize(
    "sample", [peaks(STORMS, threshold=4), peaks(STORMS), maxima(STORMS)], ids=["above", "all", "annual"]
)
def test_every_distribution_answers_both_ways(answer, distribution, sample):
    request = {"sample": sample, "distribution": distribution, **LIFE}
    (design,) = answer("/design-height", **request, probabilities=[0.2])["designs"]
    checks = answer("/design-height", **request, heights=list(design["height"].values()))["checks"]
    assert [
        c["probability"][name] for name, c in zip(design["height"], checks, strict=True)
    ] == pytest.approx([0.2] * 3, abs=1e-4)


@pytest.mark.parametrize("distribution", ["gev", "generalized_pareto", "weibull"])
def test_a_published_fit_gives_about_what_its_values_give(answer, distribution):
    request = {"distribution": distribution, "probabilities": [0.2], **LIFE}
    whole = answer("/design-height", sample=peaks(STORMS, threshold=4), **request)
    parameters = {name: value for name, value in whole["fit"]["parameters"].items() if value is not None}
    summary = {"kind": "summary", "size": 80, "years": 20, "threshold": 4, "parameters": parameters}
    published = answer("/design-height", sample=summary, **request)
    assert published["designs"][0]["height"] == pytest.approx(whole["designs"][0]["height"], rel=0.06)
    assert "values_assumed" in codes(published)


def test_storms_that_noise_takes_below_the_threshold_lower_the_rate(answer):
    found = answer("/design-height", **EXPONENTIAL, **LIFE, measurement_cov=0.2)["parameter_uncertainty"]
    true = 4 + stats.expon(scale=STORMS.mean() - 4).ppf((np.arange(2000) + 0.5) / 2000)
    assert found["events_per_year"]["mean"] == pytest.approx(
        4 * stats.norm.sf(4, true, 0.2 * true).mean(), rel=0.01
    )


def test_the_curve_rises_and_stops_at_a_ceiling(answer):
    result = answer("/design-height", **PARETO, **LIFE, curve=True, ceiling=13, heights=[13.5])
    for approach in ("plug_in", "form", "calibrated"):
        curve = [point["height"][approach] for point in result["curve"]]
        assert curve == sorted(curve)
        assert result["checks"][0]["probability"][approach] == 0
    assert curve[-1] == 13
    assert "height_at_ceiling" in codes(result)


def test_few_storms_and_a_free_shape_warn_until_the_shape_is_bounded(answer):
    request = {"sample": peaks(STORMS[:12], threshold=4), "distribution": "generalized_pareto", **LIFE}
    free = answer("/design-height", **request, probabilities=[0.02])
    bounded = answer("/design-height", **request, probabilities=[0.02], shape_bounds={"upper": 0})
    assert {"few_values", "implausible_height", "extrapolation"} <= codes(free)
    assert heights(bounded, "calibrated")[0] < 16


def test_one_seed_gives_one_answer(answer):
    first, again, other = (
        answer("/design-height", **PARETO, **LIFE, probabilities=[0.1], seed=s) for s in (3, 3, 4)
    )
    assert first == again
    assert heights(first, "form") != heights(other, "form")


@pytest.mark.parametrize(
    ("change", "code", "pointer"),
    [
        (
            {"lifetime_years": 0.1, "probabilities": [0.1, 0.9]},
            "unattainable_probability",
            "/probabilities/1",
        ),
        ({"heights": [3]}, "height_below_threshold", "/heights/0"),
        ({"ceiling": 5}, "invalid_input", "/ceiling"),
        ({"instrument": "buoy", "measurement_cov": 0.1}, "invalid_input", "/instrument"),
        ({"sample": peaks([5, 6, 7], threshold=4)}, "too_few_values", "/sample"),
        ({"distribution": "gumbel", "method": "moments"}, "method_not_applicable", "/method"),
        ({"distribution": "gev", "replicates": 1_000_000}, "too_long_for_direct_route", ""),
    ],
)
def test_refusals_name_their_cause(refusal, change, code, pointer):
    problem = refusal("/design-height", **{**PARETO, **LIFE, **change})
    assert (problem["type"].rsplit(":")[-1], problem["errors"][0]["pointer"]) == (code, pointer)


def test_instruments_are_those_of_table_1(client):
    table = {
        row["instrument"]: (row["lower"], row["upper"])
        for row in client.get("/v1/design-height/instruments").json()["instruments"]
    }
    assert (table["buoy"], table["spm_hindcast"], table["visual"]) == ((0.05, 0.1), (0.12, 0.2), (0.2, 0.2))
