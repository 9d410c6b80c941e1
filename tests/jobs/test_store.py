"""The store and the leases, on SQLite and on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests.jobs.toy import Toy
from waverisk.engine.errors import InputError
from waverisk.jobs.database import Database
from waverisk.jobs.leases import Leases
from waverisk.jobs.run import Run
from waverisk.jobs.settings import JobSettings
from waverisk.jobs.store import JobStore, NoResultError, NoSuchJobError, QueueFullError
from waverisk.jobs.tables import metadata
from waverisk.jobs.worker import perform


@pytest.fixture
def database(place):
    with closing(Database(JobSettings(**place))) as database:
        database.check()
        yield database


@pytest.fixture
def store(database):
    return JobStore(database, JobSettings(max_jobs=8, max_jobs_per_caller=5))


def add(store, owner="me", request="{}", key=None):
    return store.add(owner, "/toy", request, key)[0].id


def at_once(work, count=12):
    with ThreadPoolExecutor(count) as threads:
        return [threads.submit(work) for _ in range(count)]


def claim_and_run(leases, steps):
    (claim,) = leases.claim(["/toy"], 1)
    run = Run(claim, Toy(), 60)
    for _ in range(steps):
        step = run.next_step(1)
        run.accept(step.position, perform(step))
    return run


def rows(database):
    with database.transaction() as connection:
        return {
            n: connection.scalar(sa.select(sa.func.count()).select_from(t))
            for n, t in metadata.tables.items()
        }


def test_concurrent_submits_with_one_key_make_one_job(store):
    answers = [future.result() for future in at_once(lambda: store.add("me", "/toy", "{}", "key"))]
    assert len({job for job, _ in answers}) == 1
    assert [replayed for _, replayed in answers].count(False) == 1


def test_a_key_belongs_to_one_caller_and_one_body(store):
    first = add(store, request='{"a": 1, "b": 2}', key="key")
    assert add(store, request='{"b":2,"a":1}', key="key") == first
    assert add(store, "you", key="key") != first
    with pytest.raises(InputError, match="another request"):
        add(store, request='{"a": 1, "b": 3}', key="key")
    with pytest.raises(InputError, match="another request"):
        store.add("me", "/other", '{"a": 1, "b": 2}', "key")


def test_quotas_hold_under_concurrent_submits_and_spare_replays(store):
    first = add(store, key="key")
    for owner, room, reason in (("me", 4, "one caller"), ("you", 3, "queue is full")):
        errors = [future.exception() for future in at_once(lambda owner=owner: add(store, owner))]
        assert errors.count(None) == room
        assert all(isinstance(e, QueueFullError) and reason in str(e) for e in errors if e)
    assert add(store, key="key") == first
    store.cancel("me", first)
    assert add(store) != first


@pytest.mark.parametrize("action", ["get", "result", "cancel", "delete"])
def test_a_caller_reaches_only_its_own_jobs(store, action):
    job_id = add(store)
    for owner, wanted in (("you", job_id), ("me", "\0"), ("me", "' OR ''='")):
        with pytest.raises(NoSuchJobError):
            getattr(store, action)(owner, wanted)
    assert store.get("me", job_id).status == "accepted"


def test_pages_hold_each_job_once_newest_first(store):
    ids = [add(store) for _ in range(4)]
    add(store, "you")
    first = store.page("me", 2, None, None)
    store.delete("me", first.next_cursor)
    second = store.page("me", 2, first.next_cursor, None)
    assert ([job.id for job in first.jobs + second.jobs], second.next_cursor) == (ids[::-1], None)
    store.cancel("me", ids[1])
    assert [job.id for job in store.page("me", 9, None, "dismissed").jobs] == [ids[1]]


def test_a_job_has_one_holder(database, store):
    ids = [add(store) for _ in range(5)]
    claims = at_once(lambda: Leases(database, 3600).claim(["/toy"], 1))
    claimed = [claim.id for future in claims for claim in future.result()]
    assert sorted(claimed) == ids


def test_a_replica_leaves_calculations_that_it_does_not_know(database, store):
    add(store)
    assert Leases(database, 3600).claim(["/other"], 1) == []


def test_a_replica_that_lost_its_lease_changes_nothing(database, store):
    job_id = add(store)
    slow, successor = Leases(database, 0), Leases(database, 3600)
    late = claim_and_run(slow, steps=5)
    successor.save([claim_and_run(successor, steps=2)])
    assert slow.save([late]) == set()
    assert (store.get("me", job_id).status, store.get("me", job_id).progress) == ("running", 33.33)


def test_a_cancel_and_a_finish_do_not_undo_each_other(database, store):
    leases = Leases(database, 3600)
    cancelled, run = add(store), claim_and_run(leases, steps=5)
    store.cancel("me", cancelled)
    leases.save([run])
    with pytest.raises(NoResultError, match="cancelled"):
        store.result("me", cancelled)
    finished = add(store)
    leases.save([claim_and_run(leases, steps=5)])
    assert store.cancel("me", finished).status == "successful"


def test_a_job_has_one_checkpoint_and_leaves_nothing_behind(database, store):
    leases, job_id = Leases(database, 3600), add(store)
    for _ in range(2):
        leases.save([claim_and_run(leases, steps=2)], release=True)
        assert rows(database) == {"jobs": 1, "documents": 1, "checkpoints": 1}
    leases.save([claim_and_run(leases, steps=1)])
    store.remove_expired()
    assert rows(database) == {"jobs": 1, "documents": 1, "checkpoints": 0}
    record = store.result("me", job_id).record()
    assert (record.seed, record.result["indices"], record.versions["calculation"]) == (0, [0, 1, 2], "1")
    store.retention_seconds = 0
    store.remove_expired()
    assert not any(rows(database).values())
