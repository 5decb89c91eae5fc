"""One row for each annealing run, and their paths thinned for drawing."""

from edgechaos.engine.job import Job
from edgechaos.engine.stage import Stage

_POINTS = 600


class AnnealingSummary(Stage):
    name = "annealing_summary"
    reads = ("annealing",)
    writes = ("annealing_runs", "annealing_paths")

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.analysis.joint import at_edge

        runs, paths = [], []
        for stored in job.read("annealing"):
            path, settings = stored.frame(), stored.settings
            late = path[path.step > settings["steps"] / 2]
            runs.append(
                {
                    **settings["case"],
                    "replica": settings["replica"],
                    "edge_share": at_edge(late["lambda"]).mean(),
                    "late_acceptance": late.accepted.mean(),
                    "lambda": path["lambda"].iloc[-1],
                    "Gamma": path.Gamma.iloc[-1],
                }
            )
            thinned = path.iloc[:: max(1, settings["steps"] // _POINTS)].drop(columns="accepted")
            paths.append(
                thinned.assign(quenched=thinned.step >= settings["quench"] * settings["steps"])
            )
        job.write("annealing_runs", pd.DataFrame(runs))
        job.write("annealing_paths", pd.concat(paths))
