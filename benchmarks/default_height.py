"""The default design height on random climates: from storm peaks, from annual maxima, and by sector.

Each record has a climate of its own. The seeds here were not used when the priors were chosen.
"""

import numpy as np

from benchmarks.climates import ASKED, KINDS, LIFETIME, Truth, random_truth, weibull
from benchmarks.support import print_table
from waverisk.engine.extremes.fit import with_estimates
from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.extremes.predictive.design_heights import HeightQuestion
from waverisk.engine.extremes.predictive.populations import share_among_parts
from waverisk.engine.extremes.predictive.sectors import Part, PlacedStorms
from waverisk.engine.extremes.predictive.storm_model import StormModel, plain_fit
from waverisk.engine.extremes.predictive.storm_sample import StormSample

RECORDS = 200
SEED = 2026
FEWEST_YEARS = 20  # of annual maxima
# Each sector's storms a year, and the scale of their Weibull peaks above 2 m.
SECTORS = {
    "Main": (10, 1.5),
    "As severe, but rare": (0.5, 1.5),
    "More severe, and rare": (0.7, 2.4),
    "Milder": (6, 1.0),
    "Sheltered": (6, 0.5),
}


def scores(records, *, annual=False):
    """For each kind of climate: risk, height ratio and loss, by record and by probability."""
    found = {}
    for index, kind in enumerate(KINDS):
        rng, rows = np.random.default_rng([SEED, index]), []
        while len(rows) < records:
            truth = random_truth(kind, rng)
            if annual and truth.years < FEWEST_YEARS:
                continue
            sample = (
                StormSample(truth.annual_maxima(rng))
                if annual
                else StormSample(truth.storms(rng), truth.years)
            )
            rows.append(truth.score(average_model(sample).maximum(LIFETIME).height(ASKED)))
        found[kind] = np.stack(rows, axis=1)
    return found


def sector_scores(records, years=20):
    rng, rows = np.random.default_rng(SEED), []
    truths = [Truth([(rate, weibull(1.3, 2, scale))], years) for rate, scale in SECTORS.values()]
    parts = [Part(name, (72 * index, 72 * index + 72)) for index, name in enumerate(SECTORS)]
    for _ in range(records):
        storms = [truth.storms(rng) for truth in truths]
        values = np.concatenate(storms)
        directions = 72 * (np.repeat(np.arange(len(parts)), list(map(len, storms))) + rng.random(len(values)))
        sample = StormSample(values, years)
        model = StormModel(with_estimates(plain_fit(sample)), average_model(sample))
        placed = PlacedStorms(values, directions, np.ones(len(values), int)).above(model.lowest_threshold)
        joined = share_among_parts(model, placed, parts, HeightQuestion(LIFETIME, list(ASKED)))
        rows.append(
            [t.score(risk.heights[:, 1]) for t, risk in zip(truths, joined.each.values(), strict=True)]
        )
    return dict(zip(SECTORS, np.transpose(rows, (1, 2, 0, 3)), strict=True))


def print_scores(title, found):
    def both(values):
        return " / ".join(f"{value:.2f}" for value in values)

    def row(name, table):
        risk, ratio, loss = table
        miss = " **miss**" * bool(round(risk[:, 0].mean(), 2) > 1.25)
        ratios = (both(np.quantile(ratio, share, axis=0)) for share in (0.5, 0.9))
        return [name, both(risk.mean(axis=0)) + miss, *ratios, both(loss.mean(axis=0))]

    rows = [*found.items(), ("All", np.concatenate(list(found.values()), axis=1))]
    header = [title, "Risk, 20 % / 5 %", "Height, median", "Height, 90th percentile", "Loss"]
    print_table(header, (row(*each) for each in rows))


def main():
    print_scores("Storm peaks", scores(RECORDS))
    print_scores("Annual maxima", scores(RECORDS // 2, annual=True))
    print_scores("Sector", sector_scores(RECORDS // 2))
