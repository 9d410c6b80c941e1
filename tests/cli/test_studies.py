"""Many sites in one table, and a study that is run again."""

import csv
import json

import openpyxl
import pytest

from waverisk.cli import main
from waverisk.records.example import example_record

ASKED = ["--lifetime", "50", "--probability", "0.2"]
LINES = example_record().splitlines(keepends=True)


@pytest.fixture
def saved(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "record.csv").write_bytes(b"".join(LINES[:30_000]))
    assert main(["study", "record.csv", *ASKED, "--bias-cov", "0.05", "--json"]) == 0
    (tmp_path / "study.json").write_text(text := capsys.readouterr().out, encoding="utf-16")
    return json.loads(text)


def test_a_study_runs_again_from_its_result(saved, tmp_path, capsys):
    assert main(["rerun", "study.json", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out) == saved
    assert "the answer is too" in printed.err
    (tmp_path / "record.csv").rename("renamed.csv")
    assert main(["rerun", "study.json"]) == 2
    assert "record.csv of the saved result is missing" in capsys.readouterr().err
    assert main(["rerun", "study.json", "renamed.csv"]) == 0


def test_a_changed_file_is_refused_and_a_changed_answer_is_told(saved, tmp_path, capsys):
    saved["design"]["height"]["calibrated"] = 55.2
    (tmp_path / "old.json").write_text(json.dumps({"result": saved}), encoding="utf-8")
    assert main(["rerun", "old.json"]) == 0
    assert "the answer differs. It was: A significant wave height of 55.2 m" in capsys.readouterr().err
    (tmp_path / "record.csv").write_bytes(b"".join(LINES[:29_999]))
    assert main(["rerun", "study.json"]) == 2
    assert "record.csv has changed" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["", "[]", '{"kind": ["study"]}', '{"kind": "study"}'])
def test_what_is_no_study_is_refused(tmp_path, capsys, text):
    (tmp_path / "result.json").write_text(text)
    assert main(["rerun", str(tmp_path / "result.json")]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_one_bad_site_does_not_stop_the_rest(saved, tmp_path, capsys):
    (tmp_path / "=bad.csv").write_text("a,b\nc,d\n")
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/first.csv").write_bytes(b"".join(LINES[:15_000]))
    (tmp_path / "folder/second.csv").write_bytes(b"".join(LINES[:9] + LINES[15_000:30_000]))
    command = ["sites", "=bad.csv", "absent.csv", "record.csv", "folder", *ASKED, "--bias-cov", "0.05"]
    assert main([*command, "--table", "sites.csv"]) == 1
    assert capsys.readouterr().out.count("failed") == 2
    with (tmp_path / "sites.csv").open(encoding="utf-8-sig", newline="") as file:
        bad, absent, *good = csv.DictReader(file)
    assert (bad["Site"], bad["Verdict"]) == ("'=bad.csv", "failed")
    assert "No such file" in absent["Warnings, or why it failed"]
    assert [float(row["Design height (m)"]) for row in good] == [saved["design"]["height"]["calibrated"]] * 2
    assert main(["sites", "record.csv", *ASKED, "--table", "sites.xlsx"]) == 0
    assert openpyxl.load_workbook("sites.xlsx")["Sites"]["C2"].value == "recommended"


def test_an_output_never_replaces_a_record(saved, tmp_path):
    assert main(["sites", "record.csv", *ASKED, "--table", "record.csv"]) == 2
    (tmp_path / "record.csv").rename("record.xlsx")
    assert main(["study", "record.xlsx", *ASKED, "--workbook", "record.xlsx"]) == 2
