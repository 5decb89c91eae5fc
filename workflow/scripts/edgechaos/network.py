"""A wiring as one list of links, and a user's network, which has names for its nodes too."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from typing import Any, Self

import numpy as np

from edgechaos.models.maps.networks import Networks


@dataclass(frozen=True, eq=False)
class Links:
    """Links in the order of their targets, and then of their sources: the order of summation.

    A node with no input is given a link from itself, and so follows the lone map.
    """

    sources: np.ndarray
    targets: np.ndarray
    signs: np.ndarray  # 1, −1, or 0 for unknown
    real: np.ndarray  # False for the links that stand in for no input
    held: tuple[tuple[int, int], ...] = ()  # nodes without input that stay off (0) or on (1)

    @classmethod
    def of(
        cls, sources: Sequence[Sequence[int]], signs: Sequence[Sequence[int]] | None = None
    ) -> Self:
        """From each node's ascending sources, and their signs."""
        rows = []
        for target, own in enumerate(sources):
            own_signs = signs[target] if signs else [1] * len(own)
            inputs = [(j, target, sign, True) for j, sign in zip(own, own_signs, strict=True)]
            rows += inputs or [(target, target, 1, False)]
        from_nodes, to_nodes, link_signs, real = map(np.array, zip(*rows, strict=True))
        return cls(from_nodes, to_nodes, link_signs.astype(np.int8), real)

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def nodes(self) -> int:
        return int(self.targets[-1]) + 1

    @cached_property
    def offsets(self) -> np.ndarray:
        """The inputs of node i are the links from ``offsets[i]`` up to ``offsets[i + 1]``."""
        return np.searchsorted(self.targets, np.arange(self.nodes + 1))

    @cached_property
    def identity(self) -> int:
        """A number that equal wirings share."""
        content = np.array([self.sources, self.targets, self.signs], "<i8").tobytes()
        return int.from_bytes(sha256(content).digest()[:16])

    @property
    def most_inputs(self) -> int:
        return int(np.diff(self.offsets).max())

    @cached_property
    def mutual_share(self) -> float:
        """Of the links between two nodes, those whose reverse is a link too."""
        between = self.sources != self.targets
        sources, targets = self.sources[between], self.targets[between]
        mutual = np.isin(sources * self.nodes + targets, targets * self.nodes + sources)
        return float(mutual.mean()) if len(mutual) else 0.0

    def moved(self, sources: np.ndarray, targets: np.ndarray) -> Self:
        """With other ends for each link, which keeps its sign."""
        order = np.lexsort((sources, targets))
        signs, real = self.signs[order], self.real[order]
        return type(self)(sources[order], targets[order], signs, real, self.held)

    def padded(self, weights: np.ndarray) -> Networks:
        """The same networks, as the other kernels take them."""
        shape = (len(weights), self.nodes, self.most_inputs)
        slots = np.arange(len(self)) - self.offsets[self.targets]
        sources, rows = np.empty(shape, np.int32), np.zeros(shape)
        sources[:] = np.arange(self.nodes)[:, None]
        sources[:, self.targets, slots] = self.sources
        rows[:, self.targets, slots] = weights
        return Networks.of(sources, rows)


@dataclass(frozen=True)
class Network:
    """Node i is ``names[i]``. ``signs[i]`` and ``weights[i]`` go with its inputs ``sources[i]``."""

    names: tuple[str, ...]
    sources: tuple[tuple[int, ...], ...]
    signs: tuple[tuple[int, ...], ...] | None  # if the model has any
    weights: tuple[tuple[float, ...], ...] | None  # their sizes, if the file has any
    held: tuple[tuple[int, int], ...] = ()  # as in ``Links``
    rules: tuple[str, ...] | None = None  # of each node, if the model is its Boolean rules

    @staticmethod
    def of(wiring: Any) -> "Network":
        """Of a wiring that was read, without the notes on how."""
        links = wiring.names, wiring.sources, wiring.signs, wiring.weights
        return Network(*links, wiring.held, wiring.rules)

    @cached_property
    def links(self) -> Links:
        return replace(Links.of(self.sources, self.signs), held=self.held)

    @property
    def has_signs(self) -> bool:
        """Does any link between two nodes have a known one?"""
        between = self.links.sources != self.links.targets
        return bool(self.signs and self.links.signs[between].any())

    def check_null(self, keep: str) -> None:
        """Raises a ValueError if it cannot be compared with nulls that keep this."""
        if not self.links.real.any():
            raise ValueError("the network has no links left to compare")
        if keep == "teams" and self.rules:
            raise ValueError("keep = teams is for a model of maps; rules take degrees or wiring")
        if keep in ("teams", "wiring") and not self.rules and not self.has_signs:
            raise ValueError(f"keep = {keep} needs links of known sign, and a model with signs")

    def fixing(self, values: Mapping[str, int]) -> "Network":
        """The mutant in which these nodes lose their inputs, and stay off (0) or on (1)."""
        fixed = {self.names.index(name): value for name, value in values.items()}

        def freed(rows: Any) -> Any:
            return rows and tuple(() if n in fixed else row for n, row in enumerate(rows))

        held = tuple(sorted((dict(self.held) | fixed).items()))
        rules = self.rules and tuple(str(fixed.get(n, rule)) for n, rule in enumerate(self.rules))
        links = freed(self.sources), freed(self.signs), freed(self.weights)
        return Network(self.names, *links, held, rules)
