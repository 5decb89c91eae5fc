"""A screen of all mutants against MaBoSS, which is timed on a few of them.

SCREEN_MODEL may name the Cell Collective's T-LGL model of 2011. Otherwise a made-up one of its
size is used.
"""

import os
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.boolean import made_up
from benchmarks.timing import show
from edgechaos import logic, read_network, screen

RUNS, STEPS = 10_000, 100
_INPUTS = {"v_Stimuli": 1, "v_IL15": 1, "v_PDGF": 1, "v_Stimuli2": 0, "v_CD45": 0, "v_TAX": 0}


def _experiment() -> tuple[nx.DiGraph, dict[str, int], str]:
    """Return the model, its held inputs, and the readout. All other nodes start off."""
    if path := os.environ.get("SCREEN_MODEL"):
        return read_network(path), _INPUTS, "v_Apoptosis"
    model, graph = made_up(60), nx.DiGraph()
    rules = zip(model.names, map(logic.write, model.rules), strict=True)
    graph.add_nodes_from((name, {"rule": rule}) for name, rule in rules)
    return graph, {model.names[n]: 1 for n in model.inputs}, model.names[-1]


def _maboss(graph: nx.DiGraph, held: dict[str, int], readout: str) -> float:
    from cmaboss import MaBoSSSim

    network, settings = [], []
    for name, rule in graph.nodes(data="rule"):
        rates = "rate_up = @logic ? 1 : 0; rate_down = @logic ? 0 : 1;"
        network.append(f"Node {name} {{ logic = {name if name in held else rule}; {rates} }}")
        settings.append(f"{name}.istate = {held.get(name, 0)};")
        settings.append(f"{name}.is_internal = {int(name != readout)};")
    settings += [f"sample_count = {RUNS};", f"max_time = {STEPS};", f"time_tick = {STEPS / 10};"]
    settings += ["thread_count = 1;", "seed_pseudorandom = 1;", "statdist_traj_count = 0;"]
    found = MaBoSSSim(network_str="\n".join(network), config_str="\n".join(settings)).run()
    shares, _, names = found.get_last_nodes_probtraj()[:3]
    return float(np.ravel(shares)[list(names).index(readout)]) if readout in names else 0.0


def _timed(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[float, Any]:
    began = time.process_time()
    result = function(*arguments, **keywords)
    return time.process_time() - began, result


def against_maboss() -> None:
    try:
        import cmaboss  # noqa: F401
    except ImportError:
        print("\nMaBoSS is not installed, so it was not timed: .venv/bin/pip install cmaboss")
        return
    graph, inputs, readout = _experiment()
    keys: dict[str, Any] = {"inputs": inputs, "others": "off", "readout": readout}
    keys |= {"update": "async", "cores": 1}
    rows = []
    for pairs in (False, True):
        screen(graph, **keys, pairs=pairs, runs=100, steps=10)  # so that it is compiled
        ours, table = _timed(screen, graph, **keys, pairs=pairs, runs=RUNS, steps=STEPS)
        theirs = []
        for row in table[table.genes == 1 + pairs].sample(4, random_state=0).itertuples():
            held = {name: int(x) for name, x in (y.split("=") for y in row.mutant.split(", "))}
            seconds, value = _timed(_maboss, graph, inputs | held, readout)
            assert abs(value - row.value) < 0.03, f"MaBoSS gives {value} for {row.mutant}"
            theirs.append(seconds)
        each = float(np.mean(theirs))
        rows.append((len(table) - 1, ours, each, each * (len(table) - 1) / ours))
    columns = ("mutants", "CPU-seconds", "MaBoSS, for one", "ratio")
    show(f"A screen of {RUNS:,} asynchronous runs of {STEPS} steps, against MaBoSS", columns, rows)
