"""All that a comparison depends on. The command and the pipeline both ask it in this form."""

from dataclasses import dataclass
from functools import cached_property

from edgechaos.comparison.budget import Budget
from edgechaos.model.dynamics import Dynamics
from edgechaos.model.formula import parse
from edgechaos.model.sparse.links import Links

GENE_MODEL = {"map": "tanh(a*x)", "a": 3.0, "epsilon": 1.0, "inhibition": 0.5}


@dataclass(frozen=True)
class Question:
    names: tuple[str, ...]
    sources: tuple[tuple[int, ...], ...]
    signs: tuple[tuple[int, ...], ...] | None  # if the model has any
    weights: tuple[tuple[float, ...], ...] | None  # if the file has any
    dynamics: Dynamics
    keep: str  # the null model
    rewirings: int
    draws: int | None  # or else by the size
    long_steps: int
    threshold: float
    entries: str  # of W, over which γ is taken
    seed: int

    @cached_property
    def links(self) -> Links:
        return Links.of(self.sources, self.signs)

    @cached_property
    def budget(self) -> Budget:
        return Budget.of(self.dynamics, self.links, self.draws, self.long_steps, self.threshold)

    @property
    def other_a(self) -> dict[str, float]:
        """Where a verdict is tested again. The gene model's a is a choice, and no measurement."""
        dynamics = self.dynamics
        if dynamics.map is None or not dynamics.signed:
            return {}
        gene_maps = [parse(text, {}, dynamics.a) for text in ("tanh(a*x)", "tanh(x*a)")]
        if dynamics.map.at(dynamics.a).value not in gene_maps:
            return {}
        return {"half": dynamics.a / 2, "twice": dynamics.a * 2}

    @property
    def seconds(self) -> float:
        """Roughly, on one core, if there is a verdict to test again."""
        wirings = (1 + self.rewirings) * (1 + len(self.other_a))
        return wirings * self.budget.seconds + self.budget.link_seconds
