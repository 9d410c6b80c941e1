import numpy as np
import pytest
from scipy import optimize, stats

from tests.calculations.extremes.support import EXPONENTIAL, PARETO, STORMS, maxima, peaks
from tests.support import codes

YEARS = np.arange(1960.0, 2020)
RISING = maxima(np.random.default_rng(4).gumbel(6 + 0.03 * (YEARS - 1960), 0.6), times=YEARS.tolist())


def ends(result):
    return [result["return_levels"][0][end] for end in ("lower", "upper")]


@pytest.mark.parametrize(("method", "published"), [("delta", [4.377, 5.0]), ("profile", [4.4904, 5.2607])])
def test_port_pirie_of_coles(answer, shared, method, published):
    sample = maxima(np.loadtxt(shared / "data/samples/port-pirie.txt")[:, 1])
    fit = answer(
        "/fits", sample=sample, distribution="gev", return_periods_years=[100], interval={"method": method}
    )
    assert [fit["parameters"][p] for p in ("location", "scale", "shape")] == pytest.approx(
        [3.87475, 0.19804, -0.05011], abs=2e-4
    )
    assert fit["log_likelihood"] == pytest.approx(4.3391, abs=2e-4)
    assert fit["return_levels"][0]["value"] == pytest.approx(4.6884, abs=1e-3)
    assert ends(fit) == pytest.approx(published, abs=3e-3)


def test_the_three_intervals_of_an_exponential_have_closed_forms(answer):
    scale, n = STORMS.mean() - 4, len(STORMS)
    drop = stats.chi2(1).ppf(0.9) / 2
    exact = {
        "delta": stats.norm(1, n**-0.5).interval(0.9),
        "bootstrap": stats.gamma(n, scale=1 / n).interval(0.9),
        "profile": [
            optimize.brentq(lambda r: n * (np.log(r) + 1 / r - 1) - drop, *side)
            for side in ((0.1, 1), (1, 9))
        ],
    }
    for method, factors in exact.items():
        fit = answer(
            "/fits", **EXPONENTIAL, return_periods_years=[100], interval={"method": method, "confidence": 0.9}
        )
        expected = 4 + scale * np.log(400) * np.array(factors)
        assert ends(fit) == pytest.approx(expected, rel=5e-3 if method == "bootstrap" else 1e-5)
        assert fit["standard_errors"]["scale"] == pytest.approx(scale / np.sqrt(n), rel=1e-5)
        assert fit["failed_refits"] == 0


def test_at_a_profile_intervals_ends_the_likelihood_has_fallen_by_the_chi_squared_point(answer):
    fit = answer("/fits", **PARETO, return_periods_years=[100], interval={"method": "profile"})
    shapes = np.linspace(-0.5, 0.8, 4000)[:, None]
    for level in ends(fit):
        best = (
            stats.genpareto(shapes, 4, (level - 4) * shapes / (400**shapes - 1))
            .logpdf(STORMS)
            .sum(axis=1)
            .max()
        )
        assert 2 * (fit["log_likelihood"] - best) == pytest.approx(3.8415, abs=2e-3)


@pytest.mark.parametrize(("family", "k"), [("weibull", 0.75), ("weibull", 2.0), ("frechet", 5.0)])
def test_godas_least_squares_with_censoring(answer, family, k):
    a, b = (
        (0.2 + 0.27 / k**0.5, 0.2 + 0.23 / k**0.5)
        if family == "weibull"
        else (0.44 + 0.52 / k, 0.12 - 0.11 / k)
    )
    variate = {"weibull": stats.weibull_min, "frechet": stats.invweibull}[family](k).isf
    line = stats.linregress(variate((np.arange(1, 81) - a) / (100 + b)), np.sort(STORMS)[::-1])
    fit = answer(
        "/fits",
        sample=peaks(STORMS, total_events=100),
        distribution=family,
        method="least_squares",
        shape=k,
        return_periods_years=[100],
    )
    assert fit["events_per_year"] == 5
    assert fit["return_levels"][0]["value"] == pytest.approx(line.intercept + line.slope * variate(1 / 500))
    assert fit["standard_errors"]["scale"] > 0


def test_a_trend_with_its_test_and_future_risk(answer):
    future = {"start_year": 2030, "lifetime_years": 40, "heights": [12], "probabilities": [0.2]}
    fit = answer(
        "/fits",
        sample=RISING,
        distribution="gumbel",
        trend="location",
        future=future,
        interval={"method": "profile"},
    )
    values = RISING["values"]
    best = optimize.minimize(
        lambda p: -stats.gumbel_r.logpdf(values, p[0] + p[2] * (YEARS - 2019), p[1]).sum(),
        [7, 0.6, 0.03],
        method="Nelder-Mead",
        tol=1e-9,
    )
    location, scale, slope = best.x
    assert [fit["parameters"][p] for p in ("location", "scale", "location_slope")] == pytest.approx(
        best.x, abs=1e-5
    )
    ratio = 2 * (-best.fun - stats.gumbel_r.logpdf(values, *stats.gumbel_r.fit(values)).sum())
    assert fit["trend"]["p_value"] == pytest.approx(stats.chi2(1).sf(ratio), rel=1e-3)
    later = stats.gumbel_r(location + slope * np.arange(11, 51), scale)
    for risk in fit["trend"]["future"]:
        assert risk["probability"] == pytest.approx(1 - later.cdf(risk["height"]).prod(), rel=1e-3)
        assert risk["lower"] < risk["probability"] < risk["upper"]


@pytest.mark.parametrize(
    ("request_", "code"),
    [
        (
            {
                "sample": maxima([7.01, 7.03, 5.6, 5.59, 5.08, 6.7, 5.88, 7.1, 4.99, 5.97]),
                "distribution": "gev",
            },
            "shape_at_bound",
        ),
        (
            {"sample": maxima(4 + np.random.default_rng(0).weibull(0.7, 30)), "distribution": "weibull"},
            "location_at_bound",
        ),
        ({**EXPONENTIAL, "sample": peaks([*STORMS, 97], threshold=4)}, "implausible_height"),
        ({**EXPONENTIAL, "sample": peaks([*STORMS, 19], threshold=4)}, "outlying_maximum"),
        ({"sample": peaks(STORMS), "distribution": "gumbel"}, "missing_threshold"),
        ({**PARETO, "return_periods_years": [1000]}, "extrapolation"),
        (
            {"sample": maxima(STORMS[:60], times=YEARS.tolist()), "distribution": "gev", "trend": "location"},
            "trend_not_significant",
        ),
    ],
)
def test_doubtful_fits_warn(answer, request_, code):
    assert code in codes(answer("/fits", **request_))


def test_a_sound_fit_does_not_warn(answer):
    assert answer("/fits", **PARETO, return_periods_years=[100])["warnings"] == []


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"sample": maxima([5] * 20)}, "/sample/values"),
        ({"return_periods_years": [0.1]}, "/return_periods_years/0"),
        ({"distribution": "gumbel", "shape": 0.1}, "/shape"),
        ({"shape_bounds": {"lower": 0.5, "upper": 0}}, "/shape_bounds"),
        ({"trend": "location"}, "/sample/times"),
        ({"method": "moments", "interval": {"method": "profile"}}, "/interval/method"),
        ({"sample": peaks(STORMS, total_events=100)}, "/sample/total_events"),
    ],
)
def test_refusals_point_at_their_field(refusal, change, pointer):
    assert refusal("/fits", **{**PARETO, **change})["errors"][0]["pointer"] == pointer


@pytest.mark.parametrize("method", ["bootstrap", "delta", "profile"])
def test_intervals_that_cover_poorly_say_so(answer, method):
    result = answer("/fits", **PARETO, return_periods_years=[100], interval={"method": method})
    assert ("interval_optimistic" in codes(result)) == (method != "profile")
