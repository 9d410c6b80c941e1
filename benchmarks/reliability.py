"""Galveston's failure probability and design points, timed beside OpenTURNS on two threads."""

import openturns as ot

from benchmarks.support import medians_in_turn, print_table, service_client
from tests.reliability_problems import GALVESTON
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model
from waverisk.engine.arrays import random_stream
from waverisk.engine.reliability.form.limit_state import Margin
from waverisk.engine.reliability.form.search import Search
from waverisk.engine.reliability.sampling.samplers import Sampler

COV, FINE_COV = 0.01, 0.002
SUBSET_SAMPLES = 400_000
SAMPLES = 2_000_000
PEER_BLOCK = 20_000
PEER_FAMILIES = {
    "normal": lambda v: ot.Normal(v["mean"], v["std"]),
    "lognormal": lambda v: ot.LogNormal(v["log_mean"], v["log_std"]),
    "weibull": lambda v: ot.WeibullMin(v["scale"], v["shape"], v["location"]),
    "uniform": lambda v: ot.Uniform(v["lower"], v["upper"]),
    "triangular": lambda v: ot.Triangular(v["lower"], v["mode"], v["upper"]),
}


def peer_event():
    """Galveston as one compiled formula."""
    ot.TBB.SetThreadsNumber(2)
    ot.Log.Show(ot.Log.NONE)
    marginals, lines = {}, []
    for name, variable in GALVESTON["variables"].items():
        if variable["distribution"] == "constant":
            lines.append(f"var {name} := {variable['value']}")
            continue
        marginals[name] = PEER_FAMILIES[variable["distribution"]](variable)
        if cut := variable.get("truncate"):
            marginals[name] = ot.TruncatedDistribution(
                marginals[name], cut["lower"], ot.TruncatedDistribution.LOWER
            )
    lines += [f"var {name} := {text}" for name, text in GALVESTON["definitions"].items()]
    program = "; ".join([*lines, f"margin := {GALVESTON['limit_state']}"]).replace("**", "^")
    margin = ot.SymbolicFunction(list(marginals), ["margin"], program)
    inputs = ot.RandomVector(ot.JointDistribution(list(marginals.values())))
    return ot.ThresholdEvent(ot.CompositeRandomVector(margin, inputs), ot.LessOrEqual(), 0.0)


def peer_crude(event, cov=0.0, samples=10**9):
    ot.RandomGenerator.SetSeed(0)
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(PEER_BLOCK)
    algorithm.setMaximumOuterSampling(samples // PEER_BLOCK)
    algorithm.setMaximumCoefficientOfVariation(cov)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def peer_importance(event, cov):
    """Importance sampling about the design point that FORM finds."""
    ot.RandomGenerator.SetSeed(0)
    algorithm = ot.PostAnalyticalImportanceSampling(form_result(event, ot.AbdoRackwitz()))
    algorithm.setBlockSize(PEER_BLOCK // 4)
    algorithm.setMaximumOuterSampling(10**5)
    algorithm.setMaximumCoefficientOfVariation(cov)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def peer_subset(event):
    """With the samples of each level that bring its own coefficient of variation to about 1 %."""
    ot.RandomGenerator.SetSeed(0)
    algorithm = ot.SubsetSampling(event)
    algorithm.setBlockSize(PEER_BLOCK)
    algorithm.setMaximumOuterSampling(SUBSET_SAMPLES // PEER_BLOCK)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def form_result(event, solver):
    solver.setMaximumCallsNumber(100_000)  # Abdo and Rackwitz's needs more than the default
    solver.setStartingPoint(event.getAntecedent().getMean())
    algorithm = ot.FORM(solver, event)
    algorithm.run()
    return algorithm.getResult()


def peer_form(event, solver):
    return f"β = {form_result(event, solver).getHasoferReliabilityIndex():.4f}"


def design_points():
    search = Search(Margin(compile_model(ReliabilityModel(**GALVESTON)), "safe"), random_stream(0))
    search.explore()
    return "β = " + ", ".join(f"{point.beta:.4f}" for point in search.points)


def crude():
    model = compile_model(ReliabilityModel(**GALVESTON))
    sampler = Sampler("crude")
    tally = sampler.sample(model, "error", random_stream(0), SAMPLES)
    return sampler.estimator("error")(tally.draws, tally.sums).probability


def compare(task, ours, theirs, repeats):
    answers = [f"{answer:.3%}" if isinstance(answer, float) else answer for answer in (ours(), theirs())]
    our_time, their_time = medians_in_turn([ours, theirs], repeats)
    times = [f"{1000 * seconds:,.1f} ms" for seconds in (our_time, their_time)]
    return [task, answers[0], times[0], answers[1], times[1], f"{their_time / our_time:.2f}"]


def main():
    event = peer_event()
    with service_client() as client:

        def sampled(cov=COV):
            body = {"model": GALVESTON, "target_cov": cov}
            return client.post("/v1/reliability/monte-carlo", json=body).json()["probability"]

        def checked_form():
            points = client.post("/v1/reliability/form", json={"model": GALVESTON}).json()["design_points"]
            return "β = " + ", ".join(f"{point['beta']:.4f}" for point in points)

        rows = [
            compare("To 1 %, over HTTP; crude", sampled, lambda: peer_crude(event, COV), 5),
            compare("To 0.2 %; crude", lambda: sampled(FINE_COV), lambda: peer_crude(event, FINE_COV), 1),
            compare("To 1 %; FORM and importance", sampled, lambda: peer_importance(event, COV), 1),
            compare("To 1 %; subset simulation", sampled, lambda: peer_subset(event), 1),
            compare(
                f"{SAMPLES:,} crude samples, one thread", crude, lambda: peer_crude(event, 0, SAMPLES), 5
            ),
        ]
        for solver in (ot.AbdoRackwitz, ot.Cobyla):

            def theirs(solver=solver):
                return peer_form(event, solver())

            rows += [
                compare(f"All design points, against {solver.__name__}", design_points, theirs, 21),
                compare("The same over HTTP, with SORM and the check", checked_form, theirs, 21),
            ]
    print_table(["Galveston", "waverisk", "Time", "OpenTURNS", "Time", "Times as fast"], rows)
