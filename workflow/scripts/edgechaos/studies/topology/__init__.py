"""This study asks whether robust networks differ in topology."""

from edgechaos.pipeline.stage import Small
from edgechaos.pipeline.summary import Drawing, Summary
from edgechaos.studies.topology.attractors import Attractors


class Tables(Summary):
    name = "topology_tables"
    reads = ("stable_fraction", "jackknife", *Attractors.writes)
    writes = ("topology", "topology_claims")
    function = "studies.topology.tables:tables"
    changes = ("stable networks are not compared with the prior where most networks are stable",)

    small: Small


class Figure(Drawing):
    name = "draw_topology"
    reads = ("topology",)
    writes = ("topology",)
    function = "studies.topology.figure:draw"
