"""The deep tail of D(λ): splitting, from the stable networks of one production run."""

from edgechaos.analysis.weights import splitting_mix
from edgechaos.sampling.splitting import Effort, Splitting
from edgechaos.stages.common import objective_of, sample_columns, sample_of
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    sample, effort = sample_of(job.one("samples")), Effort(**job["effort"])
    goal = None if job["window"] is None else job["window"][0]
    mix = splitting_mix(job["tuned_moves"], stable=True)
    state = job.drive(
        Splitting(
            objective_of(job), sample.take(sample.values < 0), 0.0, goal, effort, mix, job.rng()
        )
    )
    job.write(
        "tail",
        {"lambda": state.values, "log_mass": state.log_mass},
        converged=state.converged,
        out_of_budget=not state.converged and state.evaluations >= effort.max_evaluations,
        evaluations=state.evaluations,
    )
    job.write("tail_samples", sample_columns(state.kept))
