"""The views that are made from the contract, saved work, and requests as code."""

import json
import subprocess
import sys

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.api.page.test_page import PHONE, await_plots, error_of, fits_its_window, photograph
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.records.example import example_record

pytestmark = pytest.mark.system


def press(page, name):
    page.get_by_role("button", name=name, exact=True).focus()
    page.keyboard.press("Enter")


def choose(page, path):
    page.get_by_label("Calculation", exact=True).select_option(path)
    expect(page.locator("main:visible .fields > .hint")).to_have_text(CATALOGUE[f"/{path}"].description)


def downloaded(page, name, path):
    with page.expect_download() as download:
        press(page, name)
    download.value.save_as(path)
    return path


def shown_code(page):
    press(page, "Show the request")
    code = page.locator("#curl").text_content(), page.locator("#python").text_content()
    page.keyboard.press("Escape")
    return code


def test_from_one_record_to_a_basis_and_a_breakwater_by_keyboard(page, service, tmp_path):
    page.goto(service.url)
    press(page, "Use the synthetic example")
    await_plots(page, 5)
    page.get_by_role("link", name="Design basis").press("Enter")
    expect(page.locator("main:visible").get_by_label("Files of the record")).to_have_value(
        "C:\\fakepath\\synthetic-record.csv"
    )
    press(page, "Make the design basis")
    expect(page.locator("main:visible .meaning")).to_contain_text("100-year significant wave height")
    await_plots(page, 7)
    photograph(page, "basis")

    page.get_by_role("link", name="Breakwater").press("Enter")
    page.get_by_label("Sea level rise (m)", exact=True).fill("0,3")
    page.keyboard.press("Enter")
    expect(page.locator("main:visible .meaning")).to_contain_text("A mound with armour of 10-15 t")
    await_plots(page, 4)
    photograph(page, "breakwater")
    page.locator("main:visible").get_by_text("Title block of the report").press("Enter")
    page.locator("main:visible").get_by_label("Client").fill("The port")
    report = downloaded(page, "Download the report", tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The port" in report
    assert "by 0.3 m" in report
    assert "Layers" in openpyxl.load_workbook(downloaded(page, "Download the workbook", tmp_path / "a.xlsx"))
    page.set_viewport_size(PHONE)
    assert fits_its_window(page)
    page.locator("main:visible .result").scroll_into_view_if_needed()
    photograph(page, "breakwater-phone")


def test_the_breakwater_takes_over_the_gauge_of_the_basis(page, service, gauge):
    page.goto(f"{service.url}/#basis")
    view = page.locator("main:visible")
    view.get_by_label("Level files").set_input_files(
        {"name": "gauge.csv", "mimeType": "text/csv", "buffer": gauge.encode()}
    )
    view.get_by_text("More options").click()
    view.get_by_label("Level units").select_option("m")
    press(page, "Use the synthetic example")
    expect(view.locator(".meaning")).to_contain_text("still-water level")
    page.get_by_role("link", name="Breakwater").click()
    expect(view.get_by_label("Level units")).to_have_value("m")
    python = shown_code(page)[1]
    assert 'level_files=["gauge.csv"]' in python
    assert "water_levels" not in python


def test_the_form_of_every_calculation_holds_its_example(page, service):
    page.goto(f"{service.url}/#calculations")
    for path, entry in CATALOGUE.items():
        choose(page, path[1:])
        _, python = shown_code(page)
        sent = eval(
            python.split("\n\n")[1]
            .replace(f'result = waverisk.calculate(\n    "{path[1:]}",', "dict(")
            .removesuffix("print(result)")
        )
        assert (
            entry.upload or not sent or entry.request_type(**sent) == entry.request_type(**entry.example)
        ), path
        assert sent.keys() == entry.example.keys(), path


def test_a_form_gives_a_readable_result_and_errors_at_their_fields(page, service):
    page.goto(f"{service.url}/#calculations")
    choose(page, "breakwater/toe")
    press(page, "Calculate")
    expect(page.get_by_role("row", name="Nominal diameter")).to_contain_text("0.612")
    photograph(page, "calculation")
    for typed in ("-1", "1,000"):
        page.get_by_label("Depth over toe (m)").fill(typed)
        page.keyboard.press("Enter")
        expect(error_of(page, "Depth over toe (m)")).to_be_visible()
        expect(page.get_by_role("table")).to_have_count(0)

    choose(page, "reliability/form")
    mean = page.get_by_label("Mean", exact=True).filter(visible=True).first
    mean.fill("many")
    press(page, "Calculate")
    expect(mean).to_be_focused()
    expect(mean).to_have_attribute("aria-invalid", "true")
    photograph(page, "calculation-error")


def test_a_plot_shows_its_values_under_the_pointer_and_by_keys(page, service):
    page.goto(service.url)
    press(page, "Use the synthetic example")
    await_plots(page, 5)
    plot = page.locator(".plot").first
    plot.focus()
    page.keyboard.press("ArrowRight")
    expect(plot.locator(".tip")).to_contain_text("Return period (years): 0.2")
    page.keyboard.press("ArrowLeft")
    dot, text = plot.locator(".dot").bounding_box(), plot.locator(".tip").text_content()
    assert text.startswith("Design height")
    plot.blur()
    page.mouse.move(dot["x"] + 5, dot["y"] + 5)
    expect(plot.locator(".tip")).to_be_visible()
    expect(plot.locator(".tip")).to_have_text(text)
    photograph(page, "values")


@pytest.mark.parametrize("view", ["study", "basis", "reliability", "calculations"])
def test_work_is_saved_opened_and_shown_as_code_that_runs(page, service, tmp_path, view):
    page.goto(f"{service.url}/#{view}")
    if view in ("study", "basis"):
        press(page, "Use the synthetic example")
    else:
        expect(page.locator("main:visible input").first).to_be_visible()
        page.locator("main:visible [type=submit]").click()
    expect(page.get_by_role("button", name="Download the report")).to_be_visible()
    meaning, code = page.locator("main:visible .meaning").text_content(), shown_code(page)
    saved = downloaded(page, "Save", tmp_path / "work.json")

    page.goto("about:blank")
    page.goto(service.url)
    page.locator("#work-file").set_input_files(saved)
    expect(page.locator("main:visible .meaning")).to_have_text(meaning)
    assert shown_code(page) == code

    (tmp_path / "synthetic-record.csv").write_bytes(example_record())
    options = {"cwd": tmp_path, "check": True, "capture_output": True, "text": True}
    answered = subprocess.run(["bash", "-c", "export no_proxy=127.0.0.1; " + code[0]], **options).stdout
    assert json.loads(answered) == json.loads(saved.read_text(encoding="utf-8"))["source"]["result"]
    assert "For .to_frame()" in subprocess.run([sys.executable, "-c", code[1]], **options).stdout


def test_a_file_that_is_no_saved_work_is_refused(page, service):
    page.goto(service.url)
    page.locator("#work-file").set_input_files({"name": "a.json", "mimeType": "text/plain", "buffer": b"[1"})
    expect(page.get_by_role("alert")).to_contain_text("is not work that was saved")


@pytest.mark.parametrize(
    ("operation", "kind"),
    [
        ("run_study", "study"),
        ("make_design_basis", "design_basis"),
        ("run_breakwater_study", "breakwater_study"),
        ("find_peaks", "peaks"),
    ],
)
def test_the_api_reference_uploads_a_file_with_nothing_else_filled_in(page, service, operation, kind):
    page.goto(f"{service.url}/docs")
    route = page.locator(f"[id$='-{operation}']")
    route.locator(".opblock-summary-control").click()
    record = {"name": "record.csv", "mimeType": "text/csv", "buffer": example_record()}
    route.locator("input[type=file]").first.set_input_files(record)
    with page.expect_response(lambda response: response.request.method == "POST") as posted:
        route.get_by_role("button", name="Execute").click()
    assert posted.value.json().get("kind") == kind, posted.value.text()[:2000]
