"""The tables that follow from other tables."""

from edgechaos.engine.stage import Series, Small
from edgechaos.engine.summary import Summary


class Joint(Summary):
    name = "joint"
    reads = ("jackknife", "gamma")
    writes = ("joint_density", "small_gamma", "networks")
    function = "analysis.joint:tables"

    small: Small


class CrossCheck(Summary):
    name = "cross_check"
    reads = ("stable_fraction", "direct")
    writes = ("cross_check",)
    function = "analysis.cross_check:compare"


class Scaling(Summary):
    name = "scaling"
    reads = ("stable_fraction",)
    writes = ("scaling",)
    function = "analysis.scaling:fit_table"

    series: Series


class Claims(Summary):
    name = "claims"
    reads = (
        "stable_fraction",
        "density",
        "jackknife",
        "uniform",
        "annealing_runs",
        "gamma",
        "horizon",
    )
    writes = ("claims",)
    function = "analysis.claims:table"

    series: Series
    small: Small
