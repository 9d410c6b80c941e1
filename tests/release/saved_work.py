"""Work in each view of the workbench, saved by the page itself in Chromium."""

from playwright.sync_api import expect, sync_playwright

from tests.api.page.conftest import PATIENCE, launch
from tests.api.page.test_forms import choose, downloaded
from tests.support import live_service

VIEWS = ("study", "basis", "breakwater", "reliability", "calculations")
CLIENT = "The port"


def fill_in(page, name, files):
    def attach(field, file):
        field.set_input_files({"name": file, "mimeType": "text/csv", "buffer": files[file].encode()})

    view = page.locator("main:visible")
    if name == "calculations":
        choose(page, "reliability/form")
    if name == "basis":
        attach(view.get_by_label("Level files"), "gauge.csv")
        view.get_by_text("More options").click()
        view.get_by_label("Level units").select_option("m")
    if name in ("basis", "breakwater"):
        attach(view.get_by_label("Files of the record"), "record.csv")
    if name == "study":
        attach(view.locator("[name=files]"), "record.csv")  # this view runs on every change
    else:
        view.locator("[type=submit]").click()
    expect(view.get_by_role("button", name="Download the report")).to_be_visible()
    view.get_by_text("Title block of the report").click()
    view.get_by_label("Client").fill(CLIENT)


def save_each_view(folder, files):
    """The name of each view, with the text of its saved work."""
    with live_service(folder / "page") as service, sync_playwright() as playwright:
        browser = launch(playwright)
        for name in VIEWS:
            with browser.new_page() as page:
                page.set_default_timeout(PATIENCE)
                page.goto(f"{service.url}/#{name}")
                fill_in(page, name, files)
                yield name, downloaded(page, "Save", folder / "work.json").read_text(encoding="utf-8")
