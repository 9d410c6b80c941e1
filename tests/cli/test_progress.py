import sys

import pytest

from waverisk.calculations.framework.chunked import Estimate, Progress
from waverisk.reports import progress

QUARTER = Progress(0.25, Estimate(quantity="probability", value=0.0123, lower=0.012, upper=0.0126))
LINE = "[#####---------------]  25 %  0:01:30 left  probability 0.0123  (0.012 to 0.0126)"


def test_the_line_holds_the_share_the_time_left_and_the_estimate():
    assert progress.describe(QUARTER, elapsed=30) == LINE
    assert progress.describe(Progress(0), elapsed=30) == "[--------------------]   0 %"


@pytest.mark.parametrize(
    ("terminal", "quiet", "drawn"), [(True, 0, True), (False, 0, False), (True, 1e9, False)]
)
def test_it_is_drawn_only_on_a_terminal_and_only_for_a_long_run(capsys, monkeypatch, terminal, quiet, drawn):
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with progress.progress_bar() as report:
        report(QUARTER)
    out, err = capsys.readouterr()
    assert (out, "25 %" in err, err.endswith(" " * 9 + "\r")) == ("", drawn, drawn)
