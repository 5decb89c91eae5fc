"""A user's wiring and map, through the real stages."""

import re

import chain
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from miniature import MINIATURE, ROOT

from edgechaos import compare, load_networks, lyapunov, read_network, sensitivity, write_graphml
from edgechaos.config.load import merged, validate
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponents
from edgechaos.models.maps.prior import Prior
from edgechaos.pipeline.plan import MAKERS, in_order, jobs_of, make_run, targets
from edgechaos.pipeline.session import closing_words
from edgechaos.readers.to_network import from_graph

RING = "".join(f"n{i} n{(i + d) % 8} {1 + i + d / 4}\n" for i in range(8) for d in (-1, 1))
RELEASED_COLUMNS = """N k a epsilon variant wiring quantity value value_err null null_err
    difference difference_err verdict answer own own_rank"""
GENES = {"map": "tanh(a*x)", "a": 3, "epsilon": 1, "inhibition": 0.5}


def keys(folder, text, name="net.txt", **more):
    (folder / name).write_text(text)
    wirings = [{"name": "mine", "file": str(folder / name)}]
    own = {"sizes": [], "wirings": wirings, "tail": {"method": "none"}, "comparison": {"draws": 16}}
    return merged(MINIATURE, merged(own, more))


def result(folder, name):
    return pd.read_parquet(folder / f"results/mini/tables/{name}.parquet")


def test_a_ring_is_compared_as_by_the_command_and_sampled_too(tmp_path):
    chain.make(tmp_path, [], **keys(tmp_path, RING, replicas=6, comparison={"draws": 32}))
    rows = result(tmp_path, "wirings").set_index("quantity")
    assert set(rows.reset_index()) >= set(RELEASED_COLUMNS.split())
    rarity, mean = result(tmp_path, "stable_fraction").iloc[0], rows.loc["lambda_mean"]
    assert abs(rarity.log10_p - np.log10(0.2761)) < 3 * rarity.log10_p_err < 0.06  # by a C program
    assert (mean.verdict, mean.p_value) == ("lower", 0.01)
    assert rows["rank"]["knockout"] < 0.05
    graph = nx.read_weighted_edgelist(tmp_path / "net.txt", create_using=nx.DiGraph)
    assert mean.own == lyapunov(graph, normalise=True)
    assert rows.own["gamma_median"] == sensitivity(graph, normalise=True)
    (given,) = tmp_path.glob("results/mini/cases/*/given.parquet")
    assert pd.read_parquet(given)["lambda"].item() == mean.own
    assert compare(graph, model="paper", draws=32).value[3] == rows.value["knockout"]
    assert (tmp_path / "results/mini/figures/wirings.png").exists()

    sampled, W = load_networks(tmp_path / "results/mini/tables/networks.parquet", wiring="mine")
    assert ((W > 0) == (nx.to_numpy_array(graph, sorted(graph)).T > 0)).all()
    write_graphml(W[0], tmp_path / "out.graphml", sampled.attrs["names"])
    again = nx.read_graphml(tmp_path / "out.graphml")
    assert (sorted(again), lyapunov(again)) == (sorted(graph), sampled["lambda"][0])


def test_unequal_inputs_are_sampled_as_direct_draws_are(tmp_path, rng):
    """With a node that has no input, and a map for which that leaves stability possible."""
    text = (
        ROOT / "config/circuit.csv"
    ).read_text() + "zz,alpha,1,+\nzz,gamma,1,+\nalpha,gamma,1,+\n"
    more = {"replicas": 6, "model": {"a": 1.76, "epsilon": 0.15}}
    stable, _ = chain.tables(
        tmp_path, "stable_fraction", "networks", **keys(tmp_path, text, **more)
    )
    prior = Prior.of_links(from_graph(read_network(tmp_path / "net.txt")).sources)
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
    assert "stable draws are too rare" in rows.answer[0]
    assert rows.p_value.notna().tolist() == [False, False, True, True]
    convergence = result(tmp_path, "convergence")
    assert convergence.advice.str.contains("there may be none").all()
    assert (convergence.evaluations < 100_000).all()


def test_results_go_stale_with_the_content_and_not_the_path(tmp_path):
    def records(*arguments):
        run = make_run(validate(keys(tmp_path, *arguments)))
        return {job.name: job.record for job in in_order(targets(run), set())}

    first, lines = records(RING), RING.splitlines()
    assert records("\n".join(lines[::-1]), "other.txt") == first
    heavier, fewer = records(RING.replace("1.25", "9")), records("\n".join(lines[1:]))
    changed = {name.split("/")[0] for name in first if heavier[name] != first[name]}
    assert changed == {"given", "comparison", "wirings", "draw_wirings"}
    assert all(fewer[name] != first[name] for name in first)


def stages_of(run):
    return {job.stage.name for job in in_order(targets(run), set())}


def test_a_wiring_too_large_to_sample_is_still_compared(tmp_path):
    text = "".join(f"n{i} n{(i + d) % 101}\n" for i in range(101) for d in (1, 7))
    short = {"orbit": {"transient": 50, "steps": 50}, "long_run": {"steps": 100}}
    jobs = chain.make(tmp_path, [], **keys(tmp_path, text, model=GENES, **short))
    assert [job.stage.name for job in jobs] == ["comparison", "wirings", "draw_wirings"]
    words = "\n".join(closing_words(jobs[0].run, tmp_path))
    assert re.search(r"mean λ .*; rewirings .* \(p = ", words)
    assert "stable draws: left out, since it is too dear" in words
    assert "LEFT OUT: mine" in words
    # What could be asked for by name still can be.
    assert jobs_of(MAKERS["stable_fraction"], jobs[0].run)[0].inputs


def test_a_dear_signed_wiring_is_sampled_only_on_request(tmp_path):
    def run(**more):
        return make_run(validate(keys(tmp_path, RING, **more)))

    dear = {"production": {"min_evaluations": 10**9, "max_evaluations": 10**9}}
    assert "production" in stages_of(run(**dear))  # without signs, as it always was
    dear["model"] = {"inhibition": 0.5}
    assert "production" in stages_of(run(model=dear["model"]))
    assert "production" not in stages_of(run(**dear))
    assert "multicanonical: true" in run(**dear).notes[-1]
    assert "production" in stages_of(run(**dear, comparison={"multicanonical": True}))
    beside_sizes = run(**dear, sizes=MINIATURE["sizes"])
    assert [case.wiring for case in beside_sizes.sampled.values()] == ["random"]
    assert "comparison" in stages_of(beside_sizes)


@pytest.mark.parametrize(("a", "some"), [(2.05, True), (9, False)])
def test_escaping_orbits_are_counted_and_never_stable(a, some, tmp_path, rng):
    model = {"map": "1 - a*x^2", "a": a, "epsilon": 0.2}
    chain.make(tmp_path, [], **merged(MINIATURE, {"model": model, "replicas": 4}))
    (row,) = result(tmp_path, "convergence").itertuples()
    run = make_run(validate(merged(MINIATURE, {"model": model})))
    assert "leaves its domain" in run.notes[0]
    draws = exponents(run.config.dynamics, Prior.regular(4, 2).draw(4000, rng))
    assert abs(row.escaped_share - np.isnan(draws).mean()) < 3 * row.escaped_share_err
    assert (0 < row.escaped_share < 0.999) == some
