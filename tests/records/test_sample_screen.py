"""The screen of samples and pairs: what it finds, what it leaves alone, and that every route has it."""

import json
from typing import get_args

import numpy as np
import pytest
from pydantic import BaseModel
from scipy import signal, stats

from tests.records import spoiled_samples as spoiled
from tests.support import codes
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.calculations.framework.base import Request
from waverisk.calculations.framework.screening import Observations, screen_request
from waverisk.engine.extremes import peaks
from waverisk.jobs.steps import Step, versions_of
from waverisk.jobs.worker import perform

RNG = np.random.default_rng(0)
STORMS = RNG.permutation(4 + stats.expon(scale=0.8).ppf((np.arange(80) + 0.5) / 80)).round(2)
TIMES = (2000 + (np.arange(80) + RNG.random(80)) / 4).round(5)
DIRECTIONS = RNG.normal(270, 25, 80).round() % 360
SOUND = {
    "kind": "peaks",
    "values": STORMS.tolist(),
    "times": TIMES.tolist(),
    "directions": DIRECTIONS.tolist(),
    "years": 20,
    "threshold": 4,
}
CODED = SOUND | {
    name: [*SOUND[name], more] for name, more in zip(spoiled.COLUMNS, (999, 2010.5, 270), strict=True)
}
EXPONENTIAL = {"distribution": "exponential", "return_periods_years": [100]}
LIFE = {"lifetime_years": 50, "probabilities": [0.2]}


def run(route, body):
    calculation = CATALOGUE[route]
    return calculation.run(calculation.request_type.model_validate(body)).model_dump()


def found(data):
    route, body = (
        ("/design-height", {"sample": data, **LIFE}) if "kind" in data else ("/joint/dependence", data)
    )
    cautions = screen_request(CATALOGUE[route].request_type.model_validate(body)).cautions
    return {caution.code: caution for caution in cautions}


def parts(annotation, seen):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in seen:
        seen.add(annotation)
        if not issubclass(annotation, Observations):
            for field in annotation.model_fields.values():
                parts(field.annotation, seen)
    for argument in get_args(annotation):
        parts(argument, seen)
    return seen


def test_every_route_with_observed_values_has_the_screen_and_is_tried_here():
    screened = set()
    for route, calculation in CATALOGUE.items():
        for part in () if calculation.upload else parts(calculation.request_type, set()):
            assert issubclass(part, Request), f"The screen would not look inside {part}."
            lists = {name for name, field in part.model_fields.items() if "list[" in str(field.annotation)}
            if lists & {"values", "first", "second"} and "distribution" not in part.model_fields:
                assert issubclass(part, Observations), f"{route} takes the values of {part} unscreened."
                screened.add(route)
    assert screened == {*spoiled.sample_requests(SOUND), *spoiled.pair_requests({})}


@pytest.mark.parametrize("route", spoiled.sample_requests(SOUND))
def test_a_code_is_dropped_on_every_route_and_named_once(route):
    body = spoiled.sample_requests(SOUND)[route]
    clean = run(route, body)
    mended = run(route, json.loads(json.dumps(body).replace(json.dumps(SOUND), json.dumps(CODED))))
    (warning,) = (each for each in mended["warnings"] if each not in clean["warnings"])
    assert (warning["code"], warning["severity"]) == ("missing_value_code", "caution")
    assert mended | {"warnings": clean["warnings"]} == clean


def test_a_job_is_screened_as_the_direct_route_is():
    fitting, body = CATALOGUE["/fits"].chunked, {"sample": CODED, **EXPONENTIAL}
    name = f"{type(fitting).__module__}:{type(fitting).__name__}"
    texts = {"plan": "", "chunk": "", "finish": ""}
    for action in texts:
        step = Step(
            name, versions_of(fitting), action, json.dumps(body), texts["plan"], texts["chunk"], 0, 60
        )
        texts[action] = perform(step).text
    result = json.loads(texts["finish"])
    assert "missing_value_code" in codes(result)
    assert result["return_levels"][0]["value"] == pytest.approx(
        4 + (STORMS.mean() - 4) * np.log(400), rel=2e-3
    )


@pytest.mark.parametrize(("draw", "count"), [(spoiled.sound_sample, 500), (spoiled.sound_pairs, 100)])
def test_sound_data_seldom_raise_an_alarm(draw, count):
    alarms = [each for seed in range(count) for each in found(draw(np.random.default_rng(seed))).values()]
    assert len(alarms) <= 0.01 * count
    assert "critical" not in {each.severity for each in alarms}


@pytest.mark.parametrize(
    ("draw", "spoil", "named"),
    [pytest.param(spoiled.sound_sample, *each, id=name) for name, each in spoiled.FAULTS.items()]
    + [
        pytest.param(spoiled.sound_pairs, *each, id=f"pairs: {name}")
        for name, each in spoiled.PAIR_FAULTS.items()
    ],
)
def test_most_faults_are_named(draw, spoil, named):
    data = [spoil(draw(rng := np.random.default_rng(seed)), rng) for seed in range(12)]
    assert np.mean([bool(named & found(each).keys()) for each in data if each]) > 0.6


@pytest.mark.parametrize("separation_hours", [3, 12, 48, 500])
@pytest.mark.parametrize("step_hours", [1, 3])
def test_the_peaks_of_a_series_pass_and_its_hours_do_not(separation_hours, step_hours):
    rng, size, memory = np.random.default_rng(1), 10 * 8766 // step_hours, 0.985**step_hours
    scores = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal(size))
    heights, times = (2 * np.exp(0.4 * scores)).round(2), np.arange(size) * step_hours * peaks.HOUR

    def sample(at):
        columns = {"values": heights[at].tolist(), "times": peaks.decimal_years(times[at]).round(7).tolist()}
        return {"kind": "peaks", "years": 10, "threshold": 4.5, **columns}

    assert not found(sample(peaks.storm_peaks(times, heights, 4.5, separation_hours * peaks.HOUR)))
    assert "not_declustered" in found(sample(heights > 4.5))
    assert "not_declustered" in found(sample(heights > 4.5) | {"times": None})


def test_a_warning_gives_the_level_without_the_fault_and_is_as_severe_as_the_change():
    """For an exponential, the 100-year level is u + (mean − u)·ln(100λ)."""
    for threshold, severity in ((3.85, "caution"), (3, "critical")):
        result = run("/fits", {"sample": SOUND | {"threshold": threshold}, **EXPONENTIAL})
        (warning,) = (each for each in result["warnings"] if each["code"] == "missing_threshold")
        without = float(warning["message"].split("100-year level is ")[1].split()[0])
        assert without == pytest.approx(4 + (STORMS.mean() - 4) * np.log(400), rel=3e-3)
        assert warning["severity"] == severity


def test_a_named_fit_without_its_threshold_says_what_it_gives_with_one():
    result = run("/fits", {"sample": SOUND | {"threshold": None}, "distribution": "gumbel"})
    (warning,) = (each for each in result["warnings"] if each["code"] == "missing_threshold")
    # A Gumbel that is cut off high in its tail is an exponential.
    without = float(warning["message"].split("100-year level is ")[1].split()[0])
    assert without == pytest.approx(4 + (STORMS.mean() - 4) * np.log(400), rel=0.05)


def test_a_single_value_that_may_be_a_code_is_kept():
    result = run("/fits", {"sample": SOUND | {"values": [9.99, *SOUND["values"][1:]]}, **EXPONENTIAL})
    assert (result["size"], "missing_value_code" in codes(result)) == (80, True)


def test_winter_maxima_may_share_a_calendar_year():
    times = 2000 + np.arange(40) + np.where(np.arange(40) % 3, 0.9, 1.1)
    for given in (times, np.floor(times)):
        assert not found({"kind": "annual_maxima", "values": STORMS[:40].tolist(), "times": given.tolist()})


def test_a_few_hurricanes_are_not_another_unit_but_many_values_in_feet_are():
    winters = stats.gumbel_r(4.6, 0.7).ppf((np.arange(12) + 0.5) / 12).round(2).tolist()
    assert not found({"kind": "annual_maxima", "values": [16.9, *winters, 10.3, 16, 10.9]})
    mixed = np.where(np.arange(80) % 4, STORMS, STORMS * spoiled.FEET).round(2)
    assert found(SOUND | {"values": mixed.tolist()})["scale_changes"].severity == "critical"


def test_radians_are_converted_and_a_filler_is_no_direction():
    body = spoiled.sample_requests(SOUND)["/design-height/sectors"]
    filled = np.where(STORMS.max() == STORMS, 0, DIRECTIONS).tolist()
    for given, meant, code in (
        (np.radians(DIRECTIONS).tolist(), SOUND["directions"], "directions_not_in_degrees"),
        (filled, [each or None for each in filled], "filler_dropped"),
    ):
        ours, right = (
            run("/design-height/sectors", body | {"sample": SOUND | {"directions": each}})
            for each in (given, meant)
        )
        assert code in codes(ours)
        assert ours["designs"][0]["height"] == pytest.approx(right["designs"][0]["height"])
        assert [each["storms"] for each in ours["populations"]] == [
            each["storms"] for each in right["populations"]
        ]


def test_seasons_need_more_than_the_year(refusal):
    sample, seasons = SOUND | {"times": np.floor(TIMES).tolist()}, [{"first_month": 10, "last_month": 3}]
    problem = refusal("/design-height/sectors", sample=sample, seasons=seasons, **LIFE)
    assert problem["errors"][0]["pointer"] == "/sample/times"


def test_later_values_are_judged_beside_the_sample():
    def update(values):
        evidence = [{"kind": "values", "values": values, "years": 1}]
        return run("/design-height/update", {"sample": SOUND, "evidence": evidence, **LIFE})

    assert update([4.5, 99, 5.2])["designs"] == update([4.5, 5.2])["designs"]
    assert "scale_changes" in codes(update([14.8, 13.5, 17.1]))


def test_a_fit_beside_a_spoiled_sample_is_not_mended():
    body = spoiled.sample_requests(CODED)["/breakwater/model"]
    body["load"]["fit"] = CATALOGUE["/breakwater/model"].example["load"]["fit"]
    worst = run("/breakwater/model", body)["warnings"][0]
    assert (worst["code"], worst["severity"]) == ("missing_value_code", "critical")


def test_a_refusal_names_what_was_dropped(refusal):
    sample = {"kind": "annual_maxima", "values": [5.1, 6.2, 5.7, 999, 999, 999]}
    assert "999" in refusal("/design-height", sample=sample, **LIFE)["detail"]


def test_pairs_with_a_code_are_left_out():
    pairs = spoiled.sound_pairs(np.random.default_rng(0))
    coded = pairs | {"first": [*pairs["first"], 99, 99, 2], "second": [*pairs["second"], 0.1, -999, -999]}
    clean, mended = (run("/joint/dependence", each) for each in (pairs, coded))
    assert codes(mended) - codes(clean) == {"missing_value_code"}
    assert mended["curves"] == clean["curves"]


def test_public_samples_pass(shared):
    def columns(name, **options):
        return np.loadtxt(shared / "data/samples" / name, ndmin=2, **options).T.tolist()

    for name in ("fremantle.txt", "port-pirie.txt"):
        times, values, *_ = columns(name)
        assert not found({"kind": "annual_maxima", "values": values, "times": times})
    for name, years in (("gulf-of-mexico-peaks.csv", 105), ("north-sea-peaks.csv", 31)):
        assert not found({"kind": "peaks", "values": columns(name, skiprows=1)[0], "years": years})
    rain = [each for each in columns("rain.txt")[0] if each > 30]
    assert found({"kind": "peaks", "values": rain, "years": 48, "threshold": 30}).keys() == {
        "not_wave_heights"
    }
    first, second = columns("newlyn-wave-surge.csv", skiprows=1, delimiter=",")
    assert not found({"first": first, "second": second})
