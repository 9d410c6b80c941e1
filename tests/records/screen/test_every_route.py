"""Every route that takes a record inherits the screen."""

import numpy as np
import pytest

from tests.records.spoiling_trials import KINDS, Trials
from waverisk.calculations.catalogue import CATALOGUE


def routes_of(name):
    return set(KINDS[name].requests(KINDS[name].sound(np.random.default_rng(0), years=2)))


def test_the_trials_reach_every_upload_of_a_record():
    uploads = {path: set(entry.upload.parts) for path, entry in CATALOGUE.items() if entry.upload}
    gauges = {path for path, parts in uploads.items() if "level_files" in parts} | {"/records/water-levels"}
    assert routes_of("Tide gauges") == gauges
    assert routes_of("Wave records") == uploads.keys() - {"/records/water-levels", "/sea-state/scatter/table"}


@pytest.mark.system
@pytest.mark.parametrize(
    ("name", "fault"), [("Wave records", "A saturated sensor"), ("Tide gauges", "a clock that changes zone")]
)
def test_a_fault_is_named_on_every_route(client, name, fault):
    trial = Trials(client, KINDS[name]).spoiled(fault, 2, others=100)
    assert trial.named == dict.fromkeys(routes_of(name), True)


@pytest.mark.system
@pytest.mark.parametrize("name", KINDS)
def test_no_fault_moves_the_answer_too_quietly_and_sound_data_raise_no_alarm(client, name):
    trials = Trials(client, KINDS[name])
    found = {fault: trials.spoiled(fault, 2, others=0) for fault in KINDS[name].faults}
    assert [fault for fault, trial in found.items() if trial and trial.too_quiet] == []
    assert {trials.false_alarm(seed) for seed in range(4)} <= {None, "note"}
