"""The shells of Windows, as far as they can be imitated."""

import io
import json
import sys

import pytest

from waverisk.cli import main
from waverisk.records.example import example_record

DELTA = {"distribution": "normal", "mean": 3, "std": 1}
REQUEST = {"model": {"variables": {"Δ": DELTA, "é": DELTA}, "limit_state": "Δ + é"}}


def under_cp1252(monkeypatch, *words):
    streams = [io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2)]
    monkeypatch.setattr(sys, "stdout", streams[0])
    monkeypatch.setattr(sys, "stderr", streams[1])
    return main(list(map(str, words))), *(stream.buffer.getvalue() for stream in streams)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_from_powershell_comes_back_as_utf8(monkeypatch, tmp_path, client, encoding):
    (path := tmp_path / "request.json").write_text(json.dumps(REQUEST, ensure_ascii=False), encoding)
    status, output, _ = under_cp1252(monkeypatch, "run", "reliability/form", path)
    posted = client.post(
        "/v1/reliability/form", content=path.read_bytes(), headers={"content-type": "application/json"}
    )
    assert status == 0
    assert json.loads(output.decode("utf-8")) == posted.json()
    assert posted.json()["beta"] == pytest.approx(6 / 2**0.5)


def test_text_never_fails_on_an_encoding(monkeypatch, tmp_path):
    status, output, _ = under_cp1252(monkeypatch, "example", tmp_path / "Δ.csv")
    assert (status, output.strip()[-10:]) == (0, b"\\u0394.csv")


def test_wildcards_are_expanded_where_the_shell_leaves_them(tmp_path, capsys):
    lines = [line for line in example_record().decode().splitlines(keepends=True) if line[0] != "#"]
    header, rows = lines[0], lines[-20_000:]
    for name, part in (("b[1]-a.csv", rows[:9000]), ("b[1]-b.csv", rows[9000:])):
        (tmp_path / name).write_text(header + "".join(part))
    assert main(["run", "records/peaks", "--files", str(tmp_path / "b[1]-*.csv")]) == 0
    assert json.loads(capsys.readouterr().out)["record"]["rows"] == 20_000
    assert main(["run", "records/peaks", "--files", str(tmp_path / "c*.csv")]) == 2
    assert "No file matches" in capsys.readouterr().err
