import re

from tests.support import ROOT
from waverisk.engine.warning_codes import GRADED, SEVERITIES

SOURCE = "".join(
    path.read_text(encoding="utf-8") for path in ROOT.glob("app/**/*.py") if path.name != "warning_codes.py"
)


def test_the_manual_lists_every_code_once_with_its_severity():
    manual = (ROOT / "docs/warnings.md").read_text(encoding="utf-8")
    listed = re.findall(r"\| `(\w+)` \| (critical|caution|note|by effect) \|", manual)
    assert sorted(listed) == sorted([*SEVERITIES.items(), *((code, "by effect") for code in GRADED)])


def test_every_code_that_is_given_has_a_severity_and_no_other():
    assert set(re.findall(r'Caution\(\s*"(\w+)"', SOURCE)) <= SEVERITIES.keys() | GRADED
    assert set(re.findall(r'graded\(\s*"(\w+)"', SOURCE)) <= GRADED
    assert [code for code in (*SEVERITIES, *GRADED) if f'"{code}"' not in SOURCE] == []
