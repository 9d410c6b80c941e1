import json

import pytest

from tests.jobs.support import monte_carlo
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.cli import main

REQUEST = monte_carlo(10_000)


@pytest.mark.parametrize(
    ("path", "encoding"),
    [("reliability/monte-carlo", "utf-8"), ("/v1/jobs/reliability/monte-carlo", "utf-16")],
)
def test_it_prints_what_the_route_answers(answer, tmp_path, capsys, path, encoding):
    (tmp_path / "request.json").write_text(json.dumps(REQUEST), encoding=encoding)
    assert main(["run", path, str(tmp_path / "request.json")]) == 0
    assert json.loads(capsys.readouterr().out) == answer("/reliability/monte-carlo", **REQUEST)


@pytest.mark.parametrize(
    ("body", "reason"),
    [(b"", "Invalid JSON"), (b"\xff\x00\xfe", "Invalid JSON"), (b"{}", "model"), (None, "No such file")],
)
def test_a_bad_file_gets_one_line(tmp_path, capsys, body, reason):
    if body is not None:
        (tmp_path / "request.json").write_bytes(body)
    assert main(["run", "reliability/monte-carlo", str(tmp_path / "request.json")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line


@pytest.mark.parametrize("path", CATALOGUE)
def test_it_reaches_every_calculation(tmp_path, capsys, path):
    """A misspelt field is refused by the calculation's own request."""
    entry, request = CATALOGUE[path], tmp_path / "request.json"
    request.write_text('{"misspelt": 1}')
    status = main(["run", path, str(request), *(["--files", str(request)] if entry.upload else [])])
    assert (status, "misspelt" in capsys.readouterr().err) == (
        (2, True) if entry.request_type else (0, False)
    )


def test_it_lists_the_calculations_and_prints_an_example_that_runs(tmp_path, capsys):
    assert main(["run"]) == 0
    listed = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line}
    assert {path[1:] for path in CATALOGUE} <= listed
    for path in CATALOGUE:
        assert main(["run", path, "--example"]) == 0
        example = json.loads(capsys.readouterr().out)
        assert CATALOGUE[path].request_type is None or CATALOGUE[path].request_type.model_validate(example)
    (tmp_path / "request.json").write_text(json.dumps(CATALOGUE["/encounter"].example))
    files = [
        "--report",
        str(tmp_path / "a.html"),
        "--workbook",
        str(tmp_path / "a.xlsx"),
        "--client",
        "The port",
    ]
    assert main(["run", "encounter", str(tmp_path / "request.json"), *files]) == 0
    assert "The port" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK")
