"""A result in a console and in a notebook."""

import pickle

import openpyxl
import pytest
from matplotlib.figure import Figure

import waverisk
from waverisk.records.example import example_record
from waverisk.reports.sources import ReportRequest

pytestmark = pytest.mark.filterwarnings("ignore::waverisk.ResultWarning")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    (path := tmp_path_factory.mktemp("record") / "record.csv").write_bytes(example_record())
    return waverisk.study(path, lifetime_years=50, probability=0.2)


def test_a_result_prints_as_a_short_summary(study):
    assert str(study) == repr(study)
    assert len(str(study)) < 2000
    assert f"{study.design.height.calibrated:.1f} m is exceeded" in str(study)
    assert "<table" in study._repr_html_()
    assert pickle.loads(pickle.dumps(study)) == study


def test_a_critical_warning_comes_first():
    values = [0, 5.1, 6.3, 4.8, 7.2, 5.9, 6.6, 5.4, 5.8, 6.1, 5.5, 6.9, 5.2, 6.0]
    result = waverisk.fit(sample={"kind": "annual_maxima", "values": values}, distribution="gumbel")
    assert str(result).startswith("This result must not be used")
    assert "must not be used" in result._repr_html_()


def test_tables_are_data_frames_with_every_digit(study, tmp_path):
    levels = study.to_frame("return_level_table")
    assert levels["Height (m)"].tolist() == [level.value for level in study.return_levels]
    assert study.to_frames()["record"]["Height (m)"].max() == study.record.maximum
    with pytest.raises(waverisk.InputError, match="It has: answer"):
        study.to_frame("nothing")
    study.to_excel(tmp_path / "study.xlsx")
    assert openpyxl.load_workbook(tmp_path / "study.xlsx")["Design height"]["B2"].value == pytest.approx(
        study.design.height.calibrated, rel=1e-14
    )


def test_every_plot_stays_within_the_axes_that_it_is_given(study, basis, breakwater_study):
    for result in (study, *(ReportRequest(result=each).result for each in (basis, breakwater_study))):
        for name in ReportRequest(result=result).report().plots:
            sheet = Figure(figsize=(9, 4))
            own, given = sheet.subplots(1, 2)
            result.plot(name, ax=given)
            assert not own.has_data(), name
            assert all(axes.has_data() and axes.get_position().x0 > 0.5 for axes in sheet.axes[1:]), name
            assert (sheet.get_figheight(), sheet.legends) == (4, []), name
