"""Decides what a submission asks SLURM for, and checks that before the first one.

Snakemake's plugin does the submitting. When it fails to submit a group of jobs, it waits for ever
and says nothing, so the common causes are looked for beforehand. watchdog.py catches the rest.
"""

import ast
import getpass
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import uuid
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

from edgechaos.pipeline import cost
from edgechaos.pipeline.invocation import Invocation
from edgechaos.pipeline.plan import PlannedJob, planned
from edgechaos.pipeline.stage import STAGES, CaseStage

_START_MINUTES = 2  # to start Snakemake, and to compile the kernels for the node's CPU
_SAFETY = 3  # a factor on the estimate of time
_SNAKEMAKE_MEGABYTES = 400  # for the two Snakemakes that run inside a submission
_BATCHED, _BATCH = ("annealing", "repeat"), 8  # as group-components in profiles/slurm

# The resources that name something, and sbatch's option for each
_NAMES = {
    "slurm_account": "--account",
    "slurm_partition": "--partition",
    "qos": "--qos",
    "constraint": "--constraint",
    "gres": "--gres",
    "clusters": "--clusters",
}
_COUNTS = ("nodes", "tasks", "cpus_per_task")
# The options that the plugin sets itself, and so rejects in slurm_extra
_RESERVED = re.compile(
    r"--(account|clusters|comment|constraint|cpus-per-(gpu|task)|error|export|gpus|gres|job-name"
    r"|mem|mem-per-cpu|nodes|ntasks|ntasks-per-gpu|output|partition|qos|time|workdir)(?=[= ])"
    r"|--parsable|-J|-[ACDNcenopt](?= )"
)
# The plugin takes any whole number in sbatch's answer for the job's id, unless it has a unit.
_POSSIBLE_ID = re.compile(
    r"(?<![\d.])\d+(?![\d.]| *%| *(?i:[kmg](?:ib)?|files|cores|hours|cpus?)\b)"
)
# The key of the profile that a refusal is about, by the first pattern that its words match
_KEY_BY_WORDS = {
    r"MaxSubmit|GrpSubmit": "jobs",
    r"account(?!ing)": "slurm_account",
    r"MaxWall|time ?limit\b": "max_runtime",
    r"memory|MemPer": "max_mem_mb",
    r"MaxCpu|CPU count|more processors|node configuration": "cores",
    r"partition": "slurm_partition",
    r"invalid qos": "qos",
}


class ClusterError(Exception):
    """Tells the user why nothing is submitted."""


def ask(*command: str) -> str | None:
    """Return a command's answer, or None if it is absent, fails, or takes too long."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=15, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout


def _value(name: str, text: str) -> Any:
    """Return the value of a resource, or None for an expression, which is for Snakemake."""
    if text in ("", "null", "~"):
        return None
    if name in _NAMES and re.fullmatch(r"[\w.,:+-]+", text):
        return text  # an account such as 2024_123 is no number
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text if re.fullmatch(r"-.*|[^\s()]+", text) else None


def _partition_minutes(names: str | None) -> float:
    """Return the longest time that these comma-separated partitions grant, or the default one."""
    limits = []
    for line in (ask("scontrol", "--all", "--oneliner", "show", "partition") or "").splitlines():
        fields = dict(re.findall(r"(\w+)=(\S*)", line))
        is_default = fields.get("Default") == "YES"
        if fields.get("PartitionName") in names.split(",") if names else is_default:
            time = re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):\d+", fields.get("MaxTime", ""))
            days, hours, minutes = (int(n or 0) for n in time.groups()) if time else (0, 0, 0)
            limits.append((24 * days + hours) * 60 + minutes or math.inf)
    return max(limits, default=math.inf)


def minutes_alone(job: PlannedJob, attempt: int) -> int:
    """Return a job's time, which each retry doubles."""
    return (_START_MINUTES + math.ceil(_SAFETY * job.seconds / 60)) * 2 ** (attempt - 1)


def megabytes_alone(job: PlannedJob, attempt: int) -> int:
    assert job.case is not None
    return _SNAKEMAKE_MEGABYTES + attempt * cost.megabytes(job.case)


@cache
def _submitted_with(job: PlannedJob) -> list[tuple[PlannedJob, int]]:
    """Return one job of each stage that may be in this job's submission, and their number."""
    if job.stage.name in _BATCHED:
        return [(job, _BATCH)]
    found = []
    for name in sorted({*job.run.stages, job.stage.name} - {*_BATCHED}):
        stage = STAGES[name]
        if issubclass(stage, CaseStage) and not stage.target:
            case = stage.cases(job.run).get(str(job.case_name))
            if case and (numbers := stage.numbers(case)):
                found.append((planned(stage, job.run, job.case_name, numbers[0]), len(numbers)))
    return found


class Cluster:
    """Fits the profile's wishes to the cluster's limits.

    A group runs in turns of at most ``cores`` jobs. Snakemake adds up the memory within a turn, and
    the time over the turns, so each job is given only its share of a limit.
    """

    def __init__(
        self, resources: Mapping[str, str], cores: int | None, options: Sequence[str] = ()
    ) -> None:
        """Take ``options`` of sbatch that the plugin adds to those of the resources."""
        values = {name: _value(name, text) for name, text in resources.items()}
        self._resources = {name: value for name, value in values.items() if value is not None}
        self._cores, self._options = cores, list(options)
        self._largest: tuple[int, int, int] | None = None  # cores, megabytes and minutes

    @classmethod
    def of(cls, invocation: Invocation) -> "Cluster":
        flags = {name: invocation.options.get(f"slurm_{name}") for name in ("qos", "reservation")}
        options = [f"--{name}={value}" for name, value in flags.items() if value]
        return cls(invocation.default_resources, invocation.number("cores"), options)

    @property
    def resources(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self._resources.items())

    @property
    def not_to_be_added(self) -> dict[str, str | None]:
        """These resources are text, since Snakemake adds up every number over a group."""
        given = self._resources
        texts = {name: str(given[name]) for name in (*_NAMES, "mem_mb_per_cpu") if name in given}
        return texts | {name: None for name in _COUNTS if name in given}

    @cached_property
    def _most_minutes(self) -> float:
        own = float(self._resources.get("max_runtime", math.inf))
        if "clusters" in self._resources:  # its partitions are not those that we can see
            return own
        return min(own, _partition_minutes(self.not_to_be_added.get("slurm_partition")))

    def _cores_of(self, job: PlannedJob) -> int:
        # A case's widest turn has the walks and the two kinds of direct draws.
        widest = 2 + max(count for _, count in _submitted_with(job))
        return min(widest, self._cores or widest)

    def _turns(self, job: PlannedJob) -> list[tuple[PlannedJob, int]]:
        cores = self._cores_of(job)
        return [(each, math.ceil(count / cores)) for each, count in _submitted_with(job)]

    def minutes(self, job: PlannedJob, attempt: int) -> int:
        """Give each turn one minute, and the rest of the limit in proportion to the estimates."""
        turns = self._turns(job)
        to_share = max(self._most_minutes - sum(count for _, count in turns), 0)
        wanted = sum(count * (minutes_alone(each, attempt) - 1) for each, count in turns)
        return 1 + int((minutes_alone(job, attempt) - 1) * min(to_share / wanted, 1))

    def megabytes(self, job: PlannedJob, attempt: int) -> int:
        share = self._resources.get("max_mem_mb", math.inf) / self._cores_of(job)
        return int(min(megabytes_alone(job, attempt), share))

    def check(self, jobs: Sequence[PlannedJob]) -> Iterator[str]:
        """Say what will be submitted, or raise ClusterError if that could never run."""
        self._check_the_profile()
        self._check_the_account()
        cores = max(map(self._cores_of, jobs))
        megabytes = max(self._cores_of(job) * self.megabytes(job, 1) for job in jobs)
        minutes = max(sum(n * self.minutes(each, 1) for each, n in self._turns(j)) for j in jobs)
        minutes = int(min(minutes, self._most_minutes))
        self._largest = cores, megabytes, minutes
        self._try_a_submission(*self._largest)
        yield f"Submissions ask for up to {cores} cores, {megabytes} MB and {minutes} minutes."
        if any(self.minutes(job, 1) < minutes_alone(job, 1) for job in jobs):
            yield (
                f"Their time is cut to {self._most_minutes:.0f} minutes, by max_runtime or the "
                "partition. One that runs out of time is retried, and carries on."
            )
        if any(self.megabytes(job, 1) < megabytes_alone(job, 1) for job in jobs):
            yield "Their memory is cut by max_mem_mb. If jobs run out of it, lower cores."
        for name in self._resources.keys() & _COUNTS:
            yield f"{name} is not used for these: each has one node, and cores sets its size."

    def refusal_now(self) -> str | None:
        """Return why SLURM refuses the trial submission that it took at the start, if it does."""
        try:
            if self._largest:
                self._try_a_submission(*self._largest)
        except ClusterError as error:
            return str(error)
        return None

    def _check_the_profile(self) -> None:
        if reserved := _RESERVED.search(str(self._resources.get("slurm_extra", ""))):
            names = [name for name, option in _NAMES.items() if option == reserved[0]]
            advice = f"set the resource {names[0]} instead" if names else "remove it"
            raise ClusterError(f"the SLURM plugin rejects {reserved[0]} in slurm_extra; {advice}")
        if " " in sys.executable:
            raise ClusterError(f"the SLURM plugin cannot start {sys.executable}, which has a space")
        if missing := [name for name in ("sbatch", "sacct") if not shutil.which(name)]:
            raise ClusterError(f"the SLURM plugin needs {missing[0]}, which is not on the PATH")

    def _check_the_account(self) -> None:
        """Look for the account in the two lists that the plugin asks, whatever sbatch says."""
        if (account := self.not_to_be_added.get("slurm_account")) is None:
            return
        user = getpass.getuser()
        listed = ask("sacctmgr", "-n", "-s", "list", "user", user, "format=account%256")
        if not (listed or "").strip():
            listed = ask("sshare", "-U", "--noheader", "--format", "Account%256")
        if listed is None:
            raise ClusterError(
                f"slurm_account is {account}, but this cluster lists no accounts; remove it"
            )
        known = sorted(set(listed.lower().split()))
        if known and not set(account.lower().replace(",", " ").split()) <= set(known):
            raise ClusterError(f"slurm_account is {account}, but yours are {', '.join(known)}")

    def _try_a_submission(self, cores: int, megabytes: int, minutes: int) -> None:
        """Submit one job of the largest size, which is held and cancelled, and so never runs."""
        name, given = f"edgechaos-check-{uuid.uuid4().hex}", self.not_to_be_added
        options = [f"{option}={given[key]}" for key, option in _NAMES.items() if key in given]
        elsewhere = [option for option in options if option.startswith("--clusters")]
        per_core = given.get("mem_mb_per_cpu")
        options += [f"--mem-per-cpu={per_core}" if per_core else f"--mem={megabytes}"]
        options += [f"--cpus-per-task={cores}", "--ntasks=1", f"--time={minutes}", *self._options]
        options += shlex.split(str(self._resources.get("slurm_extra", "")))
        command = ["sbatch", "--parsable", "--hold", f"--job-name={name}", "--output=/dev/null"]
        try:
            done = subprocess.run(
                [*command, *options, "--wrap=true"], capture_output=True, text=True, timeout=40
            )
        except subprocess.TimeoutExpired:
            raise ClusterError("sbatch gave no answer in 40 seconds; try again later") from None
        finally:
            ask("scancel", *elsewhere, f"--name={name}", f"--user={getpass.getuser()}")
        if done.returncode != 0 or "submission failed" in done.stderr:
            raise ClusterError(_refusal(options, done.stderr.strip() or done.stdout.strip()))
        answer = done.stdout.strip()
        if not answer.split(";")[0].isdigit() and len(_POSSIBLE_ID.findall(answer)) != 1:
            raise ClusterError(
                f"the SLURM plugin could not tell the job's id in sbatch's answer, {answer!r}. "
                "Use profiles/one_node.sbatch, or ask the staff to print their note to stderr"
            )


def _refusal(options: list[str], words: str) -> str:
    lines = [f"SLURM refuses {shlex.join(options)}:", *words.splitlines()]
    for pattern, key in _KEY_BY_WORDS.items():
        if re.search(pattern, words, re.IGNORECASE):
            lines.append(f"Change {key} in the profile.")
            break
    return "\n  ".join(lines)


def set_variables() -> None:
    """Set SLURM's own variables, which reach the plugin's calls of squeue and sbatch."""
    # A job in a hidden partition would never be seen to finish.
    os.environ.setdefault("SQUEUE_ALL", "1")
    # Where JobRequeue=0, nor would one that is preempted. This serves a profile of any age.
    os.environ.setdefault("SBATCH_REQUEUE", "1")
