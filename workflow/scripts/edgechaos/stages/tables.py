"""The tables that follow from other tables."""

from typing import Annotated

from edgechaos.engine.stage import Resolution, Series, Small
from edgechaos.engine.summary import Summary
from edgechaos.model.dynamics import Dynamics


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
        *("links_only", "edge_distance", "direct_gamma"),
    )
    writes = ("claims",)
    function = "analysis.claims:table"
    changes = (
        "verdicts allow for the long run, degrees of freedom and their own number",
        "annealing is not judged at a size where most networks are stable",
        "the distance from the edge is judged, a rise of D must be seen, and tuning shows nothing",
        "k = N−1 is also judged with a term in (−1)^N",
        "direct draws count among the networks that are set beside Figure 5's",
    )

    series: Series
    small: Small
    threshold: Annotated[float, "long_run.threshold"]
    resolution: Resolution
    dynamics: Dynamics
