"""What a comparison is asked to do, and what that allows for each wiring.

The times here are nominal, and never read from a clock: every machine gives the same numbers.
"""

import math
from dataclasses import dataclass
from typing import Self

from edgechaos.comparison.quantities import FEWEST_STABLE
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.formula import parse
from edgechaos.network import Links, Network

# γ of a draw that settles slowly costs N³·(k + 1), where k is the most inputs of a node.
_GAMMA_NODES, _GAMMA_WORK = 100, 10**7
_LONG_RUNS = (5_000, 10_000, 20_000, 50_000)  # for wirings that cannot afford the one asked for
RULE_STARTS = 2048  # run at once, and so are the fewest
_TORUS_GROWTH = 10.0  # on a torus, a tangent's log growth stays within this of zero


def _clipped(value: float, low: int, high: int, unit: int = 8) -> int:
    return min(max(unit * round(value / unit), low), high)


@dataclass(frozen=True)
class Budget:
    keep: str  # the null model
    rewirings: int
    draws: int | None  # for each wiring, or else by its size
    long_steps: int  # a draw stays stable if its λ over these is below −threshold
    threshold: float
    entries: str  # of W, over which γ is taken
    seed: int


def other_gains(dynamics: Dynamics | None) -> dict[str, float]:
    """Where a verdict is tested again. The gene model's a is a choice, and no measurement."""
    if dynamics is None or dynamics.map is None or not dynamics.signed:
        return {}
    gene_maps = [parse(text, {}, dynamics.a) for text in ("tanh(a*x)", "tanh(x*a)")]
    if dynamics.map.at(dynamics.a).value not in gene_maps:
        return {}
    return {"half": dynamics.a / 2, "twice": dynamics.a * 2}


@dataclass(frozen=True)
class Allowance:
    """What is spent on each wiring. It follows from the sizes alone, which all rewirings share."""

    draws: int
    gamma_draws: int  # of those that stay stable. 0 where γ is too dear
    search_steps: int  # where stable draws are rare, more are made until this is spent
    long_steps: int  # fewer than the budget's, if the wiring is large
    threshold: float
    link_draws: int  # for the table of the wiring's own links
    seconds: float  # for one wiring
    link_seconds: float  # for that table

    @classmethod
    def of(cls, budget: Budget, links: Links, dynamics: Dynamics) -> Self:
        """A "step" advances eight draws. If draws are asked for, the rest is in proportion."""
        N, k = links.nodes, links.most_inputs
        step_seconds = 1e-9 * (N * (10 if dynamics.map else 2) + 2 * len(links))
        draw_seconds = step_seconds * (dynamics.transient + dynamics.steps) / 8
        gamma_work = N**3 * (k + 1)
        gamma_seconds = 2.5e-8 * N**2 * (N + 4 * (k + 1)) + 2e-9 * gamma_work
        deletions_seconds = step_seconds * 100  # seven links of one draw
        every_link_seconds = deletions_seconds * math.ceil(len(links) / 7)

        fewest = 64 if draw_seconds < 0.005 else 32
        usual = _clipped(0.019 / draw_seconds, fewest, 512, unit=32)
        draws = budget.draws or usual
        effort = draws / usual
        usual_gammas = _clipped(0.025 / gamma_seconds, 12, 64, unit=4)
        gamma_draws = _clipped(effort * usual_gammas, FEWEST_STABLE, draws, unit=4)
        lacks_kernel = budget.entries == "links" and links.held  # γ over the links holds no node
        if N > _GAMMA_NODES or gamma_work > _GAMMA_WORK or lacks_kernel:
            gamma_draws = 0
        long_steps, threshold = budget.long_steps, budget.threshold
        affordable = max(effort, 1) * 0.01 / step_seconds
        if long_steps > max(affordable, _LONG_RUNS[0]):
            long_steps = max(n for n in _LONG_RUNS if n <= max(affordable, _LONG_RUNS[0]))
            threshold = max(threshold, _TORUS_GROWTH / long_steps)
        search_seconds = max(effort * 0.06, 2 * draws * draw_seconds)
        link_draws = _clipped(effort * _clipped(4 / every_link_seconds, 8, 1024), 8, 2**20)
        return cls(
            draws=draws,
            gamma_draws=gamma_draws,
            search_steps=round(search_seconds / step_seconds),
            long_steps=long_steps,
            threshold=threshold,
            link_draws=link_draws,
            seconds=search_seconds + draws * deletions_seconds + gamma_draws * gamma_seconds,
            link_seconds=link_draws * every_link_seconds,
        )


@dataclass(frozen=True)
class Question:
    """All that the numbers of a comparison depend on."""

    network: Network
    dynamics: Dynamics | None  # or else it follows its own rules
    budget: Budget

    @property
    def nulls(self) -> tuple[str, ...]:
        """Those against which every quantity gets a verdict."""
        keep = self.budget.keep
        return (keep, "wiring") if keep == "degrees" and self.dynamics is None else (keep,)

    @property
    def allowance(self) -> Allowance:
        assert self.dynamics
        return Allowance.of(self.budget, self.network.links, self.dynamics)

    @property
    def blocks(self) -> int:
        """Of starts, for each variant of a Boolean model."""
        return math.ceil((self.budget.draws or 1) / RULE_STARTS)

    @property
    def seconds(self) -> float:
        """Roughly, on one core, if there is a verdict to test again and to explain."""
        wirings, links = 1 + self.budget.rewirings, self.network.links
        if self.dynamics is None:
            entries = sum(2 ** len(row) for row in self.network.sources if len(row) <= 12)
            return wirings * self.blocks * 1e-5 * (5 * len(links) + min(entries, 2**17))
        repeats = 1 + len(other_gains(self.dynamics)) + 0.4 * (self.budget.keep == "degrees")
        return wirings * repeats * self.allowance.seconds + 2 * self.allowance.link_seconds
