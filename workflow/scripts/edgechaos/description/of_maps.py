"""The description of a wiring under a map, such as the gene model's, over many random draws."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from edgechaos.comparison.budget import other_gains
from edgechaos.comparison.quantities import mean
from edgechaos.description.result import Description, Settling, clipped, node_table, share_error
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import draw_on_links
from edgechaos.models.maps.sparse.endings import KINDS, NEAR, Endings, endings, visits
from edgechaos.models.maps.sparse.orbits import Orbits
from edgechaos.network import Network
from edgechaos.threads import Pool

MAX_NODES, MAX_LINKS = 1000, 10_000
GAINS = (0.25, 0.5, 1, 2, 4)  # as multiples of the one that was chosen
_WINDOW = 100  # steps for which a node is watched, when another is held
_BATCH = 64  # orbits in one task
_MOST = 2 / 3  # of the draws must agree on a regime


def _reading(exponents: np.ndarray) -> str:
    """An orbit that has escaped counts for none."""
    sides = {
        "ordered": exponents < -NEAR,
        "critical": abs(exponents) <= NEAR,
        "chaotic": exponents > NEAR,
        "escaping": np.isnan(exponents),
    }
    return next((word for word, draws in sides.items() if draws.mean() >= _MOST), "mixed")


def _regime(ends: Endings, a: float) -> pd.DataFrame:
    shares = np.bincount(ends.kinds, minlength=len(KINDS)) / len(ends.kinds)
    value, error = mean(ends.exponents[~np.isnan(ends.exponents)])
    table = {
        "quantity": ["lambda_mean", *(f"share_{kind}" for kind in KINDS)],
        "value": [value, *shares],
        "value_err": [error, *share_error(shares, len(ends.kinds))],
    }
    return pd.DataFrame(table).assign(reading=_reading(ends.exponents), a=a)


def _grouped(ends: Endings) -> Settling:
    """By their kind and period, and by which nodes are on, off or oscillating."""
    kept = ends.kinds != KINDS.index("escaped")
    keys = np.column_stack([ends.kinds, ends.periods, ends.visits])[kept]
    distinct, groups, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    activity = np.zeros((len(distinct), ends.activity.shape[1]))
    np.add.at(activity, groups.ravel(), ends.activity[kept])
    kinds, periods, draws = np.array(KINDS)[distinct[:, 0]], distinct[:, 1], len(kept)
    return Settling(kinds, periods, counts / draws, activity / counts[:, None], draws)


@dataclass(frozen=True)
class Maps:
    network: Network
    dynamics: Dynamics
    starts: int | None  # or else by the size

    def __post_init__(self) -> None:
        nodes, links = len(self.names), sum(map(len, self.network.sources))
        if nodes > MAX_NODES or links > MAX_LINKS:
            raise ValueError(
                f"the network has {nodes:,} nodes and {links:,} links, and without rules describe "
                f"takes up to {MAX_NODES:,} and {MAX_LINKS:,}; keep the strong links with "
                "min_weight, or take a part of it"
            )

    @property
    def names(self) -> tuple[str, ...]:
        return self.network.names

    def _budget(self) -> tuple[int, int]:
        """The draws for the regime, and those in which each node is held."""
        links = self.network.links
        seconds = 1.5e-7 * (12 * links.nodes + 2 * len(links))  # nominal, for one orbit to settle
        usual = clipped(0.25 / seconds, 128, 4096)
        draws = self.starts or usual
        holding = clipped(2 / (links.nodes * seconds), 16, 1024)
        return draws, max(round(holding * draws / usual), 16)

    def _draw(self, count: int, a: float, rng: np.random.Generator) -> Orbits:
        links, dynamics = self.network.links, replace(self.dynamics, a=a)
        weights = draw_on_links(links, count, dynamics.inhibition, rng)
        if sizes := self.network.weights:
            weights = np.sign(weights)
            weights[:, links.real] *= [size / sum(row) for row in sizes for size in row]
        starts = rng.uniform(*dynamics.local_map.domain, (count, links.nodes))
        return Orbits.start(dynamics, links, weights, starts)

    def _endings(self, held: np.ndarray, a: float, draws: int, seed: int, pool: Pool) -> Endings:
        """The draws are the same at every gain, and in every mutant."""

        def follow(first: int) -> Endings:
            count = min(_BATCH, draws - first)
            orbits = self._draw(count, a, np.random.default_rng([seed, 0, first]))
            return endings(orbits, np.tile(held, (count, 1)))

        parts = pool.map(follow, range(0, draws, _BATCH), f"settling at a = {a:g}")
        names = (each.name for each in fields(Endings))
        return Endings(*(np.concatenate([getattr(x, name) for x in parts]) for name in names))

    def _changes(self, held: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """In one draw, how many other nodes end differently. Mutant 2n + s has node n held at s."""
        nodes, draw = len(held), self._draw(1, self.dynamics.a, rng)
        mutants = np.arange(2 * nodes)
        holds = np.tile(held, (2 * nodes + 1, 1))  # the last is the run to compare with
        holds[mutants, mutants // 2] = mutants % 2
        parts = [
            visits(draw.take(np.zeros(len(part), int)), part, _WINDOW)
            for part in np.split(holds, range(_BATCH, len(holds), _BATCH))
        ]
        ends, escaped = map(np.concatenate, zip(*parts, strict=True))
        differs = ends[:-1] != ends[-1]
        differs[mutants, mutants // 2] = False
        return np.where(escaped[:-1] | escaped[-1], np.nan, differs.sum(axis=1))

    def describe(self, fixed: Mapping[str, int], seed: int, pool: Pool) -> Description:
        a, (draws, holding) = self.dynamics.a, self._budget()
        held = np.array([fixed.get(name, -1) for name in self.names], np.int8)
        ends = self._endings(held, a, draws, seed, pool)
        regime, gains = _regime(ends, a), None
        if other_gains(self.dynamics):
            fewer = max(draws // 4, min(draws, 64))
            scan = [
                regime if gain == a else _regime(self._endings(held, gain, fewer, seed, pool), gain)
                for gain in (a * factor for factor in GAINS)
            ]
            gains = pd.concat(scan, ignore_index=True)

        rngs = np.random.default_rng([seed, 1]).spawn(holding)
        changes = np.array(pool.map(lambda x: self._changes(held, x), rngs, "holding each node"))
        means, errors = np.transpose([mean(own[~np.isnan(own)]) for own in changes.T])
        kept = ~np.isnan(ends.exponents)
        knockouts = means.reshape(-1, 2), errors.reshape(-1, 2)
        return Description(
            regime,
            *_grouped(ends).tables(self.names),
            node_table(self.names, ends.activity[kept], kept[kept] / draws, draws, knockouts),
            starts=draws,
            gains=gains,
            fixed=fixed,
        )
