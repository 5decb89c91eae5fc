"""What the rules ask: which files a job reads, what it is told, and what it will cost."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from edgechaos.config.load import ConfigError, load
from edgechaos.config.schema import STUDIES
from edgechaos.fingerprint import code_hash
from edgechaos.planning import cost, settings
from edgechaos.planning.cases import Case, Run

FIGURES = ("fig1_density", "fig2_scaling", "fig3_joint_density", "fig4_annealing", "fig5_network")
Wildcards = Any


def cases_of(run: Run, stage: str) -> dict[str, Case]:
    if stage == "annealing":
        return run.annealed
    return run.measured if stage in ("gamma", "attractors") else run.sampled


def repeats_of(case: Case, stage: str) -> int | None:
    """How many jobs a stage has for a case. None is one job, whose file has no number."""
    c = case.config
    counts = {
        "annealing": c.annealing.runs,
        "repeat": c.calibration.seeds,
        "weights": None,
        "direct": None,
        "diagnostics": None,
    }
    return counts.get(stage, c.replicas * (stage != "tail" or c.has_tail))


class Plan:
    """The active config, and on demand that of each study."""

    def __init__(self, home: Path, files: Sequence[Path], overrides: Mapping[str, Any]) -> None:
        """``files`` and ``overrides`` go on top of config/config.yaml, here or in ``home``."""
        self.home, self.files, self.overrides = home, list(files), dict(overrides)
        self.active = Run(load([self._shipped("config"), *files], overrides))
        self.runs = {self.active.config.name: self.active}
        self.reweighted: set[str] = set()

    def _shipped(self, name: str) -> Path:
        own = Path("config", f"{name}.yaml")
        return own if own.exists() else self.home / own

    def study(self, study: str) -> Run:
        """The active run if it is that study, or else the study's own file under the user's."""
        if self.active.config.study == study:
            return self.active
        base = self._shipped("config")
        theirs = [path for path in self.files if Path(path).resolve() != base.resolve()]
        config = load([base, self._shipped(study), *theirs], {**self.overrides, "study": study})
        if config.name == self.active.config.name:
            config = config.model_copy(update={"name": f"{config.name}_{study}"})
        return self.runs.setdefault(config.name, Run(config))

    def run(self, name: str) -> Run:
        for study in sorted(STUDIES, key=lambda study: study not in name):
            if name not in self.runs:
                self.study(study)
        if name not in self.runs:
            raise ConfigError(
                f"results/{name} was asked for, but name = {self.active.config.name}; "
                "pass its config with --configfile"
            )
        return self.runs[name]

    def case(self, wildcards: Wildcards, stage: str) -> Case:
        return cases_of(self.run(wildcards.run), stage)[wildcards.case]

    def targets(self, study: str | None = None) -> list[str]:
        run = self.study(study) if study else self.active
        root, study = f"results/{run.config.name}", run.config.study
        if study != "none":
            return [f"{root}/figures/{study}.png", f"{root}/tables/{study}_claims.parquet"]
        figures = [*FIGURES, *(f"diagnostics/{name}" for name in run.sampled)]
        tables = [f"{root}/tables/{name}.parquet" for name in ("claims", "cross_check")]
        tables += [f"{root}/claims.html"]
        return [*(f"{root}/figures/{name}.png" for name in figures), *tables]

    def job(self, stage: str, figure: str | None = None) -> Callable[[Wildcards], str]:
        """The stage, its settings and its code's hash: Snakemake reruns a job if these change."""

        def describe(wildcards: Wildcards) -> str:
            if "case" in wildcards.keys():  # noqa: SIM118
                chosen = settings.for_case(stage, self.case(wildcards, stage))
                if wildcards.get("replica"):
                    chosen["replica"] = int(wildcards.replica)
            else:
                chosen = settings.for_run(stage, self.run(wildcards.run), figure)
            if stage == "reweight":
                self.reweighted.add(wildcards.run)
            modules = [f"stages.{stage}", *([f"figures.{figure}"] if figure else [])]
            code = [code_hash(f"edgechaos.{module}") for module in modules]
            return json.dumps({"stage": stage, "settings": chosen, "code": code}, sort_keys=True)

        return describe

    def _paths(self, run: Run, case: Case, stage: str, kind: str) -> list[str]:
        stem, count = f"results/{run.config.name}/cases/{case.name}/{kind}", repeats_of(case, stage)
        return (
            [f"{stem}.parquet"] if count is None else [f"{stem}/{n}.parquet" for n in range(count)]
        )

    def of_all_cases(self, stage: str, kind: str = "") -> Callable[[Wildcards], list[str]]:
        """A stage's output for every case and replica of a run."""

        def paths(wildcards: Wildcards) -> list[str]:
            run = self.run(wildcards.run)
            cases = cases_of(run, stage).values()
            return [path for case in cases for path in self._paths(run, case, stage, kind or stage)]

        return paths

    def of_case(self, stage: str, kind: str) -> Callable[[Wildcards], list[str]]:
        return lambda w: self._paths(self.run(w.run), self.case(w, stage), stage, kind)

    def pooled_pilots(self, wildcards: Wildcards) -> list[str]:
        """A fixed number of them, so that more replicas leave the weights as they are."""
        folder = f"results/{wildcards.run}/cases/{wildcards.case}"
        pilots = range(self.case(wildcards, "weights").config.weights.pooled)
        return [
            f"{folder}/{kind}/{n}.parquet" for kind in ("pilot", "pilot_samples") for n in pilots
        ]

    def smaller_walks(self, wildcards: Wildcards) -> list[str]:
        """What the weights are extrapolated from, if they are: again a fixed number of replicas."""
        run, case = self.run(wildcards.run), self.case(wildcards, "weights")
        pooled = case.config.weights.pooled
        walks = [self._paths(run, other, "production", "histogram") for other in case.smaller]
        return [path for paths in walks for path in paths[:pooled]]

    def stored_networks(self, wildcards: Wildcards) -> list[str]:
        """What the γ job of one replica reads."""
        case = self.run(wildcards.run).source_of(self.case(wildcards, "gamma"))
        case.check_gamma()
        folder = f"results/{wildcards.run}/cases/{case.name}"
        kinds = ("samples", *["tail_samples"] * case.config.has_tail)
        return [
            f"{folder}/weights.parquet",
            *(f"{folder}/{k}/{wildcards.replica}.parquet" for k in kinds),
        ]

    def minutes(self, stage: str) -> Callable[[Wildcards, int], int]:
        """Three times the estimate and time to compile, doubled on each retry."""

        def runtime(wildcards: Wildcards, attempt: int) -> int:
            estimate = cost.seconds(stage, self.case(wildcards, stage)) / 60
            return int(math.ceil(5 + 3 * estimate) * 2 ** (attempt - 1))

        return runtime

    def megabytes(self, stage: str) -> Callable[[Wildcards, int], int]:
        return lambda wildcards, attempt: attempt * cost.megabytes(self.case(wildcards, stage))
