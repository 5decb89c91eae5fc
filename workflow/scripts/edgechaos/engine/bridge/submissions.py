"""Bundles the jobs of a case into one of Snakemake's groups, and so into one SLURM submission.

The SLURM plugin does all the submitting. This module only sets each job's group and resources.
"""

import os
import sys
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from copy import copy
from typing import Any

from snakemake.logging import logger

from edgechaos.engine import cluster
from edgechaos.engine.plan import PlannedJob
from edgechaos.engine.request import Cut, Limits, Need, Request, request_for

_DEFAULT_CORES = 8
_MOST_JOBS = 200  # in a submission, whose command line names each of them
_SNAKEMAKES_OWN = {"_cores", "_nodes", "tmpdir"}  # resources that it gets right for a group


def bundles(
    jobs: Iterable[Any],
    inputs_of: Callable[[Any], Iterable[Any]],
    kind_of: Callable[[Any], Hashable],
) -> list[list[Any]]:
    """Jobs of one kind together, split where needed so that no two bundles wait for each other.

    ``jobs`` come after their inputs. A job's round counts how often the kind changes on the way to
    it. A bundle has one round, so whatever else it reads comes from an earlier one.
    """
    rounds: dict[Any, int] = {}
    found = defaultdict(list)
    for job in jobs:
        rounds[job] = 0
        for maker in rounds.keys() & inputs_of(job):
            earliest = rounds[maker] if kind_of(maker) == kind_of(job) else rounds[maker] + 1
            rounds[job] = max(rounds[job], earliest)
        found[kind_of(job), rounds[job]].append(job)
    return [
        members[first : first + _MOST_JOBS]
        for members in found.values()
        for first in range(0, len(members), _MOST_JOBS)
    ]


class Submissions:
    """Snakemake adds up every number among the resources of a group's members, even an account's.

    So the first member asks for all that the submission needs, and the others ask for nothing.
    """

    @staticmethod
    def are_used(workflow: Any) -> bool:
        """A submission's own Snakemake, which calls srun, has to arrive at the same group."""
        plugin = workflow.executor_plugin
        return plugin is not None and plugin.name in ("slurm", "slurm-jobstep")

    def __init__(self, workflow: Any, waiting: dict[Any, PlannedJob]) -> None:
        self._workflow = workflow
        # Jobs that the user has put in a group are left to Snakemake.
        self._jobs = {
            job: own for job, own in waiting.items() if not own.stage.target and not job.group
        }
        self._members: dict[str, list[Any]] = {}  # by the name of the group
        self._declared: dict[str, Any] = {}  # each rule as it was, with the resources of one job
        self._resources: dict[tuple[str, int], dict[str, Any]] = {}  # by group and attempt
        self._said: set[str] = set()  # the limits that have been reported
        self._form_groups()
        for rule in {job.rule for job in self._jobs}:
            self._take_over_resources(rule)

    def prepare(self) -> Iterator[str]:
        """Lines on what will be submitted. Raises ClusterError if that could never run."""
        cluster.show_hidden_partitions()
        if not self._members:
            return
        if " " in sys.executable:
            raise cluster.ClusterError(
                f"The SLURM plugin cannot start {sys.executable}, because of the space in its "
                "path. Move the environment, or use profiles/one_node.sbatch."
            )
        requests = [self._request(group, attempt=1) for group in self._members]
        cores = max(request.cores for request in requests)
        megabytes = max(request.megabytes for request in requests)
        minutes = max(request.minutes for request in requests)
        largest = f"{cores} cores, {megabytes} MB and {minutes} minutes"
        yield f"Submissions to SLURM: {len(requests)}, of up to {largest}."
        yield from self._news(cut for request in requests for cut in request.cuts)
        partitions = {self._partition(self._given(jobs[0], 1)) for jobs in self._members.values()}
        for partition in partitions:
            if partition and partition.cancels_preempted_jobs:
                yield (
                    f"WARNING: partition {partition.name} cancels the jobs that it preempts, and "
                    "the SLURM plugin then waits for ever. profiles/one_node.sbatch carries on."
                )

    def _form_groups(self) -> None:
        dag, settings = self._workflow.dag, self._workflow.group_settings
        in_order = (job for level in dag.toposorted(set(dag.needrun_jobs())) for job in level)
        for members in bundles(in_order, dag.dependencies.__getitem__, self._kind_of):
            if own := self._jobs.get(members[0]):
                name = f"{own.run.config.name}_{own.case_name}_{members[0].jobid}"
                self._members[name] = members
                for job in members:
                    job.group = name
        # Without this, members that do not read each other's files would be submitted apart.
        sizes = {name: len(members) for name, members in self._members.items()}
        settings.group_components = {**settings.group_components, **sizes}

    def _kind_of(self, job: Any) -> Hashable:
        """A rule with resources of its own, such as another partition, is submitted apart."""
        if job not in self._jobs:
            return job
        own = self._jobs[job]
        overrides = self._workflow.resource_settings._parsed_overwrite_resources
        resources = overrides.get(job.rule.name, {})
        return own.run, own.case_name, frozenset((key, r.raw) for key, r in resources.items())

    def _take_over_resources(self, rule: Any) -> None:
        declared = self._declared[rule.name] = copy(rule)
        jobs = {tuple(job.wildcards): job for job in self._jobs if job.rule is rule}

        def share_of(name: str) -> Callable[..., Any]:
            def share(wildcards: Any, input: Any, attempt: int) -> Any:
                job = jobs.get(tuple(wildcards))
                if job is None:  # not bundled
                    return declared.expand_resources(dict(wildcards), input, attempt).get(name)
                whole = self._resources_of(job.group, attempt).get(name)
                is_first = job is self._members[job.group][0]
                return 0 if isinstance(whole, int) and not is_first else whole

            return share

        rule.resources = declared.resources.copy()
        for name in {*declared.resources, "cpus_per_task"} - _SNAKEMAKES_OWN:
            rule.resources[name] = share_of(name)

    def _resources_of(self, group: str, attempt: int) -> dict[str, Any]:
        """What the plugin is given for a whole submission."""
        if (group, attempt) not in self._resources:
            request = self._request(group, attempt)
            resources = self._given(self._members[group][0], attempt)
            resources.update(runtime=request.minutes, mem_mb=request.megabytes)
            resources.setdefault("cpus_per_task", request.cores)
            if "mem_mb_per_cpu" in resources:
                resources["mem_mb_per_cpu"] = request.megabytes // request.cores
            self._resources[group, attempt] = resources
            if attempt > 1:
                for line in self._news(request.cuts):
                    logger.warning(line)
        return self._resources[group, attempt]

    def _given(self, job: Any, attempt: int) -> dict[str, Any]:
        """The resources of one job, from the rule, the profile and the command line."""
        rule = self._declared[job.rule.name]
        resources = rule.expand_resources(job.wildcards_dict, job.input, attempt, {"tmpdir"})
        return dict(resources.items())

    def _request(self, group: str, attempt: int) -> Request:
        members = self._members[group]
        limits = self._limits(self._given(members[0], attempt))
        if attempt > 1:  # more memory for each job must not come at the cost of cores
            limits = limits._replace(exact_cores=self._request(group, attempt=1).cores)
        request = request_for([self._need(job, attempt) for job in members], limits)
        if attempt == 1 and limits.partition:
            limits.partition.check(cores=request.cores, megabytes=request.least_megabytes)
        return request

    def _need(self, job: Any, attempt: int) -> Need:
        given = self._given(job, attempt)
        megabytes = given.get("mem_mb_per_cpu") or given["mem_mb"]
        return Need(job.rule.name, given["runtime"], megabytes)

    def _limits(self, given: dict[str, Any]) -> Limits:
        limits = Limits(
            most_cores=self._workflow.resource_settings.cores or _DEFAULT_CORES,
            max_runtime=given.get("max_runtime"),
            max_mem_mb=given.get("max_mem_mb"),
            memory_per_core="mem_mb_per_cpu" in given,
        )
        if "cpus_per_task" in given:  # a negative number has the plugin ask for none
            limits = limits._replace(exact_cores=max(given["cpus_per_task"], 1))
        if not self._workflow.is_main_process:  # srun may take what was granted, and no more
            return limits._replace(exact_cores=int(os.environ.get("SLURM_CPUS_PER_TASK", 1)))
        return limits._replace(partition=self._partition(given))

    def _partition(self, given: dict[str, Any]) -> cluster.Partition | None:
        """None if we cannot know where the job will go."""
        if given.keys() & {"cluster", "clusters", "slurm_cluster"}:
            return None
        if "slurm_partition" in given:
            return cluster.partition(str(given["slurm_partition"]))
        plugin_chooses = self._workflow.executor_settings.partition_config
        if plugin_chooses or os.environ.get("SNAKEMAKE_SLURM_PARTITIONS"):
            return None
        return cluster.partition(None)

    def _news(self, cuts: Iterable[Cut]) -> Iterator[str]:
        """A line for each limit, the first time that it cuts a request."""
        for cut in sorted(cuts, key=lambda cut: cut.wanted, reverse=True):
            if cut.limit not in self._said:
                self._said.add(cut.limit)
                yield str(cut)
