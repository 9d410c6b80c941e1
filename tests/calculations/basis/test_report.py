import base64
import copy
import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest

from waverisk.cli import main
from waverisk.reports.sources import ReportRequest


def report_of(result):
    return ReportRequest.model_validate({"result": result}).report()


def test_a_report_has_every_section_and_keeps_users_text_as_text(client, basis):
    result = copy.deepcopy(basis)
    result["water_levels"]["datum"] = "<script>$x_{$"
    page = client.post("/v1/reports", json={"result": result}).text
    headings = re.findall("<h2>(.*?)</h2>", page)
    assert headings[1:-2] == [
        "Assumptions",
        "What is left out",
        "Heights and periods",
        "Contours of height and period",
        "Individual waves and crests",
        "By sector and month",
        "Water levels",
        "Waves with water level",
        "The wave record",
    ]
    assert f"100-year significant wave height is {basis['return_levels'][-1]['value']:.1f} m" in page
    assert "So short an overlap" in page
    assert "<script" not in page
    images = [ElementTree.fromstring(base64.b64decode(text)) for text in re.findall(r'base64,(.*?)"', page)]
    assert len(images) == 9
    assert "Level above <script>$x_{$ (m)" in images[-4].itertext()


def test_the_summary_holds_the_figures_of_the_result(client, basis):
    text = client.post("/v1/reports/tables/answer", json={"result": basis}).content.decode("utf-8-sig")
    waves, level = basis["individual_waves"], basis["return_levels"][1]
    shown = (
        level,
        level["period"],
        waves["wave_heights"][1],
        waves["crests"][1],
        basis["water_levels"]["still_water_levels"][1],
    )
    assert list(map(float, list(csv.reader(io.StringIO(text)))[2])) == [
        10,
        *(each["value"] for each in shown),
    ]


def test_the_command_prints_the_basis_and_writes_its_report(tmp_path, capsys, example_rows):
    record, report = tmp_path / "record.csv", tmp_path / "basis.html"
    record.write_text("\n".join(",".join(row[:2]) for row in example_rows))
    command = ["basis", str(record), "--return-period", "25"]
    assert main([*command, "--json"]) == 0
    (level,) = json.loads(capsys.readouterr().out)["return_levels"]
    assert main([*command, "--report", str(report)]) == 0
    printed = capsys.readouterr().out
    assert re.search(rf"^ +25 +{level['value']:.1f}$", printed, re.M)
    assert "period_column" in printed
    assert "Left out" in report.read_text(encoding="utf-8")


def test_the_command_reads_a_gauge(tmp_path, capsys, example_rows, gauge):
    (tmp_path / "waves.csv").write_text("\n".join(map(",".join, example_rows[:6000])))
    (tmp_path / "gauge.csv").write_text(gauge)
    files = [str(tmp_path / "waves.csv"), "--level-files", str(tmp_path / "gauge.csv")]
    assert main(["basis", *files, "--level-units", "m", "--datum", "CD"]) == 0
    assert "m above CD" in " ".join(capsys.readouterr().out.split())


@pytest.mark.system
def test_buoy_44007_with_the_portland_gauge(client, shared):
    files = [("files", path) for path in shared.glob("data/records/buoy-44007-*")]
    files += [("level_files", path) for path in shared.glob("data/gauges/portland-*")]
    form = {"depth": 50, "level_units": "ft", "datum": "MLLW", "level_utc_offset_hours": -5}
    parts = [(part, (path.name, path.read_bytes())) for part, path in files]
    result = client.post("/v1/design-basis", files=parts, data=form).json()
    assert {each["part"] for each in result["left_out"]} == {"wind_contours", "sectors"}
    assert all(warning["severity"] != "critical" for warning in result["warnings"])
    # The gauge starts in 2015, the buoy ends in October 2017, and it was off for half of 2015.
    assert result["waves_with_water_level"]["overlap_years"] == pytest.approx(2.25, abs=0.1)
    assert "So short an overlap" in client.post("/v1/reports", json={"result": result}).text
