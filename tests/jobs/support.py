"""Waiting for jobs and processes, without a limit that a loaded machine would reach."""

import json
import time
from contextlib import contextmanager

import httpx
import psutil
from prometheus_client import CollectorRegistry

from tests.jobs.toy import Toy, ToyRequest
from tests.support import live_service
from waverisk.jobs.service import open_jobs
from waverisk.jobs.settings import JobSettings


def until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.03)
    return value


def is_gone(pid):
    try:
        process = psutil.Process(pid)
        # Its parent learns of the end only when the last thread has gone too.
        return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() == 1
    except psutil.NoSuchProcess:
        return True


class ToyJobs:
    def __init__(self, service, registry):
        self.service, self.store, self.registry = service, service.store, registry

    def submit(self, owner="me", **fields):
        return self.service.submit(owner, Toy(), ToyRequest(**fields))[0].id

    def when(self, job_id, condition, owner="me"):
        return until(lambda: condition(job := self.store.get(owner, job_id)) and job)

    def ended(self, job_id, owner="me"):
        return self.when(job_id, lambda job: job.finished, owner)

    def indices(self, job_id, owner="me"):
        self.ended(job_id, owner)
        return json.loads(self.store.result(owner, job_id).result)["indices"]


@contextmanager
def toy_jobs(data_dir, **settings):
    registry = CollectorRegistry()
    with open_jobs(JobSettings(data_dir=data_dir, **settings), [Toy()], registry) as service:
        yield ToyJobs(service, registry)


def monte_carlo(samples, **fields):
    """A request for a resistance of N(5, 1) against a load of N(2, 1): it fails with Φ(−3/√2)."""
    variables = {
        "resistance": {"distribution": "normal", "mean": 5, "std": 1},
        "load": {"distribution": "normal", "mean": 2, "std": 1},
    }
    model = {"variables": variables, "limit_state": "resistance - load"}
    return {"model": model, "method": "crude", "samples": samples, **fields}


class Api:
    """The job routes, through a test client or a real one."""

    def __init__(self, client):
        self.client = client

    def post(self, body, **headers):
        return self.client.post("/v1/jobs/reliability/monte-carlo", json=body, headers=headers)

    def submit(self, body):
        response = self.post(body)
        assert response.status_code == 202, response.text
        return response.headers["location"]

    def when(self, job, condition):
        def satisfied():
            response = self.client.get(job)
            return response.status_code != 503 and condition(response.json()) and response.json()

        return until(satisfied)

    def result(self, job):
        self.when(job, lambda state: state["finished"])
        return self.client.get(f"{job}/result").raise_for_status().json()

    def metric(self, sample):
        lines = self.client.get("/metrics").text.splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(f"{sample} "))

    def chunks_done(self):
        return self.metric('waverisk_job_step_seconds_count{outcome="tally"}')


@contextmanager
def live_api(data_dir, *flags, env=None):
    """Without direct workers, which these short-lived services would spend most of their time starting."""
    flags = (*flags, "--no-direct-workers")
    with (
        (data_dir / "service.log").open("a") as log,
        live_service(data_dir, *flags, env=env, log=log) as service,
        httpx.Client(base_url=service.url, timeout=120, trust_env=False) as client,
    ):
        api = Api(client)
        api.process = service.process
        yield api


def workers_of(process, module="waverisk.jobs.worker"):
    return [child for child in psutil.Process(process.pid).children() if module in _command_of(child)]


def _command_of(process):
    try:
        return process.cmdline()
    except psutil.Error:
        return []
