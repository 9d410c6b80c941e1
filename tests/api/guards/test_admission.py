import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.api.guards.support import bearer, guarded, settle, start
from waverisk.api.guards import release_clients
from waverisk.api.guards.gate import Allowance
from waverisk.api.problems import ProblemError

pytestmark = pytest.mark.anyio


async def hold(app, *names):
    """Each name's first letter is its key."""
    return [await start(app, f"/v1/hold/{name}", headers=bearer(name[0])) for name in names]


async def finish(app, calls):
    for _ in calls:
        app.state.release.release()
        await settle()
    statuses = [await call.status() for call in calls]
    gate = app.state.gate
    assert (gate.busy, gate.places.used, gate.bytes.used, gate.queues) == (0, 0, 0, {})
    return statuses


async def test_calculations_run_then_wait_then_are_refused():
    app = guarded(max_calculations=2, max_waiting_requests=2)
    calls = await hold(app, *"abcde")
    assert app.state.started == ["a", "b"]
    assert app.state.metrics.get_sample_value("waverisk_calculations_waiting") == 2
    assert await finish(app, calls) == [200, 200, 200, 200, 503]
    assert app.state.started == ["a", "b", "c", "d"]
    assert (b"retry-after", b"2") in calls[-1].sent[0]["headers"]


@pytest.mark.parametrize("keys", ["", "a,b,c"])
async def test_fifty_clients_are_queued_by_default(keys):
    app = guarded(api_keys=keys)
    assert await finish(app, await hold(app, *"a" * 50)) == [200] * 50


async def test_health_metrics_and_jobs_answer_while_calculations_are_refused():
    app = guarded(max_calculations=1, max_waiting_requests=0)
    calls = await hold(app, "a")
    for method, path, status in [
        ("GET", "/healthz", 200),
        ("GET", "/metrics", 200),
        ("GET", "/v1/jobs/1", 200),
        ("GET", "/v1/jobs/1/record", 200),
        ("POST", "/v1/jobs/1/cancel", 200),
        ("POST", "/v1/jobs/studies", 503),
        ("GET", "/v1/jobs/1/report", 503),
    ]:
        assert await (await start(app, path, method=method)).status() == status
    await finish(app, calls)


async def test_a_greedy_key_is_refused_first_and_takes_turns_with_others():
    app = guarded(api_keys="a,b", max_calculations=1, max_waiting_requests=9)
    calls = await hold(app, "a1", "a2", "a3", "a4", "a5", "a6", "b1", "b2")
    assert await finish(app, calls) == [200, 200, 200, 200, 200, 429, 200, 200]
    assert app.state.started == ["a1", "a2", "b1", "a3", "b2", "a4", "a5"]


async def test_a_free_slot_goes_to_the_key_with_the_fewest():
    app = guarded(api_keys="a,b", max_calculations=2)
    await finish(app, await hold(app, "a1", "a2", "a3", "b1"))
    assert app.state.started == ["a1", "a2", "b1", "a3"]


@pytest.mark.parametrize("headers", [{}, {"content-length": 600_000}])
async def test_buffered_bodies_are_bounded(headers):
    app = guarded(max_buffered_megabytes=1)
    calls = [await start(app, "/v1/hold/a", headers=headers, body=b" " * 600_000) for _ in range(2)]
    assert await finish(app, calls) == [200, 503]


async def test_a_slow_sender_holds_no_slot():
    app = guarded(max_calculations=1)
    slow = await start(app, "/v1/echo", body=None)
    assert await (await start(app, "/v1/echo")).status() == 200
    slow.write(b"{}")
    assert await finish(app, [slow]) == [200]


async def test_the_wait_is_bounded():
    app = guarded(max_calculations=1, max_waiting_seconds=0.01)
    calls = await hold(app, "a", "b")
    await calls[1].status()
    assert await finish(app, calls) == [200, 503]


async def test_nothing_is_calculated_for_a_client_that_left():
    app = guarded(max_calculations=1)
    calls = await hold(app, *"abc")
    calls[1].leave()
    await settle()
    assert await finish(app, calls) == [200, None, 200]
    assert app.state.started == ["a", "c"]


async def test_a_fault_or_a_cancellation_frees_the_slot():
    app = guarded(max_calculations=1)
    assert await (await start(app, "/v1/fail")).status() == 500
    *cancelled, last = await hold(app, *"abc")
    for call in cancelled:
        call.task.cancel()
    await asyncio.wait([call.task for call in cancelled])
    assert await finish(app, [last]) == [200]


async def test_stopping_ends_streams_and_the_wait_but_not_a_running_calculation():
    app = guarded(max_calculations=1)
    stream = await start(app, "/v1/jobs/1/events", method="GET")
    calls = await hold(app, "a", "b")
    assert not stream.task.done()
    release_clients(app)
    assert await stream.status() == 200
    assert [message.get("more_body", False) for message in stream.sent[1:]] == [True, False]
    assert await finish(app, calls) == [200, 503]


@given(st.lists(st.tuples(st.sampled_from("ab"), st.integers(1, 100))))
def test_two_callers_never_use_up_the_room_of_a_third(takes):
    allowance = Allowance(1000, "things", shared=True)
    for caller, amount in takes * 20:
        try:
            allowance.take(caller, amount)
        except ProblemError as refusal:
            status = refusal.problem.status
            assert status == 429
    assert allowance.used <= 750  # a half, and half of the rest
    allowance.take("c", 250)
