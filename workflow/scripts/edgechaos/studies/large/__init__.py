"""Do the laws of Figure 2 go on past the paper's sizes?"""

from edgechaos.engine.stage import Series
from edgechaos.engine.summary import Drawing, Summary


class Tables(Summary):
    name = "large_tables"
    reads = ("stable_fraction", "cross_check")
    writes = ("large", "large_claims")
    function = "studies.large.tables:tables"
    changes = ("every size is checked by a second method",)

    series: Series


class Figure(Drawing):
    name = "draw_large"
    reads = ("large",)
    writes = ("large",)
    function = "studies.large.figure:draw"
