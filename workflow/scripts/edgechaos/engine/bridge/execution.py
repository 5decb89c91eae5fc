"""What happens when, in one start of Snakemake."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

from snakemake.exceptions import WorkflowError

from edgechaos.engine import cluster, session, spares
from edgechaos.engine.bridge import configs, events, lock
from edgechaos.engine.bridge.hooks import plain_errors, say, wrap
from edgechaos.engine.bridge.reruns import Reruns
from edgechaos.engine.bridge.submissions import Submissions
from edgechaos.engine.cases import Run
from edgechaos.engine.plan import Plan, PlannedJob


class Execution:
    """Snakemake calls no `onstart` or `onsuccess` of a module, so this wraps its methods."""

    def __init__(
        self, workflow: Any, plan: Plan, planned_job: Callable[[Any], PlannedJob | None]
    ) -> None:
        self._workflow, self._plan = workflow, plan
        self._is_module = not workflow.modifier.is_main_snakefile()
        self._base = Path(workflow.modifier.modify_path("results")).parent  # a module's prefix
        self._variable = configs.variable_of(workflow)
        self._reruns = Reruns(workflow, planned_job)
        self._purpose: Literal["inspect", "run", "--touch", "--report"] = "inspect"
        self._submissions: Submissions | None = None
        self._cleanup = ExitStack()
        wrap(workflow, "_build_dag", self._build_dag)
        if workflow.is_main_process:
            wrap(workflow, "create_report", self._create_report)
            wrap(workflow, "execute", self._execute)

    @property
    def _runs(self) -> list[Run]:
        return list(dict.fromkeys(job.run for job in self._reruns.jobs.values()))

    @property
    def _waiting(self) -> dict[Any, PlannedJob]:
        """The jobs that have to run, and have not yet finished."""
        dag = self._workflow.dag
        jobs = self._reruns.jobs.items()
        return {job: own for job, own in jobs if dag.needrun(job) and not dag.finished(job)}

    def _create_report(self, create: Any, *arguments: Any, **options: Any) -> Any:
        self._purpose = "--report"
        return create(*arguments, **options)

    def _execute(self, execute: Any, executor_plugin: Any, **options: Any) -> Any:
        workflow = self._workflow
        self._purpose = "--touch" if executor_plugin.name == "touch" else "run"
        _drop_default_rate_limit(workflow.scheduling_settings)
        wrap(workflow, "_onstart", self._start)
        with self._cleanup:
            result = execute(executor_plugin=executor_plugin, **options)
        if not workflow.dryrun:
            self._finish()
        return result

    def _build_dag(self, build: Any) -> None:
        workflow, reruns = self._workflow, self._reruns
        wrap(workflow.dag, "update_needrun", self._update_needrun)
        build()
        reruns.drop_unwanted_jobs()
        with plain_errors("Stopped, with nothing changed"):
            if self._purpose in ("--touch", "--report"):
                reruns.refuse_stale_results(self._purpose)
            elif self._purpose == "run":
                reruns.protect_samples_from_elsewhere()
        if self._purpose == "run":
            lock.sign(workflow.persistence)
            say(note for run in self._runs for note in run.notes)
            if faults := {reruns.jobs[job]: fault for job, fault in reruns.faults.items()}:
                say(session.reasons(faults))
        if Submissions.are_used(workflow):
            self._submissions = Submissions(workflow, self._waiting)

    def _update_needrun(self, update: Any, **options: Any) -> Any:
        self._reruns.judge_new_jobs()
        return update(**options)

    def _start(self, their_onstart: Any, log: Any) -> None:
        """The folder is locked by now, and no job has started."""
        workflow, waiting = self._workflow, self._waiting
        if not workflow.local_exec:
            os.environ[self._variable] = str(configs.freeze(self._plan))
            if not self._is_module:
                configs.withhold_config_files(workflow)
        if self._purpose == "run" and waiting:
            self._check_cluster()
            session.warm_up(waiting.values())
            say(session.first_look(waiting.values()))
            self._cleanup.enter_context(events.shown(workflow, self._reruns.jobs, waiting))
        their_onstart(log)

    def _check_cluster(self) -> None:
        recorded = map(self._workflow.persistence.external_jobids, self._waiting)
        try:
            cluster.refuse_if_alive({number for numbers in recorded for number in numbers})
            if self._submissions:
                say(self._submissions.prepare())
        except cluster.ClusterError as error:
            raise WorkflowError(str(error)) from None

    def _finish(self) -> None:
        """After a run without a failure."""
        for job in self._reruns.jobs:
            spares.discard(map(Path, job.output))
        for run in self._runs:
            session.remove_orphans(run, self._base)
            say(session.closing_words(run, self._base))


def _drop_default_rate_limit(settings: Any) -> None:
    """It leaves a timer ticking for each finished job, which fills a core. No flag turns it off."""
    limit = settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        settings.max_jobs_per_timespan = None
