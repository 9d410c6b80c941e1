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


@pytest.mark.filterwarnings("ignore::waverisk.ResultWarning")
def test_the_library_example(tmp_path, monkeypatch, capsys):
    (tmp_path / "record.csv").write_bytes(example_record())
    monkeypatch.chdir(tmp_path)
    exec(*blocks("docs/clients.md", "python"), {})
    assert len([float(line) for line in capsys.readouterr().out.split()]) == 3


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
