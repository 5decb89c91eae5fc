"""What a stage declares. The plan, the rules, the estimate and the freshness check read this."""

from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict

from edgechaos import fingerprint
from edgechaos.engine import cost
from edgechaos.engine.cases import Case, Run
from edgechaos.engine.job import Job
from edgechaos.model.dynamics import Dynamics
from edgechaos.model.prior import Prior

if TYPE_CHECKING:
    from edgechaos.model.objective import Objective

STAGES: dict[str, type["Stage"]] = {}
# A setting annotated with a config key, or with a function of the case or run, comes from there.
Small = Annotated[float, "gamma.small"]
# Over n steps, an exponent that is truly zero comes out within about 2/n of it.
Resolution = Annotated[
    float, lambda run: 2 / min(c.config.orbit.steps for c in run.sampled.values())
]
Series = dict[str, list[tuple[int, int]]]
Window = list[float] | None


class Stage(BaseModel):
    """A stage with one job for a whole run. Its fields are its settings: all that a job sees.

    A setting without a source is the attribute of that name of the case, the run or the config.
    """

    model_config = ConfigDict(frozen=True, defer_build=True)

    name: ClassVar[str]  # of its rule too. Its random streams derive from it
    reads: ClassVar[tuple[str, ...]] = ()
    writes: ClassVar[tuple[str, ...]]
    kernels: ClassVar[tuple[str, ...]] = ()  # of sampling/warm.py, in the order of compiling
    changes: ClassVar[tuple[str, ...]] = ()  # why its numbers changed, for each later revision
    place: ClassVar[tuple[str, ...]] = ("tables/{kind}.parquet",)
    target: ClassVar[bool] = True  # a result in itself: wanted by default, and quick to make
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
        """For a case or a run, as JSON holds them. An optional one is left out while unused."""
        for name in cls.model_fields.keys() - given.keys():
            source = cls.source(name)
            if callable(source):
                given[name] = source(subject)
            else:
                owner = subject if hasattr(subject, source) else subject.config
                given[name] = attrgetter(source)(owner)
        unused = {n for n, field in cls.model_fields.items() if field.default is given[n] is None}
        found = cls(**given).model_dump(mode="json", exclude=unused)
        if "dynamics" in found and not found["dynamics"]["map"]:
            del found["dynamics"]["map"]
        return found

    @classmethod
    def source(cls, setting: str) -> Any:
        field = cls.model_fields.get(setting)
        return field.metadata[0] if field and field.metadata else setting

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
    def is_local(cls, run: Run) -> bool:
        """Too short to be worth a cluster's queue."""
        return cls.target

    @classmethod
    def seconds(cls, case: Any) -> float:
        return cost.SUMMARY_SECONDS


class CaseStage(Stage):
    """A stage with one job for each case."""

    place: ClassVar[tuple[str, ...]] = ("cases/{case}/{kind}.parquet",)
    target = uses_pandas = False

    case: Annotated[dict[str, Any], "labels"]
    dynamics: Dynamics
    wired: Prior | None = None  # if it is not the paper's

    @property
    def prior(self) -> Prior:
        return self.wired or Prior.regular(*self.size)

    @property
    def size(self) -> tuple[int, int]:
        return self.case["N"], self.case["k"]

    def objective(self, shared: bool = False) -> "Objective":
        from edgechaos.model.lyapunov import exponent

        fixed, loops = self.prior.fixed, self.prior.loops
        found = exponent(self.dynamics, *self.size, loops=loops, shared=shared or fixed)
        return found._replace(rewire=not fixed)

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.sampled

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        """Of the replicas that have a job."""
        return [None]

    @staticmethod
    def chosen_inputs(kind: str, case: Case) -> list[tuple[Case, int]] | None:
        """The cases and replicas to read, if they are not simply the job's own."""
        return None

    @staticmethod
    def evaluations(case: Case) -> float:
        """A job's rough cost, in evaluations of λ."""
        return 0

    @classmethod
    def seconds(cls, case: Case) -> float:
        return cost.START_SECONDS + cls.evaluations(case) * cost.lambda_seconds(case)


class ReplicaStage(CaseStage):
    """A stage with one job for each replica of each case."""

    place = ("cases/{case}/{kind}/{replica}.parquet",)

    replica: int

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.replicas))
