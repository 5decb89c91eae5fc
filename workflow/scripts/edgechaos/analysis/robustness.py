"""Where in λ the robust networks lie, against how rare their robustness is.

A *depth* of d decades means the share 10^−d of the stable networks that have the smallest γ.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import edge, joint
from edgechaos.analysis.average import FEWEST_NETWORKS
from edgechaos.analysis.errors import Estimate, jackknifed, mean_of
from edgechaos.analysis.example import NEAR
from edgechaos.analysis.frames import CASE, each_case, rows_of, sampled_rows, title
from edgechaos.analysis.joint import Population, edge_shares, populations
from edgechaos.analysis.premises import with_premises
from edgechaos.analysis.verdict import Row

_STEP = 0.5  # decades between the rows of the table
_CELL = ["lambda_lo", "lambda_hi", "gamma_lo", "gamma_hi"]
_SAME_GAMMA = 0.1  # sampled networks within this of an annealed one's γ are set beside it
_COLUMNS = {
    "robustness": ["depth", "log10_p", "log10_p_err", "gamma_threshold", "effective"],
    "robust_networks": ["replica", "lambda", "gamma", "mass"],
}


def _population(own: pd.DataFrame, walked: Population, jackknife: pd.DataFrame) -> Population:
    """Share the stable mass of each replica's walk among the networks of its descent."""
    replicas, mass = own.replica.to_numpy(), []
    for estimate in walked.mass:
        stable = np.bincount(walked["replica"], estimate * walked.stable, replicas.max() + 1)
        mass.append(stable[replicas] * np.exp(own.log_mass.to_numpy()))
    bounds = np.unique(jackknife[["lambda_lo", "lambda_hi"]])
    above = np.clip(np.searchsorted(bounds, own["lambda"], side="right"), 1, len(bounds) - 1)
    return Population(own, np.array(mass), np.column_stack([bounds[above - 1], bounds[above]]))


def log10_share(p: Population, gamma: float) -> Estimate:
    """Return log10 of the share of all networks that are stable, with at most this γ."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return jackknifed(p.mass[:, p["gamma"] <= gamma].sum(axis=1)).log10()


def _rows(p: Population, small: float, resolution: float) -> Iterator[dict[str, Any]]:
    deepest = p["decades"].min()
    depths = {*np.arange(0, deepest + 1e-9, _STEP), deepest, min(-np.log10(small), deepest)}
    for depth in sorted(depths):
        among = p.small(0.1**depth) if depth else p.stable
        threshold = p.quantile("gamma", 0.1**depth, p.stable)[0] if depth else np.inf
        yield {
            "depth": depth,
            **log10_share(p, threshold).columns("log10_p"),
            "gamma_threshold": threshold,
            **edge_shares(p, among, resolution),
            **jackknifed(p.mean(p["lambda"], among)).columns("lambda_mean"),
            **jackknifed(p.mean(p["stays_stable"], among)).columns("stays_stable"),
            "effective": p.count(among),
        }


def _more_precise_cells(cells: pd.DataFrame) -> pd.DataFrame:
    """Of the two estimates of a cell of D(λ, γ), keep that with the smaller relative error."""
    order = np.argsort((cells.density_err / cells.density).fillna(np.inf).to_numpy(), kind="stable")
    return cells.iloc[order].drop_duplicates([*CASE, *_CELL]).sort_index()


def tables(
    networks: pd.DataFrame,
    jackknife: pd.DataFrame,
    joint_density: pd.DataFrame,
    small: float,
    resolution: float,
    robust_samples: pd.DataFrame | None = None,
) -> list[pd.DataFrame]:
    """Return a row for each depth, the networks with their probability, and D(λ, γ) from both."""
    rows, found, cells = [], [], [joint_density]
    walks = networks[networks.mass > 0].assign(log_mass=lambda own: np.log(own.mass))
    for case, walked in populations(walks, jackknife) if robust_samples is not None else ():
        own = rows_of(robust_samples, case)
        if len(own) and walked.stable.any():
            p = _population(own, walked, sampled_rows(jackknife, case))
            rows += [case | row for row in _rows(p, small, resolution)]
            found.append(own.drop(columns=["log_mass", "decades"]).assign(mass=p.mass[0]))
            cells.append(pd.DataFrame({**case, **joint.joint_density(p)}))
    density = _more_precise_cells(pd.concat(cells, ignore_index=True))
    if not rows:
        empty = networks[CASE].head(0)
        return [*(empty.assign(**dict.fromkeys(x, 0.0)) for x in _COLUMNS.values()), density]
    return [pd.DataFrame(rows), pd.concat(found), density]


def deepest_at_edge(robustness: pd.DataFrame, stable: pd.DataFrame) -> Iterator[Row]:
    """Judge the paper's main claim on the rarest robustness that was reached at each size."""
    for case, own in each_case(robustness):
        last = own.iloc[-1]
        statistic = f"share in −0.05 ≤ λ < 0, among the 10^−{last.depth:g} of the stable of least γ"
        claim = "The most robust networks have λ just below 0"
        row = edge.mostly(claim, title(case), statistic, partial(Estimate.read, last))
        row = row.needs(last.effective >= FEWEST_NETWORKS, f"{FEWEST_NETWORKS} effective networks")
        yield with_premises(row, sampled_rows(stable, case))


def annealed_are_typical(annealed: pd.DataFrame, robust: pd.DataFrame) -> Iterator[Row]:
    """Judge whether annealing ends at the λ of the sampled networks that are as robust."""
    for case, runs in each_case(annealed):
        own = rows_of(robust, case)
        if own.empty:
            continue
        p = Population.weighted(own, own.mass, own.replica.max() + 1)
        peers = [abs(p["gamma"] - gamma) <= _SAME_GAMMA for gamma in runs.gamma]
        has_peers = np.array([p.count(each) >= FEWEST_NETWORKS for each in peers])
        has_peers &= runs["lambda"].to_numpy() < 0
        difference = Estimate(np.nan, np.nan, np.nan)
        if has_peers.sum() > 1:
            theirs = np.array([p.mean(p["lambda"], each) for each in peers])[has_peers]
            gaps = mean_of(runs["lambda"].to_numpy()[has_peers] - theirs[:, 0])
            typical = jackknifed(theirs.mean(axis=0))
            difference = gaps - Estimate(0.0, typical.se, typical.dof)
        statistic = (
            f"mean λ of the annealed less that of sampled ones, in the {has_peers.sum()} of "
            f"{len(runs)} runs whose γ was sampled"
        )
        claim, reach = "Annealed networks have the λ of sampled ones of the same γ", NEAR["lambda"]
        row = Row(claim, title(case), statistic, difference, low=-reach, high=reach)
        yield row.needs(has_peers.sum() >= 8, "8 runs whose γ was sampled")
