import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.life_cycle.histories import Histories
from waverisk.engine.reliability.life_cycle.inspection import damage_growth, deciding_storms
from waverisk.engine.reliability.life_cycle.model import LifeModel, Mode
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.sampler import LifeSampler
from waverisk.engine.reliability.life_cycle.simulation import Goal, simulate
from waverisk.engine.reliability.life_cycle.sizing import find_sizes
from waverisk.engine.reliability.life_cycle.storms import Storms, Thinning
from waverisk.engine.reliability.life_cycle.tally import tally_lives


def structure(modes, effects, median=7.0, **options):
    """R lognormal with σln 0.15; three storms a year for 50 years, of 2.5 m + exponential(0.5 m)."""
    fields = {"years": 50, "events_per_year": 3, "life_size": 1, "storm_size": 1} | options
    return LifeModel(
        lives=lambda u: {"R": median * np.exp(0.15 * u[0])},
        effects=lambda life, u, t: effects(life["R"], 2.5 - 0.5 * np.log(special.ndtr(-u[0])), t),
        modes=tuple(modes),
        **fields,
    )


def over_resistance(function, median=7.0):
    def integrand(u):
        return function(min(1, math.exp(-(median * math.exp(0.15 * u) - 2.5) / 0.5))) * stats.norm.pdf(u)

    return integrate.quad(integrand, -9, 9, points=[-4, -2, 0], epsabs=0, epsrel=1e-7)[0]


def by_one_storm(median=7.0, storms=150):
    return over_resistance(lambda p: -math.expm1(-storms * p), median)


def agrees(found, exact, errors=3.5):
    return abs(found.value - exact) <= errors * found.cov * found.value


@pytest.mark.parametrize("median", [4.5, 7, 11, 18, 28])
def test_one_storm_against_quadrature_from_near_certainty_to_1e_13(median):
    outcome = simulate(structure([Mode()], lambda r, h, t: [h / r], median), Goal(0.02))
    assert outcome.probability(0).cov <= 0.02
    assert agrees(outcome.probability(0), by_one_storm(median))
    assert agrees(outcome.failures(0), over_resistance(lambda p: 150 * p, median))
    year, found = outcome.by_year(0)[19]
    assert year == 20
    assert agrees(found, by_one_storm(median, 60))


def test_modes_share_their_storms():
    model = structure([Mode(), Mode()], lambda r, h, t: [h / r, h / 6.5], systems=((0, 1),))
    outcome = simulate(model, Goal(0.01))
    crest = math.exp(-8)
    assert agrees(outcome.probability(1), -math.expm1(-150 * crest))
    assert agrees(outcome.probability(2), over_resistance(lambda p: -math.expm1(-150 * max(p, crest))))


def test_one_event_a_year_and_a_last_part_of_a_year():
    model = structure([Mode()], lambda r, h, t: [h / r], 6, events_per_year=None, years=2.5)
    exact = over_resistance(lambda p: 1 - (1 - p) ** 2 * (1 - p / 2), 6)
    outcome = simulate(model, Goal(0.01))
    assert agrees(outcome.probability(0), exact)
    assert [year for year, _ in outcome.by_year(0)] == [1, 2, 2.5]


def test_an_uncertain_rate_makes_the_count_negative_binomial():
    model = LifeModel(
        50,
        3,
        1,
        1,
        lambda u: {"rate": stats.gamma.ppf(special.ndtr(u[0]), 2, scale=1.5)},
        lambda life, u, t: [u[0] / 2.8],
        (Mode(),),
        rates=lambda life: life["rate"],
    )
    exact = 1 - (1 + 75 * special.ndtr(-2.8)) ** -2
    assert agrees(simulate(model, Goal(0.01)).probability(0), exact)


@pytest.mark.parametrize("limit", [190, 215])
def test_a_sum_of_many_small_damages_is_compound_poisson(limit):
    model = structure([Mode(accumulates=True)], lambda r, h, t: [(h - 2.5) / 0.5 / limit])
    counts = np.arange(1, 400)
    exact = stats.poisson.pmf(counts, 150) @ stats.gamma.sf(limit, counts)
    found = simulate(model, Goal(0.05), work=1e9).probability(0)
    assert found.lower <= exact <= found.upper


def test_both_tails_of_a_rare_failure_are_found():
    model = LifeModel(50, 3, 0, 1, lambda u: {}, lambda life, u, t: [np.abs(u[0]) / 5.5], (Mode(),))
    assert agrees(simulate(model, Goal(0.03)).probability(0), -math.expm1(-300 * special.ndtr(-5.5)))


@pytest.mark.parametrize(
    "thinning", [None, Thinning(np.array([1.0]), 0.05, 4), Thinning(np.array([-1.0]), 0.3, 4)]
)
def test_any_shifts_and_any_thinning_leave_the_estimate_unbiased(thinning):
    model = structure([Mode(accumulates=True)], lambda r, h, t: [(h / r) ** 10])
    sampler = LifeSampler(np.array([[1.0, 1.0], [-2.0, 2.0]]), np.array([0.3, 0.4]), thinning)
    found = Outcome(model, sampler, tally_lives(model, sampler, random_stream(1), 400)).probability(0)
    assert found.cov < 0.04
    assert agrees(found, 0.1579666)


def test_what_never_and_what_always_happens():
    model = structure([Mode(), Mode(), Mode()], lambda r, h, t: [1 - np.exp(-h / 9), h, h / r])
    outcome = simulate(model, Goal(0.05, (2,)))
    never, always = outcome.probability(0), outcome.probability(1)
    assert (never.value, never.cov) == (0, None)
    assert 0 < never.upper < 0.02
    assert always.value == always.upper == 1
    assert 0.98 < always.lower < 1


def test_an_undefined_effect_fails_and_is_reported():
    outcome = simulate(structure([Mode()], lambda r, h, t: [0 * np.sqrt(r - h)]), Goal(0.03))
    assert agrees(outcome.probability(0), by_one_storm())
    assert outcome.undefined == pytest.approx(by_one_storm(), rel=0.15)
    life, storm, _ = outcome.tally.example
    assert 7 * math.exp(0.15 * life) < 2.5 - 0.5 * special.log_ndtr(-storm)


@given(st.integers(0, 10**6), st.integers(1, 90), st.sampled_from([None, 0.03, 0.25, 1.0]))
def test_repairs_against_a_plain_loop(seed, rows, trigger):
    rng = np.random.default_rng(seed)
    damage = rng.exponential(1, (rows, 7)) ** 2 * 10 ** rng.uniform(-3, 0, 7)
    dates, real = (
        np.sort(rng.uniform(0, 50, (rows, 7)), axis=0),
        np.arange(rows)[:, None] < rng.integers(0, 99, 7),
    )
    model = structure([Mode(True, repair_at=trigger)], None, discount_rate=0.03)
    histories = Histories.empty(model, 7)
    storms = Storms(np.zeros((1, rows, 7)), dates, real)
    histories.record(replace(model, effects=lambda *_: [damage]), np.arange(7), {}, storms)
    for life in range(7):
        level, failures, repairs = 0, [], []
        for row in np.flatnonzero(real[:, life]):
            level += damage[row, life]
            failures += [dates[row, life]] * int(level >= 1)
            if level >= (trigger or 1):
                level, repairs = 0, [*repairs, dates[row, life]]
        counts = [np.exp(-rate * np.array(when)).sum() for when in (failures, repairs) for rate in (0, 0.03)]
        assert histories.counts[0, :, life] == pytest.approx(counts)
        assert histories.first_failure[0, life] == min(failures, default=math.inf)


def test_ten_tenths_are_a_failure():
    model = structure([Mode(True)], lambda r, h, t: [0.1], events_per_year=None, years=30)
    outcome = simulate(model, Goal())
    assert outcome.failures(0).value == pytest.approx(3)
    assert [found.value for _, found in outcome.by_year(0)[8:10]] == [0, 1]


def test_sizes_for_a_target():
    def build(candidates):
        single, summed = candidates
        return structure(
            [Mode()] * len(single) + [Mode(True)] * len(summed),
            lambda r, h, t: [*(h / r / size for size in single), *((h / r / size) ** 10 for size in summed)],
            1,
        )

    single, summed = find_sizes(build, [(1, 100), (1, 100)], [by_one_storm(10), 0.1579666], 0.02)
    assert (single.value, summed.value) == pytest.approx((10, 7), rel=0.006)
    assert single.lower < single.value < single.upper < 1.02 * single.lower
    assert [size.bound for size in find_sizes(build, [(1, 5), (9, 20)], [0.05, 0.2])] == ["upper", "lower"]


def test_deciding_storms_and_the_growth_of_damage():
    model = structure([Mode(), Mode(True)], lambda r, h, t: [h / r, 0.004])
    deciding = deciding_storms(model, simulate(model, Goal(0.1, (0,))).sampler, 0)
    assert deciding.failing
    assert (next(iter(model.effects(deciding.life, deciding.storm_scores, deciding.years))) >= 1).all()
    years, levels = damage_growth(model, 1, (0.5, 0.9))
    assert levels == pytest.approx(0.004 * stats.poisson.ppf([[0.5], [0.9]], 3 * years), abs=0.0081)


def test_memory_does_not_grow_with_the_lives():
    model, peaks = structure([Mode(True)], lambda r, h, t: [h / r / 5], years=3), []
    for draws in (500, 4000):
        tracemalloc.start()
        tally_lives(model, LifeSampler.plain(model), random_stream(0), draws)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_too_many_storms_are_refused():
    with pytest.raises(InputError, match="Shorten the lifetime"):
        structure([Mode()], None, events_per_year=1000)
