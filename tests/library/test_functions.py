"""The public names, against the routes that they stand for."""

import _thread
import inspect
import subprocess
import sys
import threading

import numpy as np
import pytest

import waverisk
from tests.api.test_contract import JSON_ROUTES, example_of
from tests.library_stub import STUB, current_stub
from tests.support import ROOT
from waverisk.records.example import example_record

pytestmark = pytest.mark.filterwarnings("ignore::waverisk.ResultWarning")
NAMED = {
    "/v1/fits": "fit",
    "/v1/design-height": "design_height",
    "/v1/encounter": "encounter",
    "/v1/reliability/form": "form",
    "/v1/reliability/monte-carlo": "monte_carlo",
}
MAXIMA = np.array([5.1, 6.3, 4.8, 7.2, 5.9, 6.6, 5.4])


@pytest.mark.parametrize("path", NAMED)
def test_a_function_gives_the_result_of_its_route(client, path):
    result = getattr(waverisk, NAMED[path])(**example_of(path))
    assert result.model_dump(mode="json") == client.post(path, json=example_of(path)).json()


def test_calculate_knows_every_route_that_takes_json(answer):
    body = example_of("/v1/breakwater/armour")
    assert (
        waverisk.calculate("breakwater/armour", **body).mass == answer("/breakwater/armour", **body)["mass"]
    )
    for path in (path for path in JSON_ROUTES if not path.startswith(("/v1/jobs", "/v1/reports"))):
        with pytest.raises(waverisk.InputError, match=r"Field required|Unknown field"):
            waverisk.calculate(path, misspelt=1)
    with pytest.raises(waverisk.InputError, match="nearest are /breakwater/armour"):
        waverisk.calculate("breakwater/armor")


def test_from_files_to_a_report(tmp_path):
    (path := tmp_path / "record.csv").write_bytes(example_record())
    study = waverisk.study(path, lifetime_years=50, probability=0.2, threshold=4.5, replicates=200)
    sample = waverisk.storm_peaks([str(path)], threshold=4.5).sample
    apart = waverisk.design_height(sample=sample, lifetime_years=50, probabilities=(0.2,))
    assert study.design.height.calibrated == pytest.approx(apart.designs[0].height.calibrated)
    assert "Quay &lt;7&gt;" in waverisk.report(study, title="Quay <7>")


def test_arrays_are_taken_and_doubts_are_raised_as_warnings():
    with pytest.warns(waverisk.ResultWarning) as raised:
        result = waverisk.fit(
            sample={"kind": "annual_maxima", "values": MAXIMA},
            distribution="gumbel",
            return_periods_years=[np.int64(1000)],
        )
    assert [str(w.message) for w in raised] == [f"{w.code}: {w.message}" for w in result.warnings]
    assert raised[0].filename == __file__


@pytest.mark.parametrize("values", [np.where(MAXIMA > 7, np.nan, MAXIMA), np.ma.masked_greater(MAXIMA, 7)])
def test_a_missing_value_is_refused_by_its_place(values):
    with pytest.raises(waverisk.InputError) as refused:
        waverisk.fit(sample={"kind": "annual_maxima", "values": values}, distribution="gumbel")
    assert refused.value.pointer == "/sample/values/3"


def test_every_public_name_exists_and_no_other_is_shown():
    assert all(getattr(waverisk, name) for name in waverisk.__all__)
    assert set(dir(waverisk)) == {*waverisk.__all__, "__version__"}


def test_arguments_have_names_types_and_descriptions():
    parameters = inspect.signature(waverisk.study).parameters
    assert list(parameters)[:3] == ["files", "lifetime_years", "probability"]
    assert (parameters["threshold"].annotation, parameters["separation_hours"].default) == (float | None, 48)
    assert all(f"\n{name}\n    " in waverisk.study.__doc__ for name in parameters)


def test_the_stub_for_editors_is_current():
    assert STUB.read_text(encoding="utf-8") == current_stub(), "run `make openapi`"


def test_a_design_basis_and_a_breakwater_are_those_of_their_routes(tmp_path, breakwater_study):
    (path := tmp_path / "record.csv").write_bytes(example_record())
    assert waverisk.design_basis(path, depth=30).individual_waves.crests
    study = waverisk.breakwater_study(path, site=ROOT / "examples/site.json")
    assert study.section.model_dump(mode="json") == breakwater_study["section"]


def test_pandas_and_xarray_are_not_needed():
    program = """
import sys, waverisk
values = [5.1, 6.3, 4.8, 7.2, 5.9, 6.6]
print(waverisk.study(values, sample_kind="annual_maxima", lifetime_years=5, probability=0.5))
assert not {"pandas", "xarray"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)


@pytest.mark.system
def test_long_work_stops_at_an_interrupt():
    request = example_of("/v1/reliability/monte-carlo") | {
        "method": "crude",
        "samples": 10**12,
        "target_cov": None,
    }
    threading.Timer(1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        waverisk.monte_carlo(**request)
