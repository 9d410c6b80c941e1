"""Work that a release saved opens in today's page, and runs again."""

import json

import pytest
from playwright.sync_api import expect

from tests.api.page.test_forms import downloaded
from tests.release.saved_work import CLIENT, VIEWS
from tests.release.test_interfaces import each_release_with, stored

pytestmark = pytest.mark.system


def holds(now, released):
    """Whether `now` has all that `released` had. An object may have gained fields."""
    if isinstance(released, dict) and isinstance(now, dict):
        return all(name in now and holds(now[name], value) for name, value in released.items())
    return now == released


@pytest.mark.parametrize("name", VIEWS)
@each_release_with("work-*")
def test_saved_work_opens_with_nothing_lost_and_runs_again(page, service, tmp_path, release, name):
    text = stored(release, f"work-{name}.json")
    released = json.loads(text)
    page.goto(service.url)
    page.locator("#work-file").set_input_files(
        {"name": "work.json", "mimeType": "application/json", "buffer": text.encode()}
    )
    view = page.locator(f"#{name}-view")
    report = view.get_by_role("button", name="Download the report")
    error = page.locator("main:visible .error:not(:empty)")

    def saved_again():
        expect(report.or_(error).first).to_be_visible()
        assert not error.all_text_contents()
        return json.loads(downloaded(page, "Save", tmp_path / "work.json").read_text(encoding="utf-8"))

    opened = saved_again()
    for part in ("view", "values", "parts", "heading", "source"):
        assert holds(opened[part], released[part]), part
    assert CLIENT in downloaded(page, "Download the report", tmp_path / "a.html").read_text(encoding="utf-8")

    report.evaluate("(button) => button.remove()")  # so that the next one belongs to a new result
    view.locator("[type=submit]").click()
    assert saved_again()["source"]["result"].keys() >= released["source"]["result"].keys()
