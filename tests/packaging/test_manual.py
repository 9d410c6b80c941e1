"""The commands of the README and the manual, run as they are printed."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import psutil
import pytest

from tests.jobs.support import until
from tests.packaging.support import CLEAN, run
from tests.support import ROOT, free_port, live_service, need
from waverisk.records.example import example_record

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# `python3` is the interpreter of the tests, and curl goes straight to loopback.
SHELL = CLEAN | {"PATH": f"{Path(sys.executable).parent}:{CLEAN['PATH']}", "no_proxy": "127.0.0.1"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)


def shell(script, folder, url=""):
    need(shutil.which("curl"), "curl")
    return run(
        ["bash", "-euo", "pipefail", "-c", script.replace("http://127.0.0.1:8000", url)], folder, SHELL
    )


def is_up(url):
    try:
        return httpx.get(f"{url}/healthz", trust_env=False).is_success
    except httpx.TransportError:
        return False


@pytest.mark.system
def test_the_readme_in_a_fresh_clone(checkout, tmp_path):
    run(["git", "clone", "-q", checkout, "."], tmp_path)
    (install, request), (printed,) = blocks("README.md", "sh"), blocks("README.md", "text")
    assert printed in shell(install, tmp_path)
    assert "<html" in (tmp_path / "report.html").read_text(encoding="utf-8")
    port = free_port()
    url, settings = f"http://127.0.0.1:{port}", SHELL | {"WAVERISK_PORT": str(port), "MAKEFLAGS": ""}
    with subprocess.Popen(["make", "run", "VENV=.venv"], cwd=tmp_path, env=settings) as make:
        try:
            until(lambda: make.poll() is not None or is_up(url), 600)
            assert '"kind":"study"' in shell(request, tmp_path, url)
        finally:
            for child in psutil.Process(make.pid).children():
                child.terminate()


@pytest.mark.system
@pytest.mark.parametrize(
    ("page", "kind"),
    [("tutorial.md", "reliability_design"), ("records.md", "peaks"), ("jobs.md", "monte_carlo")],
)
def test_a_page_of_commands(tmp_path, page, kind):
    script = "\n".join(blocks(f"docs/{page}", "sh"))
    with live_service(tmp_path) as service:
        output = shell(script.replace("1000000000", "1000000"), tmp_path, service.url)
    assert f'"kind":"{kind}"' in output
    assert "urn:waverisk:problem" not in output


@pytest.mark.system
def test_the_page_of_the_command(tmp_path):
    shell("\n".join(blocks("docs/command.md", "sh")), tmp_path)
    assert {"report.html", "sites.xlsx", "toe.html"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.system
@pytest.mark.parametrize("page", ["library.md", "pyextremes.md"])
def test_a_page_of_python(tmp_path, page):
    (tmp_path / "record.csv").write_bytes(example_record())
    shutil.copy(ROOT / "examples/site.json", tmp_path)
    assert "m is exceeded" in run([sys.executable, "-c", *blocks(f"docs/{page}", "python")], tmp_path)


@pytest.mark.system
@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_runs_and_shows_tables_and_plots(tmp_path, path):
    import nbclient
    import nbformat

    notebook = nbclient.execute(nbformat.read(path, as_version=4), cwd=tmp_path)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("<caption>" in each.get("text/html", "") for each in shown)
    assert any("image/png" in each for each in shown)


@pytest.mark.system
def test_the_site_has_search_formulae_and_the_reference_and_loads_nothing(tmp_path):
    run([sys.executable, "-m", "mkdocs", "build", "--site-dir", tmp_path], ROOT)
    assert "separation_hours" in (tmp_path / "reference/index.html").read_text(encoding="utf-8")
    assert "<mfrac>" in (tmp_path / "methods/breakwater/index.html").read_text(encoding="utf-8")
    assert "Skew surge" in (tmp_path / "search/search_index.json").read_text(encoding="utf-8")
    for page in tmp_path.glob("**/*.html"):
        assert not re.search(
            r'<(script|link|img)[^>]*"https?://|arithmatex', page.read_text(encoding="utf-8")
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
