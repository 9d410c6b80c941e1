"""Real processes are killed in mid-job, and the result must be that of the direct route, to the last bit."""

import resource
import signal
import sqlite3
import time
from contextlib import ExitStack, closing

import pytest

from tests.jobs.servers import Dask
from tests.jobs.support import is_gone, live_api, monte_carlo, until, workers_of
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO, MonteCarloRequest

pytestmark = pytest.mark.system

CHUNK = MONTE_CARLO.plan(MonteCarloRequest(**monte_carlo(10**10))).round.chunk_draws
REQUEST = monte_carlo(12 * CHUNK, seed=5)
SMALL = monte_carlo(1000)
SHORT_LEASE = ("--lease-seconds", "2")


@pytest.fixture(scope="module")
def expected(answer):
    return answer("/reliability/monte-carlo", **REQUEST)


@pytest.fixture(scope="module")
def chunks(expected, tmp_path_factory):
    """How many an undisturbed job takes."""
    with live_api(tmp_path_factory.mktemp("undisturbed"), "--workers", "1") as api:
        assert api.result(api.submit(REQUEST)) == expected
        return api.chunks_done()


def under_way(*replicas, dask_workers=()):
    """A job that has stored some of its chunks, and not all: its workers pause so that the disk keeps up."""
    job, parents = replicas[0].submit(REQUEST), [*dask_workers, *(api.process for api in replicas)]
    state, done = {"progress": 0}, 0
    while not state["progress"]:
        done = until(lambda before=done: (now := sum(api.chunks_done() for api in replicas)) > before and now)
        with ExitStack() as paused:
            for worker in (child for parent in parents for child in workers_of(parent)):
                worker.suspend()
                paused.callback(worker.resume)
            time.sleep(1.5)
            state = replicas[0].client.get(job).json()
    assert state["status"] == "running"
    return job


def test_two_workers_give_the_result_of_one(tmp_path, expected, chunks):
    with live_api(tmp_path, "--workers", "2") as api:
        assert api.result(api.submit(REQUEST)) == expected
        assert (api.chunks_done(), len(workers_of(api.process))) == (chunks, 2)


def test_a_worker_is_killed(tmp_path, expected, chunks):
    with live_api(tmp_path, "--workers", "1") as api:
        job = under_way(api)
        (worker,) = workers_of(api.process)
        worker.kill()
        assert api.result(job) == expected
        assert api.chunks_done() == chunks
        assert workers_of(api.process) != [worker]


@pytest.mark.parametrize(
    ("how", "lease", "status"), [(signal.SIGKILL, "2", -signal.SIGKILL), (signal.SIGTERM, "3600", 0)]
)
def test_the_service_is_killed_or_stopped(tmp_path, expected, chunks, how, lease, status):
    with live_api(tmp_path, "--workers", "1", "--lease-seconds", lease) as api:
        job, workers = under_way(api), workers_of(api.process)
        with api.client.stream("GET", f"{job}/events"):
            just_accepted = api.submit(SMALL)
            api.process.send_signal(how)
            assert api.process.wait(60) == status
        until(lambda: all(is_gone(worker.pid) for worker in workers))
    with live_api(tmp_path) as api:
        assert api.result(job) == expected
        assert api.result(just_accepted)["evaluations"] == 1000
        assert 1 < api.chunks_done() <= chunks  # one is the small job's
    assert "Traceback" not in (tmp_path / "service.log").read_text()


def test_the_disk_is_full(tmp_path, expected):
    with live_api(tmp_path, "--workers", "1") as api:
        job = under_way(api)
        # Every write to a file now fails in the kernel, as on a full disk.
        limits = resource.prlimit(api.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        refused = api.post(SMALL)
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
        assert api.client.get(job).json()["status"] == "running"
        resource.prlimit(api.process.pid, resource.RLIMIT_FSIZE, limits)
        assert api.result(job) == expected
        assert len(api.client.get("/v1/jobs").json()["jobs"]) == 1
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite3")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_dask_worker_is_killed_for_good(tmp_path, expected):
    with Dask(tmp_path) as dask, live_api(tmp_path, "--scheduler", dask.address) as api:
        dask.scheduler()
        victim, survivor = dask.worker(), dask.worker()
        until(lambda: api.metric("waverisk_job_workers") == 2)
        job, children = under_way(api, dask_workers=[victim, survivor]), workers_of(victim)
        victim.kill()
        assert api.result(job) == expected
        until(lambda: api.metric("waverisk_job_workers") == 1)
        until(lambda: all(is_gone(child.pid) for child in children))


def test_the_scheduler_is_killed(tmp_path, expected, chunks):
    with Dask(tmp_path) as dask, live_api(tmp_path, "--scheduler", dask.address) as api:
        scheduler, worker = dask.scheduler(), dask.worker()
        job = under_way(api, dask_workers=[worker])
        scheduler.kill()
        worker.wait(120)
        api.when(job, lambda state: "cannot be reached" in (state["waiting"] or ""))
        dask.scheduler()
        api.when(job, lambda state: "has no workers" in state["waiting"])
        dask.worker()
        assert api.result(job) == expected
        assert api.chunks_done() == chunks
        api.process.terminate()
        assert api.process.wait(60) == 0


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_one_of_two_replicas_is_killed_or_freezes(tmp_path, postgresql, expected, chunks, how):
    flags = ("--workers", "1", "--database-url", postgresql.new_database(), *SHORT_LEASE)
    with live_api(tmp_path, *flags) as one, live_api(tmp_path, *flags) as other:
        job = under_way(one, other)
        holder, successor = (one, other) if one.chunks_done() else (other, one)
        holder.process.send_signal(how)
        try:
            assert successor.result(job) == expected
        finally:
            holder.process.send_signal(signal.SIGCONT)
        assert 0 < successor.chunks_done() < chunks
        if how == signal.SIGSTOP:
            until(lambda: holder.metric("waverisk_job_steps_in_flight") == 0)
            assert holder.result(job) == expected


def test_postgresql_is_restarted(tmp_path, postgresql, expected, chunks):
    with live_api(tmp_path, "--workers", "1", "--database-url", postgresql.new_database()) as api:
        job = under_way(api)
        postgresql.crash()
        try:
            lost = [api.post(SMALL), api.client.get(job), api.client.get("/readyz")]
            direct = api.client.post("/v1/reliability/monte-carlo", json=SMALL)
            assert [response.status_code for response in lost] == [503, 503, 503]
            assert (direct.status_code, api.client.get("/healthz").status_code) == (200, 200)
        finally:
            postgresql.start()
        assert api.result(job) == expected
        assert (api.chunks_done(), api.client.get("/readyz").status_code) == (chunks, 200)
