"""The five figures of the paper, and that of the long run."""

from edgechaos.engine.stage import Series, Small
from edgechaos.engine.summary import Drawing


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

    series: Series


class Figure3(Drawing):
    name = "fig3_joint_density"
    reads = ("small_gamma", "joint_density", "stable_fraction")
    writes = ("fig3_joint_density",)
    function = "figures.joint_density:draw"

    small: Small


class Figure4(Drawing):
    name = "fig4_annealing"
    about = "sizes"
    reads = ("annealing_paths",)
    writes = ("fig4_annealing",)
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
