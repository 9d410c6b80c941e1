"""Every feature of a model on every route, against closed forms and quadrature."""

import math

import pytest

from tests.model_features import FEATURES
from tests.support import codes

each_feature = pytest.mark.parametrize("feature", FEATURES.values(), ids=FEATURES)


def doubts(result):
    return {warning["code"] for warning in result["warnings"] if warning["severity"] == "critical"}


@each_feature
def test_form(answer, feature):
    result = answer("/reliability/form", model=feature.model)
    assert result["check"]["probability"] == pytest.approx(feature.probability, rel=0.15)
    if feature.beta:
        assert result["beta"] == pytest.approx(feature.beta, abs=0.002)
    assert ("form_unreliable" in codes(result)) != (0.5 < result["probability"] / feature.probability < 2)


@each_feature
@pytest.mark.parametrize("method", ["auto", pytest.param("subset", marks=pytest.mark.system)])
def test_sampling_of_one_storm_and_of_a_lifetime(answer, feature, method):
    cov, storms = 0.02 if method == "auto" else 0.05, feature.model | {"events_per_year": 8}
    result = answer(
        "/reliability/monte-carlo", model=storms, method=method, target_cov=cov, lifetime_years=50
    )
    assert result["probability"] == pytest.approx(feature.probability, rel=3.5 * cov)
    lifetime = -math.expm1(-400 * feature.probability)
    assert result["lifetime"]["probability"] == pytest.approx(lifetime, rel=3.5 * cov)
    assert not doubts(result)


@pytest.mark.system
@each_feature
def test_design(answer, feature):
    vary = {"variable": "size", "parameter": "value", "lower": feature.size / 2, "upper": 4 * feature.size}
    result = answer("/reliability/design", model=feature.model, vary=vary, target_probability=3e-5)
    assert feature.exceedance(result["value"]) == pytest.approx(3e-5, rel=0.07)
    assert not doubts(result)


@pytest.mark.system
@each_feature
def test_safety_factors(answer, feature):
    names = {"load": "load", "resistance": "size", "size": "size"}
    result = answer("/reliability/safety-factors", model=feature.model, **names, target_probability=3e-5)
    reached = [feature.exceedance(result[name]) for name in ("design_load", "design_size")]
    assert reached == pytest.approx([3e-5, 3e-5], rel=0.07)
    assert result["validation"]["passed"]
    assert not doubts(result)
    factor = feature.size / result["characteristic_load"]
    applied = answer(
        "/reliability/safety-factors/apply", model=feature.model, **names, load_factor=factor, size_factor=1
    )
    assert applied["failure"]["probability"] == pytest.approx(feature.probability, rel=0.07)
