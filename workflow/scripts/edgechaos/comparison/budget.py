"""What a comparison is asked to do, and what that allows for each wiring.

The times here are nominal, and never read from a clock: every machine gives the same numbers.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from edgechaos.comparison.quantities import FEWEST_STABLE, GAMMA, Quantity
from edgechaos.models import Model
from edgechaos.models.map_model import MapModel
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.sparse import KNOCKOUT_STEPS
from edgechaos.models.rule_model import RuleModel
from edgechaos.network import Links, Network

MAX_NODES, MAX_LINKS = 10_000, 30_000
# γ of a draw that settles slowly costs N³·(k + 1), where k is the most inputs of a node.
_GAMMA_NODES, _GAMMA_WORK = 100, 10**7
_LONG_RUNS = (5_000, 10_000, 20_000, 50_000)  # for wirings that cannot afford the one asked for
RULE_STARTS = 2048  # run at once, and so are the fewest
_TORUS_GROWTH = 10.0  # on a torus, a tangent's log growth stays within this of zero


def _clipped(value: float, low: int, high: int, unit: int = 8) -> int:
    return min(max(unit * round(value / unit), low), high)


@dataclass(frozen=True)
class Budget:
    """The settings of a comparison that do not depend on the network."""

    keep: str  # the null model
    rewirings: int
    draws: int | None  # for each wiring, or else by its size
    long_steps: int  # a draw stays stable if its λ over these is below −threshold
    threshold: float
    entries: str  # of W, over which γ is taken
    seed: int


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
    lambda_seconds: float  # for the draws' λ alone

    @classmethod
    def of(cls, budget: Budget, links: Links, dynamics: Dynamics) -> Self:
        """Share out the work, in proportion to any draws asked for. A step advances eight draws."""
        N, k = links.nodes, links.most_inputs
        step_seconds = 1e-9 * (N * (10 if dynamics.map else 2) + 2 * len(links))
        draw_seconds = step_seconds * (dynamics.transient + dynamics.steps) / 8
        gamma_work = N**3 * (k + 1)
        gamma_seconds = 2.5e-8 * N**2 * (N + 4 * (k + 1)) + 2e-9 * gamma_work
        deletions_seconds = step_seconds * KNOCKOUT_STEPS  # seven links of one draw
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
            lambda_seconds=draws * draw_seconds,
        )


class Words(NamedTuple):
    """The phrases that differ between maps and rules, for comparison/wording.py."""

    also_kept: str  # by a rewiring, beside the degrees
    shuffled: str  # when the links stay
    effort: str = ""  # that each null gets in any network
    by_size: str = ""  # the same, where it depends on the size
    start: str = ""  # from which the file's own weights are tried, if it is not random
    model: tuple[str, ...] = ()  # lines to follow the model's own notes


@dataclass(frozen=True)
class Question(ABC):
    """All that the numbers of a comparison depend on, and what is known before any is measured."""

    model: Model
    budget: Budget

    @property
    def network(self) -> Network:
        return self.model.network

    @property
    def nulls(self) -> tuple[str, ...]:
        """The null models against which every quantity gets a verdict."""
        return (self.budget.keep,)

    @property
    def left_out(self) -> tuple[Quantity, ...]:
        """The quantities that are too dear to measure."""
        return ()

    @property
    @abstractmethod
    def seconds(self) -> float:
        """The rough time on one core, if there is a verdict to test again and to explain."""

    @abstractmethod
    def words(self) -> Words:
        """Return the parts of the account of the method that depend on the kind of model."""

    def check(self) -> None:
        """Raise a ValueError if the comparison cannot be made."""
        nodes, links = len(self.network.names), sum(map(len, self.network.sources))
        if nodes > MAX_NODES or links > MAX_LINKS:
            raise ValueError(
                f"the network has {nodes:,} nodes and {links:,} links, and a comparison takes up "
                f"to {MAX_NODES:,} nodes and {MAX_LINKS:,} links; keep the strong links with "
                "min_weight, or compare a part of it"
            )
        if links == 0:
            raise ValueError("the network has no links left to compare")


class MapQuestion(Question):
    """The comparison of a network under a map."""

    model: MapModel

    @cached_property
    def allowance(self) -> Allowance:
        return Allowance.of(self.budget, self.network.links, self.model.dynamics)

    @property
    def left_out(self) -> tuple[Quantity, ...]:
        return () if self.allowance.gamma_draws else (GAMMA,)

    @property
    def seconds(self) -> float:
        repeats = 1 + len(self.model.at_other_gains()) + 0.4 * (self.budget.keep == "degrees")
        each = self.allowance
        return (1 + self.budget.rewirings) * repeats * each.seconds + 2 * each.link_seconds

    def words(self) -> Words:
        dynamics, each = self.model.dynamics, self.allowance
        return Words(
            also_kept=", the signs and the self-loops" if dynamics.signed else "",
            shuffled="their signs are",
            by_size=f" Each gets {each.draws} random draws of the weights and the initial state. A "
            f"draw stays stable if its Lyapunov exponent λ is below −{each.threshold:g} over "
            f"{each.long_steps:,} steps.",
            start=f" and the initial state {dynamics.initial_state}" * (not dynamics.random_start),
        )

    def check(self) -> None:
        super().check()
        if (keep := self.budget.keep) in ("teams", "wiring") and not self.network.has_signs:
            raise ValueError(f"keep = {keep} needs links of known sign, and a model with signs")


class RuleQuestion(Question):
    """The comparison of a network under its own rules."""

    model: RuleModel

    @property
    def nulls(self) -> tuple[str, ...]:
        return ("degrees", "wiring") if self.budget.keep == "degrees" else (self.budget.keep,)

    @property
    def blocks(self) -> int:
        """The number of blocks of random starts that each null gets."""
        return math.ceil((self.budget.draws or 1) / RULE_STARTS)

    @property
    def seconds(self) -> float:
        entries = sum(2 ** len(row) for row in self.network.sources if len(row) <= 12)
        work = 5 * len(self.network.links) + min(entries, 2**17)
        return (1 + self.budget.rewirings) * self.blocks * 1e-5 * work

    def words(self) -> Words:
        return Words(
            also_kept=", the rules and the self-loops",
            shuffled="each rule's truth table is",
            effort=f" Each gets {self.blocks * RULE_STARTS:,} random starts.",
            model=(f"Model: {self.model.name}, updating all nodes at once.",),
        )

    def check(self) -> None:
        super().check()
        if self.budget.keep == "teams":
            raise ValueError("keep = teams is for a model of maps; rules take degrees or wiring")


def question_of(model: Model, budget: Budget) -> Question:
    """Return the kind of question that fits the model."""
    return (RuleQuestion if isinstance(model, RuleModel) else MapQuestion)(model, budget)
