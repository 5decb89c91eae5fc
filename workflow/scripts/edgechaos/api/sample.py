"""``sample``: the pipeline's own jobs, planned as usual and run in memory."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import remarks
from edgechaos.api.keywords import warn, whole
from edgechaos.api.results import Results
from edgechaos.api.source import DRAWINGS, Label, Model
from edgechaos.config.load import ConfigError, load, merged, read_file
from edgechaos.config.rare import FROM_PYTHON
from edgechaos.config.schema import Config, Grid
from edgechaos.models.maps.formula.tree import tidy
from edgechaos.pipeline import estimate, plan
from edgechaos.pipeline.cases import BASE
from edgechaos.pipeline.in_memory import Function, run_in_memory
from edgechaos.pipeline.job import kind_of
from edgechaos.pipeline.memory import MemoryJob, Tables
from edgechaos.pipeline.plan import HOME, MAKERS, STAGES, PlannedJob
from edgechaos.pipeline.stage import CaseStage, Stage
from edgechaos.pipeline.summary import Drawing
from edgechaos.stages.rare import Rare
from edgechaos.storage.store import labels_of

# These are about other networks than the sampled ones, and so is all that needs them.
_FOREIGN = {STAGES[name] for name in ("annealing", "uniform")}


def _follows_from_sampling(stage: type[Stage], about: tuple[str, ...]) -> bool:
    if stage.about not in about or not stage.__module__.startswith("edgechaos.stages"):
        return False
    return _FOREIGN.isdisjoint(plan.upstream([stage]))


@contextmanager
def _as_value_error() -> Iterator[None]:
    try:
        yield
    except ConfigError as error:
        raise ValueError(str(error)) from None


class _Memory:
    """A source of results. It runs a job when its table is first asked for."""

    def __init__(
        self, config: Config, cores: int, show_progress: bool, function: Function = None
    ) -> None:
        self.function, self.about = function, ("rare",) if config.rare else ("", "sizes")
        self.run, self.cores, self.show_progress = plan.make_run(config), cores, show_progress
        self.heading = f"A run sampled with seed {config.seed} and {config.replicas} replicas"
        self.doubts: dict[str, str] = {}
        self.models = {
            Label.named(labels_of({"case": case.labels})): Model(
                case.config.dynamics, case.config.gamma.entries
            )
            for case in (self.run.sampled | Rare.cases(self.run)).values()
        }
        self.tables: Tables = {}

    def _is_done(self, job: PlannedJob) -> bool:
        return all(Path(path) in self.tables for path in job.outputs.values())

    def _jobs_for(self, kind: str) -> list[PlannedJob]:
        """Those that are still to do, each after its inputs."""
        found: dict[PlannedJob, None] = {}

        def add(job: PlannedJob) -> None:
            if job not in found and not self._is_done(job):
                for makers in job.inputs.values():
                    for maker in makers:
                        add(maker)
                found[job] = None

        with _as_value_error():
            for job in plan.jobs_of(MAKERS[kind], self.run):
                add(job)
        return list(found)

    def _do(self, jobs: list[PlannedJob], heading: str) -> None:
        if jobs:
            function = self.function if any(job.stage is Rare for job in jobs) else None
            run_in_memory(jobs, self.tables, self.cores, heading, self.show_progress, function)

    def estimate(self) -> None:
        """Make stable_fraction and its kin.

        Direct draws are half the work at N = 10, and enter these tables only as a bound on P(λ<0)
        where the walks could not measure it. So they are made only then.
        """
        jobs = self._jobs_for("stable_fraction")
        direct = [job for job in jobs if job.stage is MAKERS["direct"]]
        self._do([job for job in jobs if job not in direct], "Sampling")
        is_unmeasured = self.frame("stable_fraction")["p_stable"].isna()
        unmeasured = np.array(list(self.run.sampled))[is_unmeasured]
        if needed := [job for job in direct if job.case_name in unmeasured]:
            self._do([*needed, jobs[-1]], "Bounding P(λ<0)")

    def at_hand(self) -> list[str]:
        kinds = {kind_of(path) for path in list(self.tables)}
        return sorted(kind for kind in kinds if not self._jobs_for(kind))

    def summaries(self) -> list[str]:
        return [kind for kind in self.at_hand() if not issubclass(MAKERS[kind], CaseStage)]

    def on_request(self) -> list[str]:
        summaries = {kind for kind, stage in MAKERS.items() if not issubclass(stage, CaseStage)}
        kinds = summaries - set(self.at_hand())
        return sorted(kind for kind in kinds if _follows_from_sampling(MAKERS[kind], self.about))

    def frame(self, name: str, heading: str = "") -> pd.DataFrame:
        self._do(self._jobs_for(name), heading or name)
        paths = [Path(job.outputs[name]) for job in plan.jobs_of(MAKERS[name], self.run)]
        return pd.concat([self.tables[path].frame() for path in paths], ignore_index=True)

    def advice(self, name: str) -> str:
        if issubclass(MAKERS[name], CaseStage):
            return "none of the tables that were asked for so far needed it"
        return "only the pipeline makes it, and load_run then opens it"

    def drawings(self) -> dict[str, type[Drawing]]:
        return {
            name: stage
            for name, stage in DRAWINGS.items()
            if _follows_from_sampling(stage, self.about)
        }

    def drawing_job(self, drawing: type[Drawing]) -> MemoryJob:
        for kind in drawing.reads:
            if kind not in drawing.optional:
                self._do(self._jobs_for(kind), kind)
        (planned,) = plan.jobs_of(drawing, self.run)
        job = MemoryJob(**vars(planned.here(Path())), tables=self.tables)
        job.inputs = [path for path in job.inputs if path in self.tables]
        return job


def _given(**keywords: Any) -> dict[str, Any]:
    """Those that are not None, with the lists that a config would have."""
    return {
        name: list(value) if isinstance(value, tuple | range | np.ndarray) else value
        for name, value in keywords.items()
        if value is not None
    }


def _own_keys(config: Mapping[str, Any] | str | os.PathLike[str] | None) -> dict[str, Any]:
    if config is None or isinstance(config, Mapping):
        return dict(config or {})
    return read_file(Path(config))


def _tail_of(own: Mapping[str, Any], observable: Any, **keywords: Any) -> dict[str, Any]:
    """Return the entry of `rare` that the keywords ask for, over any keys of it in the config."""
    if callable(observable):
        name, observable = getattr(observable, "__name__", ""), FROM_PYTHON
    elif isinstance(observable, str):
        name = observable.rpartition(":")[2]
    else:
        raise TypeError(f'observable must be "lambda", "gamma" or a function, not {observable!r}')
    name = name[:64] if name.isidentifier() and name != BASE else "observable"
    keys = own["rare"] if isinstance(own.get("rare"), Mapping) else {}
    return {"name": name, **keys, "observable": observable, **_given(**keywords)}


def _config_of(own: Mapping[str, Any], sizes: list[Any], tails: list[Any]) -> Config:
    """Lay the user's keys over config/config.yaml, for these sizes and tails and no more."""
    only_these = {
        "sizes": sizes,
        "rare": tails,
        "gamma": {"sizes": sizes},
        "wirings": [],
        "study": "none",
        "grid": Grid().model_dump(),
        "variants": [],
    }
    return load([HOME / "config/config.yaml"], merged({**own, "rare": []}, only_these))


def _warn_of_trouble(cases: Iterable[str], convergence: pd.DataFrame) -> None:
    for case, row in zip(cases, convergence.to_dict("records"), strict=True):
        for remark in remarks.on_convergence(case, row):
            warn(remark)


def _warn_of_tails(rarity: pd.DataFrame) -> None:
    for row in rarity.to_dict("records"):
        for remark in list(remarks.on_rarity(row))[row["converged"] :]:  # but for good news
            warn(remark)


def sample(
    N: int | Sequence[int],
    k: int | str,
    *,
    observable: str | Callable[[np.ndarray], Any] | None = None,
    below: float | None = None,
    above: float | None = None,
    vectorise: bool = False,
    a: float | None = None,
    epsilon: float | None = None,
    map: str | None = None,
    parameters: Mapping[str, float] | None = None,
    domain: Sequence[float] | None = None,
    inhibition: float | None = None,
    transient: int | None = None,
    steps: int | None = None,
    alignment: int | None = None,
    initial_state: str | None = None,
    seed: int | None = None,
    replicas: int | None = None,
    config: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    cores: int = 1,
    progress: bool = True,
) -> Results:
    """Sample rare random networks, and estimate how rare they are.

    With an ``observable`` these are the networks at or beyond a threshold of it. Without one they
    are the stable networks, and the results are P(λ<0) and the density D(λ).

    This runs the pipeline's jobs in memory, and gives the pipeline's numbers for the same seed and
    settings. A keyword that is not given is taken from ``config``, and else is the paper's. A case
    that has not converged is named in a warning. Ctrl-C stops the work.

    Parameters
    ----------
    N : int or list of int
        The number of nodes, or several.
    k : int or "N-1"
        The number of inputs of each node.
    observable : {"lambda", "gamma"} or function, optional
        The function takes one W, of shape (N, N), and returns a number, which must be the same
        whenever W is. NaN lies outside the tail. If it fails, the error's ``W`` is that network.
    below, above : float, optional
        The threshold of the observable, which is itself in the tail. Give one of the two.
    vectorise : bool
        Whether the function takes a stack, (count, N, N), and returns a number for each.
    a, epsilon, map, parameters, domain, transient, steps, alignment
        The model, as for ``lyapunov``. A function of your own does not see it.
    inhibition : float, optional
        The chance that a link inhibits. Without it, links have no signs.
    initial_state : {"sin", "cos", "golden", "random"}, optional
        "random" averages over starts that are uniform in the domain.
    seed : int, optional
        The paper's run has 1205.
    replicas : int, optional
        The number of independent repeats, from which the errors come. The paper's run has 8.
    config : dict, str or path, optional
        Any other keys of the config, such as ``{"production": {"round_trips": 100}}``, or a file
        of them. Its sizes, wirings, list of tails and study are left out. The effort for an
        observable is set as in ``{"rare": {"max_evaluations": 1e5}}``.
    cores : int
        The number of processes to work in. It has no effect on the numbers.
    progress : bool
        Whether to show a progress bar, and before it what a few hundred draws tell of a model
        other than the paper's.

    Returns
    -------
    Results
        With the tables ``rarity`` and ``density`` for an observable, and otherwise
        ``stable_fraction``, ``density`` and ``convergence``. Tables that take more work, such as
        ``networks``, are made when they are first asked for.

    Examples
    --------
    >>> import edgechaos
    >>> run = edgechaos.sample(N=4, k=2, replicas=4, progress=False)
    >>> run.stable_fraction[["N", "k", "p_stable", "converged"]].round(2)
       N  k  p_stable  converged
    0  4  2      0.07       True

    How often are all weights nearly even? The exact answer is 1/8!, or 10 to the power −4.6.

    >>> def larger_weight(W):
    ...     return W.max(axis=-1).mean(axis=-1)
    >>> run = edgechaos.sample(8, 2, observable=larger_weight, below=0.5625, vectorise=True)
    >>> print(round(run.rarity.log10_p.item(), 1))
    -4.6
    """
    if map is not None:
        map = tidy(map)  # refuses a Python function in plain words
    cores = whole("cores", cores, 1)
    keywords = _given(seed=seed, replicas=replicas)
    keywords["model"] = _given(
        a=a, epsilon=epsilon, map=map, parameters=parameters, domain=domain, inhibition=inhibition
    )
    keywords["orbit"] = _given(
        transient=transient, steps=steps, alignment=alignment, initial_state=initial_state
    )
    with _as_value_error():
        own, size = merged(_own_keys(config), keywords), _given(N=N, k=k)
        if observable is not None:
            asked = {"below": below, "above": above, "vectorise": vectorise or None}
            settings = _config_of(own, [], [_tail_of(own, observable, sizes=[size], **asked)])
        elif below is None and above is None and not vectorise:
            settings = _config_of(own, [size], [])
        else:
            raise ValueError('below, above and vectorise need an observable, such as "gamma"')
        source = _Memory(settings, cores, progress, observable if callable(observable) else None)
        notes = source.run.notes
    for note in notes:
        warn(note.removeprefix("WARNING: "))
    if settings.rare:
        _warn_of_tails(source.frame("rarity", heading="Sampling"))
        return Results(source)
    if progress:
        for line in estimate.first_look(source.run.sampled.values()):
            print(line, file=sys.stderr)
    source.estimate()
    _warn_of_trouble(source.run.sampled, source.frame("convergence"))
    return Results(source)
