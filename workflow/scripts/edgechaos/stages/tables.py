"""The tables of a whole run that take a moment to make."""

from typing import Annotated

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ModelStage, Resolution, Series, Small, Stage
from edgechaos.pipeline.summary import Summary
from edgechaos.storage.store import labels_of


class Joint(Summary):
    name = "joint"
    reads = ("jackknife", "gamma", "direct_gamma")
    writes = ("joint_density", "small_gamma", "networks")
    function = "analysis.joint:tables"
    changes = (
        "errors allow for their degrees of freedom",
        "shares at the edge come from direct draws where those are more precise",
    )

    small: Small
    resolution: Resolution


class CrossCheck(Summary):
    name = "cross_check"
    reads = ("stable_fraction", "direct", "descents", "late_direct")
    writes = ("cross_check",)
    function = "analysis.cross_check:compare"
    changes = ("rare cases are checked too, by splitting", "the more precise method is the check")


class Scaling(Summary):
    name = "scaling"
    about = "sizes"
    reads = ("stable_fraction",)
    writes = ("scaling",)
    function = "analysis.scaling:fit_table"
    changes = ("k = N−1 is also fitted with a term in (−1)^N",)

    series: Series


class LongRun(Summary):
    name = "long_run"
    reads = ("stable_fraction", "long_orbits")
    writes = ("long_run",)
    function = "analysis.long_run:table"

    threshold: Annotated[float, "long_run.threshold"]
    replicas: int


class Claims(Summary):
    name = "claims"
    about = "sizes"
    reads = (
        *("stable_fraction", "density", "jackknife", "long_run", "uniform", "small_gamma"),
        *("networks", "lasting", "horizon", "annealing_runs", "annealed_networks"),
        *("links_only", "edge_distance", "direct_gamma", "robustness", "robust_networks"),
    )
    writes = ("claims",)
    function = "analysis.claims:table"
    changes = (
        "verdicts allow for the long run, degrees of freedom and their own number",
        "annealing is not judged at a size where most networks are stable",
        "the distance from the edge is judged, a rise of D must be seen, and tuning shows nothing",
        "k = N−1 is also judged with a term in (−1)^N",
        "direct draws count among the networks that are set beside Figure 5's",
        "networks that were sampled by γ are judged too",
    )

    series: Series
    small: Small
    threshold: Annotated[float, "long_run.threshold"]
    resolution: Resolution
    dynamics: Dynamics


_POINTS = 600


class AnnealingSummary(Stage):
    """One row for each annealing run, and their paths thinned for drawing."""

    name = "annealing_summary"
    about = "sizes"
    reads = ("annealing",)
    writes = ("annealing_runs", "annealing_paths")
    changes = ("the share at the edge has a low and a high reading", "paths keep their first steps")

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
            # Evenly, and also evenly in the logarithm, since the descent is over early.
            early = np.geomspace(1, settings["steps"], _POINTS // 3).round()
            is_even = path.step % max(1, settings["steps"] // _POINTS) == 0
            thinned = path[is_even | path.step.isin(early)].drop(columns="accepted")
            paths.append(
                thinned.assign(quenched=thinned.step >= settings["quench"] * settings["steps"])
            )
        job.write("annealing_runs", pd.DataFrame(runs))
        job.write("annealing_paths", pd.concat(paths))


class Uniform(ModelStage):
    """λ of the uniform all-to-all network, over successive stretches of its orbit."""

    name = "uniform"
    about = "sizes"
    writes = ("uniform",)

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.uniform import stretches

        job.write("uniform", stretches(self.dynamics, np.random.default_rng(self.seed)))
