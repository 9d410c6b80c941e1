"""Jobs: samples a second beside OpenTURNS, memory and storage, waiting times, and the overhead of a chunk."""

import tempfile
import time
import timeit
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest
from prometheus_client import CollectorRegistry

from benchmarks.support import median_seconds, print_table, service_client
from tests.jobs.servers import Dask, running_postgresql
from tests.jobs.support import Api, live_api, monte_carlo, until, workers_of
from tests.reliability_problems import GALVESTON
from waverisk.calculations.reliability.monte_carlo import MonteCarlo, MonteCarloRequest
from waverisk.jobs.service import open_jobs
from waverisk.jobs.settings import JobSettings

JOB_SAMPLES = 100_000_000
EMPTY_CHUNKS = 1500
PEER_SAMPLES = 5_000_000


def galveston(samples):
    return {"model": GALVESTON, "method": "crude", "samples": samples}


def wait_for(api, job, each_time=lambda: None):
    """Polls rarely, as the workers need both cores."""
    while not (state := api.client.get(job).json())["finished"]:
        each_time()
        time.sleep(0.4)
    assert state["status"] == "successful", state


def throughput(workers=(1, 2), rounds=5):
    """Each round times the peer and then the jobs, so that a ratio compares one state of the machine."""
    from benchmarks.reliability import peer_crude, peer_event  # the workers of `overhead` import this module

    def rate(work, samples):
        return samples / timeit.timeit(lambda: work(samples), number=1)

    event = peer_event()
    with ExitStack() as stack:
        apis = [Api(stack.enter_context(service_client("--workers", str(count)))) for count in workers]
        jobs = [lambda samples, a=api: wait_for(a, a.submit(galveston(samples))) for api in apis]
        for job in jobs:
            job(PEER_SAMPLES * 2)  # which starts the workers
        works = [(partial(peer_crude, event, 0), PEER_SAMPLES), *((job, JOB_SAMPLES) for job in jobs)]
        peer, *ours = np.transpose([[rate(*work) for work in works] for _ in range(rounds)])
    rows = [["OpenTURNS, 2 threads", f"{np.median(peer):,.0f}", "1", ""]]
    for count, rates in zip(workers, ours, strict=True):
        least, middle, most = (f"{ratio:.1f}" for ratio in np.quantile(rates / peer, [0, 0.5, 1]))
        rows.append([f"A job, --workers {count}", f"{np.median(rates):,.0f}", middle, f"{least} to {most}"])
    print_table(["Galveston, crude", "Samples a second", "Times OpenTURNS", "In single runs"], rows)


def footprint(samples):
    with tempfile.TemporaryDirectory() as folder, live_api(Path(folder), "--workers", "2") as api:
        service, readings = psutil.Process(api.process.pid), []

        def look():
            largest = max((worker.memory_info().rss for worker in workers_of(api.process)), default=0)
            readings.append((service.memory_info().rss, largest))

        wait_for(api, api.submit(monte_carlo(samples)), look)
        look()
        api.process.terminate()
        api.process.wait()
        memory = [f"{max(column) / 1e6:.0f} MB" for column in zip(*readings, strict=True)]
        return [f"{samples:,}", *memory, f"{(Path(folder) / 'jobs.sqlite3').stat().st_size / 1e3:.0f} kB"]


def is_busy(worker):
    with suppress(psutil.NoSuchProcess):  # a cancel ends a worker that is slow to finish its step
        return worker.cpu_percent(0.05) > 10
    return False


def waiting_times():
    with service_client("--workers", "2") as client:
        api, small = Api(client), galveston(10_000)

        def timed():
            direct = median_seconds(lambda: client.post("/v1/reliability/monte-carlo", json=small), 21)
            return direct, median_seconds(lambda: api.result(api.submit(small)))

        idle, huge = timed(), api.submit(galveston(10**11))
        api.when(huge, lambda state: state["estimate"])
        full, start = timed(), time.perf_counter()
        client.post(f"{huge}/cancel")
        workers = workers_of(client.service.process)
        until(lambda: not any(map(is_busy, workers)))
        stopped = time.perf_counter() - start
    names = ("10,000 samples by the direct route", "The same as a job")
    rows = [
        [name, f"{1000 * a:.0f} ms", f"{1000 * b:.0f} ms"]
        for name, a, b in zip(names, idle, full, strict=True)
    ]
    rows.append(["From a cancel to idle workers", "", f"{1000 * stopped:.0f} ms"])
    print_table(["Galveston", "Idle", "Beside a huge job"], rows)


class EmptyChunks(MonteCarlo):
    """A real request, plan and tally travel and are merged, but each chunk draws one point."""

    def plan(self, request):
        plan = super().plan(request)
        single = replace(plan.round, draws=request.samples, chunk_draws=1)
        return plan.model_copy(update={"chunks": request.samples, "round": single})


def overhead(on_cluster):
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        settings, watched = {"data_dir": folder, "workers": 1}, [psutil.Process()]
        if on_cluster:
            dask = stack.enter_context(Dask(folder))
            watched.append(psutil.Process(dask.scheduler().pid))
            dask.worker()
            database = stack.enter_context(running_postgresql()).new_database()
            settings |= {"scheduler": dask.address, "database_url": database}
        jobs = stack.enter_context(open_jobs(JobSettings(**settings), [EmptyChunks()], CollectorRegistry()))

        def run(chunks):
            job, _ = jobs.submit("me", EmptyChunks(), MonteCarloRequest(**galveston(chunks)))
            while not jobs.store.get("me", job.id).finished:
                time.sleep(0.1)
            jobs.store.result("me", job.id)
            return time.perf_counter(), *(sum(process.cpu_times()[:2]) for process in watched)

        before, after = run(20), run(EMPTY_CHUNKS)
    costs = [f"{1000 * (b - a) / EMPTY_CHUNKS:.1f} ms" for a, b in zip(before, after, strict=True)]
    return ["Dask and PostgreSQL", *costs] if on_cluster else ["Local and SQLite", *costs, ""]


def overheads():
    rows = [overhead(on_cluster=False)]
    try:
        rows.append(overhead(on_cluster=True))
    except pytest.skip.Exception as lack:
        print(f"The cluster {lack}.\n")
    print_table(
        ["An empty chunk, one worker", "Wall time", "CPU of the service", "CPU of the scheduler"], rows
    )


def main():
    throughput()
    print_table(["Samples of two normals", "Service", "A worker", "Database"], map(footprint, (10**7, 10**9)))
    waiting_times()
    overheads()
