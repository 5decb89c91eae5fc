"""Defines what a stage declares, for the plan, the estimate and the check of freshness to read."""

from collections.abc import Iterable
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np
from pydantic import BaseModel, ConfigDict

from edgechaos import fingerprint
from edgechaos.compat.records import retired_settings
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run, prior_of
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.records import as_record
from edgechaos.stability.grid import WIDTH, fitted_edges, make_edges

if TYPE_CHECKING:
    from edgechaos.models.maps.metropolis import CompiledLandscape

STAGES: dict[str, type["Stage"]] = {}
# A setting annotated with a config key, or with a function of the case or run, comes from there.
Small = Annotated[float, "gamma.small"]
# Over n steps, an exponent that is truly zero comes out within about 2/n of it.
Resolution = Annotated[
    float, lambda run: 2 / min(c.config.orbit.steps for c in run.sampled.values())
]
Series = dict[str, list[tuple[int, int]]]
Window = list[float] | None
BinWidth = Annotated[float | None, "width_of_bins"]


class Stage(BaseModel):
    """A stage has one job for a whole run. Its fields are its settings: all that a job sees.

    A setting without a source is the attribute of that name of the case, the run or the config.
    """

    model_config = ConfigDict(frozen=True, defer_build=True, populate_by_name=True)

    name: ClassVar[str]  # of its rule too. Its random streams derive from it
    reads: ClassVar[tuple[str, ...]] = ()
    writes: ClassVar[tuple[str, ...]]
    kernels: ClassVar[tuple[str, ...]] = ()  # of precompile.py, in the order of compiling
    changes: ClassVar[tuple[str, ...]] = ()  # why its numbers changed, for each later revision
    place: ClassVar[tuple[str, ...]] = ("tables/{kind}.parquet",)
    target: ClassVar[bool] = True  # a result in itself: wanted by default, quick, and never queued
    uses_pandas: ClassVar[bool] = True
    about: ClassVar[str] = ""  # a key of the config, without which it is not wanted

    seed: int

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            STAGES[cls.name] = cls

    def run(self, job: Job) -> None:
        raise NotImplementedError

    @classmethod
    def settings(cls, subject: Any, **given: Any) -> dict[str, Any]:
        """Return the settings for a case or a run, as its record holds them."""
        for name in cls.model_fields.keys() - given.keys():
            source = cls.source(name)
            if callable(source):
                value = source(subject)
            else:
                value = attrgetter(source)(subject if hasattr(subject, source) else subject.config)
            # A section of the config reaches the job as plain values, of which it takes its own.
            given[name] = dict(value) if isinstance(value, BaseModel) else value
        return as_record(cls(**given)) | retired_settings(cls.name, subject.config)

    @classmethod
    def source(cls, setting: str) -> Any:
        """Return the config key or function behind a setting, given by its name or its alias."""
        for name, field in cls.model_fields.items():
            if setting in (name, field.alias):
                return field.metadata[0] if field.metadata else name
        return setting

    @classmethod
    def modules(cls) -> list[str]:
        return [cls.__module__]

    @classmethod
    @cache
    def code_hash(cls) -> str:
        revision = 1 + len(cls.changes)
        return fingerprint.code_hash(cls.name, revision, fingerprint.edits(cls.modules()))

    @classmethod
    def is_wanted(cls, run: Run) -> bool:
        return bool(getattr(run.config, cls.about, True))

    @classmethod
    def seconds(cls, case: Any) -> float:
        return cost.SUMMARY_SECONDS


def _formula_revision(subject: Case | Run) -> int:
    model = subject.config.model
    return model.formula.revision(model.a) if model.formula else 1


class ModelStage(Stage):
    """A stage of this kind follows orbits."""

    dynamics: Dynamics
    # Beside the dynamics, and not in them, since random streams derive from those.
    formula_revision: Annotated[int, _formula_revision] = 1


class CaseStage(ModelStage):
    """A stage of this kind has one job for each case."""

    place: ClassVar[tuple[str, ...]] = ("cases/{case}/{kind}.parquet",)
    target = uses_pandas = False

    case: Annotated[dict[str, Any], "labels"]
    wired: Prior | None = None  # if it is not the paper's

    @property
    def prior(self) -> Prior:
        return prior_of(self.wired, *self.size, self.dynamics.inhibition)

    @property
    def size(self) -> tuple[int, int]:
        return self.case["N"], self.case["k"]

    def landscape(self) -> "CompiledLandscape":
        from edgechaos.stability.landscape import of_lambda

        return of_lambda(self.dynamics, self.prior)

    def edges(self, width: float | None) -> np.ndarray:
        """Return the edges of the case's bins of λ. With signs they follow the data."""
        if self.dynamics.signed:
            from edgechaos.stability.landscape import first_draws

            return fitted_edges(first_draws(self.dynamics, self.prior), width)
        return make_edges(width or WIDTH)

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.sampled

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        """Return the numbers of the replicas that have a job."""
        return [None]

    @staticmethod
    def chosen_inputs(kind: str, case: Case) -> list[tuple[Case, int]] | None:
        """Return the cases and replicas to read, if they are not simply the job's own."""
        return None

    @staticmethod
    def evaluations(case: Case) -> float:
        """Return a job's rough cost, in evaluations of λ."""
        return 0

    @classmethod
    def seconds(cls, case: Case) -> float:
        return cost.START_SECONDS + cls.evaluations(case) * cost.lambda_seconds(case)


class ReplicaStage(CaseStage):
    """A stage of this kind has one job for each replica of each case."""

    place = ("cases/{case}/{kind}/{replica}.parquet",)

    replica: int

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.replicas))


def run_jobs(jobs: Iterable[Job]) -> None:
    """Run jobs without Snakemake, in the order that ``plan.in_order`` gives."""
    for job in jobs:
        STAGES[job.stage](**job.settings).run(job)
