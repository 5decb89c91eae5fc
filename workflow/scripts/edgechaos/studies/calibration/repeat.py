"""What the calibration samples: each case under many seeds, and by direct draws.

A repeat runs the usual stages in one process. A job for each would spend most of its time starting.
"""

import shutil
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from edgechaos.fingerprint import digest
from edgechaos.pipeline.cases import Case
from edgechaos.pipeline.job import Job, kind_of
from edgechaos.pipeline.stage import BinWidth, CaseStage, ReplicaStage, Window, run_jobs
from edgechaos.sampling.budgets import Criteria
from edgechaos.stability.grid import bounds
from edgechaos.stages.pilot import Pilot
from edgechaos.stages.production import Production
from edgechaos.stages.tail import Tail
from edgechaos.stages.weights import Weights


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
        steps = self._steps(job, scratch)
        run_jobs(step for step in steps if not all(path.exists() for path in step.outputs))
        made = replace(job, inputs=[path for step in steps for path in step.outputs])
        tables = case_tables(made.read, self.window, self.convergence)
        job.write("repeat", pd.DataFrame(tables["stable_fraction"]))
        job.write("repeat_density", tables["density"])
        shutil.rmtree(scratch)

    def _order(self) -> list[tuple[type[CaseStage], int | None]]:
        """Each job's stage and replica, after those that it reads from."""
        order: list[tuple[type[CaseStage], int | None]] = []
        order += [(Pilot, n) for n in range(max(self.replicas, self.pooled))]
        order += [(Weights, None)]
        order += [(Production, n) for n in range(self.replicas)]
        if Tail.name in self.stages:
            order += [(Tail, n) for n in range(self.replicas)]
        return order

    def _steps(self, job: Job, scratch: Path) -> list[Job]:
        """The case's jobs under this repeat's own seed, with their files in ``scratch``."""
        shared = {key: job.settings[key] for key in job.settings if key in CaseStage.model_fields}
        shared["seed"] = int(digest([self.seed, self.replica]), 16)
        steps: list[Job] = []
        written: dict[int | None, list[Path]] = defaultdict(list)  # by replica
        for stage, replica in self._order():
            settings = shared | self.stages[stage.name]
            if replica is None:
                outputs = [scratch / f"{kind}.parquet" for kind in stage.writes]
                visible = [path for n in range(self.pooled) for path in written[n]]
            else:
                settings["replica"] = replica
                outputs = [scratch / f"{kind}/{replica}.parquet" for kind in stage.writes]
                visible = written[None] + written[replica]
            inputs = [path for path in visible if kind_of(path) in stage.reads]
            steps.append(
                replace(job, stage=stage.name, settings=settings, inputs=inputs, outputs=outputs)
            )
            written[replica] += outputs
        return steps


def _draws(case: Case) -> int:
    entries = case.config.calibration.direct
    return sum(entry.draws for entry in entries if (case.N, case.k) in entry.pairs())


class Drawn(CaseStage):
    """D(λ) by direct sampling, for the sizes at which that reaches far enough to check the tail."""

    name = "drawn"
    writes = ("drawn",)
    kernels = ("lambda",)

    draws: Annotated[int, _draws]
    bin_width: BinWidth

    @staticmethod
    def evaluations(case: Case) -> float:
        return _draws(case)

    def run(self, job: Job) -> None:
        from edgechaos.sampling.direct import Direct

        edges = self.edges(self.bin_width)
        state = job.drive(Direct(self.landscape(), self.draws, edges, job.rng()))
        job.write("drawn", {**bounds(edges), "hits": state.counts})
