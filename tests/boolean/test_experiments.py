"""Mutants, controls and screens, against cases that can be solved and against plain Python."""

import sys
from functools import cache

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from test_describe import FAURE, values, with_rules, with_signs, words
from test_dynamics import faure, flipped, plain_steps

import edgechaos
from edgechaos import cli, logic
from edgechaos.description.figure import draw

LATCH = {"signal": "signal & memory", "memory": "memory | signal"}
BLINKERS = {f"c{n}": f"!c{n}" for n in range(16)}
ALL_ON = " & ".join(BLINKERS)
# These die out, and make a model too large to be solved state by state.
PADDING = {f"p{n}": f"p{n - 1}" if n else "0" for n in range(16)}


def test_a_held_gene_has_its_value_from_the_start():
    graph = with_rules(**LATCH)
    for update in ("sync", "async"):
        described = edgechaos.describe(graph, fix={"signal": 0}, update=update)
        assert list(described.attractors.basin) == pytest.approx([0.5, 0.5])
    # With the signal off the memory passes a flip on, and with it on the memory is constant.
    derrida = [values(edgechaos.describe(graph, fix={"signal": x}))["derrida"] for x in (0, 1)]
    assert derrida == [1, 0]
    constant = edgechaos.describe(with_rules(signal="0", memory=LATCH["memory"]))
    assert list(constant.attractors.basin) == [0.5, 0.5]


def test_a_held_gene_starts_at_its_value_in_the_gene_model():
    """The memory outweighs the signal, unless it starts near the middle."""
    graph = with_signs(("signal", "memory", 1), ("memory", "memory", 1))
    nx.set_edge_attributes(graph, {("signal", "memory"): 1, ("memory", "memory"): 4}, "weight")
    start = np.linspace(-1, 1, 2001)
    for _ in range(100):
        start = 0.8 * np.tanh(3 * start) - 0.2 * np.tanh(3)
    described = edgechaos.describe(graph, fix={"signal": 0}, readout="memory", starts=4096)
    found = described.readouts.iloc[-1]
    assert abs(found.value - (start > 0).mean()) < 3 * found.value_err < 0.03
    started = edgechaos.describe(graph, inputs={"signal": 0}, others="on", readout="memory")
    assert started.readouts.value.item() == 1


def test_the_control_shares_the_conditions():
    graph = with_rules(drug="drug", gene="drug", out="gene")
    described = edgechaos.describe(graph, inputs={"drug": 1}, fix={"gene": 0}, readout="out")
    assert described.readouts[["mutant", "value", "change"]].values.tolist() == [
        ["control", 1, 0],
        ["gene=0", 0, -1],
    ]
    with pytest.warns(UserWarning, match="control does not hold the input drug.*--inputs"):
        edgechaos.describe(graph, fix={"drug": 1, "gene": 0})


def test_lists_with_commas_and_names_with_commas():
    lipid = "PI(3,4,5)P3"
    graph = with_rules(**{lipid: "a", "a": "a", "b": logic.quoted(lipid)})
    described = edgechaos.describe(graph, inputs=f"{lipid}=1,a=0", readout=f"a,{lipid},b")
    assert described.readouts.set_index("readout").value.to_dict() == {"a": 0, lipid: 1, "b": 1}


def asynchronous(starts=512, **rules):
    return edgechaos.describe(with_rules(**rules), update="async", starts=starts)


def test_a_complex_attractor_is_found_beside_a_fixed_point_in_its_trap_space():
    avoided = {"a": "!a & !b | c", "b": "!a & !b | c", "c": "a & b"}
    described = asynchronous(**avoided, **PADDING)
    table = described.attractors
    assert (list(table.kind), described.is_complete) == (["wandering", "fixed_point"], True)
    assert abs(table.basin[0] - 2 / 3) < 3 * table.basin_err[0]
    assert "1 fixed point and 1 complex attractor; exactly these" in words(described)


def test_two_attractors_in_which_the_same_nodes_move_stay_apart():
    """Each state of four nodes has one successor, along one of two rings of eight states."""
    ring = [tuple(int(n < t <= n + 4) for n in range(4)) for t in range(8)]
    rings = [ring, [(a, b ^ 1, c, d ^ 1) for a, b, c, d in ring]]
    following = {now: own[(t + 1) % 8] for own in rings for t, now in enumerate(own)}
    assert len(following) == 16

    def rule(node):
        terms = (state for state, then in following.items() if then[node])
        return " | ".join(
            " & ".join("!" * (1 - x) + v for x, v in zip(s, "abcd", strict=True)) for s in terms
        )

    described = asynchronous(**{name: rule(n) for n, name in enumerate("abcd")}, **PADDING)
    assert list(described.attractors.kind) == ["wandering", "wandering"]
    assert list(described.attractors.basin) == pytest.approx([0.5, 0.5], abs=0.07)


def test_a_node_that_is_seldom_on_is_not_off():
    described = asynchronous(64, **BLINKERS, all_on=ALL_ON)
    assert list(described.attractors.basin) == [1]
    assert described.activity_in(1)["all_on"] > 0


def test_a_slow_escape_is_no_attractor_and_is_warned_of():
    described = asynchronous(256, **BLINKERS, dead=f"dead | {ALL_ON}")
    assert described.activity_in(described.attractors.attractor.item())["dead"] == 1
    assert described.unsettled == pytest.approx(0.49, abs=0.1)
    assert described.attractors.basin.sum() + described.unsettled == pytest.approx(1)
    assert "had not settled" in words(described)


def test_synchronous_runs_that_have_not_settled_are_warned_of():
    """A counter of eleven digits stops once it is full."""
    digits = [f"d{n}" for n in range(11)]
    full = " & ".join(digits)
    rules = {x: f"{full} | ({x} ^ {' & '.join(['1', *digits[:n]])})" for n, x in enumerate(digits)}
    assert "had not settled" in words(edgechaos.describe(with_rules(**rules), starts=16))
    assert "WARNING" not in words(edgechaos.describe(FAURE))


def test_a_cycle_is_listed_in_order_and_six_held_genes_fit_the_figure():
    described, model = edgechaos.describe(FAURE), faure()
    states = described.cycles.pivot(index="step", columns="node", values="state")
    states = [tuple(row) for row in states[list(model.names)].to_numpy(bool)]
    assert [plain_steps(model)[state] for state in states] == [*states[1:], states[0]]
    figure = draw(edgechaos.describe(FAURE, fix=dict.fromkeys(model.names[4:], 0)), "")
    figure.draw_without_rendering()
    assert min(axes.get_window_extent().width for axes in figure.axes[:3]) > figure.dpi


def test_the_threshold_model_has_the_published_basins_of_yeast():
    """The network is that of Li and others, PNAS 101, 4781 (2004)."""
    activate = "Cln3 SBF MBF,SBF Cln1,MBF Clb5,Clb5 Clb1 Mcm1,Clb1 Mcm1 Cdc20,Swi5 Sic1"
    activate += ",Mcm1 Clb1 Cdc20 Swi5,Cdc20 Sic1 Cdh1 Swi5"
    inhibit = "Cln3 Cln3,Cln1 Cln1 Sic1 Cdh1,Sic1 Clb5 Clb1,Clb5 Sic1 Cdh1,Cdh1 Clb1,Swi5 Swi5"
    inhibit += ",Clb1 Sic1 SBF MBF Swi5 Cdh1,Cdc20 Clb5 Clb1 Cdc20,Mcm1 Mcm1"
    rows = [(x.split(), sign) for sign, y in ((1, activate), (-1, inhibit)) for x in y.split(",")]
    graph = with_signs(*((row[0], target, sign) for row, sign in rows for target in row[1:]))
    described = edgechaos.describe(graph, model="threshold")
    assert list(2048 * described.attractors.basin) == [1764, 151, 109, 9, 7, 7, 1]
    control = edgechaos.screen(graph, model="threshold", readout="SBF").iloc[0]
    assert control.value == pytest.approx(151 / 2048)
    with pytest.raises(ValueError, match="needs the sign of every link"):
        edgechaos.describe(nx.DiGraph([(0, 1)]), model="threshold")


@cache
def exact_activity(name, value):
    """Of each node of the cell cycle with one held, from its Markov chain in plain numpy."""
    model = faure().fixing({name: value})
    steps, place = plain_steps(model), model.places[name]
    states = [state for state in steps if state[place] == value]
    index, chain = {state: n for n, state in enumerate(states)}, np.zeros((512, 512))
    for state in states:
        for node in range(10):
            moved = flipped(state, node) if steps[state][node] != state[node] else state
            chain[index[state], index[moved]] += 0.1
    shares = np.linalg.matrix_power(chain, 1024).mean(axis=0)
    return dict(zip(model.names, shares @ np.array(states), strict=True))


def test_an_asynchronous_screen_has_the_values_of_the_markov_chain():
    table = edgechaos.screen(FAURE, readout=["CycB", "Rb"], update="async", runs=2000)
    assert table.settled.all()
    for row in table[table.genes == 1].itertuples():
        name, value = row.mutant.split("=")
        assert abs(row.value - exact_activity(name, int(value))[row.readout]) < 4 * row.value_err


def test_a_synchronous_screen_is_exact_where_it_can_follow_every_start():
    table = edgechaos.screen(FAURE, readout="CycB", pairs=True, cores=2).set_index("mutant")
    assert len(table) == 1 + 18 + 4 * 36
    assert (table.value_err == 0).all()
    for mutant in ("Rb=0", "Cdc20=0", "CycE=1, p27=0"):
        described = edgechaos.describe(FAURE, fix=mutant, readout="CycB")
        assert table.value[mutant] == pytest.approx(described.readouts.value.iloc[-1])


def test_noise_is_no_hit_among_thousands_of_mutants():
    """The readout is the parity of 31 blinking genes, so any one left free keeps it at a half."""
    genes = {f"g{n}": f"!g{n}" for n in range(30)}
    graph = with_rules(**genes, coin="!coin", out=" ^ ".join(["coin", *genes]))
    for seed in (1, 2):
        keys = {"readout": "out", "update": "async", "pairs": True, "runs": 400, "steps": 20}
        table = edgechaos.screen(graph, **keys, seed=seed).query("not holds_readout")
        assert len(table) > 1900
        assert (table.change != 0).mean() > 0.9
        assert not table.hit.any()
        assert not table.beyond_singles.any()


def test_a_mutant_that_drifts_is_marked():
    rules = {f"c{n}": f"!c{n}" for n in range(7)}
    graph = with_rules(**rules, dead=f"dead | {' & '.join(rules)}")
    table = edgechaos.screen(graph, readout="dead", others="off", update="async", runs=1000)
    settled = table.set_index("mutant").settled
    assert not settled["control"]
    assert settled["c0=0"]
    assert "the control and" in table.attrs["words"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "needs a readout"),
        ({"readout": "CycX"}, "readout: there is no node 'CycX'"),
        ({"readout": "Rb", "others": "low"}, "write one of random, off, on"),
        ({"readout": "Rb", "inputs": "CycD=1", "initial": "CycD=0"}, "held by inputs"),
        ({"readout": "Rb", "model": "genes"}, "write one of rules, threshold"),
        ({"readout": "Rb", "csv": True}, "needs a folder"),
    ],
)
def test_a_screen_refuses_what_it_cannot_use(keywords, message):
    with pytest.raises(ValueError, match=message):
        edgechaos.screen(FAURE, **keywords)


def test_what_is_past_the_limits_is_refused_at_once():
    ring = with_rules(**{f"x{n}": f"x{(n + 1) % 400}" for n in range(400)})
    with pytest.raises(ValueError, match="past the limit of 200,000"):
        edgechaos.screen(ring, readout="x0", pairs=True)
    with pytest.raises(ValueError, match="core-hours"):
        edgechaos.screen(ring, readout="x0", update="async", runs=10**6, steps=10_000)
    with pytest.raises(ValueError, match="takes up to 167,772"):
        edgechaos.describe(ring, update="async", starts=2**20)


def test_the_command_writes_csv_in_which_no_name_is_a_formula(tmp_path, monkeypatch, capsys):
    (tmp_path / "m.bnet").write_text('"=cmd", in\nout, "=cmd"\n')
    monkeypatch.chdir(tmp_path)
    command = "edgechaos screen m.bnet --inputs in=1 --readout out --pairs --csv"
    monkeypatch.setattr(sys, "argv", command.split())
    cli.main()
    assert "0 raise it and 1 lower it" in capsys.readouterr().out
    folder = tmp_path / "results/screen/m_pairs"
    assert "'=cmd=0" in set(pd.read_csv(folder / "tables/screen.csv").mutant)
    assert "=cmd=0" in set(edgechaos.load_run(folder).screen.mutant)
    assert (folder / "figures/screen.png").stat().st_size > 10_000
