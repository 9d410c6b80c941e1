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


def severities(result):
    return {each["code"]: each["severity"] for each in reversed(result["warnings"])}


def level_without(warning):
    return float(warning["message"].split("-year level is ")[1].split()[0])


def exponential_doubt(values, code):
    result = run("/fits", {"sample": SOUND | {"values": values.round(2).tolist()}, **EXPONENTIAL})
    (warning,) = (each for each in result["warnings"] if each["code"] == code)
    return warning


@pytest.mark.parametrize(
    "capped",
    [
        np.where(STORMS > 5.3, 5.3 + np.random.default_rng(0).normal(0, 0.02, 80), STORMS),
        np.minimum(STORMS, np.where(STORMS.max() == STORMS, 5.35, 5.3)),
        np.minimum(STORMS, 5.3) * np.where(TIMES > 2010, 1.02, 1),
    ],
)
def test_an_inexact_ceiling_is_continued_to_the_true_level(capped):
    level = level_without(exponential_doubt(capped, "sensor_saturated"))
    assert level == pytest.approx(4 + 0.8 * np.log(400), rel=0.08)


def test_a_plain_step_of_any_size_is_found_and_a_steady_trend_is_not():
    warning = exponential_doubt(STORMS * np.where(TIMES > 2013, 1.8, 1), "scale_changes")
    assert warning["severity"] == "critical"
    assert level_without(warning) == pytest.approx(4 + 0.8 * np.log(400), rel=0.08)
    assert not found({"kind": "annual_maxima", "values": (STORMS + np.linspace(0, 4, 80)).round(2).tolist()})


def test_later_values_of_another_quantity_or_a_calendar_year_are_critical():
    def update(**evidence):
        return severities(run("/design-height/update", {"sample": SOUND, "evidence": [evidence], **LIFE}))

    assert update(kind="values", values=(1.8 * STORMS[:12]).tolist(), years=3)["scale_changes"] == "critical"
    assert "scale_changes" not in update(kind="values", values=STORMS[:12].tolist(), years=3)
    assert update(kind="not_exceeded", height=12, years=2017)["years_differ"] == "critical"


def test_a_calendar_year_is_no_duration():
    assert found(SOUND | {"times": None, "years": 2017})["years_differ"].severity == "critical"
    assert not found(SOUND | {"times": None, "years": 2000})


def test_codes_are_the_graver_the_more_storms_they_stand_for():
    for code, count, severity in ((19.99, 2, "caution"), (999, 45, "critical")):
        ours = found(SOUND | {"values": [code] * count + SOUND["values"][count:]})
        assert ours["missing_value_code"].severity == severity
        assert "not_wave_heights" not in ours


@pytest.mark.parametrize("times", [SOUND["times"], None])
def test_a_storm_belongs_to_one_population(times):
    def joined(*spans):
        parts = [
            SOUND | {"values": SOUND["values"][at], "times": times and times[at], "directions": None}
            for at in spans
        ]
        populations = [
            {"name": str(n), "sample": each, "distribution": "exponential"} for n, each in enumerate(parts)
        ]
        return severities(run("/design-height/populations", {"populations": populations, **LIFE}))

    assert joined(slice(80), slice(80))["duplicated_storms"] == "critical"
    assert "duplicated_storms" not in joined(slice(0, 80, 2), slice(1, 80, 2))


def test_directions_and_times_that_misplace_storms(refusal):
    body = spoiled.sample_requests(SOUND)["/design-height/sectors"]
    turned = SOUND | {"directions": np.where(TIMES > 2010, (DIRECTIONS + 180) % 360, DIRECTIONS).tolist()}
    assert (
        severities(run("/design-height/sectors", body | {"sample": turned}))["directions_turn"] == "critical"
    )
    tens = SOUND | {"directions": (DIRECTIONS / 10).round().tolist()}
    assert "tens of degrees" in refusal("/design-height/sectors", **body | {"sample": tens})["detail"]
    months = SOUND | {"times": (TIMES // 1 + np.ceil(TIMES % 1 * 12) / 100).tolist()}
    seasons = [{"first_month": 10, "last_month": 3}]
    assert "year.month" in refusal("/design-height/sectors", sample=months, seasons=seasons, **LIFE)["detail"]


@pytest.mark.parametrize(("first", "start", "far"), [(1, 2030, True), (1940, 30, True), (1940, 2030, False)])
def test_a_trend_is_not_carried_for_centuries(first, start, far):
    values, times = STORMS + 0.01 * np.arange(80), first + np.arange(80)
    sample = {"kind": "annual_maxima", "values": values.tolist(), "times": times.tolist()}
    future = {"start_year": start, **LIFE}
    result = run("/fits", {"sample": sample, "distribution": "gumbel", "trend": "location", "future": future})
    assert severities(result).get("trend_carried_too_far") == ("critical" if far else None)


def uploaded(client, route, lines, **options):
    response = client.post(f"/v1{route}", files={"files": ("storms.csv", "\n".join(lines))}, data=options)
    assert response.status_code == 200, response.text
    return response.json()


def test_a_list_is_screened_below_the_threshold_too(client):
    values = (np.r_[STORMS, STORMS[::-1] * spoiled.FEET] / 3).round(2)
    life = {"lifetime_years": 50, "probability": 0.2, "replicates": 1000}
    study = uploaded(client, "/studies", map(str, values), years=40, **life)
    assert [each["severity"] for each in study["warnings"] if each["code"] == "scale_changes"] == ["critical"]
    assert "scale_changes" in found(
        {"kind": "peaks", "values": values.tolist(), "years": 40, "threshold": 4.5}
    )


@pytest.mark.parametrize(("count", "severity"), [(0, None), (1, "caution"), (10, "critical")])
def test_a_missing_value_in_a_list_is_a_storm_of_unknown_height(client, count, severity):
    result = uploaded(client, "/records/peaks", map(str, [*STORMS, *[99] * count]), years=20)
    assert severities(result).get("missing_value_code") == severity
    assert result["sample"]["values"] == SOUND["values"]


def test_a_filler_direction_in_a_list_is_unknown(client):
    filled = np.where(np.arange(80) % 4, DIRECTIONS, 0)
    lines = ["hs,direction", *(f"{value},{each}" for value, each in zip(STORMS, filled, strict=True))]
    result = uploaded(client, "/records/peaks", lines, years=20)
    assert "filler_dropped" in codes(result)
    assert result["sample"]["directions"] == [each or None for each in filled]


def test_a_separation_below_the_step_splits_storms(client):
    scores = signal.lfilter([0.3], [1, -0.954], np.random.default_rng(1).standard_normal(5 * 2922))
    times = np.datetime64("2000-01-01T00:00") + np.arange(scores.size) * np.timedelta64(3, "h")
    lines = ["time,hs", *(f"{t},{2 * np.exp(0.4 * x):.2f}" for t, x in zip(times, scores, strict=True))]
    for hours, split in ((1, True), (24, False)):
        result = uploaded(client, "/records/peaks", lines, separation_hours=hours)
        assert ("not_declustered" in codes(result)) == split


def test_spoiled_pairs_of_a_real_site_are_critical(shared):
    heights, surges = np.loadtxt(shared / "data/samples/newlyn-wave-surge.csv", skiprows=1, delimiter=",").T
    share = np.arange(heights.size) / heights.size
    for code, first, second in (
        ("values_not_paired", np.r_[np.sort(heights), 2], np.r_[np.sort(surges), 0.3]),
        ("values_not_paired", *(np.sort(each.reshape(2, -1)).ravel() for each in (heights, surges))),
        *(("scale_changes", heights * np.where(share > at, spoiled.FEET, 1), surges) for at in (0.85, 0.97)),
        ("datum_shift", heights, surges + 0.5 * (share > 0.5)),
        ("filler_value", np.where(np.abs(share - 0.5) < 0.14, 0, heights), surges),
    ):
        assert found({"first": first.tolist(), "second": second.tolist()})[code].severity == "critical"
    order = np.lexsort((surges, heights.round()))
    assert not found({"first": heights.round()[order].tolist(), "second": surges[order].tolist()})


def test_a_hurricane_after_a_calm_summer_is_no_other_unit(shared):
    rows = np.loadtxt(shared / "data/ndbc/42040-2005.txt", skiprows=1, usecols=(8, 6, 9))
    heights, *others = rows[(rows < 99).all(axis=1)].T.tolist()
    assert not any(found({"first": heights, "second": other}) for other in others)


def test_a_coarse_tail_of_pairs_is_refused_as_that(refusal):
    periods = np.repeat([5, 6, 7, 8, 9, 10, 11], [200, 300, 250, 150, 60, 25, 15])
    first, second = (
        np.random.default_rng(0).exponential(size=1000).tolist(),
        np.random.default_rng(1).permutation(periods).tolist(),
    )
    assert "Lower the quantile" in refusal("/joint/dependence", first=first, second=second)["detail"]
    assert run("/joint/dependence", {"first": first, "second": second, "quantile": 0.7})["curves"]
