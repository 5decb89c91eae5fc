"""The description of a wiring under a map, such as the gene model's, over many random draws."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from edgechaos.comparison.quantities import mean
from edgechaos.description import wording
from edgechaos.description.result import Description, Settling, clipped, node_table, share_error
from edgechaos.models.map_model import MapModel
from edgechaos.models.maps.sparse.endings import KINDS, NEAR, Endings, endings, visits
from edgechaos.network import Links
from edgechaos.threads import Pool

MAX_NODES, MAX_LINKS = 1000, 10_000
GAINS = (0.25, 0.5, 1, 2, 4)  # as multiples of the one that was chosen
_WINDOW = 100  # steps for which a node is watched, when another is held
_BATCH = 64  # orbits in one task
_MOST = 2 / 3  # of the draws must agree on a regime


def _reading(exponents: np.ndarray) -> str:
    """Name the regime that most draws agree on."""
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
    """Group the endings by their kind and period, and by which nodes are on, off or oscillating."""
    kept = ends.kinds != KINDS.index("escaped")
    keys = np.column_stack([ends.kinds, ends.periods, ends.visits])[kept]
    distinct, groups, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    activity = np.zeros((len(distinct), ends.activity.shape[1]))
    np.add.at(activity, groups.ravel(), ends.activity[kept])
    kinds, periods, draws = np.array(KINDS)[distinct[:, 0]], distinct[:, 1], len(kept)
    return Settling(kinds, periods, counts / draws, activity / counts[:, None], draws)


@dataclass(frozen=True)
class MapDescriber:
    """The ``Describer`` of a wiring under a map."""

    model: MapModel
    starts: int | None  # or else by the size

    def __post_init__(self) -> None:
        nodes, links = len(self.model.network.names), sum(map(len, self.model.network.sources))
        if nodes > MAX_NODES or links > MAX_LINKS:
            raise ValueError(
                f"the network has {nodes:,} nodes and {links:,} links, and without rules describe "
                f"takes up to {MAX_NODES:,} and {MAX_LINKS:,}; keep the strong links with "
                "min_weight, or take a part of it"
            )

    @property
    def heading(self) -> str:
        model = self.model
        name = "the gene model" if model.is_gene_model else "a model of maps"
        drawn = "starts, with its own weights" if model.network.weights else "weights and starts"
        return f"{name} at a = {model.dynamics.a:g}, over random {drawn}"

    def notes(self) -> list[str]:
        summary, *notes = self.model.network.notes
        if self.model.network.weights:
            notes.insert(0, "the sizes of each node's weights are scaled to sum to 1")
        elif self.model.network.had_equal_weights:
            notes.insert(0, "its weights are not used, since they are all of one size")
        return [summary, *notes, *self.model.notes()]

    def _budget(self) -> tuple[int, int]:
        """Choose the draws for the regime, and those in which each node is held."""
        links = self.model.network.links
        seconds = 1.5e-7 * (12 * links.nodes + 2 * len(links))  # nominal, for one orbit to settle
        usual = clipped(0.25 / seconds, 128, 4096)
        draws = self.starts or usual
        holding = clipped(2 / (links.nodes * seconds), 16, 1024)
        return draws, max(round(holding * draws / usual), 16)

    def _endings(self, links: Links, a: float, draws: int, seed: int, pool: Pool) -> Endings:
        """Follow the draws, which are the same at every gain and in every mutant."""
        model = self.model.at_gain(a)

        def follow(first: int) -> Endings:
            rng = np.random.default_rng([seed, 0, first])
            return endings(model.draw(links, min(_BATCH, draws - first), rng, as_given=True))

        parts = pool.map(follow, range(0, draws, _BATCH), f"settling at a = {a:g}")
        names = (each.name for each in fields(Endings))
        return Endings(*(np.concatenate([getattr(x, name) for x in parts]) for name in names))

    def _changes(self, links: Links, rng: np.random.Generator) -> np.ndarray:
        """Count the other nodes that end differently in one draw. Mutant 2n + s holds n at s."""
        draw, mutants = self.model.draw(links, 1, rng, as_given=True), np.arange(2 * links.nodes)
        intact, has_escaped = visits(draw, _WINDOW)
        parts = [
            visits(draw.take(np.zeros(len(part), int)), _WINDOW, part)
            for part in np.split(mutants, range(_BATCH, len(mutants), _BATCH))
        ]
        ends, escaped = map(np.concatenate, zip(*parts, strict=True))
        differs = ends != intact
        differs[mutants, mutants // 2] = False
        return np.where(escaped | has_escaped, np.nan, differs.sum(axis=1))

    def describe(self, seed: int, pool: Pool, fixed: Mapping[str, int]) -> Description:
        network, a, (draws, holding) = self.model.network, self.model.dynamics.a, self._budget()
        # A held node keeps its links here, so that a mutant gets the draws of the wild type.
        links = replace(network.links, held=network.holding(fixed).held)
        ends = self._endings(links, a, draws, seed, pool)
        regime, gains = _regime(ends, a), None
        if self.model.is_gene_model:
            fewer = max(draws // 4, min(draws, 64))
            scan = [
                regime if x == a else _regime(self._endings(links, x, fewer, seed, pool), x)
                for x in dict.fromkeys(a * factor for factor in GAINS)  # at a = 0 they are one
            ]
            gains = pd.concat(scan, ignore_index=True)

        rngs = np.random.default_rng([seed, 1]).spawn(holding)
        changes = np.array(pool.map(lambda x: self._changes(links, x), rngs, "holding each node"))
        means, errors = np.transpose([mean(own[~np.isnan(own)]) for own in changes.T])
        kept = ends.activity[~np.isnan(ends.exponents)]
        activity = np.transpose([mean(own) for own in kept.T])
        knockouts = means.reshape(-1, 2), errors.reshape(-1, 2)
        return Description(
            regime,
            *_grouped(ends).tables(network.names),
            node_table(network.names, activity[0], activity[1], knockouts),
            starts=draws,
            gains=gains,
            fixed=fixed,
        )

    def regime(self, described: Description) -> Iterator[str]:
        own = described.regime.iloc[0]
        line = f"Where is it? At a = {own.a:g} it is {own.reading}"
        if intact := described.wild_type:
            line += (
                f" with {described.short_label}, and {intact.regime.reading[0]} as the wild type"
            )
        choice = "" if described.gains is None else "The gain a is our choice, and "
        yield wording.paragraph(f"{line}. {choice}λ = 0 is the edge.", "")
        table = described.regime if described.gains is None else described.gains
        kinds = [kind for kind in wording.KINDS if f"share_{kind}" in set(table.quantity)]
        if not table.value[table.quantity == "share_escaped"].any():
            kinds.remove("escaped")
        parts = [(f"a = {a:g}", part) for a, part in table.groupby("a")]
        if intact:
            parts.append((f"wild type, a = {own.a:g}", intact.regime))
        heading = described.short_label if intact else ""
        rows = [[heading, "mean λ", *(wording.KINDS[kind][1] for kind in kinds), ""]]
        for label, part in parts:
            values, first = part.set_index("quantity").value, part.iloc[0]
            shares = (wording.percent(values[f"share_{kind}"]) for kind in kinds)
            rows.append(
                [label, wording.estimate(first.value, first.value_err), *shares, first.reading]
            )
        yield from wording.columns(rows)

    def census(self, described: Description) -> str:
        groups = wording.counted(len(described.attractors), "group", "groups")
        line = f"{described.starts:,} random draws end in {groups}, by which genes are on"
        return line + wording.shortfall(described, "escaped from the map's domain")
