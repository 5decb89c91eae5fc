"""How many cores, minutes and megabytes a submission asks SLURM for."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from edgechaos.engine.cluster import Partition

_START_MINUTES = 5  # to start Snakemake, and to compile the kernels for the node's CPU
_SAFETY = 3  # a factor on the estimate of time
_SNAKEMAKE_MEGABYTES = 400  # for the two Snakemakes that run inside a submission


class Need(NamedTuple):
    """What one job would ask for on its own."""

    stage: str
    minutes: int
    megabytes: int


class Limits(NamedTuple):
    most_cores: int
    exact_cores: int | None = None  # if there is no choice
    max_runtime: int | None = None
    max_mem_mb: int | None = None
    memory_per_core: bool = False  # the user has said how much, so nothing is added
    partition: Partition | None = None


class Cut(NamedTuple):
    limit: str
    wanted: int
    granted: int
    unit: str

    def __str__(self) -> str:
        return f"{self.limit} cuts a request from {self.wanted} to {self.granted} {self.unit}."


class Request(NamedTuple):
    cores: int
    minutes: int
    megabytes: int
    least_megabytes: int  # what one job at a time would ask for
    cuts: list[Cut]


def minutes_for(seconds: float, attempt: int) -> int:
    """For one job of this estimated length. Each retry doubles its time."""
    return _START_MINUTES + math.ceil(_SAFETY * seconds / 60) * 2 ** (attempt - 1)


def request_for(needs: Sequence[Need], limits: Limits) -> Request:
    """For jobs that run in one allocation, a stage at a time."""
    memory_limits = {"max_mem_mb": limits.max_mem_mb}
    time_limits = {"max_runtime": limits.max_runtime}
    most_cores = limits.most_cores
    if partition := limits.partition:
        memory_limits[f"The memory of partition {partition.name}"] = partition.megabytes
        time_limits[f"The time limit of partition {partition.name}"] = partition.minutes
        most_cores = min(most_cores, partition.cores)
    memory_limit, most_megabytes = _tightest(memory_limits)
    time_limit, most_minutes = _tightest(time_limits)

    counts = Counter(need.stage for need in needs)
    each = max(need.megabytes for need in needs)
    overhead = 0 if limits.memory_per_core else _SNAKEMAKE_MEGABYTES
    cores = limits.exact_cores or _evenly(max(counts.values()), most_cores)
    wanted_megabytes = overhead + cores * each
    if wanted_megabytes > most_megabytes and not limits.exact_cores:
        fitting = int(most_megabytes - overhead) // each
        cores = _evenly(max(counts.values()), max(fitting, 1))
    megabytes = int(min(overhead + cores * each, most_megabytes))

    wanted_minutes = _START_MINUTES
    for stage, count in counts.items():
        longest = max(need.minutes for need in needs if need.stage == stage)
        wanted_minutes += math.ceil(count / cores) * max(longest - _START_MINUTES, 1)
    minutes = int(min(wanted_minutes, most_minutes))

    cuts = [
        Cut(memory_limit, wanted_megabytes, megabytes, "MB"),
        Cut(time_limit, wanted_minutes, minutes, "minutes"),
    ]
    least = int(min(each, limits.max_mem_mb or math.inf))
    return Request(cores, minutes, megabytes, least, [c for c in cuts if c.granted < c.wanted])


def _tightest(limits: dict[str, int | None]) -> tuple[str, float]:
    values = {name: math.inf if value is None else value for name, value in limits.items()}
    return min(values.items(), key=lambda item: item[1])


def _evenly(jobs: int, most_cores: int) -> int:
    """The fewest cores that are as quick as the most: 8 jobs take two turns on 4 cores, or on 7."""
    turns = math.ceil(jobs / most_cores)
    return math.ceil(jobs / turns)
