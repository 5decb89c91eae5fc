"""Completes each rule from the stage of its name."""

import json
import re
import shlex
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from edgechaos.config.schema import STUDIES
from edgechaos.engine import cost, request
from edgechaos.engine.bridge.configs import stored
from edgechaos.engine.bridge.hooks import plain_errors, wrap
from edgechaos.engine.plan import Plan, PlannedJob, job_name, patterns, planned, targets
from edgechaos.engine.stage import STAGES, CaseStage, ReplicaStage, Stage
from edgechaos.fingerprint import PACKAGE

_COMMON_SETTINGS = {*ReplicaStage.model_fields, "formula"}
_LONGEST_ARGUMENT = 50_000  # Linux allows 128 kB, and the links of a large network take more


class Rules:
    """Gives a rule its paths, settings, log, benchmark and resources."""

    def __init__(self, workflow: Any, plan: Plan) -> None:
        self._workflow, self._plan = workflow, plan
        self._modifier = workflow.modifier  # a module's renaming of rules and paths
        self._stages: dict[str, type[Stage]] = {}  # by the name that the rule ends up with
        wrap(workflow, "rule", self._begin_rule)

    # What the Snakefile and the rules call

    @property
    def run_names(self) -> str:
        """A pattern. A module leaves other folders of results/ to other rules."""
        if self._modifier.is_main_snakefile():
            return "[^/]+"
        name, studies = re.escape(self._plan.active.config.name), "|".join(STUDIES)
        return f"{name}|(?:{name}_)?(?:{studies})"

    @property
    def command(self) -> str:
        words = ["env", f"PYTHONPATH={PACKAGE.parent}", sys.executable, "-m", "edgechaos.engine"]
        words += ["--checkpoint-seconds", str(self._plan.active.config.checkpoint_seconds)]
        if not self._workflow.is_main_process:  # but inside a submission
            words.append("--keep-spares")
        files = "--input {input:q} --output {output:q} --log {log:q} 2>> {log:q}"
        return f"exec {shlex.join(words)} {{params.job:q}} {files}"

    def targets(self, study: str | None = None) -> list[str]:
        with plain_errors():
            run = self._plan.study(study) if study else self._plan.active
        return [path for job in targets(run) for path in job.outputs.values()]

    def reads(self, *kinds: str) -> dict[str, Any]:
        self._check("reads", kinds, self._stage.reads)
        return {kind: self._for_snakemake(partial(_input_paths, kind)) for kind in kinds}

    def writes(self, *kinds: str, caption: str = "", category: str = "Figures") -> dict[str, Any]:
        """With a caption, the report shows them. Its path is relative to the rule's file."""
        self._check("writes", kinds, self._stage.writes)
        files = patterns(self._stage)
        if caption:
            report = self._workflow.globals["report"]
            for name in files.keys() - {"pdf"}:
                label = "{case}" if "{case}" in files[name] else Path(files[name]).stem
                text = caption.format(name)
                files[name] = report(files[name], text, category=category, labels={"name": label})
        return files

    def settings(self, *names: str) -> Callable[..., str]:
        """The names leave out what all have: the seed, the model, the case and the replica."""
        own = tuple(name for name in self._stage.model_fields if name not in _COMMON_SETTINGS)
        self._check("has the settings", names, own)
        return self._for_snakemake(_description)

    # What the rest of the bridge calls

    def planned_job(self, job: Any) -> PlannedJob | None:
        """Our side of one of Snakemake's jobs, or None if its rule is not one of ours."""
        stage = self._stages.get(job.rule.name)
        return self._planned(stage, job.wildcards) if stage else None

    def _planned(self, stage: type[Stage], wildcards: Any) -> PlannedJob:
        replica = int(wildcards.replica) if issubclass(stage, ReplicaStage) else None
        return planned(stage, self._plan.run(wildcards.run), wildcards.get("case"), replica)

    def _check(self, what: str, shown: tuple[str, ...], declared: tuple[str, ...]) -> None:
        if shown != declared:
            raise ValueError(f"The stage {self._stage.name} {what} {declared}, and not {shown}")

    def _for_snakemake(self, function: Callable[[PlannedJob, int], Any]) -> Callable[..., Any]:
        """Turn a function of a job and its attempt into one of the current rule's wildcards."""
        stage = self._stage

        def of_wildcards(wildcards: Any, attempt: int = 1) -> Any:
            with plain_errors():
                return function(self._planned(stage, wildcards), attempt)

        return of_wildcards

    def _begin_rule(self, begin: Any, name: str | None = None, **where: Any) -> Any:
        """Snakemake calls this before it evaluates the rule's directives."""
        workflow, finish = self._workflow, begin(name, **where)
        if workflow.modifier is not self._modifier or name not in STAGES:
            return finish
        stage = self._stage = STAGES[name]
        self._stages[self._modifier.modify_rulename(name)] = stage
        directives = [
            workflow.log(f"results/{{run}}/logs/{job_name(stage)}.log"),
            workflow.benchmark(f"results/{{run}}/timings/{job_name(stage)}.tsv"),
            workflow.localrule(stage.target),  # a table or a figure is not worth a queue
        ]
        if issubclass(stage, CaseStage):
            megabytes = self._for_snakemake(_megabytes)
            # Inside a submission the time has been granted, and its estimate may load numba.
            minutes = self._for_snakemake(_minutes) if workflow.is_main_process else 1
            directives.append(workflow.resources(mem_mb=megabytes, runtime=minutes))

        def complete(info: Any) -> Any:
            for directive in directives:
                directive(info)
            return finish(info)

        return complete


def _input_paths(kind: str, job: PlannedJob, attempt: int) -> list[str]:
    return job.input_paths(kind)


def _description(job: PlannedJob, attempt: int) -> str:
    """The first argument of ``python -m edgechaos.engine``."""
    stage = job.stage
    text = json.dumps({"module": stage.__module__, "stage": stage.name, "settings": job.settings})
    if len(text) > _LONGEST_ARGUMENT:
        return f"@{stored('job.json', text.encode())}"
    return text


def _megabytes(job: PlannedJob, attempt: int) -> int:
    assert job.case is not None
    return attempt * cost.megabytes(job.case)


def _minutes(job: PlannedJob, attempt: int) -> int:
    return request.minutes_for(job.seconds, attempt)
