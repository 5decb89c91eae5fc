"""This study asks whether the laws of Figure 2 go on past the paper's sizes."""

from edgechaos.pipeline.stage import Series
from edgechaos.pipeline.summary import Drawing, Summary


class Tables(Summary):
    name = "large_tables"
    reads = ("stable_fraction", "cross_check")
    writes = ("large", "large_claims")
    function = "studies.large.tables:tables"
    changes = (
        "every size is checked by a second method",
        "k = N−1 is also predicted with a term in (−1)^N",
    )

    series: Series


class Figure(Drawing):
    name = "draw_large"
    reads = ("large",)
    writes = ("large",)
    function = "studies.large.figure:draw"
