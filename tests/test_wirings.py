"""A user's wiring and map, through the real stages."""

import chain
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from miniature import MINIATURE, ROOT

from edgechaos import load_networks, lyapunov, sensitivity, write_graphml
from edgechaos.config.load import merged, validate
from edgechaos.engine.plan import in_order, make_run, targets
from edgechaos.model.dynamics import Dynamics
from edgechaos.model.lyapunov import exponents
from edgechaos.model.prior import draw_networks
from edgechaos.wiring.rules import load

RING = "".join(f"n{i} n{(i + d) % 8} {1 + i + d / 4}\n" for i in range(8) for d in (-1, 1))


def keys(folder, text, name="net.txt", **more):
    (folder / name).write_text(text)
    wirings = [{"name": "mine", "file": str(folder / name)}]
    return merged(MINIATURE, {"sizes": [], "wirings": wirings, "tail": {"method": "none"}, **more})


def result(folder, name):
    return pd.read_parquet(folder / f"results/mini/tables/{name}.parquet")


def test_a_ring_is_more_often_stable_than_chance(tmp_path):
    chain.make(tmp_path, [], **keys(tmp_path, RING, replicas=6))
    rows = result(tmp_path, "wirings").set_index("quantity")
    rarity, mean = rows.loc["log10_p"], rows.loc["lambda_mean"]
    assert abs(rarity.value - np.log10(0.2761)) < 3 * rarity.value_err < 0.06  # from a C program
    assert abs(mean.value - 0.0623) < 3 * mean.value_err < 0.04
    assert (rarity.verdict, rarity.answer) == ("higher", "more often stable than chance")
    graph = nx.read_weighted_edgelist(tmp_path / "net.txt", create_using=nx.DiGraph)
    assert mean.own == lyapunov(graph, normalise=True)
    assert rows.own["gamma_median"] == sensitivity(graph, normalise=True)
    assert (tmp_path / "results/mini/figures/wirings.png").exists()

    sampled, W = load_networks(tmp_path / "results/mini/tables/networks.parquet", wiring="mine")
    assert ((W > 0) == (nx.to_numpy_array(graph, sorted(graph)).T > 0)).all()
    write_graphml(W[0], tmp_path / "out.graphml", sampled.attrs["names"])
    again = nx.read_graphml(tmp_path / "out.graphml")
    assert (sorted(again), lyapunov(again)) == (sorted(graph), sampled["lambda"][0])


def test_unequal_inputs_are_sampled_as_direct_draws_are(tmp_path, rng):
    """With a node that has no input, and a map for which that leaves stability possible."""
    text = (ROOT / "config/circuit.csv").read_text() + "zz,alpha,1\nzz,gamma,1\nalpha,gamma,1\n"
    more = {"replicas": 6, "model": {"a": 1.76, "epsilon": 0.15}}
    stable, _ = chain.tables(
        tmp_path, "stable_fraction", "networks", **keys(tmp_path, text, **more)
    )
    prior = load(tmp_path / "net.txt").prior
    for row, each in zip(stable.itertuples(), (prior, prior.rewired()), strict=True):
        hits = (exponents(Dynamics(1.76, 0.15), each.draw(100_000, rng)) < 0).sum()
        error = np.hypot(row.log10_p_err, 0.434 / np.sqrt(hits))
        assert abs(row.log10_p - np.log10(hits / 100_000)) < 4 * error < 0.3
        _, W = load_networks(tmp_path / "results/mini/tables/networks.parquet", wiring=row.wiring)
        assert (((W > 0) & ~np.eye(7, dtype=bool)).sum(axis=2) == prior.degrees).all()
        assert (W[:, 6, 6] == 1).all()
        assert (len({(w > 0).tobytes() for w in W}) > 1) == (row.wiring == "mine_rewired")


def test_where_stability_is_impossible_the_run_is_short_and_says_so(tmp_path):
    chain.make(tmp_path, [], **keys(tmp_path, RING + "x n0 1\n"))
    rows = result(tmp_path, "wirings")
    assert rows.verdict.tolist()[:2] == ["unmeasured"] * 2
    assert "P < 0.0006" in rows.answer[0]
    convergence = result(tmp_path, "convergence")
    assert convergence.advice.str.contains("there may be none").all()
    assert (convergence.evaluations < 100_000).all()


def test_results_go_stale_with_the_content_and_not_the_path(tmp_path):
    def records(*arguments):
        run = make_run(validate(keys(tmp_path, *arguments)))
        return {job.name: job.lineage for job in in_order(targets(run), set())}

    first, lines = records(RING), RING.splitlines()
    assert records("\n".join(lines[::-1]), "other.txt") == first
    heavier, fewer = records(RING.replace("1.25", "9")), records("\n".join(lines[1:]))
    changed = {name.split("/")[0] for name in first if heavier[name] != first[name]}
    assert changed == {"given", "wirings", "draw_wirings"}
    assert all(fewer[name] != first[name] for name in first)


@pytest.mark.parametrize(("a", "some"), [(2.05, True), (9, False)])
def test_escaping_orbits_are_counted_and_never_stable(a, some, tmp_path, rng):
    model = {"map": "1 - a*x^2", "a": a, "epsilon": 0.2}
    chain.make(tmp_path, [], **merged(MINIATURE, {"model": model, "replicas": 4}))
    (row,) = result(tmp_path, "convergence").itertuples()
    run = make_run(validate(merged(MINIATURE, {"model": model})))
    assert "leaves its domain" in run.notes[0]
    draws = exponents(run.config.dynamics, draw_networks(4000, 4, 2, rng))
    assert abs(row.escaped_share - np.isnan(draws).mean()) < 3 * row.escaped_share_err
    assert (0 < row.escaped_share < 0.999) == some
