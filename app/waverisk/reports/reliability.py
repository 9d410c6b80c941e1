"""The reports of FORM, Monte Carlo and design to a target."""

from collections.abc import Sequence

from waverisk.calculations.inputs.sampling import Sensitivity
from waverisk.calculations.reliability.design import DesignResult
from waverisk.calculations.reliability.form import FormResult
from waverisk.calculations.reliability.monte_carlo import MonteCarloResult
from waverisk.reports import exhibits
from waverisk.reports.assumptions import SAMPLED_MODEL
from waverisk.reports.document import Cell, Report, Table
from waverisk.reports.exhibits import Trial
from waverisk.reports.wording import figure, words

HASOFER_LIND = "Hasofer, A. M. and Lind, N. C. (1974). Exact and invariant second-moment code format."
AU_BECK = (
    "Au, S.-K. and Beck, J. L. (2001). Estimation of small failure probabilities in high dimensions by "
    "subset simulation."
)
NATAF = (
    "Liu, P.-L. and Der Kiureghian, A. (1986). Multivariate distribution models with prescribed marginals "
    "and covariances."
)
SAMPLERS = {
    "crude": "crude Monte Carlo",
    "importance": "importance sampling around every design point",
    "subset": "subset simulation",
}
SAMPLING_ERROR = "The interval covers the error of sampling alone, and not that of the model."
COLUMNS = ["Figure", "Value", "Lower (95 %)", "Upper (95 %)"]


def form_report(form: FormResult) -> Report:
    check = form.check
    answer = (
        f"The reliability index is {form.beta:.2f}, a first-order failure probability of "
        f"{figure(form.probability, 3)}; sampling gives {figure(check.probability, 3)}."
    )
    if any(warning.code == "form_unreliable" for warning in form.warnings):
        answer = (
            f"FORM is unreliable for this model: sampling gives a failure probability of "
            f"{figure(check.probability, 3)}, where FORM gives {figure(form.probability, 3)}."
        )
    rows: list[tuple[Cell, ...]] = [
        ("Reliability index β", form.beta, None, None),
        ("Probability, first order", form.probability, None, None),
        ("Probability, second order", form.sorm.probability if form.sorm else None, None, None),
        ("Probability, all design points", form.system.probability, None, None),
        ("Probability, by sampling", check.probability, check.lower, check.upper),
    ]
    points = [
        (rank, point.beta, name, each.value, each.u, each.alpha)
        for rank, point in enumerate(form.design_points, start=1)
        for name, each in point.variables.items()
    ]
    nearest = {
        name: Sensitivity(importance=each.alpha_squared, mean_u=each.u, value=each.value)
        for point in form.design_points[:1]
        for name, each in point.variables.items()
    }
    return Report(
        subject="Reliability by FORM",
        answer=answer,
        method=[
            "The variables were carried to independent standard normal ones, by Nataf's model for correlated "
            "ones and by Rosenblatt's transformation for the others. A search from "
            "many starting points found the points of failure that are nearest to the origin; β is the "
            f"distance to the nearest. A short run of {SAMPLERS[check.method]} checks the result."
        ],
        references=[HASOFER_LIND, NATAF],
        assumptions=SAMPLED_MODEL,
        tables={
            "answer": Table("Failure probability", COLUMNS, rows),
            "design_points": Table(
                "Design points", ["Point", "β", "Variable", "Value", "Normal score", "α"], points
            ),
        },
        exhibits={"sensitivities": exhibits.sensitivities(nearest)},
    )


def monte_carlo_report(run: MonteCarloResult) -> Report:
    answer = (
        f"The failure probability is {figure(run.probability, 3)}, and lies between {figure(run.lower, 3)} "
        f"and {figure(run.upper, 3)} with 95 % confidence."
    )
    if not run.probability:
        answer = f"No failure was seen: its probability is below {figure(run.upper, 3)} with 95 % confidence."
    rows: list[tuple[Cell, ...]] = [
        ("Failure probability", run.probability, run.lower, run.upper),
        ("Reliability index β", run.beta, None, None),
        ("Coefficient of variation", run.cov, None, None),
    ]
    if life := run.lifetime:
        rows.append(
            (f"Probability in {life.lifetime_years:g} years", life.probability, life.lower, life.upper)
        )
    return Report(
        subject="Reliability by sampling",
        answer=answer,
        method=[
            f"The limit state was evaluated {run.evaluations:,} times, by {SAMPLERS[run.method]}. "
            f"{SAMPLING_ERROR}"
        ],
        references=sampling_references(run.method),
        assumptions=SAMPLED_MODEL,
        tables={"answer": Table("Failure probability", COLUMNS, rows)},
        exhibits={
            "sensitivities": exhibits.sensitivities(run.sensitivities),
            "convergence": exhibits.convergence(run.history),
            "exceedance_curves": exhibits.exceedance_curves(run.exceedance_curves),
        },
    )


def design_report(design: DesignResult) -> Report:
    quantity = f"{words(design.parameter)} of {design.variable}"
    rows = [
        (f"The {quantity}", design.value, design.lower, design.upper),
        ("Failure probability there", design.probability, design.probability_lower, design.probability_upper),
    ]
    trials = [Trial(trial.value, trial.probability) for trial in design.trials]
    marks = {"Design": Trial(design.value, design.probability)}
    return Report(
        subject="Design to a target probability",
        answer=f"The failure probability is {figure(design.target_probability, 3)} when the {quantity} is "
        f"{figure(design.value)}.",
        method=[
            f"Trial values were sampled by {SAMPLERS[design.method]}, on common random numbers. "
            f"{SAMPLING_ERROR}"
        ],
        references=sampling_references(design.method),
        assumptions=SAMPLED_MODEL,
        tables={"answer": Table("Design", COLUMNS, rows)},
        exhibits={
            "design_curve": exhibits.design_curve(
                trials, f"The {quantity}", "Failure probability", design.target_probability, marks
            ),
            "sensitivities": exhibits.sensitivities(design.sensitivities),
        },
    )


def sampling_references(method: str) -> Sequence[str]:
    return {"importance": [HASOFER_LIND, NATAF], "subset": [AU_BECK, NATAF]}.get(method, [NATAF])
