"""Random series, parallel and nested systems in random units, with their exact failure probabilities.

Every member resists a share of one common load. Given that load the members are independent, so the
system's probability is one integral over the load.
"""

import numpy as np
from scipy import optimize, special, stats

from tests.reliability_problems import lognormal, model, normal, variable

SHAPES = ("series", "parallel", "series of parallels", "parallel of series", "nested", "accidental")
SCORES = np.linspace(-9, 11, 4001)
WEIGHTS = stats.norm.pdf(SCORES) * (SCORES[1] - SCORES[0])


def random_system(shape, seed):
    """A model and its failure probability."""
    builder = _Builder(np.random.default_rng([SHAPES.index(shape), seed]), shape == "accidental")
    rng = builder.rng
    layout = {
        "series": lambda: ["min", *[None] * int(np.exp(rng.uniform(0.8, 4.8)))],
        "parallel": lambda: ["max", *[None] * rng.integers(2, 8)],
        "series of parallels": lambda: _two_levels(rng, "min", rng.integers(2, 9), "max"),
        "parallel of series": lambda: _two_levels(rng, "max", rng.integers(2, 4), "min"),
        "nested": lambda: _nested(rng, "min" if rng.random() < 0.7 else "max", 3),
        "accidental": lambda: _nested(rng, "min", 2),
    }[shape]()
    text, conditional = builder.part(layout, 10 ** rng.uniform(-9, -4))
    return model(text, **builder.variables), float(WEIGHTS @ conditional)


def _two_levels(rng, outer, count, inner):
    sizes = rng.integers(1, 6, count)
    return [outer, *([inner, *[None] * size] if size > 1 else None for size in sizes)]


def _nested(rng, kind, depth):
    other = "max" if kind == "min" else "min"
    count = rng.integers(2, 5 if kind == "min" else 4)
    parts = (
        _nested(rng, other, depth - 1) if depth > 1 and rng.random() < 0.6 else None for _ in range(count)
    )
    return [kind, *parts]


class _Builder:
    """Each part is its text, and its failure probability at each score of the load."""

    def __init__(self, rng, accidents):
        self.rng, self.accidents = rng, accidents
        scale = rng.uniform(0.01, 0.08)
        self.variables = {"S": variable("gumbel", location=1, scale=scale)}
        self.load = 1 - scale * np.log(-special.log_ndtr(SCORES))

    def part(self, layout, probability):
        if layout is None:
            return self.member(min(float(probability), 0.2))
        kind, *parts = layout
        if kind == "min":
            shares = 10 ** self.rng.uniform(-1, 0, len(parts))
            texts, each = zip(*map(self.part, parts, probability * shares / shares.sum()), strict=True)
            with np.errstate(divide="ignore"):
                return f"min({', '.join(texts)})", -np.expm1(np.log1p(-np.array(each)).sum(axis=0))
        powers = self.rng.uniform(0.5, 1, len(parts))
        texts, each = zip(*map(self.part, parts, probability ** (1.15 * powers / powers.sum())), strict=True)
        return f"max({', '.join(texts)})", np.prod(each, axis=0)

    def member(self, probability):
        rng, name = self.rng, f"R{len(self.variables)}"
        unit, cov = 10 ** rng.uniform(-4, 6), rng.uniform(0.06, 0.14)
        if rng.random() < 0.5:
            self.variables[name] = normal(unit, cov * unit)
            log_std = None
        else:
            self.variables[name] = lognormal(unit, 2 * cov * unit)
            log_std = np.sqrt(np.log1p(4 * cov**2))

        def below(level):
            return special.ndtr(np.log(level) / log_std + log_std / 2 if log_std else (level - 1) / cov)

        chance, accident, extra = 0, "", rng.uniform(0.5, 2)
        if self.accidents and rng.random() < 0.6:
            chance = min(probability * 10 ** rng.uniform(0, 2), 0.05)
            accident = f" + {self.accident(f'A{name}', chance, extra)}"

        def conditional(share):
            return (1 - chance) * below(share * self.load) + chance * below(share * (self.load + extra))

        def miss(share):
            return np.log(WEIGHTS @ conditional(share) + 1e-300) - np.log(probability)

        share = optimize.brentq(miss, 0.02, 2, xtol=1e-4) if miss(0.02) < 0 else 0.02
        load = f"{share * unit!r}*(S{accident})"
        forms = [f"{name} - {load}", f"{name}/({load}) - 1", f"{name}^3 - ({load})^3"]
        return forms[rng.choice(3, p=[0.6, 0.25, 0.15])], conditional(share)

    def accident(self, name, chance, size):
        """A load that is present with this chance, written in one of the ways that people write it."""
        way, chance = self.rng.integers(4), float(chance)
        if way == 0:
            self.variables[name] = variable("discrete", values=[0, size], probabilities=[1 - chance, chance])
            return name
        if way == 1:
            self.variables[name] = normal()
            return f"{size!r}*({name} > {float(-special.ndtri(chance))!r})"
        self.variables[name] = variable("uniform", lower=0, upper=1)
        return (
            f"where({name} < {chance!r}, {size!r}, 0)"
            if way == 2
            else f"where({name} <= {1 - chance!r}, 0, {size!r})"
        )
