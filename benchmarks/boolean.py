"""Times Boolean rules against scalar C, and their attractors and damage against BoolForge."""

import ctypes
import tempfile
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numba
import numpy as np

from benchmarks.exponent import FLAGS, _compile
from benchmarks.timing import race, show
from edgechaos import logic
from edgechaos.models.boolean import bits, disturbances, synchronous
from edgechaos.models.boolean.attractors import Attractors
from edgechaos.models.boolean.model import BooleanModel, Circuit
from edgechaos.models.boolean.stepping import step_at_once, working_copy

STEPS, STARTS = 200, 4096


def made_up(nodes: int) -> BooleanModel:
    """As in published models: a few inputs, and nested rules of 2.5 regulators on average."""
    rng, names = np.random.default_rng(0), [f"x{n}" for n in range(nodes)]
    rules: dict[str, logic.Rule] = {}
    for name in names[4:]:
        sources = rng.choice(names, min(rng.geometric(0.4), 10), replace=False).tolist()
        rule, *others = (logic.negation(each) if rng.random() < 0.3 else each for each in sources)
        for other in others:
            rule = (logic.all_of if rng.random() < 0.5 else logic.any_of)([other, rule])
        rules[name] = rule
    return BooleanModel.of(names, rules)


def _truth_tables(model: BooleanModel) -> tuple[list[list[int]], list[list[int]]]:
    """Each node's sources, and its table, in which the first source is the highest digit."""
    sources, tables = [], []
    for rule in model.rules:
        names = logic.names(rule)
        cases = (
            dict(zip(names, on, strict=True)) for on in product([False, True], repeat=len(names))
        )
        sources.append([model.places[name] for name in names])
        tables.append([int(logic.substitute(rule, case) is True) for case in cases])
    return sources, tables


@numba.njit
def _every_step(circuit: Circuit, block: np.ndarray, steps: int) -> np.ndarray:
    """Without the shortcut for runs that repeat, which the baseline does not have."""
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    for _ in range(steps):
        step_at_once(circuit, state, spare)
        state, spare = spare, state
    return state[: len(block)]


def _looked_up(model: BooleanModel, starts: np.ndarray, flags: list[str]) -> Callable[[], Any]:
    function, arrays = _compile("rules.c", f"-DN={len(model)}", *flags).run, []
    function.argtypes = [ctypes.c_long] * 2 + [ctypes.c_void_p] * 5
    for lists, kind in zip(_truth_tables(model), (np.int32, np.uint8), strict=True):
        arrays += [
            np.cumsum([0, *map(len, lists)], dtype=np.int32),
            np.concatenate(lists).astype(kind),
        ]

    def run() -> np.ndarray:
        states = starts.copy()
        function(len(states), STEPS, *(array.ctypes.data for array in (*arrays, states)))
        return states

    return run


def _written_out(model: BooleanModel, starts: np.ndarray) -> Callable[[], Any]:
    """The quickest that scalar C can be: the rules themselves as its source, a variable a node."""

    def each(line: str) -> str:
        rules = (logic.write(rule).replace("!", "~") for rule in model.rules)
        return "".join(line.format(n=n, rule=rule) for n, rule in enumerate(rules))

    source = f"""void run(unsigned char *x) {{
        for (int start = 0; start < {len(starts)}; start++, x += {len(model)}) {{
            {each("int x{n} = x[{n}];")}
            for (int t = 0; t < {STEPS}; t++) {{
                {each("int y{n} = {rule};")}
                {each("x{n} = y{n};")}
            }}
            {each("x[{n}] = x{n} & 1;")}
        }}
    }}"""
    with tempfile.NamedTemporaryFile(suffix=".c") as file:
        Path(file.name).write_text(source)
        function = _compile(file.name, "-fno-tree-vectorize").run

    def run() -> np.ndarray:
        states = starts.copy()
        function(ctypes.c_void_p(states.ctypes.data))
        return states

    return run


def _race_c(nodes: int) -> tuple[float, float, float]:
    model, block = made_up(nodes), bits.random_block(nodes, np.random.default_rng(0))
    starts = bits.unpack(block, 64)
    baselines = [_written_out(model, starts), *(_looked_up(model, starts, f) for f in FLAGS)]
    ends = bits.unpack(_every_step(model.circuit, block, STEPS), len(starts))
    assert all((run() == ends).all() for run in baselines), "a baseline computes something else"
    ours, written, *looked_up = race(lambda: _every_step(model.circuit, block, STEPS), *baselines)
    ours_each = ours * len(starts) / bits.LANES
    rate = nodes * STEPS * bits.LANES / ours
    return rate / 1e9, min(looked_up) / ours_each, written / ours_each


def against_c() -> None:
    rows = [(nodes, *_race_c(nodes)) for nodes in (10, 40, 100, 321, 1000)]
    columns = ("nodes", "10⁹ updates a second", "× C with tables", "× C written for the model")
    show("Synchronous Boolean updates against scalar C", columns, rows)


def _race_boolforge(nodes: int, network_type: Any) -> tuple[float, float, float]:
    model, (sources, tables) = made_up(nodes), _truth_tables(made_up(nodes))
    network = network_type(tables, sources)

    def ours() -> Attractors:
        rng, fresh = np.random.default_rng(0), BooleanModel(model.names, model.rules)
        disturbances.damage(fresh, "sync", STARTS // bits.LANES, rng)
        return synchronous.sampled(fresh, STARTS, rng)

    def theirs() -> None:
        found.update(network.get_attractors_and_robustness_synchronous(STARTS, False, rng=0))

    found: dict[str, Any] = {}
    our_time, their_time = race(ours, theirs, rounds=2)
    our_share = ours().basins @ ours().periods
    their_share = found["BasinSizesApproximation"] @ list(map(len, found["Attractors"]))
    assert abs(our_share / their_share - 1) < 0.1, "BoolForge finds other cycles"
    return 1e3 * our_time, 1e3 * their_time, their_time / our_time


def against_boolforge() -> None:
    try:
        from boolforge import BooleanNetwork
    except ImportError:
        print("\nBoolForge is not installed, so it was not timed: .venv/bin/pip install boolforge")
        return
    rows = [(nodes, *_race_boolforge(nodes, BooleanNetwork)) for nodes in (40, 100)]
    columns = ("nodes", "ms", "BoolForge, ms", "ratio")
    show(f"Attractors and damage from {STARTS:,} starts, against BoolForge", columns, rows)
