"""All the sampling of one case under another seed: the usual stages, in one process.

A job for each stage would spend most of a calibration starting Python.
"""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from edgechaos.config.schema import Convergence
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage, ReplicaStage, Window
from edgechaos.fingerprint import digest
from edgechaos.stages.pilot import Pilot
from edgechaos.stages.production import Production
from edgechaos.stages.tail import Tail
from edgechaos.stages.weights import Weights


def _chain(case: Case) -> list[type[CaseStage]]:
    return [Pilot, Weights, Production, *[Tail] * case.config.has_tail]


def _own_settings(case: Case) -> dict[str, Any]:
    found = {stage.name: stage.settings(case, replica=0) for stage in _chain(case)}
    shared = ReplicaStage.model_fields
    return {name: {k: v for k, v in own.items() if k not in shared} for name, own in found.items()}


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
    convergence: Convergence

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.calibration.seeds))

    @staticmethod
    def evaluations(case: Case) -> float:
        return sum(stage.evaluations(case) * len(stage.numbers(case)) for stage in _chain(case))

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.analysis.tallies import case_tables

        # Named after the settings and the code, so whatever an earlier attempt left there is good.
        scratch = job.outputs[0].with_name(f".{self.replica}.{digest(job.provenance)}")
        shared = {name: job.settings[name] for name in ("case", "dynamics")}
        shared["seed"] = int(digest([self.seed, self.replica]), 16)

        def step(stage: type[CaseStage], replica: int | None, inputs: list[Path]) -> list[Path]:
            own, suffix = ({}, "") if replica is None else ({"replica": replica}, f"/{replica}")
            outputs = [scratch / f"{kind}{suffix}.parquet" for kind in stage.writes]
            settings = {**shared, **self.stages[stage.name], **own}
            if not all(path.exists() for path in outputs):
                files: dict[str, Any] = {"inputs": inputs, "outputs": outputs}
                stage(**settings).run(replace(job, stage=stage.name, settings=settings, **files))
            return outputs

        pilots = [step(Pilot, n, []) for n in range(max(self.replicas, self.pooled))]
        frozen = step(Weights, None, [path for paths in pilots[: self.pooled] for path in paths])
        made = replace(job, inputs=[*frozen, *(paths[0] for paths in pilots)])
        for n in range(self.replicas):
            walked = step(Production, n, frozen + pilots[n])
            made.inputs += walked + (step(Tail, n, walked) if Tail.name in self.stages else [])
        tables = case_tables(made.read, self.window, self.convergence)
        job.write("repeat", pd.DataFrame(tables["stable_fraction"]))
        job.write("repeat_density", tables["density"])
        shutil.rmtree(scratch)
