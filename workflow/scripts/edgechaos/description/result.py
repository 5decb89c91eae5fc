"""The tables that describe one model, whether it has Boolean rules or follows a map."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from edgechaos.models.boolean.attractors import ranked
from edgechaos.threads import Pool

CRITICAL = (0.9, 1.1)  # the values that count as "about 1"
# Damage has no edge in one model, so its words only grade its share of the regulated nodes.
LASTING = (0.02, 0.1)
_LONGEST_LABEL = 16  # letters. The introduction and the figure's heading have a longer one in full
_ONE_STEP, _LONG_RUN = ("ordered", "critical", "chaotic"), ("heals", "persists", "spreads")


@dataclass(frozen=True, repr=False, eq=False)
class Description:
    """The result of `edgechaos.describe`, which explains its tables. It prints as words."""

    regime: pd.DataFrame
    attractors: pd.DataFrame
    states: pd.DataFrame
    nodes: pd.DataFrame
    starts: int | None  # from which the attractors were sought. None if from every state
    has_all_fixed_points: bool = False
    gains: pd.DataFrame | None = None
    fixed: Mapping[str, int] = field(default_factory=dict)
    wild_type: "Description | None" = None
    words: str = ""
    failures: pd.DataFrame | None = None  # of many networks, the files that could not be used
    cycles: pd.DataFrame | None = None
    readouts: pd.DataFrame | None = None
    is_complete: bool = False  # whether there is certainly no other attractor
    late: float = 0.0  # the share of runs that had not settled when they were disturbed

    def __repr__(self) -> str:
        return self.words

    @property
    def label(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.fixed.items()) or "wild type"

    @property
    def short_label(self) -> str:
        return self.label if len(self.label) <= _LONGEST_LABEL else "the mutant"

    @property
    def unsettled(self) -> float:
        """The share of the starts that are in no attractor's basin."""
        return max(round(1 - float(self.attractors.basin.sum()), 9), 0.0)

    def reading_out(self, nodes: Sequence[str]) -> "Description":
        """Return a copy with the table of these readouts, in the control and in any mutant."""
        if not nodes:
            return self
        sides = {"control": self.wild_type, self.label: self} if self.fixed else {"control": self}
        parts: list[pd.DataFrame] = []
        for mutant, side in sides.items():
            assert side
            found = side.nodes.set_index("node").loc[list(nodes)].reset_index()
            rows = {"readout": found.node, "value": found.activity, "value_err": found.activity_err}
            part = pd.DataFrame({"mutant": mutant, **rows, "change": 0.0, "change_err": 0.0})
            if parts:
                part["change"] = part.value - parts[0].value
                part["change_err"] = np.hypot(part.value_err, parts[0].value_err)
            parts.append(part)
        return replace(self, readouts=pd.concat(parts, ignore_index=True))

    def activity_in(self, attractor: int) -> pd.Series:
        """Return the activity of each node in one attractor, by the node's name."""
        return self.states[self.states.attractor == attractor].set_index("node").activity

    def labelled(self, labels: Mapping[str, Any]) -> "Description":
        """Return a copy with these as the last columns of each table."""
        own = {name: getattr(self, name) for name in TABLES}
        tables = {name: table.assign(**labels) for name, table in own.items() if table is not None}
        return replace(self, **tables, wild_type=self.wild_type and self.wild_type.labelled(labels))

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables, by the names of their files."""
        own = {name: getattr(self, name) for name in TABLES if getattr(self, name) is not None}
        intact = self.wild_type.tables() if self.wild_type else {}
        return own | {f"wild_type_{name}": table for name, table in intact.items()}


TABLES = ("regime", "attractors", "states", "nodes", "gains", "cycles", "readouts")


class Describer(Protocol):
    """Measures one kind of model, and has the words that fit only that kind."""

    @property
    def heading(self) -> str:
        """The model, in a few words."""

    def notes(self) -> list[str]:
        """Say how the network was read, and what may surprise in the model."""

    def describe(self, seed: int, pool: Pool, fixed: Mapping[str, int]) -> Description:
        """Measure the model, with these nodes held."""

    def regime(self, described: Description) -> Iterator[str]:
        """Say whether it is ordered or chaotic."""

    def census(self, described: Description) -> str:
        """Say how many attractors it has, and how they were found."""


class Settling(NamedTuple):
    """The attractors that were found, with a row for each in any order."""

    kinds: np.ndarray
    periods: np.ndarray
    basins: np.ndarray
    activity: np.ndarray  # (attractors, nodes)
    starts: int | None

    def tables(self, names: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Make ``attractors`` and ``states``, the largest basin first."""
        order, listed = ranked(self.periods, self.basins, len(names))
        basins, numbers = self.basins[order], np.arange(1, len(order) + 1)
        attractors = {"attractor": numbers, "kind": self.kinds[order].astype(str)}
        attractors |= {"period": self.periods[order], "basin": basins}
        attractors["basin_err"] = share_error(basins, self.starts)
        states = {
            "attractor": np.repeat(numbers[: len(listed)], len(names)),
            "node": np.tile(np.array(names, object), len(listed)),
            "activity": self.activity[listed].ravel(),
        }
        return pd.DataFrame(attractors), pd.DataFrame(states)


def _graded(value: float, margin: float, bounds: Sequence[float], words: Sequence[str]) -> str:
    if math.isnan(value):
        return "undefined"
    return words[0 if value + margin < bounds[0] else 2 if value - margin > bounds[1] else 1]


def reading(value: float, error: float, margin: float = 2) -> str:
    """Name a one-step value below, about or above 1. The outer two need so many errors."""
    return _graded(value, margin * error, CRITICAL, _ONE_STEP)


def damage_reading(value: float, error: float, regulated: int) -> str:
    """Name the damage in the long run by its share of the regulated nodes."""
    return _graded(value, 2 * error, [share * regulated for share in LASTING], _LONG_RUN)


def share_error(shares: np.ndarray, starts: int | None) -> np.ndarray:
    """Return the binomial error, with half a start more each way so that 0 is not called exact."""
    if starts is None:
        return np.zeros_like(shares)
    eased = (shares * starts + 0.5) / (starts + 1)
    return np.asarray(np.sqrt(eased * (1 - eased) / starts))


def node_table(
    names: Sequence[str],
    mean: np.ndarray,
    error: np.ndarray,
    knockouts: tuple[np.ndarray, np.ndarray],
) -> pd.DataFrame:
    """Make ``nodes``, from each one's mean activity and what holding it changes.

    ``knockouts`` has the changes and their errors, each (nodes, 2) for off and on.
    """
    changes, errors = knockouts
    table = {"node": names, "off": changes[:, 0], "off_err": errors[:, 0]}
    table |= {"on": changes[:, 1], "on_err": errors[:, 1], "activity": mean, "activity_err": error}
    order = np.argsort(-changes.sum(axis=1), kind="stable")
    return pd.DataFrame(table).iloc[order].reset_index(drop=True)


def clipped(value: float, low: int, high: int) -> int:
    """Round down to a power of two, within these bounds."""
    return int(min(max(2 ** np.floor(np.log2(value)), low), high))
