"""Estimates D(λ, γ), and where in λ the networks of small γ lie."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.edge import readings
from edgechaos.analysis.errors import Estimate, as_share, effective_count, jackknifed
from edgechaos.analysis.frames import each_case, rows_of, sampled_rows
from edgechaos.stability.direct_draws import GROUPS

THRESHOLDS = (0.02, 0.05, 0.1, 0.2, 0.5)  # shares of the stable networks that may be "small γ"
_GAMMA_STEP = 0.125  # of the bins, in asinh γ
_WALKED_WORTH = 0.5  # of a drawn network: those that a walk stores resemble each other


@dataclass(frozen=True)
class Population:
    """Holds one case's stored networks. ``mass`` is jackknife estimates of their probabilities."""

    networks: pd.DataFrame
    mass: np.ndarray  # (1 + replicas, networks)
    bins: np.ndarray  # (networks, 2): the bin of λ that each lies in

    @classmethod
    def reweighted(cls, networks: pd.DataFrame, jackknife: pd.DataFrame) -> "Population":
        """Give each bin its mass from D(λ), and share that among the networks in it."""
        known = jackknife.fillna({"log_mass": -np.inf})  # NaN for want of a round trip
        log_totals = known.pivot_table("log_mass", "left_out", ["lambda_lo", "lambda_hi"])
        log_totals = log_totals.fillna(-np.inf)
        bounds = np.array(log_totals.columns.tolist())
        lows, highs = bounds.T
        exponents = np.nan_to_num(networks["lambda"].to_numpy(), nan=1e300)  # escaped: the top bin
        bins = np.maximum(np.searchsorted(lows, exponents, side="right") - 1, 0)
        in_visited_bin = (lows[bins] <= exponents) & (exponents < highs[bins])
        heaviest = networks.log_mass.groupby(bins).transform("max")
        relative = np.where(in_visited_bin, np.exp(networks.log_mass - heaviest), 0)
        mass = []
        for left_out, log_total in log_totals.iterrows():
            kept = np.where(networks.replica == left_out, 0, relative)
            share_of_bin = kept / np.maximum(np.bincount(bins, kept)[bins], 1e-300)
            mass.append(share_of_bin * np.exp(log_total.to_numpy()[bins]))
        return cls(networks, np.array(mass), bounds[bins])

    @classmethod
    def weighted(cls, networks: pd.DataFrame, mass: Any, replicas: int) -> "Population":
        """Take networks whose masses are known without D(λ), up to one factor, and so no bins."""
        left_out = np.arange(-1, replicas)[:, None]
        estimates = np.where(networks.replica.to_numpy() == left_out, 0.0, np.asarray(mass))
        return cls(networks, estimates, np.full((len(networks), 2), np.nan))

    @classmethod
    def drawn(cls, networks: pd.DataFrame) -> "Population":
        """Take direct draws, each with its ``log_mass``, and its group as its ``replica``."""
        return cls.weighted(networks, np.exp(networks.log_mass), GROUPS)

    def __getitem__(self, column: str) -> np.ndarray:
        return np.asarray(self.networks[column])

    @cached_property
    def stable(self) -> np.ndarray:
        return np.asarray(self["lambda"] < 0)

    @property
    def dof(self) -> int:
        """Its errors have one degree of freedom less than there are replicas."""
        return len(self.mass) - 2

    def _mass_among(self, among: np.ndarray) -> np.ndarray:
        return np.where(among, self.mass, 0)

    def mean(self, values: np.ndarray, among: np.ndarray) -> np.ndarray:
        """Return estimates of a mean. ``among`` is one mask, or one for each estimate."""
        mass = self._mass_among(among)
        with np.errstate(invalid="ignore", over="ignore"):
            return np.asarray((mass * np.where(mass > 0, values, 0)).sum(axis=1) / mass.sum(axis=1))

    def count(self, among: np.ndarray) -> float:
        """Return how many networks of equal mass these are worth."""
        mass = self._mass_among(among)[0]
        return effective_count(mass / max(mass.max(initial=0), 1e-300))

    def share(self, members: np.ndarray, among: np.ndarray) -> Estimate:
        """Estimate the members' share, with at least the error of the networks that carry mass."""
        return as_share(jackknifed(self.mean(members, among)), self.count(among))

    def only(self, which: np.ndarray) -> "Population":
        """Return the same networks, of which the others have no mass."""
        return replace(self, mass=self._mass_among(which))

    def quantile(self, column: str, share: float, among: np.ndarray) -> np.ndarray:
        """Return estimates of the least value at or below which that share of the mass lies."""
        # np.quantile rounds otherwise, and so picks another of many networks of equal mass.
        order = np.argsort(self[column])
        cumulative = np.cumsum(self._mass_among(among)[:, order], axis=1)
        total = cumulative[:, -1]
        first = np.argmax(cumulative >= share * total[:, None], axis=1)
        return np.where(total > 0, self[column][order][first], np.nan)

    def small(self, share: float) -> np.ndarray:
        """Return masks of all networks with γ as small as that share of the stable ones."""
        return np.asarray(self["gamma"] <= self.quantile("gamma", share, self.stable)[:, None])


def populations(
    networks: pd.DataFrame, jackknife: pd.DataFrame
) -> Iterator[tuple[dict[str, Any], Population]]:
    """Yield the labels and the population of each case in a table of networks."""
    for case, own in each_case(networks):
        yield case, Population.reweighted(own, sampled_rows(jackknife, case))


def more_precise(
    case: dict[str, Any], walked: Population, direct_gamma: pd.DataFrame | None
) -> tuple[str, Population]:
    """Return the better population for a case's shares, and its method.

    The numbers of networks decide. Quoted errors would favour a walk whose error is small by luck.
    """
    if direct_gamma is not None and len(own := rows_of(direct_gamma, case)):
        drawn = Population.drawn(own)
        if drawn.count(drawn.stable) > _WALKED_WORTH * walked.count(walked.stable):
            return "direct", drawn
    return "multicanonical", walked


def edge_shares(p: Population, among: np.ndarray, resolution: float) -> dict[str, Any]:
    """Return the share of these networks that is at the edge, on each reading, as columns."""
    columns: dict[str, Any] = {}
    for name, members, counted in readings(p["lambda"], resolution):
        columns |= p.share(members, among & counted).columns(name)
    return {**columns, "dof": p.dof}


def small_gamma_rows(p: Population, small: float, resolution: float) -> Iterator[dict[str, Any]]:
    """Say how near the edge they lie, for each meaning of "small", and last for all stable ones."""
    for share in sorted({*THRESHOLDS, small, 1.0}):
        among = p.stable if share == 1 else p.small(share)
        yield {
            "small": share,
            "gamma_threshold": p.quantile("gamma", share, p.stable)[0],
            **edge_shares(p, among, resolution),
            **jackknifed(p.mean(p["lambda"], among)).columns("lambda_mean"),
            # The red rectangle of Figure 3 holds the central 80 % in λ.
            "lambda_low": p.quantile("lambda", 0.1, among)[0],
            "lambda_high": p.quantile("lambda", 0.9, among)[0],
            "gamma_low": p.quantile("gamma", 0.01, among)[0],
        }


def joint_density(p: Population) -> pd.DataFrame:
    """Estimate D(λ, γ) in the visited cells. γ spans hundreds, so its bins are even in asinh γ."""
    finite = np.isfinite(p["gamma"]) & np.isfinite(p.bins).all(axis=1) & (p.mass[0] > 0)
    rung = np.floor(np.arcsinh(p["gamma"][finite]) / _GAMMA_STEP)
    cells = pd.DataFrame(p.mass[:, finite].T).groupby([*p.bins[finite].T, rung]).sum()
    low, high, rung = (cells.index.get_level_values(level).to_numpy() for level in range(3))
    bottom, top = np.sinh(_GAMMA_STEP * rung), np.sinh(_GAMMA_STEP * (rung + 1))
    estimates = cells.to_numpy().T / ((high - low) * (top - bottom))
    bounds = {"lambda_lo": low, "lambda_hi": high, "gamma_lo": bottom, "gamma_hi": top}
    return pd.DataFrame({**bounds, **jackknifed(estimates).columns("density")})


def tables(
    jackknife: pd.DataFrame,
    gamma: pd.DataFrame,
    small: float,
    resolution: float,
    direct_gamma: pd.DataFrame | None = None,
) -> list[pd.DataFrame]:
    """Tabulate D(λ, γ), the small-γ networks, and every measured network with its probability."""
    densities, rows, networks = [], [], []
    for case, p in populations(gamma, jackknife):
        densities.append(pd.DataFrame({**case, **joint_density(p)}))
        method, best = more_precise(case, p, direct_gamma)
        shares = small_gamma_rows(best, small, resolution)
        rows += [{**case, **row, "method": method} for row in shares]
        networks.append(p.networks.drop(columns="log_mass").assign(mass=p.mass[0]))
    measured = pd.concat(networks)
    if "x0" in measured:  # in a study, some cases have no starts, and a column of lists has no NaN
        measured["x0"] = [start if np.ndim(start) else None for start in measured.x0]
    return [pd.concat(densities), pd.DataFrame(rows), measured]
