"""Fixtures with the results of the example record, which several folders of tests share."""

import json

import numpy as np
import pytest

from waverisk.calculations.inputs.breakwater_site import EXAMPLE
from waverisk.records.example import example_record

PERIODS = [1, 10, 100]
GAUGE = {"level_units": "m", "datum": "CD"}
FORM = {"return_periods_years": PERIODS, "depth": 60, **GAUGE}


@pytest.fixture(scope="session")
def example_rows():
    """The header and ten years of the synthetic record: time, Hs, Tz and direction."""
    lines = [line for line in example_record().decode().splitlines() if not line.startswith("#")]
    return [line.split(",") for line in lines[: 1 + 10 * 2922]]


@pytest.fixture(scope="session")
def upload(client):
    """Post rows as a CSV file, and return the result or, with `status`, the problem."""

    def post(route, rows, status=200, levels=None, **form):
        files = [("files", ("record.csv", "\n".join(map(",".join, rows))))]
        if levels:
            files.append(("level_files", ("gauge.csv", levels)))
        response = client.post(f"/v1{route}", files=files, data=form)
        assert response.status_code == status, response.text
        return response.json()

    return post


@pytest.fixture(scope="session")
def gauge(example_rows):
    """Two years of hourly levels with their tide, and a surge that follows the waves in part."""
    hours = np.arange(2 * 8760)
    heights = np.interp(hours, 3 * np.arange(6000), [float(row[1]) for row in example_rows[1:6001]])
    tide = 3 + 1.5 * np.cos(2 * np.pi * hours / 12.42) + 0.4 * np.cos(2 * np.pi * hours / 12)
    weather = np.interp(hours, hours[::24], np.random.default_rng(0).normal(0, 0.1, 730))
    times = np.datetime64("1994-01-01T00:00") + hours.astype("m8[h]")
    rows = zip(times, tide + 0.1 * (heights - 1.2) + weather, tide, strict=True)
    return "time,water level,predicted tide\n" + "".join(f"{t}Z,{z:.3f},{p:.3f}\n" for t, z, p in rows)


@pytest.fixture(scope="session")
def basis(upload, example_rows, gauge):
    return upload("/design-basis", example_rows, levels=gauge, **FORM)


@pytest.fixture(scope="session")
def windy_basis(upload, example_rows):
    header, *rows = example_rows[:9000]
    windy = [[*header, "wind speed"], *([*row, f"{3 * float(row[1]) + float(row[2]):.1f}"] for row in rows)]
    return upload("/design-basis", windy)


@pytest.fixture(scope="session")
def breakwater_study(client):
    """Of the example record and the example site."""
    files = {"files": ("record.csv", example_record()), "site": ("site.json", json.dumps(EXAMPLE))}
    response = client.post("/v1/breakwater/studies", files=files)
    assert response.status_code == 200, response.text
    return response.json()
