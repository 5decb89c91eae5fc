"""The inputs of a table whose record is too old to name them.

Such a record holds only a hash of its inputs' records, so the files that it may have been made
from are tried in turn.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations
from pathlib import Path
from typing import Any

from edgechaos.api.source import Label
from edgechaos.pipeline.plan import STAGES, is_by_case

Record = dict[str, Any]
Files = dict[Path, Record]

_MOST_UNREAD = 2  # kinds that a stage declares and did not read: no tail, or an earlier release
# What stages read in earlier releases, where that is not simply less than they read now.
_EARLIER_READS = {
    "claims": (
        *("stable_fraction", "density", "jackknife", "uniform", "annealing_runs"),
        *("gamma", "horizon"),
    ),
    "wirings": ("stable_fraction", "jackknife", "gamma", "given"),
}


def replica_of(record: Record) -> int:
    return int(record["settings"].get("replica", 0))


def possible_inputs(
    stage: str,
    tables: Mapping[str, Record],
    by_case: Mapping[Label, Mapping[str, Files]],
    orders: list[list[Label]],
) -> Iterator[list[Record]]:
    """``orders`` has the cases of each table, as it lists them."""

    def records_of(kind: str, cases: tuple[Label, ...], replicas: int) -> list[Record]:
        if not is_by_case(kind):
            return [tables[kind]] if kind in tables else []
        records = (each for label in cases for each in by_case[label][kind].values())
        return [record for record in records if replica_of(record) < replicas]

    for reads in filter(None, (STAGES[stage].reads, _EARLIER_READS.get(stage))):
        stored = [r for case in by_case.values() for kind in reads for r in case[kind].values()]
        most = 1 + max(map(replica_of, stored), default=0)
        distinct = dict.fromkeys(tuple(order) for order in orders if order)
        choices = [(order, count) for order in distinct for count in range(most, 0, -1)]
        for unread in range(_MOST_UNREAD + 1):
            for cases, replicas in choices if stored and choices else [((), 0)]:
                of_kind = {kind: records_of(kind, cases, replicas) for kind in reads}
                for kinds in combinations(reads, max(len(reads) - unread, 0)):
                    yield [record for kind in kinds for record in of_kind[kind]]
    yield []  # of a stage that reads nothing
