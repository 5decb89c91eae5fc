"""Turns configs into jobs, with their files, their settings and the records that are due."""

import pkgutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from edgechaos.config.load import ConfigError, load
from edgechaos.config.schema import MAX_N_GAMMA, STUDIES, Config
from edgechaos.fingerprint import PACKAGE
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import BASE, Case, Run, check_count, fits_in_memory
from edgechaos.pipeline.files import name_of
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import STAGES, CaseStage, Stage
from edgechaos.storage import store

# A wheel carries the workflow inside the package. A checkout has it at its root.
HOME = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[2]

for _folder in ("stages", "studies"):
    for _module in pkgutil.iter_modules([str(PACKAGE / _folder)]):
        import_module(f"edgechaos.{_folder}.{_module.name}")
MAKERS = {kind: s for s in STAGES.values() for kind in s.writes if s.place[0].endswith(".parquet")}
_READ = {kind for stage in STAGES.values() for kind in stage.reads}


def is_by_case(kind: str) -> bool:
    return issubclass(MAKERS[kind], CaseStage)


def target_stages(study: str) -> list[type[Stage]]:
    """Return the stages that a run makes by default: its results, and all that no stage reads."""
    package = "edgechaos.stages" if study == "none" else f"edgechaos.studies.{study}"
    own = [s for s in STAGES.values() if f"{s.__module__}.".startswith(f"{package}.")]
    return [stage for stage in own if stage.target or _READ.isdisjoint(stage.writes)]


def upstream(stages: Iterable[type[Stage]]) -> set[type[Stage]]:
    """Return these stages, and all that they need."""
    found = set(stages)
    while more := {MAKERS[kind] for stage in found for kind in stage.reads} - found:
        found |= more
    return found


_COMPARING = upstream(
    s for s in STAGES.values() if s.about == "wirings" and not issubclass(s, CaseStage)
)
# These need no sampling of λ.
_STANDING_ALONE = _COMPARING | upstream(x for x in STAGES.values() if x.about == "rare")
_MOST_HOURS = 1.0  # that a wiring's multicanonical cases may be estimated at, unless asked for


def patterns(stage: type[Stage]) -> dict[str, str]:
    """Return a stage's files with wildcards, by their kind, or by format if a kind has several."""
    several = len(stage.place) > 1
    return {
        Path(place).suffix[1:] if several else kind: "results/{run}/"
        + place.replace("{kind}", kind)
        for kind in stage.writes
        for place in stage.place
    }


@dataclass(frozen=True)
class PlannedJob:
    stage: type[Stage]
    run: Run
    case_name: str | None
    replica: int | None

    @property
    def case(self) -> Case | None:
        if not issubclass(self.stage, CaseStage):
            return None
        if found := self.stage.cases(self.run).get(str(self.case_name)):
            return found
        raise ConfigError(f"{self.stage.name} of {self.case_name} was asked for; add its size")

    @property
    def name(self) -> str:
        """The name is of the form pilot/N4_k2_a1.8_eps0.1/0."""
        parts = [self.stage.name, self.case_name, self.replica]
        return "/".join(str(part) for part in parts if part is not None)

    @property
    def log(self) -> str:
        return f"results/{self.run.config.name}/logs/{self.name}.log"

    @property
    def timing(self) -> str:
        return f"results/{self.run.config.name}/timings/{self.name}.tsv"

    def path(self, pattern: str) -> str:
        return pattern.format(run=self.run.config.name, case=self.case_name, replica=self.replica)

    @cached_property
    def outputs(self) -> dict[str, str]:
        return {name: self.path(pattern) for name, pattern in patterns(self.stage).items()}

    @cached_property
    def inputs(self) -> dict[str, list["PlannedJob"]]:
        """This maps each kind of file that the job reads to the jobs that write them."""
        if not self.stage.is_wanted(self.run):
            raise ConfigError(f"{self.stage.name} was asked for, but {self.stage.about} is empty")
        if not self.run.sampled and self.stage not in _STANDING_ALONE:
            why = "\n  ".join(self.run.omissions)
            raise ConfigError(f"{self.stage.name} was asked for, but nothing is sampled.\n  {why}")
        return {kind: self._makers(kind) for kind in self.stage.reads}

    def _makers(self, kind: str) -> list["PlannedJob"]:
        if self.case and issubclass(self.stage, CaseStage):
            chosen = self.stage.chosen_inputs(kind, self.case)
            if chosen is not None:
                return [planned(MAKERS[kind], self.run, case.name, n) for case, n in chosen]
        return makers_of(kind, self.run, self.case_name, self.replica)

    @property
    def makers(self) -> list["PlannedJob"]:
        """These are the jobs that write its inputs, in their order."""
        return [job for kind in self.stage.reads for job in self.inputs[kind]]

    def input_paths(self, kind: str) -> list[str]:
        return [job.outputs[kind] for job in self.inputs[kind]]

    @cached_property
    def settings(self) -> dict[str, Any]:
        own = {} if self.replica is None else {"replica": self.replica}
        return self.stage.settings(self.case or self.run, **own)

    @cached_property
    def record(self) -> dict[str, Any]:
        """This is what the record of each of its files must say."""
        inputs = store.inputs_hash(job.record for job in self.makers)
        return {"settings": self.settings, "code_hash": self.stage.code_hash(), "inputs": inputs}

    def here(self, base: Path) -> Job:
        """Return the job, to be run in this process with results/ under ``base``."""
        inputs = [base / path for kind in self.inputs for path in self.input_paths(kind)]
        outputs = [base / path for path in self.outputs.values()]
        stage = self.stage
        return Job(stage.name, stage.code_hash(), self.settings, inputs, outputs, base / "log")

    @cached_property
    def seconds(self) -> float:
        return self.stage.seconds(self.case)


planned = cache(PlannedJob)  # one object for each job, so that it works things out once


def jobs_of(stage: type[Stage], run: Run) -> list[PlannedJob]:
    if not issubclass(stage, CaseStage):
        return [planned(stage, run, None, None)]
    cases = stage.cases(run).items()
    return [planned(stage, run, name, n) for name, case in cases for n in stage.numbers(case)]


def makers_of(kind: str, run: Run, case_name: str | None, replica: int | None) -> list[PlannedJob]:
    """Return the jobs that write one kind of file: of one case and replica if given, or of all."""
    maker = MAKERS[kind]
    if case_name is None or not issubclass(maker, CaseStage):
        return jobs_of(maker, run)
    case = maker.cases(run).get(case_name)
    if case is None:  # a variant that changes only later stages shares the base's files
        known = (s.cases(run) for s in STAGES.values() if issubclass(s, CaseStage))
        own = next((cases[case_name] for cases in known if case_name in cases), None)
        if own is None:
            raise ConfigError(f"{kind} of {case_name} was asked for; add its size")
        case = replace(own, variant=BASE)
    replicas = maker.numbers(case)
    if replica is not None and 0 in replicas:
        replicas = [replica]
    return [planned(maker, run, case.name, n) for n in replicas]


def targets(run: Run) -> list[PlannedJob]:
    stages = [s for s in target_stages(run.config.study) if s.is_wanted(run)]
    if run.only_compares:
        stages = [stage for stage in stages if stage in _STANDING_ALONE]
    return [job for stage in stages for job in jobs_of(stage, run)]


def in_order(wanted: Iterable[PlannedJob], seen: set[PlannedJob]) -> Iterator[PlannedJob]:
    """Yield these jobs and all that they need, but for those ``seen``, each after its inputs."""
    for job in wanted:
        if job not in seen:
            seen.add(job)
            yield from in_order(job.makers, seen)
            yield job


def _sampling_hours(case: Case) -> float:
    """Return the estimate for the multicanonical cases of one wiring."""
    entries = [entry for entry in case.config.wirings if name_of(entry) == case.wiring]
    only_it = {"sizes": [], "wirings": entries, "rare": []}
    alone = Run(case.config.model_copy(update=only_it), frozenset())
    jobs = in_order(targets(alone), set())
    return sum(job.seconds for job in jobs if job.stage not in _COMPARING) / 3600


def _why_left_out(case: Case) -> str | None:
    if (wanted := case.config.comparison.multicanonical) is not None:
        return None if wanted else "comparison.multicanonical is false"
    if case.N > MAX_N_GAMMA:
        return f"its multicanonical cases would have {case.N:,} nodes, past the {MAX_N_GAMMA} of γ"
    if not fits_in_memory(case):
        return "its multicanonical cases would not fit in a job's memory"
    if not case.config.model.signed and not cost.is_hopeless(case):
        return None  # released configs get these tables, whatever they cost
    if (hours := _sampling_hours(case)) > _MOST_HOURS:
        return (
            f"its multicanonical cases would take about {hours:.1f} core-hours; "
            "comparison: {multicanonical: true} runs them"
        )
    return None


def is_of_wirings(study: str) -> bool:
    """Tell whether a study is about a user's files, and not about random networks."""
    return _COMPARING.issuperset(target_stages(study))


def _check_study(config: Config) -> None:
    study = config.study
    if not is_of_wirings(study):
        if config.wirings or not config.sizes:
            raise ConfigError(f"the study {study} is of random networks; give sizes and no wirings")
    elif not config.wirings or config.sizes:
        raise ConfigError(
            f"the study {study} needs a folder of models, and `sizes: []`; run "
            f"`make {study} MODELS=folder`, or add `--config wirings=folder`"
        )


def make_run(config: Config) -> Run:
    if config.study != "none":
        _check_study(config)
    stages = upstream(target_stages(config.study))
    run = Run(config, frozenset(stage.name for stage in stages), _why_left_out)
    by_case = [stage for stage in stages if issubclass(stage, CaseStage)]
    check_count(sum(len(s.numbers(case)) for s in by_case for case in s.cases(run).values()))
    return run


class Plan:
    """Holds the active run, and on demand that of each study."""

    def __init__(
        self, files: Sequence[Path], overrides: Mapping[str, Any], folder: Path = Path()
    ) -> None:
        """Put both on top of config/config.yaml: that in ``folder``, or else the shipped one."""
        self.files, self.overrides, self.folder = list(files), dict(overrides), folder
        self.active = make_run(load([self._shipped("config"), *files], overrides))
        self.runs = {self.active.config.name: self.active}

    def _shipped(self, name: str) -> Path:
        own = self.folder / f"config/{name}.yaml"
        return own if own.exists() else HOME / f"config/{name}.yaml"

    def study(self, study: str) -> Run:
        """Return the active run if it is that study, or else load its file under the user's."""
        if found := [run for run in self.runs.values() if run.config.study == study]:
            return found[0]
        base = self._shipped("config")
        theirs = [path for path in self.files if Path(path).resolve() != base.resolve()]
        config = load([base, self._shipped(study), *theirs], {**self.overrides, "study": study})
        if config.name == self.active.config.name:
            config = config.model_copy(update={"name": f"{config.name}_{study}"})
        return self.runs.setdefault(config.name, make_run(config))

    def run(self, name: str) -> Run:
        for study in sorted(STUDIES, key=lambda study: study not in name):
            if name not in self.runs:
                # Another study's config may not be usable as it stands, and need not be.
                with nullcontext() if study in name else suppress(ConfigError):
                    self.study(study)
        if name not in self.runs:
            raise ConfigError(
                f"results/{name} was asked for, but name = {self.active.config.name}; "
                "pass its config with --configfile"
            )
        return self.runs[name]
