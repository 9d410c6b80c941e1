"""The workbench in real Chromium. With WAVERISK_SCREENSHOTS set to a folder, it leaves pictures there."""

import os
import re
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

from tests.support import live_service
from waverisk.records.example import example_record

pytestmark = pytest.mark.system

PHONE = {"width": 390, "height": 844}


def photograph(page, name, **options):
    if folder := os.environ.get("WAVERISK_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), **options)


def api_height(service, **options):
    form = {"lifetime_years": 50, "probability": 0.2, **options}
    study = httpx.post(
        f"{service.url}/v1/studies", files={"files": example_record()}, data=form, timeout=60, trust_env=False
    )
    return f"{study.json()['design']['height']['calibrated']:.2f} m"


def await_plots(page, count):
    expect(page.locator("main:visible .result img")).to_have_count(count)
    page.evaluate("Promise.all([...document.images].map((image) => image.decode()))")


def fits_its_window(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def error_of(page, label):
    field = page.get_by_label(label, exact=True)
    expect(field).to_have_attribute("aria-invalid", "true")
    return page.locator(f"#{field.get_attribute('aria-describedby')}")


def test_from_the_example_to_a_report(page, service, tmp_path):
    page.goto(service.url)
    page.get_by_role("button", name="Use the synthetic example").click()
    expect(page.locator(".headline")).to_have_text(api_height(service))
    await_plots(page, 5)
    photograph(page, "workbench")

    page.get_by_label("Threshold (m)").fill("5,5")
    page.keyboard.press("Enter")
    height = api_height(service, threshold=5.5)
    expect(page.locator(".headline")).to_have_text(height)
    await_plots(page, 5)
    page.set_viewport_size(PHONE)
    assert fits_its_window(page)
    photograph(page, "workbench-phone", full_page=True)

    with page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    download.value.save_as(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".answer")).to_contain_text(f"{float(height.split()[0]):.1f} m")
    page.evaluate("Promise.all([...document.images].map((image) => image.decode()))")
    assert fits_its_window(page)
    assert 3 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 8


def test_a_dropped_file_is_read_and_its_names_stay_text(page, service):
    markup = "<img src=x>"
    page.goto(service.url)
    page.get_by_text("Reading the files").click()
    page.get_by_label("Height column").fill(markup)
    dropped = page.evaluate_handle(
        "(text) => { const d = new DataTransfer(); d.items.add(new File([text], 'a.csv')); return d; }",
        example_record().decode().replace("Hs (m)", markup),
    )
    page.locator("#drop").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.locator(".headline")).to_have_text(api_height(service))
    expect(page.locator("#study-view .result")).to_contain_text(markup)


def test_errors_stand_beside_their_field_and_no_old_answer_stays(page, service):
    page.goto(service.url)
    page.get_by_role("button", name="Find the design height").click()
    expect(error_of(page, "Wave record")).to_contain_text("Choose a file")
    page.get_by_role("button", name="Use the synthetic example").click()
    expect(page.locator(".headline")).to_be_visible()
    for label, wrong, right, says in (
        ("Threshold (m)", "9.5", "", "Too few storms"),
        ("Lifetime (years)", "-1", "50", "greater than"),
        ("Probability (%)", "120", "20", "between 0 and 100"),
    ):
        page.get_by_label(label).fill(wrong)
        page.keyboard.press("Enter")
        expect(error_of(page, label)).to_contain_text(says)
        expect(page.locator(".headline")).to_have_count(0)
        page.get_by_label(label).fill(right)


@pytest.mark.parametrize("example", [0, 1])
def test_a_limit_state_runs_as_a_job(page, service, example):
    page.goto(f"{service.url}/#reliability")
    page.get_by_label("Example", exact=True).select_option(index=example)
    page.get_by_role("button", name="Find the failure probability").click()
    await_plots(page, 2)
    assert 0 < float(page.locator(".headline").text_content()) < 0.1
    photograph(page, "limit-state")
    page.set_viewport_size(PHONE)
    assert fits_its_window(page)
    photograph(page, "limit-state-phone", full_page=True)


def test_a_long_job_shows_progress_and_can_be_cancelled(page, service):
    page.goto(f"{service.url}/#reliability")
    label = "Limit state (fails at 0 or below)"
    page.get_by_label(label).fill("crest - runup")
    page.get_by_role("button", name="Find the failure probability").click()
    expect(error_of(page, label)).to_contain_text("run_up")

    page.get_by_label(label).fill("crest - run_up")
    page.get_by_label("Method").select_option("crude")
    page.get_by_label("Precision (%)").fill("0.02")
    page.get_by_role("button", name="Find the failure probability").click()
    expect(page.locator(".meaning")).to_contain_text("So far")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".meaning")).to_contain_text("Cancelled")
    assert httpx.get(f"{service.url}/v1/jobs", trust_env=False).json()["jobs"][0]["status"] == "dismissed"


def test_the_page_asks_for_a_key_when_the_service_wants_one(page, tmp_path):
    key = "a-key-for-this-test-only"
    with live_service(tmp_path, env={"WAVERISK_API_KEYS": key}) as service:
        page.goto(service.url)
        page.get_by_role("button", name="Use the synthetic example").click()
        page.get_by_label("API key").fill(key)
        page.get_by_role("button", name="Use the synthetic example").click()
        await_plots(page, 5)


def test_the_api_reference_runs_an_example_offline(page, service):
    page.goto(f"{service.url}/docs")
    route = page.locator("[id$='-find_design_height']")
    route.locator(".opblock-summary-control").click()
    route.get_by_role("button", name="Execute").click()
    expect(route.locator(".live-responses-table")).to_contain_text('"design_height"')
