"""What figures show of models that are unlike the paper's."""

import numpy as np
from made_up import stable, table
from matplotlib.colors import same_color
from matplotlib.patches import ArrowStyle, Rectangle

from edgechaos.figures import annealing, joint_density, network, style


def example(sources, weights):
    found = {"lambda": -np.inf, "gamma": 1.0, "origin": "sampling", "chosen_as": "least γ"}
    links = {"sources": [np.ravel(sources)], "weights": [np.ravel(weights)]}
    return table(N=3, k=2, replica=0, phase=[np.zeros(3, int)], **found, **links)


def test_figure_5_has_a_bar_for_each_inhibitory_link_and_self_loop():
    figure = network.draw(example([[0, 1], [1, 2], [0, 0]], [[-0.6, 0.4], [0.3, -0.7], [1, 0]]))
    figure.draw_without_rendering()
    links = figure.axes[0].patches
    bars = [link for link in links if isinstance(link.get_arrowstyle(), ArrowStyle.BarAB)]
    assert (len(links), len(bars)) == (5, 2)
    assert all(same_color(bar.get_edgecolor(), style.BLUE) for bar in bars)
    assert bars[0].get_linewidth() / bars[1].get_linewidth() == 0.7 / 0.6
    assert any("inhibits" in text.get_text() for text in figure.legends[0].get_texts())


def test_figure_3_follows_the_data_and_frames_superstable_networks():
    bounds = {"lambda_lo": [-40, -2], "lambda_hi": [-39, -1], "gamma_lo": -1, "gamma_hi": 0}
    corners = {"lambda_low": -np.inf, "lambda_high": -1.5, "gamma_low": -1, "gamma_threshold": 0}
    cells, box = table(**bounds, density=1.0), table(small=[0.2], **corners)
    axes = joint_density.draw(cells, box, stable([0], N=10), 0.2).axes[0]
    (frame,) = (patch for patch in axes.patches if isinstance(patch, Rectangle))
    left, right = axes.get_xlim()
    assert left < -40 < 0 < right < 1
    assert np.allclose(frame.get_bbox().intervalx, [left, -1.5])


def test_the_heading_names_only_what_all_cases_share():
    def heading(**columns):
        figure, _ = style.panels(2, 1)
        style.state_model(figure, table(**columns), "tanh(a*x), inhibition = 0.5")
        return figure.get_suptitle()

    assert heading(a=[3, 3]) == "G = tanh(a*x), inhibition = 0.5\n$a=3$, $\\epsilon=0.1$"
    assert heading(a=[3, 12]) == "G = tanh(a*x), inhibition = 0.5"
    assert heading(a=[3, 12], variant=["base", "tent"]) == ""


def test_figure_4_counts_superstable_runs_in_its_median_and_says_so():
    exponents = {"lambda": [-np.inf, -2, -1, -3, -2, -1]}
    steps = {"step": [0, 0, 0, 1, 1, 1], "replica": [0, 1, 2] * 2, "quenched": False}
    lower = annealing.draw(table(**exponents, **steps, Gamma=0.1)).axes[1]
    assert lower.lines[0].get_ydata().tolist() == [-2, -2]
    assert "17%" in lower.texts[0].get_text()
