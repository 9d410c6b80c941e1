"""FORM and sampling with default settings on problems with known answers, and how often intervals hold."""

from benchmarks.support import print_table
from tests.random_systems import SHAPES, random_system
from tests.reliability_problems import PROBLEMS, STANDARD_PROBLEMS
from waverisk.calculations.reliability.form import FormRequest, find_design_points
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO, MonteCarloRequest

SEEDS = 100
COV = 0.1
METHODS = ("auto", "crude", "importance", "subset")
RAREST_FOR_CRUDE = 1e-4
SYSTEMS = 50  # of each shape


def answers():
    rows = []
    for name, problem in PROBLEMS.items():
        form = find_design_points(FormRequest(model=problem.model))
        sampled = MONTE_CARLO.run(MonteCarloRequest(model=problem.model), direct=True)
        flagged = any(warning.code == "form_unreliable" for warning in form.warnings)
        rows.append(
            [
                name,
                f"{problem.beta:.4f}",
                f"{form.beta:.4f}",
                len(form.design_points),
                f"{form.probability / problem.probability:.3g}",
                "yes" if flagged else "",
                f"{problem.probability:.3e}",
                f"{sampled.probability:.3e}",
                sampled.method,
                f"{sampled.evaluations:,}",
            ]
        )
    header = ["Problem", "True β", "β", "Points", "FORM ÷ truth", "Flagged", "True probability", "Sampled"]
    print_table([*header, "Method", "Evaluations"], rows)


def coverage(problem, method, seeds, cov=COV):
    """The share of seeds whose 95 % interval holds the truth."""
    requests = (
        MonteCarloRequest(model=problem.model, method=method, target_cov=cov, seed=seed)
        for seed in range(seeds)
    )
    return sum(r.lower <= problem.probability <= r.upper for r in map(MONTE_CARLO.run, requests)) / seeds


def coverages():
    shares = {
        name: {
            method: coverage(problem, method, SEEDS)
            for method in METHODS
            if method != "crude" or problem.probability > RAREST_FOR_CRUDE
        }
        for name, problem in STANDARD_PROBLEMS.items()
    }
    rows = [[name, *(f"{row[m]:.0%}" if m in row else "" for m in METHODS)] for name, row in shares.items()]
    columns = [[row[method] for row in shares.values() if method in row] for method in METHODS]
    print_table(["Problem", *METHODS], [*rows, ["All", *(f"{sum(c) / len(c):.1%}" for c in columns)]])


def systems():
    """Default sampling on random systems: the intervals that hold, and the worst error with no warning."""
    found = {}
    for shape in SHAPES:
        found[shape] = []
        for seed in range(100, 100 + SYSTEMS):
            model, truth = random_system(shape, seed)
            result = MONTE_CARLO.run(MonteCarloRequest(model=model, seed=seed), direct=True)
            warned = any(warning.severity != "note" for warning in result.warnings)
            error = 0 if warned else abs(result.probability / truth - 1)
            found[shape].append((result.lower <= truth <= result.upper, warned, error))
    found["All"] = [run for runs in found.values() for run in runs]
    rows = []
    for shape, runs in found.items():
        held, warned, errors = zip(*runs, strict=True)
        rows.append([shape, len(runs), f"{sum(held) / len(runs):.0%}", sum(warned), f"{max(errors):.0%}"])
    print_table(["Shape", "Systems", "Interval holds", "With a warning", "Worst error without one"], rows)


def main():
    answers()
    coverages()
    systems()
