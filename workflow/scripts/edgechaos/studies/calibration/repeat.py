"""All the sampling of one case under another seed: the usual stages, in one process.

A job for each stage would spend most of a calibration starting Python.
"""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from edgechaos.analysis.criteria import Criteria
from edgechaos.config.load import validate
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job, case_folder
from edgechaos.engine.runner import run_jobs
from edgechaos.engine.stage import STAGES, CaseStage, ReplicaStage, Window
from edgechaos.fingerprint import digest
from edgechaos.stages.pilot import Pilot
from edgechaos.stages.production import Production
from edgechaos.stages.tail import Tail
from edgechaos.stages.weights import Weights

if TYPE_CHECKING:
    from edgechaos.engine.plan import PlannedJob


def _stages(case: Case) -> list[type[CaseStage]]:
    if case.config.has_tail:
        return [Pilot, Weights, Production, Tail]
    return [Pilot, Weights, Production]


def _own_settings(case: Case) -> dict[str, Any]:
    """For each stage, its settings apart from those that every stage has."""
    shared, found = ReplicaStage.model_fields, {}
    for stage in _stages(case):
        settings = stage.settings(case, replica=0)
        found[stage.name] = {key: value for key, value in settings.items() if key not in shared}
    return found


class Repeat(ReplicaStage):
    name = "repeat"
    writes = ("repeat", "repeat_density")
    kernels = Production.kernels
    changes = ("errors allow for their degrees of freedom", *Tail.changes)
    uses_pandas = True

    stages: Annotated[dict[str, Any], _own_settings]
    replicas: int
    pooled: Annotated[int, "weights.pooled"]
    window: Window
    convergence: Criteria

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.calibration.seeds))

    @staticmethod
    def evaluations(case: Case) -> float:
        return sum(stage.evaluations(case) * len(stage.numbers(case)) for stage in _stages(case))

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.analysis.tallies import case_tables

        # Named after the settings and the code, so whatever an earlier attempt left there is good.
        scratch = job.outputs[0].with_name(f".{self.replica}.{digest(job.provenance)}")
        steps = [self._step(planned, job, scratch) for planned in self._plan()]
        run_jobs(step for step in steps if not all(path.exists() for path in step.outputs))
        made = replace(job, inputs=[path for step in steps for path in step.outputs])
        tables = case_tables(made.read, self.window, self.convergence)
        job.write("repeat", pd.DataFrame(tables["stable_fraction"]))
        job.write("repeat_density", tables["density"])
        shutil.rmtree(scratch)

    def _plan(self) -> list["PlannedJob"]:
        """The jobs of any case with as many replicas and pilots: which there are, and their files.

        A job sees no config, so their settings come from ``stages``, and not from this plan.
        """
        from edgechaos.engine.plan import in_order, jobs_of, make_run

        shape = {"replicas": self.replicas, "weights": {"pooled": self.pooled}}
        run = make_run(validate({"sizes": [{"N": 2, "k": 1}], **shape}))
        wanted = [planned for name in self.stages for planned in jobs_of(STAGES[name], run)]
        return list(in_order(wanted, set()))

    def _step(self, planned: "PlannedJob", job: Job, scratch: Path) -> Job:
        """A planned job under this repeat's own seed and settings, with its files in scratch."""
        shared = CaseStage.model_fields
        settings = {key: value for key, value in job.settings.items() if key in shared}
        settings["seed"] = int(digest([self.seed, self.replica]), 16)
        settings |= self.stages[planned.stage.name]
        if planned.replica is not None:
            settings["replica"] = planned.replica

        def in_scratch(paths: list[Path]) -> list[Path]:
            return [scratch / path.relative_to(case_folder(path)) for path in paths]

        files = planned.here(Path())
        return replace(
            job,
            stage=planned.stage.name,
            settings=settings,
            inputs=in_scratch(files.inputs),
            outputs=in_scratch(files.outputs),
        )
