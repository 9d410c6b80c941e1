"""How contours from ten years of three buoys fare later on (the sets of Haselsteiner et al. 2021)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from matplotlib.path import Path

from waverisk.calculations.contours.index import ContourOptions, find_contours
from waverisk.calculations.design_basis.index import read_basis
from waverisk.calculations.design_basis.result import BasisOptions
from waverisk.calculations.inputs.record import read_record
from waverisk.calculations.inputs.record_options import RecordOptions
from waverisk.records.formats.uploads import UploadedFile

SETS = [
    ("buoy-44007-1996-2005.txt", "buoy-44007-2006-2017.txt"),
    ("benchmark-B-fitted.txt.gz", "benchmark-B-retained.txt.gz"),
    ("benchmark-C-fitted.txt.gz", "benchmark-C-retained.txt.gz"),
]
ANGLES = (-45, -30, 0, 30, 60, 90)  # from the Hs axis, with both axes scaled by their deviations


@dataclass
class Skill:
    beyond: dict  # later storms beyond each tangent, over all sets, by return period
    steepness: list  # of each 20-year curve among high seas, over the steepest of the fitted years
    hours_outside: list  # of each whole set
    tops: list

    @property
    def passes(self):
        yearly = self.beyond[1][1:5]
        counts = yearly.min() >= 16 and yearly.max() <= 48 and self.beyond[20].max() <= 7
        return counts and max(self.steepness) <= 1.2 and max(self.hours_outside) <= 150


@cache
def sea_states(path):
    with path.open("rb") as file:
        series = read_record([UploadedFile(path.name, file)], RecordOptions()).series
    known = series.periods > 0
    return series.times[known], np.c_[series.heights, series.periods][known]


def our_curves(path, method="direct_iform"):
    options = ContourOptions(return_periods_years=[1, 20], method=method)
    return {
        contour.return_period_years: np.array([(p.significant_height, p.period) for p in contour.points])
        for contour in find_contours([UploadedFile(path.name, path)], options).contours
    }


def measure_skill(shared, curves=our_curves):
    """`curves` gives the 1-year and then the 20-year contour of a file, by return period."""
    skill = Skill({1: np.zeros(len(ANGLES), int), 20: np.zeros(len(ANGLES), int)}, [], [], [])
    for names in SETS:
        first, second = (shared / "data/records" / name for name in names)
        (_, fitted), (times, later) = sea_states(first), sea_states(second)
        for period, curve in curves(first).items():
            for index, angle in enumerate(np.radians(ANGLES)):
                normal = np.array([np.cos(angle), np.sin(angle)]) / fitted.std(axis=0)
                crossed = times[later @ normal > (curve @ normal).max()]
                skill.beyond[period][index] += (np.diff(crossed, prepend=0) > 48 * 3600).sum()
        high = np.quantile(fitted[:, 0], 0.99)
        ours, seen = ((p[:, 0] / p[:, 1] ** 2)[p[:, 0] > high].max() for p in (curve, fitted))
        skill.steepness.append(ours / seen)
        skill.hours_outside.append(int((~Path(curve).contains_points(np.r_[fitted, later])).sum()))
        skill.tops.append(curve[:, 0].max())
    return skill


def monthly_exceedances(shared, periods=(1, 10, 50)):
    """By set: the storms of each half above the monthly levels of the other half, and those expected."""
    rows = []
    for names in SETS:
        counted, months_observed = np.zeros(len(periods), int), 0.0
        for fitted, other in (names, names[::-1]):
            file = UploadedFile(fitted, shared / "data/records" / fitted)
            basis = read_basis([file], BasisOptions(return_periods_years=list(periods)))
            times, later = sea_states(shared / "data/records" / other)
            months = times.astype("M8[s]").astype("M8[M]").astype(int) % 12
            months_observed += 12 * times.size / 8766
            for index, month in enumerate(basis.months):
                for column, level in enumerate(month.return_levels):
                    crossed = times[(months == index) & (later[:, 0] > level.value)]
                    counted[column] += (np.diff(crossed, prepend=0) > 48 * 3600).sum()
        rows.append((counted, months_observed / np.array(periods)))
    return rows
