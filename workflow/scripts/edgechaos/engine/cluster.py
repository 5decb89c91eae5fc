"""Questions to SLURM, and its answers in plain words. Nothing here submits or cancels a job."""

import os
import re
import subprocess
import time
from functools import cache
from typing import NamedTuple

_ENDING_SECONDS = 60  # that a cancelled job may take to leave the queue
_CUT_OFF = ("TIMEOUT", "CANCELLED", "NODE_FAIL", "DEADLINE")
_ADVICE_BY_STATE = {
    "TIMEOUT": "Its work is saved. If it runs out of retries, raise max_runtime or retries.",
    "OUT_OF_MEMORY": "A retry asks for more, up to max_mem_mb.",
}
# The key of the profile that a refusal is about, by the first pattern that its words match.
_KEY_BY_WORDS = {
    r"MaxSubmit|GrpSubmit": "jobs",
    r"account(?!ing)": "slurm_account",
    r"MaxWall|time ?limit\b": "max_runtime",
    r"memory|MemPer": "max_mem_mb",
    r"MaxCpu|CPU count|more processors": "cores",
    r"partition": "slurm_partition",
    r"invalid qos": "qos",
}


class ClusterError(Exception):
    """Why nothing is submitted, worded for the user."""


class Partition(NamedTuple):
    """The most that a job can get there. Its time is None if there is no limit."""

    name: str
    minutes: int | None
    cores: int
    megabytes: int
    cancels_preempted_jobs: bool = False

    def check(self, cores: int, megabytes: int) -> None:
        if cores > self.cores:
            raise self._too_small(f"{self.cores} cores", f"cpus_per_task is {cores}")
        if megabytes > self.megabytes:
            raise self._too_small(f"{self.megabytes} MB", f"one of ours needs {megabytes} MB")

    def _too_small(self, granted: str, wanted: str) -> ClusterError:
        return ClusterError(
            f"Nothing was submitted: partition {self.name} grants a job at most {granted}, and "
            f"{wanted}. Ask for less, or choose another slurm_partition."
        )


class Ending(NamedTuple):
    """Why a submission failed."""

    words: str
    cut_off: bool = False  # by SLURM or by a person, and not by a fault of its own


def _ask(*command: str) -> list[str]:
    """The lines of the answer. There are none if SLURM is absent, or too busy to answer."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=30, check=True)
    except (OSError, subprocess.SubprocessError):
        return []
    return done.stdout.splitlines()


@cache
def partition(names: str | None) -> Partition | None:
    """The most generous of these comma-separated partitions, or the default one, if it is known."""
    found = []
    for line in _ask("scontrol", "--all", "--oneliner", "show", "partition"):
        fields = dict(re.findall(r"(\w+)=(\S*)", line))
        if names is None:
            chosen = fields.get("Default") == "YES"
        else:
            chosen = fields.get("PartitionName") in names.split(",")
        if chosen:
            found += _by_kind_of_node(fields)
    return max(found, key=_generosity, default=None)


def _by_kind_of_node(fields: dict[str, str]) -> list[Partition]:
    name, found = fields["PartitionName"], []
    minutes = _minutes(fields.get("MaxTime", ""))
    cancels = "CANCEL" in fields.get("PreemptMode", "")
    for line in _ask("sinfo", "--all", "--exact", "--noheader", "--format", "%R %c %m"):
        if node := re.fullmatch(rf"{re.escape(name)} (\d+) (\d+)", line.strip()):
            cores = _at_most(int(node[1]), fields.get("MaxCPUsPerNode", ""))
            megabytes = _at_most(int(node[2]), fields.get("MaxMemPerNode", ""))
            found.append(Partition(name, minutes, cores, megabytes, cancels))
    return found


def _generosity(partition: Partition) -> tuple[float, int, int]:
    return partition.minutes or float("inf"), partition.megabytes, partition.cores


def _at_most(value: int, limit: str) -> int:
    return min(value, int(limit)) if limit.isdigit() else value


def _minutes(time_limit: str) -> int | None:
    """Of SLURM's [days-]hours:minutes:seconds, or None for UNLIMITED."""
    found = re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):\d+", time_limit)
    if not found:
        return None
    days, hours, minutes = (int(part or 0) for part in found.groups())
    return (24 * days + hours) * 60 + minutes


def show_hidden_partitions() -> None:
    """To the plugin's squeue. A job that it cannot see would never count as finished."""
    os.environ.setdefault("SQUEUE_ALL", "1")


def refuse_if_alive(numbers: set[str]) -> None:
    """The submissions of a Snakemake that was killed would write over the files of this one."""
    deadline = time.monotonic() + _ENDING_SECONDS
    while numbers:
        rows = _ask("squeue", "--all", "--me", "--noheader", "--format", "%i %T")
        states = {row.split()[0]: row.split()[-1] for row in rows if row.strip()}
        numbers = numbers & states.keys()
        are_ending = all(states[number] == "COMPLETING" for number in numbers)
        if not are_ending or time.monotonic() > deadline:
            raise ClusterError(
                "Submissions of an earlier run are still in the queue, and would write over this "
                f"run's files. Wait for them, or end them with: scancel {' '.join(sorted(numbers))}"
            )
        if numbers:
            time.sleep(1)


def explain(message: str) -> Ending:
    """The gist of the SLURM plugin's message on a failed submission, and what to do."""
    message = message.partition("For further error details")[0].strip()
    if refused := re.search(r"The error message was '(.*?)'\.\n\s+sbatch call", message, re.DOTALL):
        return Ending(_refusal(refused[1]))
    if ended := re.search(r"SLURM-job '(\w+)' failed.*?status is: '(\w+)'", message):
        number, state = ended.groups()
        words = f"SLURM job {number} ended as {state}. {_ADVICE_BY_STATE.get(state, '')}"
        return Ending(words.strip(), cut_off=state in _CUT_OFF)
    return Ending(message)


def _refusal(words: str) -> str:
    lines = ["SLURM refuses the submission:", *words.splitlines()]
    for pattern, key in _KEY_BY_WORDS.items():
        if re.search(pattern, words, re.IGNORECASE):
            lines.append(f"Change {key} in the profile.")
            break
    return "\n  ".join(lines)
