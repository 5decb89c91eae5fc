"""This study asks whether the quoted errors match the scatter between seeds."""

from typing import Annotated

from edgechaos.config.schema import Reference
from edgechaos.pipeline.summary import Drawing, Summary
from edgechaos.studies.calibration.repeat import Drawn, Repeat


class Tables(Summary):
    name = "calibration_tables"
    reads = (*Repeat.writes, *Drawn.writes)
    writes = ("calibration", "calibration_density", "calibration_claims")
    function = "studies.calibration.tables:tables"
    changes = ("solid bins must cover 95 %, and are compared with direct sampling",)

    references: Annotated[list[Reference], "calibration.references"]


class Figure(Drawing):
    name = "draw_calibration"
    reads = ("calibration", "calibration_density")
    writes = ("calibration",)
    function = "studies.calibration.figure:draw"
