"""All contact with Snakemake's internals. tests/test_bridge.py lists what this relies on."""

import json
import logging
import math
import os
import re
import shlex
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from copy import copy
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from types import SimpleNamespace
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.iocontainers import ResourceList
from snakemake.jobs import Reason
from snakemake.logging import ColorizingTextHandler, logger
from snakemake.settings.enums import Quietness

from edgechaos.atomic import atomic
from edgechaos.config.load import ConfigError, validate
from edgechaos.config.schema import STUDIES
from edgechaos.engine import cost, plan, session
from edgechaos.engine.freshness import Fault, first_fault
from edgechaos.engine.plan import HOME, Plan, PlannedJob, job_name
from edgechaos.engine.progress import Forecast, View
from edgechaos.engine.slurm import Cluster, ClusterError, Request, Task
from edgechaos.engine.stage import STAGES, CaseStage, ReplicaStage, Stage
from edgechaos.fingerprint import PACKAGE, digest

_COMMON = {*ReplicaStage.model_fields, "formula"}


@contextmanager
def _plain_errors(heading: str = "Error in the config") -> Iterator[None]:
    """Show a fault as a message. Snakemake would wrap it in a traceback."""
    try:
        yield
    except ConfigError as error:
        error.show(heading)
        os._exit(2)


def _say(lines: Iterable[str]) -> None:
    sys.stderr.writelines(f"{line}\n" for line in lines)


def _wrap(owner: Any, name: str, wrapper: Callable[..., Any]) -> None:
    """Replace a method of one object. ``wrapper`` gets the original as its first argument."""
    setattr(owner, name, partial(wrapper, getattr(owner, name)))


class _ByRecord(Reason):
    """Why a job runs, without what Snakemake concludes from timestamps and from .snakemake/."""

    updated_input = property(lambda self: set())

    def __init__(self, fault: Fault | None) -> None:
        super().__init__()
        self.fault, self.forced = fault, bool(fault)

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, False if name.endswith(("_changed", "_metadata")) else value)

    def __str__(self) -> str:
        return self.fault.why if self.fault else str(super().__str__())


class Bridge:
    """Completes each rule from the stage of its name, and tells Snakemake what is stale."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._modifier = workflow, workflow.modifier
        self._is_module = not self._modifier.is_main_snakefile()
        self._base = Path(self._modifier.modify_path("results")).parent  # a module's prefix
        self._variable = f"EDGECHAOS_RUNS_{self._modifier.namespace}"
        self._rules: dict[str, type[Stage]] = {}
        self._jobs: dict[Any, PlannedJob] = {}
        self._faults: dict[Any, Fault] = {}
        self._purpose, self._cleanup = "inspect", ExitStack()
        with _plain_errors():
            self._plan = self._read_plan()
        _wrap(workflow, "rule", self._rule)
        if workflow.is_main_process:
            _wrap(workflow, "_build_dag", self._build_dag)
            _wrap(workflow, "create_report", self._create_report)
            _wrap(workflow, "execute", self._execute)

    def _read_plan(self) -> Plan:
        if not self._workflow.is_main_process and self._variable in os.environ:
            configs = json.loads(Path(os.environ[self._variable]).read_text(encoding="utf-8"))
            frozen = Plan([], configs[0], HOME)
            frozen.runs = {config["name"]: plan.make_run(validate(config)) for config in configs}
            return frozen
        if self._is_module:  # config/ here belongs to the other workflow
            return Plan([], self._workflow.config, HOME)
        # The files are read again: Snakemake's own reading loses duplicate keys and `1e6`.
        given = self._workflow.config_settings
        return Plan(given.configfiles, given.config)

    # What the rules call

    @property
    def run_names(self) -> str:
        """A pattern. A module leaves other folders of results/ to other rules."""
        name, studies = re.escape(self._plan.active.config.name), "|".join(STUDIES)
        return f"{name}|(?:{name}_)?(?:{studies})" if self._is_module else "[^/]+"

    @property
    def command(self) -> str:
        words = ["env", f"PYTHONPATH={PACKAGE.parent}", sys.executable, "-m", "edgechaos.engine"]
        words += ["--checkpoint-seconds", str(self._plan.active.config.checkpoint_seconds)]
        files = "--input {input:q} --output {output:q} --log {log:q} 2>> {log:q}"
        return f"exec {shlex.join(words)} {{params.job:q}} {files}"

    def targets(self, study: str | None = None) -> list[str]:
        with _plain_errors():
            run = self._plan.study(study) if study else self._plan.active
        return [path for job in plan.targets(run) for path in job.outputs.values()]

    def reads(self, *kinds: str) -> dict[str, Any]:
        self._check("reads", kinds, self._stage.reads)
        return {kind: self._ask(lambda job, _, kind=kind: job.input_paths(kind)) for kind in kinds}

    def writes(self, *kinds: str, caption: str = "", category: str = "Figures") -> dict[str, Any]:
        """With a caption, the report shows them. Its path is relative to the rule's file."""
        self._check("writes", kinds, self._stage.writes)
        files, report = plan.patterns(self._stage), self._workflow.globals["report"]
        for name in files.keys() - {"pdf"} if caption else ():
            label = "{case}" if "{case}" in files[name] else Path(files[name]).stem
            text = caption.format(name)
            files[name] = report(files[name], text, category=category, labels={"name": label})
        return files

    def settings(self, *names: str) -> Callable[..., str]:
        """The names leave out what all have: the seed, the model, the case and the replica."""
        own = [name for name in self._stage.model_fields if name not in _COMMON]
        self._check("has the settings", names, tuple(own))
        where = {"module": self._stage.__module__, "stage": self._stage.name}
        return self._ask(lambda job, _: json.dumps({**where, "settings": job.settings}))

    def _check(self, what: str, shown: tuple[str, ...], declared: tuple[str, ...]) -> None:
        if shown != declared:
            raise ValueError(f"The stage {self._stage.name} {what} {declared}, and not {shown}")

    def _planned(self, stage: type[Stage], wildcards: Any) -> PlannedJob:
        replica = int(wildcards.replica) if issubclass(stage, ReplicaStage) else None
        return plan.planned(stage, self._plan.run(wildcards.run), wildcards.get("case"), replica)

    def _ask(self, question: Callable[..., Any]) -> Callable[..., Any]:
        """A function of the job and its attempt, as Snakemake wants it."""
        stage = self._stage

        def answer(wildcards: Any, attempt: int = 1) -> Any:
            with _plain_errors():
                return question(self._planned(stage, wildcards), attempt)

        return answer

    def _rule(self, rule: Any, name: str | None = None, **where: Any) -> Any:
        """Snakemake calls this before it evaluates the rule's directives."""
        workflow, finish = self._workflow, rule(name, **where)
        if workflow.modifier is not self._modifier or name not in STAGES:
            return finish
        stage = self._stage = self._rules[self._modifier.modify_rulename(name)] = STAGES[name]
        directives = [
            workflow.log(f"results/{{run}}/logs/{job_name(stage)}.log"),
            workflow.benchmark(f"results/{{run}}/timings/{job_name(stage)}.tsv"),
            workflow.localrule(stage.is_local(self._plan.active)),
        ]
        if issubclass(stage, CaseStage):
            # Three times the estimate and time to compile, doubled on each retry.
            minutes = self._ask(lambda job, n: math.ceil(5 + job.seconds / 20) * 2 ** (n - 1))
            memory = self._ask(lambda job, n: n * cost.megabytes(job.case))
            directives.append(workflow.resources(mem_mb=memory, runtime=minutes))

        def complete(info: Any) -> Any:
            for directive in directives:
                directive(info)
            return finish(info)

        return complete

    # Around the work

    @property
    def _runs(self) -> list[Any]:
        return list(dict.fromkeys(job.run for job in self._jobs.values()))

    def _build_dag(self, build: Any) -> None:
        _wrap(self._workflow.dag, "update_needrun", self._update_needrun)
        build()
        with _plain_errors("Stopped, with nothing changed"):
            forced = self._forced()
            for job, fault in self._faults.items():
                self._refuse(job, fault, job in forced)
        _say(note for run in self._runs for note in run.notes if self._purpose == "run")
        if self._purpose == "run" and self._faults:
            _say(session.reasons({self._jobs[job]: fault for job, fault in self._faults.items()}))

    def _update_needrun(self, update: Any, **options: Any) -> Any:
        dag = self._workflow.dag
        for job in dag.jobs:
            if job.rule.name in self._rules and job not in self._jobs:
                own = self._jobs[job] = self._planned(self._rules[job.rule.name], job.wildcards)
                if fault := first_fault(own, [Path(path) for path in job.output]):
                    self._faults[job] = fault
                dag._reason[job] = _ByRecord(fault)
        return update(**options)

    def _forced(self) -> set[Any]:
        """The jobs that the user has asked to be run again, and those that follow them."""
        dag = self._workflow.dag
        named = [
            job
            for job in dag.jobs
            if job.rule in dag.forcerules or not dag.forcefiles.isdisjoint(job.output)
        ]
        return set(dag.bfs(dag.depending, *named))

    def _refuse(self, job: Any, fault: Fault, forced: bool) -> None:
        workflow, cause = self._workflow, f"{fault.path} is not current: {fault.why}."
        if self._purpose in ("--touch", "--report"):
            raise ConfigError(f"{cause} Restore the config, or first run without {self._purpose}")
        if self._purpose != "run" or forced or self._jobs[job].stage.target:
            return
        # Samples that came from elsewhere may be the only copy of many hours.
        foreign = fault.what == "settings" and not workflow.persistence.has_metadata(job)
        if foreign or fault.what == "format":
            raise ConfigError(
                f"{cause} It was not made here, so use the config that it was made with, choose "
                "another name, or pass --forceall to replace it"
            )

    def _create_report(self, create: Any, *arguments: Any, **options: Any) -> Any:
        self._purpose = "--report"
        return create(*arguments, **options)

    def _execute(self, execute: Any, executor_plugin: Any, **options: Any) -> Any:
        """Snakemake would not call the `onstart` and `onsuccess` of a module."""
        workflow = self._workflow
        self._purpose = "--touch" if executor_plugin.name == "touch" else "run"
        _wrap(workflow, "_onstart", self._start)
        self._executor = executor_plugin.name
        with self._cleanup:
            result = execute(executor_plugin=executor_plugin, **options)
        for run in () if workflow.dryrun else self._runs:
            session.remove_orphans(run, self._base)
            _say(session.closing_words(run, self._base))
        return result

    def _start(self, theirs: Any, log: Any) -> None:
        workflow = self._workflow
        limit = workflow.scheduling_settings.max_jobs_per_timespan
        if limit and (limit.max_jobs, limit.timespan) == (100, 1):
            # The default limiter leaves a timer ticking for each finished job, and fills a core.
            workflow.scheduler.job_rate_limiter = None
        if not workflow.local_exec:
            self._freeze_configs()
        if self._purpose == "run" and any(map(workflow.dag.needrun, self._jobs)):
            self._cleanup.callback(_Supervisor(workflow, self._jobs, self._executor).close)
        theirs(log)

    def _freeze_configs(self) -> None:
        """A queued job starts Snakemake again. It gets these configs, whatever the files say."""
        configs = [run.config.model_dump(exclude_unset=True) for run in self._plan.runs.values()]
        path = Path(".snakemake", "edgechaos", f"{digest(configs)}.json").resolve()
        with atomic(path) as partial_path:
            partial_path.write_text(json.dumps(configs), encoding="utf-8")
        os.environ[self._variable] = str(path)
        if not self._is_module:
            self._workflow.config_settings = type(self._workflow.config_settings)()


class _Supervisor:
    """While jobs run: feeds the view of progress, and under SLURM hands ours to a ``Cluster``."""

    def __init__(self, workflow: Any, jobs: dict[Any, PlannedJob], executor: str) -> None:
        self._workflow, self._jobs, scheduler = workflow, jobs, workflow.scheduler
        self._arrived: SimpleQueue[Task] = SimpleQueue()
        self._closing = threading.Event()
        self._cluster: Cluster | None = None
        waiting = {own for job, own in jobs.items() if workflow.dag.needrun(job)}
        if executor == "slurm":
            self._open_cluster()
        session.warm_up(waiting)
        logs = {own: Path(job.log[0]) for job, own in jobs.items()}
        hushed = Quietness.RULES in (workflow.output_settings.quiet or ())
        forecast = Forecast(set(jobs.values()) - waiting, waiting)
        self._view = View(forecast, logs.__getitem__, live=hushed and sys.stderr.isatty())
        self._filtered = _terminal_handlers() if hushed else []
        for handler in self._filtered:
            handler.addFilter(self._only_news)
        for each in filter(None, {scheduler._executor, scheduler._local_executor}):
            _wrap(each, "run_jobs", self._run_jobs)
            _wrap(each, "print_job_error", self._job_error)
        _wrap(scheduler, "finish_callback", self._finished)
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def _open_cluster(self) -> None:
        workflow = self._workflow
        seconds = workflow.remote_execution_settings.seconds_between_status_checks
        self._cluster = Cluster(workflow.nodes, seconds, self._from_cluster, self._say)
        remote = [job for job in self._jobs if not job.is_local and workflow.dag.needrun(job)]
        # `jobs` limits the workers. All that is ready may wait for them.
        workflow.scheduler.resources["_nodes"] += len(remote)
        try:
            for job in remote[:1]:  # before the kernels are compiled, which takes a while
                self._cluster.try_out(self._request(job))
        except ClusterError as error:
            raise WorkflowError(str(error)) from None

    def _request(self, job: Any) -> Request:
        from snakemake_executor_plugin_slurm.submit_string import get_submit_command

        given = dict(job.resources.items())
        names = {"account": given.get("slurm_account"), "partition": given.get("slurm_partition")}
        options = {key: f"--{key} {shlex.quote(str(v))}" if v else "" for key, v in names.items()}
        unused = dict.fromkeys(("run_uuid", "slurm_logfile", "comment_str"), "edgechaos")
        rest = {k: v for k, v in given.items() if k not in ("runtime", "mem_mb", "mem_mb_per_cpu")}
        stand_in = SimpleNamespace(resources=ResourceList(fromdict=rest), threads=1)
        settings = copy(self._workflow.executor_settings)
        settings.requeue = False
        line = get_submit_command(stand_in, {**options, **unused, "workdir": os.getcwd()}, settings)
        # Rounded up, so that most jobs can share the same workers.
        memory = min(math.ceil(given["mem_mb"] / 1000) * 1000, given.get("max_mem_mb", math.inf))
        partition = str(names["partition"] or "")
        return Request(line, partition, int(memory), given.get("max_runtime", math.inf))

    def _run_jobs(self, run: Any, jobs: list[Any]) -> None:
        ours = [job for job in jobs if job in self._jobs]
        queued = [job for job in ours if self._cluster and not job.is_local]
        for job in queued:
            self._workflow.async_run(job.prepare())
            job.register()
            needs = self._request(job), self._jobs[job].seconds, job.resources.runtime
            files = Path(job.output[0]), Path(job.benchmark)
            self._arrived.put(Task(job, job.shellcmd, *needs, *files))
        for job in set(ours) - set(queued):
            self._view.event(self._jobs[job], None)
        if rest := [job for job in jobs if job not in queued]:
            run(rest)

    def _from_cluster(self, job: Any, fault: str | None) -> None:
        if fault == "":
            return self._workflow.scheduler.finish_callback(job)
        self._view.event(self._jobs[job], fault)
        if fault:
            self._workflow.scheduler.error_callback(job)

    def _finished(self, finish: Any, job: Any) -> None:
        if job in self._jobs:
            self._view.event(self._jobs[job], "")
        finish(job)

    def _job_error(self, log: Any, info: Any, msg: str | None = None, **details: Any) -> None:
        """`quiet: rules` would hide these."""
        if info.job in self._jobs:
            self._view.event(self._jobs[info.job], msg or "it was killed, or could not start")
        elif self._filtered:
            self._say(f"FAILED: {info.job}: {msg or 'see its log'}")
        log(info, msg, **details)

    def _say(self, text: str) -> None:
        self._view.say(text)

    def _only_news(self, record: logging.LogRecord) -> bool:
        """Snakemake's lines for each job still go to its own log."""
        text = record.getMessage()
        shown = "edgechaos.engine" in text or hasattr(record, "jobid")  # by ``_job_error``
        stopping = text.startswith(("Terminating", "Will exit"))
        if stopping or (record.levelno >= logging.WARNING and not shown):
            self._say(text)
        return False

    def _watch(self) -> None:
        try:
            while not self._closing.wait(0.25):
                while self._cluster and not self._arrived.empty():
                    self._cluster.add(self._arrived.get())
                if self._cluster:
                    self._cluster.step()
                self._view.show()
        except Exception as error:
            known = isinstance(error, ClusterError | OSError)
            self._workflow.scheduler.executor_error_callback(
                WorkflowError(str(error)) if known else error
            )

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        if self._cluster:
            self._cluster.close()
        self._view.show(last=True)
        for handler in self._filtered:
            handler.removeFilter(self._only_news)


def _terminal_handlers() -> list[logging.Handler]:
    return [handler for handler in logger.handlers if isinstance(handler, ColorizingTextHandler)]
