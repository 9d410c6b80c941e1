"""Models that are built like real structures get the right answer, or a warning."""

import math

import pytest

from tests.random_systems import SHAPES, random_system
from tests.reliability_traps import TRAPS


def doubted(result):
    return any(warning["severity"] != "note" for warning in result["warnings"])


def assert_sampling_is_honest(result, truth):
    """Twice the 95 % interval, so that chance alone fails none of these seeded runs."""
    found = result["probability"]
    holds = 2 * result["lower"] - found <= truth <= 2 * result["upper"] - found
    assert holds or doubted(result), (found, truth)
    return holds


@pytest.mark.parametrize("name", TRAPS)
def test_sampling_finds_every_failure_mode(answer, name):
    result = answer("/reliability/monte-carlo", model=TRAPS[name].model, target_cov=0.1)
    assert assert_sampling_is_honest(result, TRAPS[name].probability)


@pytest.mark.parametrize("name", TRAPS)
def test_form_is_right_or_says_that_it_may_not_be(client, name):
    trap, response = TRAPS[name], client.post("/v1/reliability/form", json={"model": TRAPS[name].model})
    if response.status_code == 422:
        assert "monte-carlo" in response.json()["detail"]
        return
    result = response.json()
    assert doubted(result) or math.isnan(trap.beta) or result["beta"] == pytest.approx(trap.beta, abs=0.01)
    assert doubted(result) or 0.5 < result["probability"] / trap.probability < 2


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES)
def test_a_random_system_in_random_units(answer, shape, seed):
    model, truth = random_system(shape, seed)
    assert_sampling_is_honest(answer("/reliability/monte-carlo", model=model, target_cov=0.1), truth)
    form = answer("/reliability/form", model=model)
    assert doubted(form) or 0.5 < form["probability"] / truth < 2
