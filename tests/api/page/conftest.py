import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import live_service, need

PATIENCE = 180_000  # ms; a loaded machine must not reach it
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def launch(playwright):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    need(program, "Chromium")
    expect.set_options(timeout=PATIENCE)
    # Chromium's sandbox refuses to start as root.
    return playwright.chromium.launch(executable_path=program, args=QUIET, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with live_service(tmp_path_factory.mktemp("data")) as service:
        yield service


@pytest.fixture
def page(browser):
    """Fails its test on a script error, a breach of the content policy, or a request beyond loopback."""
    faults = []
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on(
            "request",
            lambda r: r.url.startswith("http") and "//127.0.0.1:" not in r.url and faults.append(r.url),
        )
        yield page
    assert not faults
