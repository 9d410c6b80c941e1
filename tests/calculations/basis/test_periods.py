import pytest

from waverisk.calculations.inputs.periods import period_relation
from waverisk.calculations.inputs.record import read_record
from waverisk.calculations.inputs.record_options import RecordOptions
from waverisk.records.formats.uploads import UploadedFile


def test_buoy_44007_has_the_periods_of_an_independent_script(shared):
    with (shared / "data/records/buoy-44007-1996-2005.txt").open("rb") as file:
        record = read_record([UploadedFile("44007.txt", file)], RecordOptions())
    relation = period_relation(record.series)
    assert (relation.coefficient, relation.exponent) == pytest.approx((5.406, 0.2224), rel=1e-3)
    period = relation.at(7.217)
    assert (period.lower, period.value, period.upper) == pytest.approx((6.93, 8.39, 10.16), abs=0.01)
    assert period.period_kind == "tz"
