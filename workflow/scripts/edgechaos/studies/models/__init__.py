"""Does the result depend on the map?"""

from typing import Annotated

from edgechaos.engine.stage import Resolution, Small
from edgechaos.engine.summary import Drawing, Summary


class Tables(Summary):
    name = "models_tables"
    reads = ("stable_fraction", "jackknife", "gamma")
    writes = ("models", "models_claims")
    function = "studies.models.tables:tables"

    small: Small
    resolution: Resolution
    maps: Annotated[
        dict[str, str | None],
        lambda run: {c.variant: c.config.model.description for c in run.sampled.values()},
    ]


class Figure(Drawing):
    name = "draw_models"
    reads = ("models",)
    writes = ("models",)
    function = "studies.models.figure:draw"
