"""How often design heights are really exceeded, over records simulated from known truths.

The truths are SciPy's distributions. Each record gives heights for 20 % and 5 % in 50 years, and the truth
gives each height's exact probability. Their mean over the asked probability should be 1.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from benchmarks.support import print_table
from waverisk.engine.extremes.assumptions import assume
from waverisk.engine.extremes.fit import FEWEST_VALUES_WITH_SHAPE, fit_sample
from waverisk.engine.extremes.inference.bootstrap import simulate_refits
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum
from waverisk.engine.extremes.predictive.lifetime_form import form_maximum

ASKED = np.array([0.2, 0.05])
LIFETIME = 50
YEARS = 20  # of a record of storm peaks
SIZES = (17, 30, 100)
RECORDS = 3000
FORM_RECORDS = 500
FORM_REPLICATES = 500


@dataclass(frozen=True)
class Truth:
    label: str
    family: str
    distribution: object
    threshold: float | None = None
    annual: bool = False

    def record(self, size, rng):
        """The number of storms is itself random, so that the rate is uncertain too."""
        count = size if self.annual else max(rng.poisson(size), FEWEST_VALUES_WITH_SHAPE)
        values = self.distribution.isf(rng.random(count) * self._share_above)
        assumptions = assume(self.family, threshold=self.threshold)
        return fit_sample(values, assumptions, years=None if self.annual else YEARS)

    def probability(self, heights, size):
        if self.annual:
            return 1 - self.distribution.cdf(heights) ** LIFETIME
        return -np.expm1(-size / YEARS * LIFETIME * self.distribution.sf(heights) / self._share_above)

    @property
    def _share_above(self):
        return 1 if self.threshold is None else self.distribution.sf(self.threshold)


TRUTHS = [
    Truth("Gumbel peaks", "gumbel", stats.gumbel_r(4.53, 1.73)),
    Truth("Gumbel, truncated", "gumbel", stats.gumbel_r(3.5, 1.2), 4),
    *(Truth(f"Weibull, k = {k}", "weibull", stats.weibull_min(k, 4, 1.3), 4) for k in (0.8, 1.5)),
    *(Truth(f"Pareto, {x:+}", "generalized_pareto", stats.genpareto(x, 4, 1.3), 4) for x in (-0.25, 0, 0.2)),
    *(Truth(f"GEV maxima, {x:+}", "gev", stats.genextreme(-x, 7, 1), annual=True) for x in (-0.25, 0, 0.2)),
    Truth("Weibull maxima, k = 2", "weibull", stats.weibull_min(2, 5, 2), annual=True),
    Truth("Lognormal, truncated", "lognormal", stats.lognorm(0.35, scale=4), 4),
]


def realised_over_asked(truth, size, records, form_records=0):
    """For plug-in, FORM and calibrated: the ratio at each asked probability, and its standard error."""
    rng = np.random.default_rng([size, TRUTHS.index(truth)])
    heights = {"plug_in": [], "form": [], "calibrated": []}
    for index in range(records):
        fit = truth.record(size, rng)
        heights["plug_in"].append(fit.climate.design_height(ASKED, LIFETIME))
        heights["calibrated"].append(calibrated_maximum(fit, LIFETIME).height(ASKED))
        if index < form_records:
            refits = simulate_refits(fit, FORM_REPLICATES, np.random.default_rng(index))
            heights["form"].append(form_maximum(fit, refits, LIFETIME).height(ASKED))
    ratios = {name: truth.probability(np.array(rows), size) / ASKED for name, rows in heights.items() if rows}
    return {n: (np.nanmean(r, axis=0), np.nanstd(r, axis=0) / np.sqrt(len(r))) for n, r in ratios.items()}


def main():
    def row(truth, size):
        found = realised_over_asked(truth, size, RECORDS, FORM_RECORDS)
        plain = [" / ".join(f"{ratio:.1f}" for ratio in found[name][0]) for name in ("plug_in", "form")]
        calibrated = [
            f"{ratio:.2f} ± {error:.2f}" + ("" if 0.8 <= round(ratio, 2) <= 1.2 else " **miss**")
            for ratio, error in zip(*found["calibrated"], strict=True)
        ]
        return [truth.label, size, *plain, *calibrated]

    header = [
        "Truth",
        "Values",
        "Plug-in, 20 % / 5 %",
        "FORM, 20 % / 5 %",
        "Calibrated, 20 %",
        "Calibrated, 5 %",
    ]
    print_table(header, (row(truth, size) for truth in TRUTHS for size in SIZES))
