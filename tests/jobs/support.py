"""Waiting for jobs and processes, without a limit that a loaded machine would reach."""

import json
import time
from contextlib import contextmanager

import psutil
from prometheus_client import CollectorRegistry

from tests.jobs.toy import Toy, ToyRequest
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
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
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
