import base64
import csv
import hashlib
import io
import json
import re
from typing import get_args
from xml.etree import ElementTree

import pytest

from waverisk.cli import main
from waverisk.records.example import example_record
from waverisk.reports.names import PlotName, TableName
from waverisk.reports.sources import ReportRequest

HOSTILE = "=<script>$x_{$&\"'"
MODEL = {
    "variables": {
        HOSTILE: {"distribution": "normal", "mean": 5, "std": 1},
        "波": {"distribution": "normal", "mean": 9, "std": 1},
    },
    "tables": {HOSTILE: {"x": [0, 1], "y": [0, 1]}},
    "limit_state": f"`波` - `{HOSTILE}`",
}


@pytest.fixture(scope="module")
def sources(client, answer):
    record = example_record().replace(b"Hs (m)", b"<script>")
    form = {"lifetime_years": 50, "probability": 0.2, "column": 2}
    study = client.post("/v1/studies", files={"files": ("=<script>.csv", record)}, data=form).json()
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    vary = {"variable": "波", "parameter": "mean", "lower": 6, "upper": 12}
    requests = {
        "/reliability/form": {"model": MODEL},
        "/reliability/monte-carlo": {
            "model": MODEL,
            "exceedance_curves": [{"name": HOSTILE}],
            "lifetime_years": 50,
        },
        "/reliability/design": {"model": MODEL, "vary": vary, "target_probability": 0.01},
        "/breakwater/comparison": {**schemas["ComparisonRequest"]["examples"][0], "target_cov": 0.1},
        "/breakwater/reliability": {
            **schemas["BreakwaterReliabilityRequest"]["examples"][0],
            "target_cov": 0.1,
        },
    }
    found = [{"request": request, "result": answer(route, **request)} for route, request in requests.items()]
    return {source["result"]["kind"]: source for source in [{"result": study}, *found]}


def table(client, source, name):
    response = client.post(f"/v1/reports/tables/{name}", json=source)
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))


@pytest.mark.parametrize(
    ("kind", "plots"),
    [
        ("study", 5),
        ("form", 1),
        ("monte_carlo", 3),
        ("reliability_design", 2),
        ("breakwater_comparison", 2),
        ("breakwater_reliability", 2),
    ],
)
def test_a_report_stands_alone_and_keeps_users_text_as_text(client, sources, kind, plots):
    page = client.post("/v1/reports", json={**sources[kind], "title": HOSTILE}).text
    order = [
        page.index(mark)
        for mark in ('class="answer"', ">Warnings<", ">Results<", ">Inputs<", ">Method<", "Seed 0")
    ]
    assert order == sorted(order)
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    images = re.findall(r'(?:src|href)="(.*?)"', page)
    assert len(images) == plots
    for image in images:
        drawing = ElementTree.fromstring(base64.b64decode(image.removeprefix("data:image/svg+xml;base64,")))
        assert not [node for node in drawing.iter() if node.tag.endswith("script")]


def test_a_study_report_gives_the_answer_the_warnings_and_the_files_hash(client, sources):
    study = {**sources["study"]["result"], "warnings": [{"code": "extrapolation", "message": "Far out."}]}
    page = client.post("/v1/reports", json={"result": study}).text
    assert (
        f"{study['design']['height']['calibrated']:.1f} m is exceeded with 20 % probability in 50 years."
        in page
    )
    assert "Far out." in page
    assert hashlib.sha256(example_record().replace(b"Hs (m)", b"<script>")).hexdigest() in page


def test_names_stand_in_a_plot_as_typed_and_a_plot_is_repeatable(client, sources):
    first, second = (client.post("/v1/reports/plots/sensitivities", json=sources["form"]) for _ in range(2))
    assert {HOSTILE, "波"} <= set(ElementTree.fromstring(first.content).itertext())
    assert first.content == second.content


def test_tables_keep_every_digit_and_start_no_formula(client, sources):
    study = sources["study"]
    assert [float(row[1]) for row in table(client, study, "record")[1:]] == study["result"]["sample"][
        "values"
    ]
    assert table(client, study, "inputs")[-1][0] == "Read from =<script>.csv"
    assert table(client, study, "files")[1][0] == "'=<script>.csv"
    assert table(client, sources["form"], "variables")[1][0] == f"'{HOSTILE}"


def test_every_name_in_the_contract_belongs_to_some_result(
    client, sources, breakwater_study, basis, windy_basis
):
    form = {"lifetime_years": 50, "probability": 0.2, "sectors": 4}
    with_code = re.sub(rb"(?m)^(1995-07-01T00:00Z),[\d.]+", rb"\1,9.99", example_record())  # for its finding
    by_sector = client.post("/v1/studies", files={"files": ("a.csv", with_code)}, data=form).json()
    uploads = [{"result": result} for result in (by_sector, breakwater_study, basis, windy_basis)]
    reports = [ReportRequest(**source).report() for source in (*sources.values(), *uploads)]
    assert set(get_args(PlotName)) <= set(get_args(TableName))
    assert {name for report in reports for name in report.every_table if "." not in name} == set(
        get_args(TableName)
    )


def test_a_run_without_failures_gives_its_upper_bound(client, answer):
    request = {"model": {**MODEL, "limit_state": "`波` + 100"}, "method": "crude", "samples": 1000}
    source = {"request": request, "result": answer("/reliability/monte-carlo", **request)}
    assert "No failure was seen" in client.post("/v1/reports", json=source).text


def test_refusals_say_what_is_missing(refusal, sources):
    assert "It has: sensitivities" in refusal("/reports/plots/qq", **sources["form"])["detail"]
    assert refusal("/reports", result=sources["form"]["result"])["errors"][0]["pointer"] == "/request"


def test_the_command_writes_a_report(tmp_path, sources):
    request, report = tmp_path / "request.json", tmp_path / "report.html"
    request.write_text(json.dumps(sources["monte_carlo"]["request"]))
    assert main(["run", "reliability/monte-carlo", str(request), "--report", str(report)]) == 0
    assert f"{sources['monte_carlo']['result']['probability']:.3g}" in report.read_text(encoding="utf-8")
    assert main(["run", "fits", str(request), "--report", str(report)]) == 2
