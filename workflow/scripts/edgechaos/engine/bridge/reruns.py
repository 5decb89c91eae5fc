"""Tells Snakemake which jobs are stale, and refuses what would lose or misreport results."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.jobs import Reason

from edgechaos.config.load import ConfigError
from edgechaos.engine.freshness import Fault, first_fault
from edgechaos.engine.plan import PlannedJob


class _ByRecord(Reason):
    """Why a job runs, without what Snakemake concludes from timestamps and from .snakemake/."""

    updated_input = property(lambda self: set())

    def __init__(self, fault: Fault | None) -> None:
        super().__init__()
        self.fault = fault
        self.forced = fault is not None

    def __setattr__(self, name: str, value: Any) -> None:
        ignored = name.endswith(("_changed", "_metadata"))
        super().__setattr__(name, False if ignored else value)

    def __str__(self) -> str:
        return self.fault.why if self.fault else str(super().__str__())


class Reruns:
    """Our jobs in Snakemake's graph, and what is wrong with their stored files."""

    def __init__(self, workflow: Any, planned_job: Callable[[Any], PlannedJob | None]) -> None:
        self._workflow, self._planned_job = workflow, planned_job
        self.jobs: dict[Any, PlannedJob] = {}
        self.faults: dict[Any, Fault] = {}

    def judge_new_jobs(self) -> None:
        """Call this before Snakemake works out which jobs must run."""
        dag = self._workflow.dag
        for job in dag.jobs:
            if job in self.jobs or (own := self._planned_job(job)) is None:
                continue
            self.jobs[job] = own
            # A submission runs the jobs that it was given, and no others.
            if self._workflow.is_main_process:
                fault = first_fault(own, [Path(path) for path in job.output])
                if fault:
                    self.faults[job] = fault
            dag._reason[job] = _ByRecord(self.faults.get(job))

    def drop_unwanted_jobs(self) -> None:
        """Forget the jobs that --until and --omit-from leave out."""
        dag = self._workflow.dag
        wanted = set(dag.bfs(dag.dependencies, *dag.targetjobs))
        self.jobs = {job: own for job, own in self.jobs.items() if job in wanted}
        self.faults = {job: fault for job, fault in self.faults.items() if job in wanted}

    def refuse_stale_results(self, flag: str) -> None:
        """For --touch and --report, which would pass them off as current."""
        for fault in self.faults.values():
            raise ConfigError(f"{_cause(fault)} Restore the config, or first run without {flag}")

    def protect_samples_from_elsewhere(self) -> None:
        """They may be the only copy of many hours of work."""
        forced = self._forced_jobs()
        for job, fault in self.faults.items():
            if job in forced or self.jobs[job].stage.target:
                continue
            made_here = self._workflow.persistence.has_metadata(job)
            if fault.what == "format" or (fault.what == "settings" and not made_here):
                raise ConfigError(
                    f"{_cause(fault)} It was not made here, so use the config that it was made "
                    "with, choose another name, or pass --forceall to replace it"
                )

    def _forced_jobs(self) -> set[Any]:
        """The jobs that the user has asked to be run again, and those that follow them."""
        dag = self._workflow.dag
        named = [
            job
            for job in dag.jobs
            if job.rule in dag.forcerules or not dag.forcefiles.isdisjoint(job.output)
        ]
        return set(dag.bfs(dag.depending, *named))


def _cause(fault: Fault) -> str:
    return f"{fault.path} is not current: {fault.why}."
