"""The one form of a user's network, and its links as the arrays that kernels and nulls take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from typing import Any, Self

import numpy as np


@dataclass(frozen=True, eq=False)
class Links:
    """The links of a network, in the order of their targets and then of their sources.

    That is the order of summation. A node with no input is given a link from itself, and so follows
    the lone map.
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
        """List the links, given each node's ascending sources and their signs."""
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
        """The share of the links between two nodes whose reverse is a link too."""
        between = self.sources != self.targets
        sources, targets = self.sources[between], self.targets[between]
        mutual = np.isin(sources * self.nodes + targets, targets * self.nodes + sources)
        return float(mutual.mean()) if len(mutual) else 0.0

    def moved(self, sources: np.ndarray, targets: np.ndarray) -> Self:
        """Give each link other ends. It keeps its sign."""
        order = np.lexsort((sources, targets))
        signs, real = self.signs[order], self.real[order]
        return type(self)(sources[order], targets[order], signs, real, self.held)

    def padded(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the sources and these weights, with each node's row padded to the longest."""
        shape = (len(weights), self.nodes, self.most_inputs)
        slots = np.arange(len(self)) - self.offsets[self.targets]
        sources, rows = np.empty(shape, np.int32), np.zeros(shape)
        sources[:] = np.arange(self.nodes)[:, None]
        sources[:, self.targets, slots] = self.sources
        rows[:, self.targets, slots] = weights
        return sources, rows


@dataclass(frozen=True)
class Network:
    """A user's network, which the readers give and everything else takes.

    Node i is ``names[i]``. ``signs[i]`` and ``weights[i]`` go with its inputs ``sources[i]``.
    """

    names: tuple[str, ...]
    sources: tuple[tuple[int, ...], ...]  # ascending
    signs: tuple[tuple[int, ...], ...] | None  # 1, −1, or 0 for unknown. None if the model has none
    weights: tuple[tuple[float, ...], ...] | None  # their sizes. None unless they differ
    held: tuple[tuple[int, int], ...] = ()  # as in ``Links``
    rules: tuple[str, ...] | None = None  # of each node, if the model is its Boolean rules
    initial: tuple[tuple[int, int], ...] = ()  # nodes that start off (0) or on (1), not at random
    # These two tell how it was read, and no number depends on them. The first note is a summary.
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    had_equal_weights: bool = field(default=False, repr=False, compare=False)

    @cached_property
    def links(self) -> Links:
        return replace(Links.of(self.sources, self.signs), held=self.held)

    @property
    def has_signs(self) -> bool:
        """Whether any link between two nodes has a known sign."""
        between = self.links.sources != self.links.targets
        return bool(self.signs and self.links.signs[between].any())

    def holding(self, values: Mapping[str, int]) -> Self:
        """Return the mutant in which these nodes lose their inputs, and stay off (0) or on (1)."""
        fixed = {self.names.index(name): value for name, value in values.items()}

        def freed(rows: Any) -> Any:
            return rows and tuple(() if n in fixed else row for n, row in enumerate(rows))

        held = tuple(sorted((dict(self.held) | fixed).items()))
        rules = self.rules and tuple(str(fixed.get(n, rule)) for n, rule in enumerate(self.rules))
        sources, signs, weights = map(freed, (self.sources, self.signs, self.weights))
        return replace(self, sources=sources, signs=signs, weights=weights, held=held, rules=rules)

    def starting(self, values: Mapping[str, int], others: int | None) -> Self:
        """Give these nodes their first values, and the rest ``others`` unless that is None."""
        firsts = ((n, values.get(name, others)) for n, name in enumerate(self.names))
        return replace(self, initial=tuple((n, x) for n, x in firsts if x is not None))

    @property
    def _constants(self) -> set[int]:
        by_rule = {node for node, rule in enumerate(self.rules or ()) if rule in ("0", "1")}
        return by_rule | dict(self.held).keys()

    @property
    def has_constants(self) -> bool:
        """Whether any node is held, or has a constant for its rule."""
        return bool(self._constants)

    @property
    def inputs(self) -> list[str]:
        """The names of the nodes that no other acts on, and that are not held."""
        alone = {node for node, sources in enumerate(self.sources) if not sources}
        return [self.names[node] for node in sorted(alone - self._constants)]


def scaled(sizes: Sequence[float]) -> list[float]:
    """Scale the sizes of one node's weights so that they sum to 1, as the model needs."""
    total = sum(sizes)
    return [size / total for size in sizes]
