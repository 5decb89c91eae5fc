"""A network whose nodes all follow one map, over random weights and initial states."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from edgechaos.models.maps.dynamics import LOGISTIC, Dynamics
from edgechaos.models.maps.formula.tree import parse
from edgechaos.network import Links, Network, scaled

if TYPE_CHECKING:
    from edgechaos.models.maps.sparse.orbits import Orbits


def with_values(formula: str | None, *values: tuple[str, float]) -> str:
    """Write a formula, or else the logistic map, and after it these names with their values."""
    return ", ".join([formula or LOGISTIC, *(f"{name} = {value:g}" for name, value in values)])


def name_of_map(dynamics: Dynamics) -> str:
    """Write the map with its parameters and the coupling."""
    text, parameters = (dynamics.map.text, dynamics.map.parameters) if dynamics.map else (None, ())
    return f"G = {with_values(text, ('a', dynamics.a), *parameters, ('ε', dynamics.epsilon))}"


def with_signs(dynamics: Dynamics) -> str:
    """Write the map's name, and say how its links get their signs."""
    signs = "links have no signs"
    if dynamics.signed:
        signs = f"a link of unknown sign inhibits with chance {dynamics.inhibition:g}"
    return f"{name_of_map(dynamics)}; {signs}"


def draw_weights(
    links: Links, count: int, inhibition: float | None, rng: np.random.Generator
) -> np.ndarray:
    """Draw (count, links) weights as ``Prior.of_links`` would, but without padding any row."""
    sizes = rng.standard_exponential((count, len(links)))
    sizes /= np.add.reduceat(sizes, links.offsets[:-1], axis=1)[:, links.targets]
    inhibits = np.tile(links.signs < 0, (count, 1))
    if inhibition:
        unknown = np.flatnonzero(links.signs == 0)
        inhibits[:, unknown] = rng.random((count, len(unknown))) < inhibition
    return np.where(inhibits, -sizes, sizes)


@dataclass(frozen=True)
class MapModel:
    """A ``Model`` in which x ← ((1 − ε)I + εW)·G(x), where W has the network's links."""

    network: Network
    dynamics: Dynamics

    @property
    def name(self) -> str:
        return name_of_map(self.dynamics)

    @property
    def labels(self) -> dict[str, float]:
        return {"a": self.dynamics.a, "epsilon": self.dynamics.epsilon}

    def notes(self) -> list[str]:
        dynamics, notes = self.dynamics, [f"Model: {with_signs(self.dynamics)}."]
        if dynamics.local_map.folds(dynamics.a) and not all(self.network.sources):
            notes.append("If the lone map is chaotic, a node with no input rules out stability.")
        if dynamics.map and (warning := dynamics.map.try_out(dynamics.a)):
            notes.append(f"WARNING: {warning}")
        return notes

    def holding(self, values: Mapping[str, int]) -> Self:
        return replace(self, network=self.network.holding(values))

    @property
    def is_gene_model(self) -> bool:
        """Whether it is tanh(a*x) with signs, whose a is a choice and no measurement."""
        formula, a = self.dynamics.map, self.dynamics.a
        gene_maps = (parse(text, {}, a) for text in ("tanh(a*x)", "tanh(x*a)"))
        return formula is not None and self.dynamics.signed and formula.at(a).value in gene_maps

    def at_gain(self, a: float) -> Self:
        return replace(self, dynamics=replace(self.dynamics, a=a))

    def at_other_gains(self) -> dict[str, Self]:
        factors = {"half": 0.5, "twice": 2} if self.is_gene_model else {}
        return {name: self.at_gain(self.dynamics.a * factor) for name, factor in factors.items()}

    def draw(
        self, links: Links, count: int, rng: np.random.Generator, as_given: bool = False
    ) -> "Orbits":
        """Start orbits on these links, with random weights, unknown signs and initial states.

        ``as_given`` takes the network's own weights, if it has any, and the model's own start.
        """
        from edgechaos.models.maps.sparse.orbits import Orbits

        dynamics, sizes = self.dynamics, self.network.weights
        weights = draw_weights(links, count, dynamics.inhibition, rng)
        if as_given and sizes:
            weights = np.sign(weights)
            weights[:, links.real] *= [share for row in sizes for share in scaled(row)]
        if as_given and not dynamics.random_start:
            starts = np.tile(dynamics.start(links.nodes), (count, 1))
        else:
            starts = rng.uniform(*dynamics.local_map.domain, (count, links.nodes))
        for node, value in (*self.network.initial, *links.held):
            starts[:, node] = dynamics.local_map.domain[value]
        return Orbits.start(dynamics, links, weights, starts)
