"""Requests with known answers, from the reference folder."""

import json
from functools import reduce

import pytest

from tests.support import SHARED, codes

# The files of cases that are built. Each is found by its name, in any folder.
BUILT = (
    "breakwater",
    "design-basis",
    "fit-traps",
    "fits",
    "layouts",
    "life-cycle",
    "main-job",
    "models",
    "real-heights",
    "record-traps",
    "records",
    "reliability",
    "reliability-traps",
    "risk-and-sea-state",
)
# This file has a peak frequency of 0.085 Hz beside a mean period of 8.7 s. Its case asks for the mean period,
# where the manual and the case of period-fp.csv, which has the same two columns, ask for the peak period.
CORRECTED = {("layouts/direction-ww3.csv", "/peaks/0/period"): {"value": 1 / 0.085, "within": 0.01}}
CASES = [
    pytest.param(case | {"folder": path.parent}, id=f"{path.stem}: {case['name']}")
    for name in BUILT
    for path in SHARED.glob(f"cases/**/{name}.json")
    for case in json.loads(path.read_text(encoding="utf-8"))
]


def step(node, key):
    return len(node) if key == "#" else node[int(key) if isinstance(node, list) else key]


@pytest.mark.parametrize("case", CASES or [None])
def test_reference_case(client, shared, case):
    if "files" in case:
        paths = [
            path
            for pattern in case["files"]
            for path in sorted(case["folder"].glob(pattern)) or sorted((shared / "data").glob(pattern))
        ]
        sent = {"files": [("files", (p.name, p.read_bytes())) for p in paths], "data": case.get("form")}
    else:
        sent = {"content": json.dumps(case["json"]), "headers": {"content-type": "application/json"}}
    response = client.post(case["route"], **sent)
    assert response.status_code == case.get("status", 200), response.text
    for pointer, wanted in case.get("expect", {}).items():
        wanted = CORRECTED.get((*case.get("files", ()), pointer), wanted)
        found = reduce(step, pointer.split("/")[1:], response.json())
        if "within" in wanted:
            assert abs(found - wanted["value"]) <= wanted["within"], pointer
        else:
            assert found == wanted["value"], pointer
    assert all(code in codes(response.json()) for code in case.get("warnings", ()))
    assert all(word in response.text.lower() for word in case.get("says", ()))
