"""What is said about the real model, in process: in its own regime, and away from it."""

import chain
import numpy as np
import pandas as pd
import pytest
from miniature import MINIATURE, ROOT

from edgechaos import load_networks, lyapunov, sensitivity
from edgechaos.config.load import load, merged
from edgechaos.pipeline import session
from edgechaos.pipeline.plan import make_run
from edgechaos.storage import store

WINDOWS = load([ROOT / "config/config.yaml"]).model_dump()["windows"]


def tables(folder, *kinds, **keys):
    return chain.tables(folder, *kinds, **merged(MINIATURE, keys))


def test_the_long_run_agrees_with_direct_sampling(tmp_path):
    """The reference is 19,370 stable networks among 2e7 drawn by an independent program."""
    keys = {"sizes": [{"N": 10, "k": 2}], "replicas": 8, "tail": {"method": "none"}}
    keys |= {
        "long_run": {"networks": 300, "steps": 100_000},
        "production": {"samples": 1500, "round_trips": 100},
    }
    (row,) = tables(tmp_path, "long_run", **keys)[0].to_dict("records")
    for fate, expected in (("stable", 0.734), ("marginal", 0.211), ("chaotic", 0.054)):
        assert abs(row[f"{fate}_share"] - expected) < 3 * row[f"{fate}_share_err"] < 0.08


def test_two_replicas_that_agree_by_luck_still_cover_the_truth(tmp_path):
    (row,) = tables(tmp_path, "stable_fraction", bin_width=0.07)[0].itertuples()
    assert abs(row.log10_p - np.log10(0.0691)) < 2 * row.log10_p_err < 0.1


def test_annealed_networks_have_their_own_gamma(tmp_path):
    tables(tmp_path, "annealed_networks")
    rows, W = load_networks(tmp_path / "results/mini/tables/annealed_networks.parquet", 5, 3)
    assert len(rows) == MINIATURE["annealing"]["runs"]
    assert (rows.gamma.tolist(), rows["lambda"].tolist()) == (
        list(sensitivity(W)),
        list(lyapunov(W)),
    )


@pytest.mark.parametrize(
    ("keys", "firm"),
    [
        ({"sizes": [{"k": 1, "N": [2, 3, 4]}]}, {"holds"}),
        ({"model": {"a": 1, "epsilon": 0}}, set()),
        ({"model": {"a": 2, "epsilon": 0}}, {"holds"}),
    ],
    ids=["zero exponents", "superstable", "none stable"],
)
def test_only_the_uniform_network_is_judged_where_premises_are_absent(keys, firm, tmp_path):
    chain.make(tmp_path, [], **merged(MINIATURE, {**keys, "replicas": 4}))  # with the figures
    claims = pd.read_parquet(tmp_path / "results/mini/tables/claims.parquet")
    uniform = claims.claim.str.contains("uniform")
    assert uniform.any()
    assert set(claims[uniform].verdict) - {"undecided"} == firm
    rest = claims[~uniform & ~claims.claim.str.contains("grows with the horizon")]
    assert set(rest.verdict) == {"undecided"}
    assert rest.criterion.str.contains("needs").all()


def test_no_stable_network_gives_an_upper_bound(tmp_path):
    stable, rows = tables(tmp_path, "stable_fraction", "convergence", model={"a": 2, "epsilon": 0})
    assert stable.p_stable_upper.item() == pytest.approx(3 / 5000, rel=0.01)  # the rule of three
    assert "there may be none" in rows.advice.item()


def test_the_papers_windows_are_for_the_papers_model(tmp_path):
    other = {"model": {"a": 1.7, "epsilon": 0.3}}
    (rows,) = tables(tmp_path, "convergence", windows=WINDOWS, **other)
    assert rows.mass_outside_window.item() < 0.01
    other["windows"] = [{**WINDOWS[0], "a": None, "epsilon": None}]
    tables(tmp_path, "convergence", **other)
    run = make_run(load([], merged(MINIATURE, other)))
    assert "% of D lies outside its window" in "".join(session.closing_words(run, tmp_path))


def test_a_wang_landau_that_is_stuck_gives_no_wrong_value(tmp_path):
    weights = {"method": "wang_landau", "walkers": 1, "max_evaluations": 200_000}
    production = {"histogram": "flat", "max_evaluations": 20_000}
    keys = {"windows": WINDOWS, "moves": "paper", "weights": weights, "production": production}
    stable, rows = tables(tmp_path, "stable_fraction", "convergence", **keys)
    (row,) = stable.itertuples()
    assert not row.converged
    assert abs(row.log10_p - np.log10(0.0691)) < 2 * row.log10_p_err < np.inf
    assert "narrow the window" in rows.advice.item()


def test_a_check_that_disagrees_or_could_not_is_reported(tmp_path):
    (table,) = tables(tmp_path, "cross_check")
    run, path = make_run(load([], MINIATURE)), tmp_path / "results/mini/tables/cross_check.parquet"

    def said(**columns):
        store.write(path, table.assign(**columns), store.record(path))
        return "".join(session.closing_words(run, tmp_path))

    assert "DISAGREES" not in said()
    assert "unchecked" not in said()
    assert "DISAGREES: N=4, k=2" in said(disagrees=True)
    assert "unchecked" in said(check_log10_p_err=5.0)
    assert "unchecked" in said(check_log10_p_err=float("nan"))


def test_the_closing_words_give_the_main_numbers_and_every_claim_that_fails(tmp_path):
    stable, claims = tables(tmp_path, "stable_fraction", "claims")
    run, path = make_run(load([], MINIATURE)), tmp_path / "results/mini/tables/claims.parquet"
    said = "\n".join(session.closing_words(run, tmp_path))
    assert np.isfinite(stable.log10_p.item())  # or "nan" would match "nan"
    assert f"are stable: {stable.log10_p.item():.2f} ± " in said
    assert "Share of the robust networks" in said
    assert "FAILS" not in said
    store.write(path, claims.assign(verdict="fails"), store.record(path))
    said = "\n".join(session.closing_words(run, tmp_path))
    assert len(claims)
    assert all(f"FAILS: {claim} (" in said for claim in claims.claim)
