"""This study asks whether the result needs fine tuning."""

from edgechaos.pipeline.stage import Small
from edgechaos.pipeline.summary import Drawing, Summary


class Tables(Summary):
    name = "parameters_tables"
    reads = ("stable_fraction", "small_gamma")
    writes = ("parameters", "parameters_claims")
    function = "studies.parameters.tables:tables"

    small: Small


class Figure(Drawing):
    name = "draw_parameters"
    reads = ("parameters",)
    writes = ("parameters",)
    function = "studies.parameters.figure:draw"
