"""From the stored tables of one case to its D(λ), P(λ<0) and verdict on convergence."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from edgechaos.analysis.convergence import Evidence, assess
from edgechaos.analysis.errors import as_share, mean_of
from edgechaos.analysis.reweighting import Tallies, density, stable_fraction
from edgechaos.config.schema import Convergence
from edgechaos.model.grid import bounds, log_histogram
from edgechaos.store import Stored, StoreError

Reader = Callable[[str], list[Stored]]  # the case's files of one kind
_STICKY = 80  # links, from which splitting can get stuck where stable networks do exist


def _visits(histogram: Stored, bins: int) -> np.ndarray:
    visits = np.zeros((2, histogram.settings["budget"]["walkers"], bins), np.int64)
    block = histogram["block"]
    half = (block >= (block.max() + 1) // 2).astype(int)
    np.add.at(visits, (half, histogram["walker"], histogram["bin"]), histogram["visits"])
    return visits


def read_tallies(read: Reader) -> tuple[Tallies, Evidence]:
    (weights,), histograms, tails = read("weights"), read("histogram"), read("tail")
    edges, log_weights = weights["lambda_lo"][1:], weights["log_weight"]
    for histogram in histograms:
        # Reweighting with other weights than the walk's own would give a plausible wrong number.
        if not np.array_equal(histogram.summary["log_weights"], log_weights):
            raise StoreError(
                f"replica {histogram.settings['replica']} of {histogram.settings['case']} "
                "was run with other weights than those stored; pass --forcerun production"
            )
    tail = None
    if tails:
        masses = np.array([log_histogram(edges, t["lambda"], t["log_mass"]) for t in tails])
        tail = np.exp(masses - max(masses.max(), -1e300))
    visits = np.array([_visits(histogram, len(log_weights)) for histogram in histograms])
    pilots, case = read("pilot")[: weights.settings["pooled"]], weights.settings["case"]
    evidence = Evidence(
        weights.summary["converged"],
        pilots[0].settings["method"] == "wang_landau" or weights.settings["refinement"] > 0,
        any(p.summary["evaluations"] >= p.settings["effort"]["max_evaluations"] for p in pilots),
        sum(each.summary["out_of_budget"] for each in tails),
        case["N"] * case["k"] >= _STICKY and "patience" not in pilots[0].settings,
    )
    trips = [histogram.summary["round_trips"] for histogram in histograms]
    splice, links = weights.summary["splice"], case["N"] * case["k"]
    return Tallies(edges, log_weights, visits, tail, splice, trips, links), evidence


def _upper_bound(direct: list[Stored]) -> float:
    """Of P(λ<0), with 95 % confidence, from independent draws (Clopper and Pearson)."""
    draws, stable = (sum(each[name].sum() for each in direct) for name in ("draws", "stable"))
    return float(special.betaincinv(stable + 1, draws - stable, 0.95)) if draws > stable else np.nan


def case_tables(
    read: Reader, window: list[float] | None, criteria: Convergence
) -> dict[str, dict[str, Any]]:
    (tallies, evidence), histograms = read_tallies(read), read("histogram")
    stable = stable_fraction(tallies)
    stable["p_stable_upper"] = _upper_bound(read("direct") * bool(np.isnan(stable["p_stable"])))
    verdict = assess(tallies, evidence, window, criteria.round_trips, criteria.max_error)
    cost = {"evaluations": sum(h.summary["evaluations"] for h in histograms)}
    acceptance = sum(h["accepted"].sum() for h in histograms) / tallies.visits.sum()
    # Splitting's masses sum to 1, and the orbits that escape are the first to be dropped.
    pilots = [pilot for pilot in read("pilot") if pilot.settings["method"] == "splitting"]
    escaped = [np.exp(pilot["log_mass"][np.isnan(pilot["lambda"])]).sum() for pilot in pilots]
    draws = sum(pilot.settings["effort"]["population"] for pilot in pilots)
    cost |= as_share(mean_of(np.array(escaped)), draws).columns("escaped_share")
    left_out, bins = seen = np.nonzero(np.isfinite(tallies.log_mass))
    log_mass = tallies.log_mass[seen] if any(tallies.round_trips) else np.full(len(bins), np.nan)
    limits = {name: edges[bins] for name, edges in bounds(tallies.edges).items()}
    return {
        "stable_fraction": {**stable, "converged": [verdict["converged"]]},
        "density": density(tallies, tallies.window(window)),
        "convergence": {**verdict, **cost, "acceptance": [acceptance]},
        "jackknife": {"left_out": left_out - 1, **limits, "log_mass": log_mass},
    }
