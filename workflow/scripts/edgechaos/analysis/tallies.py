"""Turns the stored tables of one case into its D(λ), P(λ<0) and verdict on convergence."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from edgechaos.analysis.convergence import Evidence, assess
from edgechaos.analysis.errors import Estimate, as_share, mean_of
from edgechaos.analysis.reweighting import Tallies, density, stable_fraction
from edgechaos.sampling.budgets import Criteria
from edgechaos.stability.grid import bounds, log_histogram
from edgechaos.storage.store import Stored, StoreError

Reader = Callable[[str], list[Stored]]  # the case's files of one kind
_STICKY = 80  # links, from which splitting can get stuck where stable networks do exist


def _visits(histogram: Stored, bins: int) -> np.ndarray:
    """Return one replica's visits, as (2 halves of the run, walkers, bins)."""
    visits = np.zeros((2, histogram.settings["budget"]["walkers"], bins), np.int64)
    block = histogram["block"]
    half = np.where(block < (block.max() + 1) // 2, 0, 1)
    np.add.at(visits, (half, histogram["walker"], histogram["bin"]), histogram["visits"])
    return visits


def _tail_masses(tails: list[Stored], edges: np.ndarray) -> np.ndarray | None:
    """Return each replica's mass in each bin, relative to the greatest, or None without a tail."""
    if not tails:
        return None
    log_mass = np.array([log_histogram(edges, each["lambda"], each["log_mass"]) for each in tails])
    return np.asarray(np.exp(log_mass - max(log_mass.max(), -1e300)))


def _check_bias(histogram: Stored, log_bias: np.ndarray) -> None:
    """Refuse another bias than the walk's own, which would give a plausible wrong number."""
    if not np.array_equal(histogram.summary["log_weights"], log_bias):
        raise StoreError(
            f"replica {histogram.settings['replica']} of {histogram.settings['case']} "
            "was run with other weights than those stored; pass --forcerun production"
        )


def _is_out_of_budget(pilot: Stored) -> bool:
    return bool(pilot.summary["evaluations"] >= pilot.settings["effort"]["max_evaluations"])


def read_tallies(read: Reader) -> tuple[Tallies, Evidence]:
    """Read all that the jobs of a case counted, and what they reported about how it went."""
    (bias,), histograms, tails = read("weights"), read("histogram"), read("tail")
    edges, log_bias = bias["lambda_lo"][1:], bias["log_weight"]
    for histogram in histograms:
        _check_bias(histogram, log_bias)
    links = bias.settings["case"]["N"] * bias.settings["case"]["k"]
    tallies = Tallies(
        edges=edges,
        log_bias=log_bias,
        visits=np.array([_visits(histogram, len(log_bias)) for histogram in histograms]),
        tail=_tail_masses(tails, edges),
        splice=bias.summary["splice"],
        round_trips=[histogram.summary["round_trips"] for histogram in histograms],
        links=links,
    )
    pilots = read("pilot")[: bias.settings["pooled"]]
    is_wiring = "patience" in pilots[0].settings  # only their pilots may give up
    evidence = Evidence(
        bias_converged=bias.summary["converged"],
        wang_landau=pilots[0].settings["method"] == "wang_landau",
        pilots_out_of_budget=any(map(_is_out_of_budget, pilots)),
        tails_out_of_budget=sum(each.summary["out_of_budget"] for each in tails),
        could_extrapolate=links >= _STICKY and not is_wiring,
    )
    return tallies, evidence


def _upper_bound(direct: list[Stored]) -> float:
    """Bound P(λ<0) with 95 % confidence, from independent draws (Clopper and Pearson)."""
    draws = sum(each["draws"].sum() for each in direct)
    stable = sum(each["stable"].sum() for each in direct)
    if stable == draws:
        return np.nan
    return float(special.betaincinv(stable + 1, draws - stable, 0.95))


def _escaped_share(pilots: list[Stored]) -> Estimate:
    """Return the share of random networks whose orbit escapes.

    Splitting's masses sum to 1, and the orbits that escape are the first to be dropped.
    """
    pilots = [pilot for pilot in pilots if pilot.settings["method"] == "splitting"]
    shares = [np.exp(pilot["log_mass"][np.isnan(pilot["lambda"])]).sum() for pilot in pilots]
    draws = sum(pilot.settings["effort"]["population"] for pilot in pilots)
    return as_share(mean_of(np.array(shares)), draws)


def _jackknife_table(tallies: Tallies) -> dict[str, np.ndarray]:
    """Tabulate ln of each visited bin's probability without each replica, or −1 for none."""
    estimates, bins = np.nonzero(np.isfinite(tallies.log_mass))
    log_mass = tallies.log_mass[estimates, bins]
    if not any(tallies.round_trips):
        log_mass = np.full(len(bins), np.nan)
    limits = {name: edges[bins] for name, edges in bounds(tallies.edges).items()}
    return {"left_out": estimates - 1, **limits, "log_mass": log_mass}


def case_tables(
    read: Reader, window: list[float] | None, criteria: Criteria
) -> dict[str, dict[str, Any]]:
    """Return the columns that one case adds to each of four tables, by the table's name."""
    tallies, evidence = read_tallies(read)
    verdict = assess(tallies, evidence, window, criteria.round_trips, criteria.max_error)
    stable = stable_fraction(tallies)
    is_measured = not np.isnan(stable["p_stable"])
    stable["p_stable_upper"] = np.nan if is_measured else _upper_bound(read("direct"))
    histograms = read("histogram")
    accepted = sum(histogram["accepted"].sum() for histogram in histograms)
    return {
        "stable_fraction": {**stable, "converged": [verdict["converged"]]},
        "density": density(tallies, tallies.window(window)),
        "convergence": {
            **verdict,
            "evaluations": sum(histogram.summary["evaluations"] for histogram in histograms),
            **_escaped_share(read("pilot")).columns("escaped_share"),
            "acceptance": [accepted / tallies.visits.sum()],
        },
        "jackknife": _jackknife_table(tallies),
    }
