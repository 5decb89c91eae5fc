"""Comparing a wiring with chance: its draws against scalar C, the command, and false alarms."""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.exponent import FLAGS, _compile
from benchmarks.timing import race, show
from edgechaos import compare
from edgechaos.comparison.rewiring import keeping_degrees
from edgechaos.config.model import MODELS, Model, Orbit
from edgechaos.models.map_model import MapModel
from edgechaos.models.maps.sparse.orbits import Orbits, measure_window
from edgechaos.readers.to_network import from_graph

# Nodes, links, and the most inputs of a node. The first and last are those of published networks.
SHAPES = [(22, 82, 13), (30, 150, 15), (2895, 8444, 115)]


def made_up(nodes: int, links: int, hub: int) -> nx.DiGraph:
    """Two teams that inhibit each other. It gets verdicts, and so costs the most of its shape."""
    rng, graph = np.random.default_rng(0), nx.DiGraph()
    graph.add_edges_from((source, 0) for source in range(1, hub + 1))
    graph.add_edges_from((int(rng.integers(target)), target) for target in range(1, nodes))
    while graph.number_of_edges() < links:
        source, target = (int(nodes * rng.random() ** power) for power in (2, 1.5))
        if source != target and graph.in_degree(target) < hub:
            graph.add_edge(source, target)
    for source, target, link in graph.edges(data=True):
        link["sign"] = 1 if source % 2 == target % 2 else -1
    return graph


def chance_wiring(rng: np.random.Generator) -> nx.DiGraph:
    """Uniform among the wirings with some unequal degrees: by rejection, and not by swaps."""
    sources = [0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 4, 5]
    signs = [1, 1, -1, 1, -1, -1, 1, 1, -1, 1, 1, -1]
    while True:
        targets = rng.permutation([0, 0, 1, 2, 2, 2, 3, 3, 4, 5, 5, 5]).tolist()
        graph = nx.DiGraph()
        graph.add_weighted_edges_from(zip(sources, targets, signs, strict=True), "sign")
        if graph.number_of_edges() == len(sources) and nx.number_of_selfloops(graph) == 0:
            return graph


def _scalar(orbits: Orbits, flags: list[str]) -> Callable[[], np.ndarray]:
    function, out = _compile("genes.c", *flags).lyapunov, np.zeros(len(orbits))
    pointer, whole = ctypes.c_void_p, ctypes.c_long
    function.argtypes = [whole, whole, *[pointer] * 4, ctypes.c_double, pointer]
    arrays = (orbits.links.offsets, orbits.links.sources, orbits.weights, orbits.y)

    def run() -> np.ndarray:
        addresses = (array.ctypes.data for array in arrays)
        function(*orbits.y.shape, *addresses, orbits.dynamics.a, out.ctypes.data)
        return out

    return run


def _race_c(shape: tuple[int, int, int]) -> tuple[float, float]:
    """Our µs for each draw of a rewiring, and how many times as long C takes."""
    genes, rng = Model(**MODELS["genes"]), np.random.default_rng(0)
    model = MapModel(from_graph(made_up(*shape), inhibition=0.5), genes.dynamics(Orbit()))
    count = 64 if shape[0] < 100 else 8
    orbits = model.draw(keeping_degrees(model.network.links, rng), count, rng)
    baselines = [_scalar(orbits, flags) for flags in FLAGS]
    gap = baselines[0]() - measure_window(orbits).exponents
    assert np.median(np.abs(gap)) < 0.01, "the baseline computes something else"
    ours, *theirs = race(lambda: measure_window(orbits), *baselines, rounds=8)
    return 1e6 * ours / count, min(theirs) / ours


def draws() -> None:
    rows = [(*shape, *_race_c(shape)) for shape in SHAPES]
    show("A comparison's draws", ("nodes", "links", "hub", "µs", "× scalar C"), rows)


def _time_command(shape: tuple[int, int, int]) -> tuple[float, float, float]:
    """Seconds, core-seconds and megabytes, from a cold cache."""
    with tempfile.TemporaryDirectory() as folder:
        nx.to_pandas_edgelist(made_up(*shape)).to_csv(Path(folder, "net.csv"), index=False)
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-c", "from edgechaos.cli import main; main()", "compare", "net.csv"],
            cwd=folder,
            env={**os.environ, "NUMBA_CACHE_DIR": folder},
            stdout=subprocess.DEVNULL,
        )
        _, status, used = os.wait4(process.pid, 0)
        assert status == 0, "the command failed"
        return time.perf_counter() - began, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def command() -> None:
    rows = [(*shape, *_time_command(shape)) for shape in SHAPES]
    columns = ("nodes", "links", "hub", "s", "core-s", "MB")
    show("`edgechaos compare`, from a cold cache", columns, rows)


def _alarms(wirings: list[nx.DiGraph], **options: Any) -> tuple[int, int, int, int]:
    tables = [compare(graph, draws=32, seed=n, **options) for n, graph in enumerate(wirings)]
    firm = sum(table.verdict.isin(["higher", "lower"]).any() for table in tables)
    by_rung = ((x.explained_by == rung).any() for rung in ("wiring", "teams") for x in tables)
    by_wiring, by_teams = np.reshape(list(by_rung), (2, -1)).sum(axis=1)
    return len(tables), firm, by_wiring, by_teams


def _random_wiring(rng: np.random.Generator) -> nx.DiGraph:
    """Of 14 nodes and 42 links, which is large enough for teams to stand out."""
    graph = nx.gnm_random_graph(14, 42, int(rng.integers(2**32)), directed=True)
    nx.set_edge_attributes(graph, {link: rng.choice([1, -1]) for link in graph.edges}, "sign")
    return graph


def false_alarms() -> None:
    rng = np.random.default_rng(0)
    small, larger = (
        [chance_wiring(rng) for _ in range(200)],
        [_random_wiring(rng) for _ in range(40)],
    )
    rows = [
        (6, "degrees", *_alarms(small)),
        (14, "degrees", *_alarms(larger)),
        (14, "teams", *_alarms(larger, keep="teams")),
    ]
    columns = ("nodes", "keep", "wirings", "with a verdict", "explained by wiring", "by teams")
    show("Random wirings, in which there is nothing to find", columns, rows)
