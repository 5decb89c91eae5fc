"""A verdict on each claim of the paper."""

from collections.abc import Iterator

from edgechaos.analysis import claims
from edgechaos.analysis.frames import each_case, is_converged, rows_of, title
from edgechaos.analysis.joint import small_gamma_rows
from edgechaos.analysis.verdict import Row, as_table
from edgechaos.stages.job import Job
from edgechaos.stages.populations import populations, stacked


def _rows(job: Job) -> Iterator[Row]:
    stable, horizons = stacked(job, "stable_fraction"), stacked(job, "horizon")
    yield from claims.rarity(stable, job["series"])
    yield from claims.laws(stable, job["series"])
    for case, density in each_case(stacked(job, "density")):
        for row in claims.increasing(density):
            yield row.needs(is_converged(stable, case), claims.CONVERGED)
    yield from claims.uniform_is_chaotic(stacked(job, "uniform"))
    for case, population in populations(job):
        name = title(case)
        rows = [
            claims.small_gamma_at_edge(
                name, each["small"], (each["edge_share"], each["edge_share_err"])
            )
            for each in small_gamma_rows(population, job["small"])
        ]
        rows.append(claims.converse_is_false(name, population, job["small"]))
        rows += claims.horizon(rows_of(horizons, case))
        if (case["N"], case["k"]) == (10, 2):
            rows.append(claims.figure_5_is_sampled(name, population))
        yield from (row.needs(is_converged(stable, case), claims.CONVERGED) for row in rows)
    yield from claims.annealing(stacked(job, "annealing_runs"))


def run(job: Job) -> None:
    job.write("claims", as_table(_rows(job)))
