"""The five figures of the paper, that of the long run, and each case's diagnostics."""

from typing import Any

from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage, Series, Small, Window
from edgechaos.pipeline.summary import Drawing
from edgechaos.sampling.budgets import Criteria


class Figure1(Drawing):
    name = "fig1_density"
    about = "sizes"
    reads = ("density", "stable_fraction")
    writes = ("fig1_density",)
    function = "figures.density:draw"

    series: Series


class Figure2(Drawing):
    name = "fig2_scaling"
    about = "sizes"
    reads = ("stable_fraction", "scaling")
    writes = ("fig2_scaling",)
    function = "figures.scaling:draw"
    changes = ("its legend is below it, and a fit needs more points than it has parameters",)

    series: Series


class Figure3(Drawing):
    name = "fig3_joint_density"
    reads = ("small_gamma", "joint_density", "stable_fraction", "robust_density")
    optional = ("robust_density",)
    changes = ("it shows the tail of γ, and gives the stable side most of the room",)
    writes = ("fig3_joint_density",)
    function = "figures.joint_density:draw"

    small: Small


class Figure4(Drawing):
    name = "fig4_annealing"
    about = "sizes"
    reads = ("annealing_paths",)
    writes = ("fig4_annealing",)
    changes = ("its steps are on a logarithmic axis",)
    function = "figures.annealing:draw"


class Figure5(Drawing):
    name = "fig5_network"
    about = "sizes"
    reads = ("example",)
    writes = ("fig5_network",)
    function = "figures.network:draw"


class LongRunFigure(Drawing):
    name = "draw_long_run"
    about = "sizes"
    reads = ("long_run",)
    writes = ("long_run",)
    function = "figures.long_run:draw"

    series: Series


class Diagnostics(CaseStage, Drawing):
    """Draws how one case was sampled, from its own files, so that other sizes do not affect it."""

    name = "diagnostics"
    reads = ("pilot", "weights", "histogram", "trace", "tail")
    writes = ("diagnostics",)
    place = ("figures/{kind}/{case}.png", "figures/{kind}/{case}.pdf")
    function = "figures.diagnostics:draw"
    target = uses_pandas = True

    window: Window
    convergence: Criteria

    def arguments(self, job: Job) -> dict[str, Any]:
        size = "N = {N}, k = {k}, a = {a}, ε = {epsilon}".format(**self.case)
        parts = [self.case.get("wiring"), self.formula, size]
        return {
            "heading": ", ".join(part for part in parts if part),
            "read": job.read,
            "window": self.window,
            "criteria": self.convergence,
        }
