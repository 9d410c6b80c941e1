import numpy as np
import pytest


@pytest.fixture(scope="module")
def newlyn(shared):
    waves, surges = np.loadtxt(shared / "data/samples/newlyn-wave-surge.csv", delimiter=",", skiprows=1).T
    return {"first": waves.tolist(), "second": surges.tolist()}


def test_newlyn_as_evd_and_texmex_fit_it(answer, newlyn):
    result = answer("/joint/dependence", **newlyn, quantile=0.95)
    assert (result["both_high_count"], result["high_count"]) == (49, 144)
    assert result["logistic"]["alpha"] == pytest.approx(0.759, abs=0.005)
    conditional = answer("/joint/dependence", **newlyn, quantile=0.8)["heffernan_tawn"]
    # texmex has Pareto margins where we have ranks.
    assert conditional == pytest.approx({"a": 0.675, "b": 0.257}, abs=0.02)


def test_the_correlation_carries_the_dependence_into_a_reliability_model(answer, newlyn):
    result = answer("/joint/dependence", **newlyn, probabilities=[1e-3])
    uniform = {"distribution": "uniform", "lower": 0, "upper": 1}
    model = {
        "variables": {"first": uniform, "second": uniform},
        "correlations": [result["correlation"]],
        "limit_state": "0.999 - min(first, second)",
    }
    sampled = answer("/reliability/monte-carlo", model=model, target_cov=0.01)
    assert sampled["probability"] == pytest.approx(result["joint_probabilities"][0]["logistic"], rel=0.04)


@pytest.mark.parametrize(
    ("first", "second", "says"),
    [
        (range(50), range(60), "Pair them"),
        (range(50), range(50), "lower quantile"),
        (range(900), [1] * 900, "second"),
    ],
)
def test_refusals(refusal, first, second, says):
    assert says in refusal("/joint/dependence", first=list(first), second=list(second))["detail"]
