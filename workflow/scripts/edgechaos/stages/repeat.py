"""All the sampling of one case under another seed: the usual stages, in one process.

A job for each stage would spend most of a calibration starting Python.
"""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from edgechaos.fingerprint import digest
from edgechaos.stages import pilot, production, tail, weights
from edgechaos.stages.job import Job
from edgechaos.stages.reweight import case_tables


def run(job: Job) -> None:
    # Named after the settings and the code, so that whatever an earlier attempt left there is good.
    scratch = job.outputs[0].with_name(f".{job['replica']}.{digest(job.provenance)}")
    seed = int(digest([job["seed"], job["replica"]]), 16)

    def step(stage: Any, replica: int | None, inputs: list[Path], *kinds: str) -> list[Path]:
        name, suffix = stage.__name__.rpartition(".")[2], "" if replica is None else f"/{replica}"
        outputs = [scratch / f"{kind}{suffix}.parquet" for kind in kinds]
        settings = {
            "case": job["case"],
            "dynamics": job["dynamics"],
            "seed": seed,
            **job["stages"][name],
        }
        settings |= {} if replica is None else {"replica": replica}
        if not all(path.exists() for path in outputs):
            stage.run(replace(job, stage=name, settings=settings, inputs=inputs, outputs=outputs))
        return outputs

    count = max(job["replicas"], job["pooled"])
    pilots = [step(pilot, n, [], "pilot", "pilot_samples") for n in range(count)]
    pooled = [path for paths in pilots[: job["pooled"]] for path in paths]
    frozen = step(weights, None, pooled, "weights")
    results = list(frozen)
    for n in range(job["replicas"]):
        walked = step(production, n, frozen + pilots[n], "histogram", "trace", "samples")
        results += walked
        if "tail" in job["stages"]:
            results += step(tail, n, walked, "tail", "tail_samples")
    tables = case_tables(replace(job, inputs=results), job["window"])
    job.write("repeat", pd.DataFrame(tables["stable_fraction"]))
    job.write("repeat_density", tables["density"])
    shutil.rmtree(scratch)
