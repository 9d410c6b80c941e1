import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.jobs.toy import Toy, ToyRequest
from waverisk.engine.errors import InputError
from waverisk.jobs import run as run_module
from waverisk.jobs.run import MAX_ATTEMPTS, Claim, Run
from waverisk.jobs.steps import Outcome
from waverisk.jobs.worker import perform

CRASH = Outcome("crash", "its worker died")


class NewerToy(Toy):
    version = 2


def start(checkpoint=None, calculation=None, **fields):
    claim = Claim("id", "me", "/toy", json.dumps(fields), checkpoint=checkpoint)
    return Run(claim, calculation or Toy(), 60)


def advance(run, steps):
    for _ in range(steps):
        step = run.next_step(1)
        run.accept(step.position, perform(step))
    return run


def handed_out(run, window=100):
    return list(iter(lambda: run.next_step(window), None))


@given(
    fields=st.fixed_dictionaries(
        {
            "chunks": st.integers(1, 12),
            "rounds": st.integers(1, 3),
            "enough_after": st.none() | st.integers(1, 12),
            "faults": st.dictionaries(st.integers(0, 30), st.just("refuse"), max_size=3),
        }
    ),
    window=st.integers(1, 10),
    chance=st.randoms(use_true_random=True),
)
def test_any_order_of_outcomes_crashes_and_restarts_gives_the_direct_answer(fields, window, chance):
    run, out, crashes = start(**fields), [], 0
    while not run.ending:
        out += handed_out(run, window)
        step, stage = out.pop(chance.randrange(len(out))), run.stage
        crashed = crashes < MAX_ATTEMPTS - 1 and chance.random() < 0.1
        crashes += crashed
        run.accept(step.position, CRASH if crashed else perform(step))
        if run.stage != stage:
            out = []
        if not run.ending and chance.random() < 0.1:
            run, out = start(run.checkpoint(), **fields), []
    try:
        expected = Toy().run(ToyRequest(**fields)).model_dump(mode="json")
    except InputError as refusal:
        expected = {"status": 422, "detail": str(refusal)}
    assert json.loads(run.ending.text).items() >= expected.items()


def test_a_restart_goes_on_after_the_stored_chunks():
    stored = advance(start(chunks=9), 5).checkpoint()
    assert [step.position for step in handed_out(start(stored, chunks=9))] == [4, 5, 6, 7, 8]


def test_chunks_of_another_calculation_version_are_computed_again():
    run = start(advance(start(chunks=9), 5).checkpoint(), NewerToy(), chunks=9)
    assert (run.percent, [step.action for step in handed_out(run)]) == (0, ["plan"])


def test_a_worker_of_another_version_does_not_take_part(monkeypatch):
    run = start()
    step = run.next_step(1)
    run.accept(0, perform(step._replace(versions='{"waverisk": "0.0.1"}')))
    assert "0.0.1" in run.waiting
    assert run.next_step(1) is None
    monkeypatch.setattr(run_module.time, "monotonic", lambda: float("inf"))
    assert run.next_step(1) == step


def test_a_job_that_crashes_gets_one_worker_at_a_time_and_then_fails():
    run = advance(start(chunks=50), 1)
    for step in handed_out(run):
        run.accept(step.position, CRASH)
    for _ in range(MAX_ATTEMPTS - 1):
        (step,) = handed_out(run)
        run.accept(step.position, CRASH)
    assert json.loads(run.ending.text)["type"] == "urn:waverisk:problem:job_crashed"


def test_the_window_bounds_what_waits_for_a_slow_chunk():
    run = advance(start(chunks=1000), 101)
    _slow, *others = handed_out(run, 20)
    for step in others:
        run.accept(step.position, perform(step))
    assert (len(others), run.next_step(20)) == (19, None)


def test_a_fault_in_merging_fails_the_job(monkeypatch):
    monkeypatch.setattr(Toy, "merge", lambda *_: 1 / 0)
    assert json.loads(advance(start(), 3).ending.text)["status"] == 500


def test_a_request_that_a_later_release_refuses_fails_with_the_reason():
    assert "Unknown field" in json.loads(start(retired_option=1).ending.text)["detail"]


def test_the_expected_finish_follows_the_pace(monkeypatch):
    run = advance(start(chunks=10), 2)
    monkeypatch.setattr(run_module.time, "time", lambda: 5000.0)
    monkeypatch.setattr(run_module.time, "monotonic", lambda: 100.0)
    assert run.expected_finish() is None
    advance(run, 2)
    monkeypatch.setattr(run_module.time, "monotonic", lambda: 104.0)
    assert run.expected_finish() == pytest.approx(5000 + 7 * 2)
