"""This study asks whether the result depends on the map."""

from typing import Annotated

from edgechaos.config.model import Model
from edgechaos.pipeline.cases import Run
from edgechaos.pipeline.stage import Resolution, Small
from edgechaos.pipeline.summary import Drawing, Summary
from edgechaos.studies.models.collect import Collect
from edgechaos.studies.models.periods import Periods


def _models(run: Run) -> dict[str, Model]:
    cases = run.sampled | Collect.cases(run)
    return {case.variant: case.config.model for case in cases.values()}


def _maps(run: Run) -> dict[str, str | None]:
    return {variant: model.description for variant, model in _models(run).items()}


def _domains(run: Run) -> dict[str, list[float]]:
    return {variant: model.domain or [-1, 1] for variant, model in _models(run).items()}


class Tables(Summary):
    name = "models_tables"
    reads = (
        *("stable_fraction", "jackknife", "gamma", "direct_gamma", "edge_orbits"),
        *Collect.writes,
        *Periods.writes,
    )
    writes = ("models", "models_claims", "oscillation")
    function = "studies.models.tables:tables"
    changes = (
        "each map is also judged by how its distance from the edge falls with N",
        "models that are drawn directly are also judged among the networks that oscillate",
        "each map has its domain",
    )

    small: Small
    resolution: Resolution
    maps: Annotated[dict[str, str | None], _maps]
    domains: Annotated[dict[str, list[float]], _domains]
    threshold: Annotated[float, "long_run.threshold"]
    replicas: int
    max_error: Annotated[float, "convergence.max_error"]


class Figure(Drawing):
    name = "draw_models"
    reads = ("models",)
    writes = ("models",)
    function = "studies.models.figure:draw"


class OscillationFigure(Drawing):
    name = "draw_oscillation"
    reads = ("oscillation",)
    writes = ("oscillation",)
    function = "studies.models.figure:draw_oscillation"
    about = "direct_variants"
