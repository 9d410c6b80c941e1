"""FORM and sampling with default settings on problems with known answers, and how often intervals hold."""

from benchmarks.support import print_table
from tests.reliability_problems import PROBLEMS, STANDARD_PROBLEMS
from waverisk.calculations.reliability.form import FormRequest, find_design_points
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO, MonteCarloRequest

SEEDS = 100
COV = 0.1
METHODS = ("auto", "crude", "importance", "subset")
RAREST_FOR_CRUDE = 1e-4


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


def main():
    answers()
    coverages()
