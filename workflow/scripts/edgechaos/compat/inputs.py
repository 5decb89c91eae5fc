"""Records without `made_from` do not name their inputs. This module lists what those may be.

Such a record holds a hash of its inputs' records, against which each candidate can be tried.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

Record = dict[str, Any]

_MOST_UNREAD = 2  # kinds that a stage declares and did not read: no tail, or an earlier release
# What stages read in earlier releases, where that is not simply less than they read now.
_EARLIER_READS = {
    "claims": "stable_fraction density jackknife uniform annealing_runs gamma horizon",
    "wirings": "stable_fraction jackknife gamma given",
}


def possible_inputs(
    stage: str,
    reads: Sequence[str],
    orders: list[list[Any]],
    records_of: Callable[[str, Sequence[Any]], list[Record]],
) -> Iterator[list[Record]]:
    """Yield each list of records that a table of this stage may have been made from.

    ``orders`` has the cases of each table of the folder, as that table lists them.
    ``records_of(kind, cases)`` gives the stored records of one kind of file.
    """
    for kinds in filter(None, (reads, _EARLIER_READS.get(stage, "").split())):
        for cases in dict.fromkeys(tuple(order) for order in orders if order) or [()]:
            stored = {kind: records_of(kind, cases) for kind in kinds}
            numbers = {r["settings"].get("replica", 0) for own in stored.values() for r in own}
            for last in sorted(numbers, reverse=True):  # the run may have had fewer replicas
                for unread in range(_MOST_UNREAD + 1):
                    for read in combinations(kinds, max(len(kinds) - unread, 0)):
                        records = (record for kind in read for record in stored[kind])
                        yield [r for r in records if r["settings"].get("replica", 0) <= last]
    yield []  # of a stage that reads nothing
