"""The screen of a tide gauge: its checks in order, each on the rows that the earlier ones left."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.extremes.peaks import DAY
from waverisk.engine.water_levels.high_waters import are_turning_points, between_turning_points
from waverisk.records.gauges.reading import GaugeSeries
from waverisk.records.gauges.tide import Tide, observed_time, steady_tide
from waverisk.records.screen.levels.datum import beside_gap, datum_change, spread_change
from waverisk.records.screen.levels.edits import copies, filled, two_sensors
from waverisk.records.screen.levels.faults import Fault, marked
from waverisk.records.screen.levels.tide import tide_change
from waverisk.records.screen.levels.values import repeated_values, spikes, stuck

FEWEST_LEVELS = 24
SHORTEST_FIT = 10 * DAY  # in less, a fitted tide would follow the faults
MOST_CHANGES = 4  # of the tide, and of the datum


class LevelScreen:
    """`units` are those of the files, in metres. With `keep_spikes`, none is taken as impossible."""

    def __init__(self, series: GaugeSeries, units: Sequence[float], keep_spikes: bool) -> None:
        times, levels, predicted = series.times, series.levels, series.tide
        self._times, self._levels, self._latitude = times, levels, series.latitude
        self._turning = are_turning_points(times, levels)
        self._left = np.ones(times.size, bool)
        self._residuals = levels - (predicted if np.isfinite(predicted).all() else 0)
        self.faults: list[Fault] = []
        self.tide: Tide | None = None
        """What the sound rows follow, if there are enough of them."""
        self._fit_tide()
        if self._enough():
            self._add(repeated_values(*self._rows(), self._residuals[self._left], units))
        if self._enough():
            self._add(stuck(*self._rows(), self._residuals[self._left]))
        if self._enough() and self.tide and not self._turning:
            self._add(filled(*self._rows(), self._residuals[self._left], predicted[self._left]))
        if self._enough() and self.tide and not self._turning:
            self._add(two_sensors(times[self._left], self._residuals[self._left]))
        if self._enough():
            self._add(copies(*self._rows()))
        if self.faults:
            self._fit_tide()
        self._check_tide()
        if self._enough():
            self._add(spikes(self._times[self._left], self._residuals[self._left], keep_spikes))
        self._check_datum()
        if self._enough() and self.tide:
            self._add(beside_gap(times[self._left], self._residuals[self._left]))

    def _enough(self) -> bool:
        return bool(self._left.sum() >= FEWEST_LEVELS)

    def _rows(self) -> tuple[Integers, Floats]:
        return self._times[self._left], self._levels[self._left]

    def _add(self, faults: Iterable[Fault]) -> None:
        """Their rows count among those that are left."""
        left = np.flatnonzero(self._left)
        for fault in list(faults):
            self.faults.append(replace(fault, rows=marked(self._left.size, left[fault.rows])))
            self._left[left[fault.rows]] = False

    def _curve(self) -> tuple[Integers, Floats, Flags]:
        """Times, levels and which are left, filled in between high and low waters."""
        if not self._turning:
            return self._times, self._levels, self._left
        times, levels = between_turning_points(self._times, self._levels, self._levels)
        return times, levels, np.interp(times, self._times, self._left) == 1

    def _fit_tide(self) -> None:
        times, levels, left = self._curve()
        if observed_time(times[left]) >= SHORTEST_FIT:
            self.tide = steady_tide(times, levels, left, self._latitude)
            self._residuals = self._levels - self.tide.at(self._times).real

    def _check_tide(self) -> None:
        for _ in range(MOST_CHANGES):
            times, levels, left = self._curve()
            if not (self.tide and (fault := tide_change(times, levels, left, self.tide, self._latitude))):
                return
            self._add([replace(fault, rows=fault.rows[np.searchsorted(times, self._times[self._left])])])
            self._fit_tide()

    def _check_datum(self) -> None:
        for _ in range(MOST_CHANGES):
            if not (self.tide and self._enough()):
                return
            times, levels = self._rows()
            residuals = self._residuals[self._left]
            fault = spread_change(times, levels) if residuals.std() > (levels - residuals).std() else None
            if not (fault := fault or datum_change(times, residuals)):
                return
            self._add([fault])
            if not fault.rows.any():
                return
