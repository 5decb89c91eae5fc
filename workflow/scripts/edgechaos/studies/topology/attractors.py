"""Numbers that describe the wiring and the attractor of one replica's measured networks."""

from typing import Any

import numpy as np

from edgechaos.models.maps.period import last_stretch, period_of, tolerance
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ReplicaStage
from edgechaos.stages.gamma import Gamma


def _closed_walks(W: np.ndarray, length: int) -> np.ndarray:
    """For the mean node, the sum over walks back to itself of the product of their weights."""
    return np.asarray(np.trace(np.linalg.matrix_power(W, length), axis1=1, axis2=2) / W.shape[1])


def wiring(W: np.ndarray) -> dict[str, np.ndarray]:
    """For a stack of matrices. Only the lowest eigenvalue heeds the signs of the links."""
    sizes, links = np.abs(W), W != 0
    mutual = links & links.transpose(0, 2, 1)
    return {
        "reciprocity": mutual.sum(axis=(1, 2)) / links.sum(axis=(1, 2)),
        "cycles_2": _closed_walks(sizes, 2),
        "cycles_3": _closed_walks(sizes, 3),
        "cycles_4": _closed_walks(sizes, 4),
        "out_degree_spread": links.sum(axis=1).std(axis=1),
        "weight_concentration": (W**2).sum(axis=2).mean(axis=1),
        "lowest_eigenvalue": np.linalg.eigvals(W).real.min(axis=1),
    }


def signs(W: np.ndarray) -> dict[str, np.ndarray]:
    """The share of all weight that inhibits, and by how much positive loops outweigh negative."""
    return {
        "inhibitory_weight": np.maximum(-W, 0).sum(axis=2).mean(axis=1),
        "feedback_2": _closed_walks(W, 2),
        "feedback_3": _closed_walks(W, 3),
    }


def attractor(states: np.ndarray, domain: tuple[float, float] = (-1, 1)) -> dict[str, float]:
    """The period and the clusters of nodes that move as one, from an orbit (times, N)."""
    period, end = period_of(states, domain), last_stretch(states)
    together = np.abs(end[:, :, None] - end[:, None, :]).max(axis=0) < tolerance(domain)
    is_first_of_cluster = together.argmax(axis=1) == np.arange(states.shape[1])
    return {
        "periodic": float(np.isfinite(period)),
        "log2_period": np.log2(period),
        "clusters": float(is_first_of_cluster.sum()),
    }


class Attractors(ReplicaStage):
    """The wiring and the attractor of one replica's measured networks."""

    name = "attractors"
    reads = ("gamma",)
    writes = ("features",)

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return Gamma.cases(run)

    @staticmethod
    def evaluations(case: Case) -> float:
        return 30 * case.config.production.samples

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.orbit import orbits
        from edgechaos.stability.stored import sample_in

        stored = job.one("gamma")
        networks = sample_in(stored, *self.size).members
        columns: dict[str, Any] = {name: stored[name] for name in ("lambda", "gamma", "log_mass")}
        W = networks.matrices()
        columns |= wiring(W)
        if self.dynamics.signed:
            columns |= signs(W)
        domain = self.dynamics.local_map.domain
        found = [attractor(states, domain) for states in orbits(self.dynamics, networks)]
        columns |= {name: [each[name] for each in found] for name in found[0]}
        job.write("features", columns)
