from concurrent.futures import Future
from contextlib import closing

import pytest
from distributed import Client

from tests.jobs.servers import Dask, certificates
from tests.jobs.support import toy_jobs, until
from tests.jobs.toy import Toy, ToyRequest
from waverisk.engine.errors import InputError
from waverisk.jobs.cluster import ClusterWorkers
from waverisk.jobs.run import Claim, Run
from waverisk.jobs.settings import JobSettings

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The settings that reach a cluster of one worker, by mutual TLS."""
    folder = tmp_path_factory.mktemp("cluster")
    tls = certificates(folder, "ours")
    with Dask(folder, tls) as dask:
        dask.scheduler()
        dask.worker()
        yield {"scheduler": dask.address, **tls}


def test_jobs_run_over_mutual_tls(cluster, tmp_path):
    with toy_jobs(tmp_path, **cluster) as jobs:
        assert jobs.indices(jobs.submit(chunks=20, rounds=2)) == [*range(20)] * 2
        assert jobs.registry.get_sample_value("waverisk_job_workers") == 1


def test_a_chunk_that_keeps_crashing_spares_the_only_worker_and_its_other_job(cluster, tmp_path):
    with toy_jobs(tmp_path, **cluster) as jobs:
        other = jobs.submit(chunks=40, seconds=0.01)
        assert jobs.ended(jobs.submit(faults={1: "die"})).problem.detail.startswith("Chunk 1 crashed")
        assert jobs.indices(other) == [*range(40)]


def test_a_cancelled_job_leaves_the_cluster(cluster, tmp_path):
    with toy_jobs(tmp_path, **cluster) as jobs:
        endless = jobs.submit(chunks=10**6, seconds=0.01)
        jobs.when(endless, lambda job: job.estimate)
        jobs.store.cancel("me", endless)
        until(lambda: jobs.registry.get_sample_value("waverisk_job_steps_in_flight") == 0)
        assert jobs.indices(jobs.submit()) == [0, 1, 2]


def test_a_step_that_is_abandoned_as_its_outcome_is_fetched_spares_later_steps(cluster, monkeypatch):
    step = Run(Claim("job", "me", Toy.path, ToyRequest().model_dump_json()), Toy(), 60).next_step(1)
    fetch, submitted = Client._gather_remote, Future()

    def abandon_and_fetch(*arguments):
        workers.abandon(submitted.result())
        return fetch(*arguments)

    monkeypatch.setattr(Client, "_gather_remote", abandon_and_fetch)
    with closing(ClusterWorkers(JobSettings(**cluster))) as workers:
        until(lambda: workers.count)
        submitted.set_result(workers.submit(step))
        until(submitted.result().cancelled)
        assert workers.submit(step).result().kind == "plan"


def test_a_cancelled_job_frees_the_only_worker_in_mid_chunk(cluster, tmp_path):
    with toy_jobs(tmp_path, **cluster) as jobs:
        hanging = jobs.submit(faults={0: "hang"}, diary=str(diary := tmp_path / "diary"))
        until(diary.exists)
        jobs.store.cancel("me", hanging)
        assert jobs.indices(jobs.submit()) == [0, 1, 2]


@pytest.mark.parametrize("foreign", [("scheduler_cert", "scheduler_key"), ("scheduler_ca",)])
def test_each_side_refuses_a_certificate_of_another_authority(cluster, tmp_path, caplog, foreign):
    other = certificates(tmp_path, "other")
    with toy_jobs(tmp_path, **cluster | {name: other[name] for name in foreign}) as jobs:
        job_id = jobs.submit()
        until(lambda: "The Dask scheduler cannot be reached" in caplog.text)
        job = jobs.when(job_id, lambda job: job.waiting)
    assert (job.status, job.started) == ("accepted", None)


def test_a_key_that_does_not_fit_its_certificate_is_refused_at_the_start(cluster, tmp_path):
    settings = cluster | {"scheduler_key": certificates(tmp_path, "other")["scheduler_key"]}
    with pytest.raises(InputError, match="must fit"), toy_jobs(tmp_path, **settings):
        pass
