"""The astronomical tide of a gauge, by harmonic analysis on the constituents of UTide (Codiga 2011).

No constituent is chosen or left out. Each has a Gaussian prior, so the least squares resolve whatever the
actual times can tell apart, and the prior infers the rest. The fit is to hourly rises and falls, which hold
little of the weather.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR
from waverisk.engine.water_levels.high_waters import LONGEST_STEP

Phasors = NDArray[np.complex128]

# Under a month, the analysis cannot tell M2 from N2.
SHORTEST_ANALYSIS = 28 * DAY - LONGEST_STEP
# It only scales small third-order terms of the nodal correction.
USUAL_LATITUDE = 45.0
UTIDE_EPOCH = 719_163  # its number for the day 1970-01-01
PREDICTED_AT_ONCE = 4096
MOST_RISES = 3000  # for the constants of a whole record
PARTS = 5
# The prior. The sea answers alike to frequencies within this many cycles an hour (Munk and Cartwright 1966).
SMOOTH_BAND = 0.005
OWN_SHARE = 0.3  # of a constituent's amplitude, by which it departs from that smooth response
SHALLOW_SHARE = 0.005  # of the whole tide, that friction and shallow water add to any constituent
YEARLY_SHARE = 0.3  # of the prior's deviations, by which one year differs from the whole record
# Errors of successive hours and days are not independent, so they count for this much less.
HOURS_ALIKE, DAYS_ALIKE = 4, 5
# Sa, Ssa, Msm, Mm, Msf and Mf: the period in days, and the prior's deviation in metres.
LONG_PERIODS = {365.2596: 0.1, 182.6211: 0.04, 31.8119: 0.005, 27.5546: 0.01, 14.7653: 0.01, 13.6608: 0.01}


@dataclass(frozen=True)
class _Constituents:
    """Those of a day or shorter."""

    indexes: Integers  # in UTide's table
    speeds: Floats  # radians a second
    species: Integers  # cycles a day
    potentials: Floats  # amplitudes in the equilibrium tide; 0 for compound tides
    alike: Floats  # the correlation of the sea's response to each pair


@cache
def _constituents() -> _Constituents:
    from utide import ut_constants  # it takes half a second, and few requests need it

    table = ut_constants.const
    used = np.flatnonzero((table.df > 0) & (table.freq > 0.03))
    cycles = table.freq[used]
    species = np.rint(cycles * 24.84).astype(np.int64)
    potentials = np.where(species < 3, np.abs(np.nan_to_num(table.doodsonamp[used])), 0)
    alike = np.exp(-0.5 * (np.subtract.outer(cycles, cycles) / SMOOTH_BAND) ** 2)
    return _Constituents(used, 2 * np.pi * cycles / HOUR, species, potentials, alike)


@dataclass(frozen=True)
class Tide:
    """Harmonic constants, and the astronomy of each year. The years are equal, and of 365 days or more."""

    edges: Floats  # the times between the years
    astronomy: Phasors  # a row for each year: the nodal factor and phase of each constituent, as of 1970
    constants: Phasors  # in metres

    def terms(self, times: Integers) -> Phasors:
        """A column for each constituent, of unit amplitude."""
        by_day, by_clock, day, clock = self._factors(times)
        return by_day[day] * by_clock[clock]

    def at(self, times: Integers) -> Phasors:
        """The real part is the tide about the mean level, and the imaginary part lags by a quarter cycle."""
        by_day, by_clock, day, clock = self._factors(times)
        by_day *= self.constants
        if len(by_day) * len(by_clock) < 20 * times.size:
            return np.asarray((by_day @ by_clock.T)[day, clock])
        parts = np.array_split(np.arange(times.size), 1 + times.size // PREDICTED_AT_ONCE)
        return np.concatenate([np.einsum("ij,ij->i", by_day[day[n]], by_clock[clock[n]]) for n in parts])

    def delayed(self, times: Integers, delays: Floats) -> Floats:
        """The tide as it was some seconds earlier, with a column for each delay."""
        turns = np.exp(-1j * np.outer(_constituents().speeds, delays))
        return floats(((self.terms(times) * self.constants) @ turns).real)

    def _factors(self, times: Integers) -> tuple[Phasors, Phasors, Integers, Integers]:
        """Sines are slow, so they are taken once for each day and each time of day."""
        speeds = _constituents().speeds
        days, day = np.unique(times // DAY * DAY, return_inverse=True)
        clocks, clock = np.unique(times % DAY, return_inverse=True)
        by_day = self.astronomy[np.searchsorted(self.edges, days, side="right")] * _turns(days, speeds)
        return by_day, _turns(clocks, speeds), day, clock


def _turns(times: Integers | Floats, speeds: Floats) -> Phasors:
    # Single precision is several times as fast, and is exact enough within one cycle.
    cycles = np.outer(times, speeds / (2 * np.pi))
    angles = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
    return np.asarray(np.cos(angles) + 1j * np.sin(angles), np.complex128)


def observed_time(times: Integers) -> int:
    return int(np.minimum(np.diff(times), LONGEST_STEP).sum())


def hourly_pairs(times: Integers, usable: Flags) -> tuple[Integers, Integers]:
    """The first usable row of each hour, and that of the next, where no gap lies between them."""
    rows = np.flatnonzero(usable)
    rows = rows[np.diff(times[rows] // HOUR, prepend=np.iinfo(np.int32).min) > 0]
    joined = np.diff(times[rows]) <= LONGEST_STEP
    return rows[:-1][joined], rows[1:][joined]


def steady_tide(times: Integers, levels: Floats, usable: Flags, latitude: float | None) -> Tide:
    """One set of constants for the whole record: those that most of it follows, whatever the rest does."""
    from utide import harmonics

    table, span = _constituents(), int(times[-1] - times[0]) + 1
    edges = times[0] + np.linspace(0, span, max(1, int(span / YEAR + 0.01)) + 1)
    middles = (edges[:-1] + edges[1:]) / 2
    days = middles / DAY + UTIDE_EPOCH
    factor, nodal, phase = harmonics.FUV(
        days, days[0], table.indexes, latitude or USUAL_LATITUDE, [0, 0, 0, 0]
    )
    astronomy = factor * np.exp(2j * np.pi * (nodal + phase)) / _turns(middles, table.speeds)
    first, second = hourly_pairs(times, usable)
    picked = np.sort(np.random.default_rng(0).permutation(first.size)[:MOST_RISES])  # a stride would alias
    first, second = first[picked], second[picked]
    rises = levels[second] - levels[first]
    # The output of a tide model may lack the nodal cycle, and then keeps the astronomy of one year.
    tide = Tide(edges[1:-1] // DAY * DAY, np.ones_like(astronomy), np.zeros(table.speeds.size, complex))
    plain = tide.terms(times[second]) - tide.terms(times[first])
    year, fits = np.searchsorted(tide.edges, times[first], side="right"), []
    for each in [astronomy, astronomy[[middles.size // 2] * middles.size]][: middles.size]:
        constants, misfit = _robust_fit(_real(plain * each[year]), rises)
        fits.append((misfit, replace(tide, astronomy=each, constants=constants)))
    return min(fits, key=lambda fit: fit[0])[1]


def _real(terms: Phasors) -> Floats:
    return np.hstack([terms.real, -terms.imag])


def _complex(parts: Floats) -> Phasors:
    return np.asarray(parts[: parts.size // 2] + 1j * parts[parts.size // 2 :])


def _prior(constants: Phasors) -> Floats:
    """The covariance of the real and imaginary parts of constants, for a tide of about this size and kind."""
    table = _constituents()
    power = np.bincount(table.species, np.abs(constants) ** 2)
    potential = np.bincount(table.species, table.potentials**2)
    sizes = table.potentials * np.sqrt(power / np.maximum(potential, 1e-9))[table.species]
    compound = np.where(
        table.species > 2, (power / np.maximum(np.bincount(table.species), 1))[table.species], 0
    )
    own = (OWN_SHARE * sizes) ** 2 + compound + SHALLOW_SHARE**2 * power.sum() + 1e-8
    return floats(np.kron(np.eye(2), np.outer(sizes, sizes) * table.alike + np.diag(own)))


def _posterior(design: Floats, values: Floats, prior: Floats, alike: float) -> Floats:
    """The most probable coefficients about a prior mean of 0. The noise is what they leave unexplained."""
    gram, moments, total = prior @ (design.T @ design), prior @ (design.T @ values), np.zeros(len(prior))
    for _ in range(4):
        noise = alike * np.mean((values - design @ total) ** 2) + 1e-8
        total = floats(np.linalg.solve(gram + noise * np.eye(len(prior)), moments))
    return total


def _robust_fit(design: Floats, rises: Floats) -> tuple[Phasors, float]:
    """The constants and their median misfit. A part of the record starts the fit if it suits more rows."""
    if not rises.size:
        return _complex(np.zeros(design.shape[1])), 0.0
    size = np.median(np.abs(rises)) + 1e-3
    prior = _prior(size * (2 * _constituents().potentials + 0.02) + 0j)
    parts = np.array_split(np.arange(rises.size), PARTS)
    sums = [(design[n].T @ design[n], design[n].T @ rises[n]) for n in parts]
    sums.append((np.sum([gram for gram, _ in sums], axis=0), design.T @ rises))
    ridge = (0.3 * size) ** 2 * np.eye(len(prior))
    starts = [np.linalg.solve(prior @ gram + ridge, prior @ moments) for gram, moments in sums]
    fit = min(starts, key=lambda start: np.median(np.abs(rises - design @ start)))
    for _ in range(2):
        misfits = np.abs(rises - design @ fit)
        near = misfits <= 6 * np.median(misfits) + 1e-3
        fit = _posterior(design[near], rises[near], _prior(_complex(fit)), HOURS_ALIKE)
    return _complex(fit), float(np.median(np.abs(rises - design @ fit)))


def predict_tide(times: Integers, levels: Floats, usable: Flags, steady: Tide) -> Floats:
    """The tide at `times`, in metres above the levels' datum, from the `usable` levels; NaN if they are few.

    Each year has its own constants, mean level and seasons, with those of the whole record as their prior.
    """
    tide, year = np.full(times.size, np.nan), np.searchsorted(steady.edges, times, side="right")
    if observed_time(times[usable]) < SHORTEST_ANALYSIS:
        return tide
    prior = YEARLY_SHARE**2 * _prior(steady.constants)
    order = np.argsort(year, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(year[order])) + 1):
        first, second = (rows[each] for each in hourly_pairs(times[rows], usable[rows]))
        constants = steady.constants
        if first.size * HOUR > SHORTEST_ANALYSIS / 3:
            terms = steady.terms(times[second]) - steady.terms(times[first])
            left = levels[second] - levels[first] - (terms @ constants).real
            constants = constants + _complex(_posterior(_real(terms), left, prior, HOURS_ALIKE))
        tide[rows] = replace(steady, constants=constants).at(times[rows]).real
    return floats(tide + _slow_tide(times, levels - tide, usable, steady.edges))


def _slow_tide(times: Integers, residuals: Floats, usable: Flags, edges: Floats) -> Floats:
    """Each year's mean level and long-period constituents, from the daily means of what the rest leaves."""
    days, day = np.unique(times // DAY, return_inverse=True)
    counts = np.bincount(day, usable)
    means = np.bincount(day, np.where(usable, residuals, 0)) / np.maximum(counts, 1)
    seen, year = counts > 0, np.searchsorted(edges, days * DAY, side="right")
    design = _real(_turns(floats(days + 0.5), 2 * np.pi / floats(list(LONG_PERIODS))))
    prior = np.diag(np.tile(list(LONG_PERIODS.values()), 2) ** 2)

    def fit(rows: Flags, values: Floats, prior: Floats) -> Floats:
        """With a free mean in each year."""
        both = np.column_stack([design[rows], values[rows]])
        for each in np.unique(year[rows]):
            both[year[rows] == each] -= both[year[rows] == each].mean(axis=0)
        return floats(design @ _posterior(both[:, :-1], both[:, -1], prior, DAYS_ALIKE))

    slow = fit(seen, means, prior)
    lengths = np.bincount(year, seen)
    # The mean of a few days would absorb their storm, so such a year takes that of its neighbours.
    own, levels = np.flatnonzero(lengths >= min(SHORTEST_ANALYSIS / DAY, lengths.max())), []
    for each in own:
        rows = year == each
        if edges.size:
            slow[rows] += fit(rows & seen, means - slow, YEARLY_SHARE**2 * prior)[rows]
        levels.append(np.average((means - slow)[rows], weights=counts[rows]))
    return floats(np.interp(times / DAY, days + 0.5, slow) + np.interp(year, own, levels)[day])
