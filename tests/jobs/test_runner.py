"""The runner with real worker processes and SQLite."""

import os
import signal

import psutil
import pytest

from tests.jobs.support import is_gone, toy_jobs, until
from waverisk.jobs.runner import Runner

ENDLESS = {"chunks": 10**6, "seconds": 0.01}


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    with toy_jobs(tmp_path_factory.mktemp("jobs"), workers=2) as jobs:
        yield jobs


def process_ids(diary):
    return [int(word) for word in diary.read_text().split()[::2]] if diary.exists() else []


def test_a_job_of_several_rounds_finishes_whatever_its_chunks_print(jobs):
    job_id = jobs.submit(chunks=30, rounds=2, faults={3: "print"})
    assert jobs.indices(job_id) == [*range(30)] * 2
    job = jobs.ended(job_id)
    assert (job.status, job.progress) == ("successful", 100)
    assert job.created <= job.started <= job.finished < job.expires
    until(lambda: jobs.registry.get_sample_value("waverisk_jobs_ended_total", {"status": "successful"}))


def test_a_refusal_in_a_chunk_is_the_problem_of_the_job(jobs):
    job = jobs.ended(jobs.submit(faults={1: "refuse"}))
    assert (job.status, job.problem.status, job.problem.detail) == ("failed", 422, "Chunk 1 has no answer.")


def test_a_small_job_passes_a_huge_one_which_reports_its_progress(jobs):
    huge = jobs.submit(**ENDLESS)
    running = jobs.when(huge, lambda job: job.expected_finish)
    assert running.status == "running"
    assert running.estimate.lower < running.estimate.value < running.estimate.upper
    assert jobs.indices(jobs.submit()) == [0, 1, 2]
    assert jobs.store.cancel("me", huge).status == "dismissed"
    until(lambda: jobs.registry.get_sample_value("waverisk_job_steps_in_flight") == 0)


def test_cancel_ends_a_step_that_would_not_end(jobs, tmp_path):
    job_id = jobs.submit(chunks=1, faults={0: "hang"}, diary=str(tmp_path / "diary"))
    (worker,) = until(lambda: process_ids(tmp_path / "diary"))
    assert psutil.Process(worker).environ()["OPENBLAS_NUM_THREADS"] == "1"
    jobs.store.cancel("me", job_id)
    until(lambda: is_gone(worker))


@pytest.mark.parametrize("fault", ["raise", pytest.param("die", marks=pytest.mark.system)])
def test_a_chunk_that_keeps_crashing_fails_its_job_and_no_other(jobs, fault):
    other = jobs.submit(chunks=50, seconds=0.01)
    job = jobs.ended(jobs.submit(chunks=20, faults=dict.fromkeys(range(2, 20), fault)))
    assert (job.status, job.problem.status) == ("failed", 500)
    assert job.problem.detail.startswith("Chunk 2 crashed")
    assert jobs.indices(other) == [*range(50)]


@pytest.mark.system
def test_a_step_that_hangs_times_out(tmp_path):
    with toy_jobs(tmp_path, workers=1, step_timeout_seconds=0.5) as jobs:
        assert "timed out" in jobs.ended(jobs.submit(chunks=1, faults={0: "hang"})).problem.detail


def test_a_worker_that_is_killed_while_idle_is_replaced(jobs, tmp_path):
    jobs.indices(jobs.submit(chunks=1, diary=str(tmp_path / "diary")))
    os.kill(process_ids(tmp_path / "diary")[0], signal.SIGKILL)
    assert jobs.indices(jobs.submit()) == [0, 1, 2]


def test_callers_take_turns_however_many_jobs_each_has(tmp_path):
    diary = tmp_path / "diary"
    with toy_jobs(tmp_path, workers=0) as jobs:
        for _ in range(8):
            jobs.submit("greedy", chunks=10**6, seed=0, diary=str(diary))
        modest = jobs.submit("modest", chunks=40, seed=1, diary=str(diary))
    with toy_jobs(tmp_path, workers=1) as jobs:
        jobs.ended(modest, "modest")
    turns = "".join(diary.read_text().split()[1::2]).strip("0")
    assert turns.count("1") == 40
    assert turns.count("0") < 3 * 40  # it would be 8 * 40 if jobs, not callers, took turns


def test_a_stop_keeps_the_work_done_and_frees_the_job_at_once(tmp_path):
    diary = tmp_path / "diary"
    with toy_jobs(tmp_path, workers=1, lease_seconds=3600) as jobs:
        job_id = jobs.submit(chunks=150, seconds=0.005, diary=str(diary))
        until(lambda: len(process_ids(diary)) > 20)
    assert is_gone(process_ids(diary)[0])
    with toy_jobs(tmp_path, workers=1) as jobs:
        assert jobs.indices(job_id) == [*range(150)]
    assert len(process_ids(diary)) < 150 + 10


def test_without_workers_a_job_says_why_it_waits_and_ended_jobs_expire(tmp_path):
    with toy_jobs(tmp_path, workers=0, job_retention_hours=1e-5) as jobs:
        waiting, cancelled = jobs.submit(), jobs.submit()
        jobs.store.cancel("me", cancelled)
        assert "--workers" in jobs.when(waiting, lambda job: job.waiting).waiting
        until(lambda: [job.id for job in jobs.store.page("me", 9, None, None).jobs] == [waiting])
        until(lambda: jobs.registry.get_sample_value("waverisk_jobs", {"status": "accepted"}) == 1)


def test_no_process_starts_before_the_first_job(tmp_path):
    before = psutil.Process().children()
    with toy_jobs(tmp_path, workers=2):
        assert set(psutil.Process().children()) <= set(before)


@pytest.mark.system
def test_the_runner_outlives_a_fault_of_its_own(tmp_path, monkeypatch):
    accept = Runner._accept

    def fail_once(*_):
        monkeypatch.setattr(Runner, "_accept", accept)
        raise RuntimeError

    monkeypatch.setattr(Runner, "_accept", fail_once)
    with toy_jobs(tmp_path, workers=1, lease_seconds=2) as jobs:
        assert jobs.indices(jobs.submit()) == [0, 1, 2]
