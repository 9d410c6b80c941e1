"""What is fitted to a series: storm tails, direct IFORM, the conditional model, sectors and months."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from waverisk.engine.errors import InputError
from waverisk.engine.extremes.peaks import DAY, HOUR
from waverisk.engine.joint.conditional_model import fit_conditional_model
from waverisk.engine.joint.direct_iform import project
from waverisk.engine.joint.polygons import outside
from waverisk.engine.joint.sectors_and_months import SharedStorms, observed_months, part_tail, sector_of
from waverisk.engine.joint.storm_tail import fit_storm_tail

YEARS = 1000
TIMES = 3 * DAY * np.arange(int(YEARS * 365.25 / 3))  # so far apart that each value is a storm


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.3])
def test_a_storm_tail_is_close_to_scipys_maximum_likelihood(shape):
    peaks = stats.genpareto(shape, 4, 1.5).rvs(1000, np.random.default_rng(0))
    their_shape, _, scale = stats.genpareto.fit(peaks, floc=4)
    tail = fit_storm_tail(peaks, 4, 100)
    assert tail.level(10) == pytest.approx(stats.genpareto(their_shape, 4, scale).isf(0.01), rel=0.015)


@pytest.fixture(scope="module")
def normal_record():
    scores = np.random.default_rng(0).standard_normal((TIMES.size, 2))
    return project(TIMES, 10 + scores[:, 0], 20 + 2 * scores[:, 1], YEARS, power=1)


def test_direct_iform_of_independent_normals_is_the_iform_circle(normal_record):
    radius = stats.norm.isf(3 / (365.25 * 10))
    contour = normal_record.contour(10, 10 + radius, [20])
    assert np.hypot(contour[:, 0] - 10, contour[:, 1] / 2 - 10) == pytest.approx(radius, rel=0.03)


@given(st.floats(11, 20), st.floats(15, 30))
def test_the_contour_reaches_the_design_point_and_no_higher(normal_record, top, partner):
    contour = normal_record.contour(10, top, [partner])
    assert contour[:, 0].max() == pytest.approx(top, rel=1e-9)
    assert not outside(contour, np.array([[0.999 * top + 0.01, 0.999 * partner + 0.02]])).any()


def test_a_constant_period_has_no_contour():
    with pytest.raises(InputError, match="hardly varies"):
        project(TIMES[:500], np.linspace(1, 5, 500), np.full(500, 7.0), 4, power=2)


@pytest.mark.parametrize("family", ["lognormal", "weibull"])
def test_the_conditional_model_recovers_the_one_that_made_the_record(family):
    def second(hs):
        if family == "lognormal":
            return stats.lognorm(0.05 + 0.2 * np.exp(-0.3 * hs), scale=np.exp(0.7 + 0.9 * hs**0.3))
        return stats.weibull_min(2 + 0.4 * hs**1.2, scale=2 + 3.5 * hs**0.8)

    rng, height = np.random.default_rng(0), stats.weibull_min(1.4, 0.5, 2)
    heights = height.rvs(200_000, rng)
    model = fit_conditional_model(heights, second(heights).rvs(random_state=rng), family)
    scores = np.array([[3.0, 0], [2, 2], [2, -2], [0, 2]])
    true = height.ppf(stats.norm.cdf(scores[:, 0]))
    assert model.transform(scores) == pytest.approx(
        np.c_[true, second(true).ppf(stats.norm.cdf(scores[:, 1]))], rel=0.03
    )


def test_sectors_are_centred_on_north():
    assert sector_of(np.array([345, 0, 14.9, 15, 344.9, 360]), 12).tolist() == [0, 0, 0, 1, 11, 0]


def test_months_count_only_what_was_observed():
    times = HOUR * np.arange(24 * (365 + 31) + 1)
    february = (times > 31 * DAY) & (times < 45 * DAY)
    assert observed_months(times[~february]) == pytest.approx([2, 0.5, *[1] * 10])


def test_a_part_of_exponential_storms_has_its_closed_form_level():
    heights = np.random.default_rng(0).exponential(1, TIMES.size)
    tail = part_tail(TIMES[::4], heights[::4], YEARS)
    assert tail.level(10) == pytest.approx(np.log(10 * 365.25 / 12), rel=0.02)
    assert part_tail(TIMES[:5], heights[:5], YEARS) is None


def exponential_storms(times, heights, periods=(1, 10, 100), level=lambda t: np.log(t * 365.25 / 3)):
    curve = {t: level(t) for t in (*np.geomspace(1, 1000, 13), *periods)}
    return SharedStorms(times, heights, curve, sorted(periods))


def test_sectors_that_differ_only_in_frequency_have_their_closed_form_levels():
    rng, shares = np.random.default_rng(0), np.array([0.7, 0.25, 0.05, 0])
    directions = rng.choice([0.0, 90, 180, 270], TIMES.size, p=shares)
    sectors, cautions = exponential_storms(TIMES, rng.exponential(1, TIMES.size)).by_sector(directions, 4)
    for sector, share in zip(sectors[:3], shares, strict=False):
        assert sector.levels == pytest.approx(np.log(share * 365.25 / 3 * np.array([1, 10, 100])), rel=0.05)
    assert sectors[3].levels == [None] * 3
    assert cautions == []


def test_a_month_that_is_often_missing_keeps_its_level():
    times = DAY * np.arange(365 * 100)
    heights = np.where(times % (3 * DAY), 0, np.random.default_rng(0).exponential(1, times.size))
    month = times.astype("M8[s]").astype("M8[M]").astype(int)
    kept = (month % 12 > 0) | (month % 36 == 0)
    months, _ = exponential_storms(times[kept], heights[kept]).by_month()
    assert months[0].levels[1] == pytest.approx(np.log(10 * 31 / 3), abs=0.35)  # 1.1 lower if uncorrected


@settings(max_examples=15)
@given(st.integers(0, 1000), st.integers(2, 36), st.floats(0, 3))
def test_no_part_is_above_the_whole_or_falls_with_the_return_period(seed, count, contrast):
    rng = np.random.default_rng(seed)
    directions = rng.normal(0, 80, 2000) % 360
    heights = rng.exponential(1, 2000) / (1 + contrast * (directions > 180))
    storms = exponential_storms(TIMES[:2000], heights)
    for part in (*storms.by_sector(directions, count)[0], *storms.by_month()[0]):
        levels = np.array(part.levels, float)
        assert not (levels > [storms.whole[period] for period in storms.periods]).any()
        assert not (np.diff(levels) < 0).any()
