"""The pool of direct workers, when its processes die as they start."""

from contextlib import closing

import pytest
from pydantic import RootModel

from waverisk.api.direct import pool


@pytest.mark.parametrize(("deaths", "served"), [(0, True), (1, True), (10**6, False)])
def test_a_request_outlasts_one_failed_start_and_is_refused_if_all_fail(monkeypatch, deaths, served):
    started = []

    class Process:
        alive = True

        def __init__(self, *_, **__):
            started.append(self)

        def receive(self):
            if len(started) <= deaths:
                raise EOFError

        def send(self, *_):
            pass

        kill = close = send

    monkeypatch.setattr(pool, "Child", Process)
    with closing(pool.WorkerPool(1, RootModel(0))) as workers:
        assert workers.take() is (started[deaths] if served else None)
