"""What one route returns as `sample`, `fit`, `toe` or `model`, the next accepts as it is."""

import pytest

from tests import lives
from tests.api.test_contract import example_of
from waverisk.records.example import example_record

ROCK = {"formula": "van_der_meer", "cot_slope": 2, "permeability": 0.4, "damage": 2, "waves": 3000}
SLOPE = {"cot_slope": 2, "roughness": 0.55}
CREST = {"crest_roughness": 0.55, "cot_rear_slope": 2, "freeboard": 2, "rear_freeboard": 2, "crest_width": 5}
AT_THE_TOE = {
    "/waves/shallow-heights": {},
    "/breakwater/armour": ROCK,
    "/breakwater/overtopping": {**SLOPE, "discharge": 0.01},
    "/breakwater/run-up": SLOPE,
    "/breakwater/transmission": {"cot_slope": 2, "freeboard": 1, "crest_width": 5},
    "/breakwater/toe": {"formula": "van_der_meer", "depth_over_toe": 2, "damage": 0.5},
    "/breakwater/rear-slope": {**SLOPE, **CREST, "waves": 3000, "damage": 4},
}


def example(route):
    return example_of(f"/v1{route}")


@pytest.fixture(scope="module")
def uploaded(client):
    forms = {
        "/studies": {"lifetime_years": 50, "probability": 0.2},
        "/records/peaks": {"threshold": 4.5},
        "/design-basis": {},
        "/contours": {},
    }
    files = {"files": ("record.csv", example_record())}
    return {route: client.post(f"/v1{route}", files=files, data=form).json() for route, form in forms.items()}


def on_armour(answer, route, **climate):
    site = lives.armour_site(target_cov=0.2)
    site["load"] = {name: value for name, value in site["load"].items() if name != "fit"} | climate
    return answer(route, **site, **{"probability": 0.2} if "comparison" in route else {"mass": 20000})


@pytest.mark.parametrize("source", ["/studies", "/records/peaks", "/design-basis", "breakwater"])
def test_a_sample(answer, uploaded, breakwater_study, source):
    sample = (uploaded | {"breakwater": breakwater_study})[source]["sample"]
    size = len(sample["values"])
    assert answer("/fits", sample=sample, distribution="generalized_pareto")["size"] == size
    assert answer("/fits/diagnostics", sample=sample, distribution="exponential")["fit"]["size"] == size
    assert answer("/fits/compare", sample=sample)["candidates"]
    assert answer("/fits/thresholds", sample=sample)["kind"]
    assert answer("/design-height", sample=sample, lifetime_years=50, probabilities=[0.2])["members"]
    assert on_armour(answer, "/breakwater/life-cycle", sample=sample)["climate"] == "averaged_model"


@pytest.mark.parametrize("source", ["/studies", "/design-height", "/fits/diagnostics", "/fits"])
def test_a_fit(answer, uploaded, source):
    result = uploaded.get(source) or answer(source, **example(source))
    fit = result.get("fit", result)
    given = {"lifetime_years": 50, "probability": 0.2, "data_cov": 0.1, "k_alpha": 0.027, "k_beta": 38}
    factors = answer("/breakwater/pianc-factors", fit=fit, **given)
    assert factors["load_factor"] > 1
    for route in ("/breakwater/reliability", "/breakwater/comparison", "/breakwater/life-cycle"):
        assert on_armour(answer, route, fit=fit)["kind"]


@pytest.mark.parametrize("route", AT_THE_TOE)
def test_a_toe(answer, breakwater_study, route):
    foreshore = answer("/waves/foreshore", **example("/waves/foreshore"))
    for toe in (foreshore["toe"], breakwater_study["design_storm"]["toe"]):
        assert answer(route, toe=toe, **AT_THE_TOE[route])["kind"]


@pytest.mark.parametrize("source", ["/breakwater/model", "/breakwater/reliability", "/contours"])
def test_a_model(answer, uploaded, source):
    model = (uploaded.get(source) or answer(source, **example(source)))["model"]
    assert answer("/reliability/validate", model=model)["kind"]
    checked = answer("/reliability/form", model=model)["check"]["probability"]
    sampled = answer("/reliability/monte-carlo", model=model, target_cov=0.1)["probability"]
    assert sampled == pytest.approx(checked, rel=0.5)
