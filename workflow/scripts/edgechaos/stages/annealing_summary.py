"""One row for each annealing run, and their paths thinned for drawing."""

from edgechaos.engine.job import Job
from edgechaos.engine.stage import Resolution, Stage
from edgechaos.store import labels_of

_POINTS = 600


class AnnealingSummary(Stage):
    name = "annealing_summary"
    about = "sizes"
    reads = ("annealing",)
    writes = ("annealing_runs", "annealing_paths")
    changes = ("the share at the edge has a low and a high reading",)

    resolution: Resolution

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.analysis.edge import readings

        runs, paths = [], []
        for stored in job.read("annealing"):
            path, settings = stored.frame(), stored.settings
            late = path[path.step > settings["steps"] / 2]
            shares = readings(late["lambda"], self.resolution)
            runs.append(
                {
                    **labels_of(settings),
                    "replica": settings["replica"],
                    **{name: members[counted].mean() for name, members, counted in shares},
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
