"""This study asks whether the initial state, the horizon and our readings of the paper matter."""

from edgechaos.pipeline.stage import Small
from edgechaos.pipeline.summary import Drawing, Summary


class Tables(Summary):
    name = "protocol_tables"
    reads = ("stable_fraction", "small_gamma", "annealing_runs")
    writes = ("protocol", "protocol_claims")
    function = "studies.protocol.tables:tables"
    changes = ("annealing is not judged at a size where most networks are stable",)

    small: Small


class Figure(Drawing):
    name = "draw_protocol"
    reads = ("protocol",)
    writes = ("protocol",)
    function = "studies.protocol.figure:draw"
