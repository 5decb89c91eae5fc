from functools import partial

import numpy as np
import pytest
import tutorial

import edgechaos

pytestmark = pytest.mark.usefixtures("without_pdf")
BRIEF = {"production": {"min_evaluations": 10_000, "samples": 100}, "tail": {"method": "none"}}
BRIEF |= {"rare": {"population": 48, "max_moves": 40}, "shares": {"networks": 0}}


@pytest.mark.filterwarnings("ignore:.*(NOT CONVERGED|can be trusted)")
def test_the_tutorial_runs_and_finds_what_it_says(tmp_path, monkeypatch):
    monkeypatch.setattr(edgechaos, "sample", partial(edgechaos.sample, replicas=2, config=BRIEF))
    monkeypatch.setattr(edgechaos, "compare", partial(edgechaos.compare, draws=16))
    names, pictures = tutorial.run(tmp_path)
    assert len(pictures) == 7
    assert np.mean(names["exponents"] < 0) == pytest.approx(0.069, abs=0.015)
    assert names["run"].stable_fraction.log10_p.item() == pytest.approx(-3, abs=0.4)
    assert names["fitted"].value.item() < names["fresh"].value.item() < -2
    assert names["table"].set_index("quantity").verdict["lambda_mean"] == "lower"


def test_the_biologists_tutorial_shows_what_is_printed(tmp_path):
    outputs, pictures = tutorial.run_cell_cycle(tmp_path)
    assert (len(outputs), len(pictures)) == (4, 3)
    for said, printed in outputs:
        assert [line for line in said if line not in printed] == []
