"""Under a path behind a real nginx, with the configuration that the manual gives."""

import json
import re
import shutil
import subprocess

import httpx
import pytest

from tests.jobs.servers import is_listening
from tests.jobs.support import monte_carlo, until
from tests.support import ROOT, free_port, live_service, need
from waverisk.records.example import example_record

pytestmark = pytest.mark.system

AROUND = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {}
http {
    access_log off;
    client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
    server { listen 127.0.0.1:%d; %s }
}
"""


@pytest.fixture(scope="module")
def portal(tmp_path_factory):
    nginx = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    need(nginx, "nginx")
    folder, port = tmp_path_factory.mktemp("proxy"), free_port()
    manual = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
    flags = re.search(r"waverisk serve (--root-path.*)", manual)[1].split()
    with live_service(folder, *flags) as service:
        location = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
        (folder / "nginx.conf").write_text(
            AROUND % (port, location.replace("http://127.0.0.1:8000", service.url))
        )
        with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
            try:
                until(lambda: is_listening(port))
                with httpx.Client(
                    base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False
                ) as client:
                    yield client
            finally:
                proxy.terminate()


@pytest.mark.parametrize("page", ["/waverisk/", "/waverisk/docs"])
def test_all_that_a_page_links_to_is_served(portal, page):
    response = portal.get(page)
    links = re.findall(r"""(?:href=|src=|url: )["']([^"'#]+)""", response.text)
    assert len(links) >= 4
    assert {portal.get(response.url.join(link)).status_code for link in links} == {200}


def test_the_contract_and_redirects_name_the_prefix(portal):
    assert portal.get("/waverisk/openapi.json").json()["servers"] == [{"url": "/waverisk"}]
    assert portal.get("/waverisk/v1/jobs/").headers["location"] == str(
        portal.base_url.join("/waverisk/v1/jobs")
    )
    assert portal.head("/waverisk/healthz").status_code == 200


def test_an_upload_larger_than_nginx_takes_by_default(portal):
    assert len(example_record()) > 2**20
    response = portal.post(
        "/waverisk/v1/records/peaks", files={"files": ("r.csv", example_record())}, data={"threshold": 4}
    )
    assert response.status_code == 200, response.text


def test_a_job_is_followed_while_it_runs(portal):
    job = portal.post("/waverisk/v1/jobs/reliability/monte-carlo", json=monte_carlo(10**11)).headers[
        "location"
    ]
    assert job.startswith("/waverisk/v1/jobs/")
    assert portal.head(f"{job}/events").status_code == 200
    with portal.stream("GET", f"{job}/events") as stream:
        events = (json.loads(line[5:]) for line in stream.iter_lines() if line.startswith("data:"))
        assert next(events)["finished"] is None
        portal.post(f"{job}/cancel")
        assert list(events)[-1]["status"] == "dismissed"
