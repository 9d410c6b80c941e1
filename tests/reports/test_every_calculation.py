"""Every calculation has a report, a workbook and contents."""

import io
import json
import re
from typing import get_args
from xml.etree import ElementTree

import openpyxl
import pytest

from waverisk.calculations.catalogue import CATALOGUE
from waverisk.records.example import example_record
from waverisk.reports.labels import in_words
from waverisk.reports.plain import MAIN

HOSTILE = '=HYPERLINK("x")<script>'
FILES = {"/sea-state/scatter/table": "Hs \\ Tz,4.5,5.5,6.5\n0.5,10,20,5\n1.5,2,30,15\n2.5,0,4,9\n"}


def workbook(client, source):
    response = client.post("/v1/reports/workbook", json=source)
    assert response.status_code == 200, response.text
    return openpyxl.load_workbook(io.BytesIO(response.content))


def field_paths(model, depth=3):
    """Such as `design.grading.name`."""
    paths = set()
    for name, field in getattr(model, "model_fields", {}).items():
        paths.add(name)
        for part in (field.annotation, *get_args(field.annotation)) if depth else ():
            paths |= {f"{name}.{inner}" for inner in field_paths(part, depth - 1)}
    return paths | set(getattr(model, "__dataclass_fields__", ()))


def words_of(page):
    return re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.S)


@pytest.mark.parametrize("path", [path for path, entry in CATALOGUE.items() if not entry.report])
def test_a_plain_report(client, gauge, path):
    entry = CATALOGUE[path]
    request = dict(entry.example)
    if entry.upload:
        content = gauge if "water" in path else FILES.get(path) or example_record()
        request = {"level_units": "m"} if "water" in path else request
        result = client.post(f"/v1{path}", files={"files": ("a.csv", content)}, data=request).json()
    else:
        result = (client.post(f"/v1{path}", json=request) if request else client.get(f"/v1{path}")).json()
    source = {"result": result, "request": request}
    page = client.post("/v1/reports", json=source)
    assert page.status_code == 200, page.text
    assert all(f">{heading}<" in page.text for heading in ("Warnings", "Method", *["Inputs"] * bool(request)))
    assert "Table 1. " in page.text
    numbers = {cell for sheet in workbook(client, source) for row in sheet.values for cell in row}
    for name, value in result.items():
        if isinstance(value, float):
            assert float(f"{value:.16g}") in numbers, name
    assert set(MAIN.get(result["kind"], "").split()) <= field_paths(entry.result_type)
    assert client.post("/v1/reports/contents", json=source).json()["tables"]


def test_a_plain_report_gives_units_formulae_and_exact_inputs(client, answer):
    request = {
        "formula": "van_der_meer",
        "significant_height": 4.125,
        "depth": 9,
        "depth_over_toe": 6.5,
        "damage": 0.5,
    }
    source = {"result": answer("/breakwater/toe", **request), "request": request}
    text = " ".join(words_of(client.post("/v1/reports", json=source).text).split())
    assert "Significant height 4.125 m" in text
    assert f"Nominal diameter {source['result']['nominal_diameter']:.3g} m" in text
    assert "(2 + 6.2·(ht/h)^2.7)" in text


def test_a_client_sees_a_title_block_numbers_and_none_of_our_names(client, basis, breakwater_study):
    heading = {"project": HOSTILE, "client": "The port", "revision": "B"}
    for result in (basis, breakwater_study):
        page = client.post("/v1/reports", json={"result": result, **heading}).text
        text = words_of(page)
        assert "<script" not in page
        assert all(words in text for words in ("The port", "Revision", "Assumptions"))
        for kind in ("Figure", "Table"):
            numbers = [int(number) for number in re.findall(rf"{kind} (\d+)\. ", text)]
            assert numbers == list(range(1, len(numbers) + 1)) != []
        assert set(re.findall(r"\b[a-z]+_[a-z_]+\b", text)) == set()


def test_only_our_own_names_are_spelt_out():
    message = "Set wind_column for wave_log.csv and significant_height.csv, where 'run_up' is my_load."
    assert in_words(message) == message.replace("wind_column", "wind column")


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(client, breakwater_study):
    book = workbook(client, {"result": breakwater_study, "project": HOSTILE, "client": "007"})
    summary = {name.value: text for name, text in book["Summary"].rows}
    assert [(summary[key].value, summary[key].data_type) for key in ("Project", "Client")] == [
        (HOSTILE, "s"),
        ("007", "s"),
    ]
    header, armour, *_ = book.worksheets[2].values
    assert dict(zip(header, armour, strict=True))["Fails (%)"] == pytest.approx(
        100 * breakwater_study["risks"]["armour"]["probability"]
    )


def test_a_plot_lists_the_values_of_its_points(client, breakwater_study):
    def values(name):
        svg = client.post(f"/v1/reports/plots/{name}?values=true", json={"result": breakwater_study}).text
        return json.loads(ElementTree.fromstring(svg).find("*[@id='values']").text)

    last = max((point for point in values("risk_by_year") if point[2].startswith("Any")), key=lambda p: p[0])
    assert last[2].endswith(f": {100 * breakwater_study['risks']['any']['probability']:.3g}")
    assert all(0 <= x <= 1 and 0 <= y <= 1 for x, y, _ in values("cross_section"))
