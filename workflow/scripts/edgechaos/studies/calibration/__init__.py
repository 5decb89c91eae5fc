"""Do the quoted errors match the scatter between seeds?"""

from typing import Annotated

from edgechaos.config.schema import Reference
from edgechaos.engine.summary import Drawing, Summary
from edgechaos.studies.calibration.repeat import Repeat


class Tables(Summary):
    name = "calibration_tables"
    reads = Repeat.writes
    writes = ("calibration", "calibration_density", "calibration_claims")
    function = "studies.calibration.tables:tables"

    references: Annotated[list[Reference], "calibration.references"]


class Figure(Drawing):
    name = "draw_calibration"
    reads = ("calibration", "calibration_density")
    writes = ("calibration",)
    function = "studies.calibration.figure:draw"
