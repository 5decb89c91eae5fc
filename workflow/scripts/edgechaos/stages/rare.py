"""The tails that the config's `rare` asks for, each of a built-in observable or a user's own."""

import sys
import traceback
from collections.abc import Callable
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from edgechaos.config.schema import MAX_N_GAMMA, RareTail, pairs_of
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.memory import MemoryJob
from edgechaos.pipeline.stage import ReplicaStage
from edgechaos.pipeline.summary import Drawing, Summary
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.storage import store

if TYPE_CHECKING:
    from edgechaos.models.maps.networks import Networks
    from edgechaos.sampling.landscape import Observable

_TRIED = 7  # networks that are evaluated twice before the work. A stack of N would hide a mistake
_TRIED_AGAIN = 32  # and of those that were found, after it


@cache
def _cases(run: Run) -> dict[str, Case]:
    """A tail's name is the variant of its cases."""
    tails = run.config.rare
    cases = [Case(N, k, x.name, run.config) for x in tails for N, k in pairs_of(x.sizes)]
    return {case.name: case for case in cases}


def _tail(case: Case) -> RareTail:
    return next(tail for tail in case.config.rare if tail.name == case.variant)


def _key(name: str) -> Callable[[Case], Any]:
    return lambda case: getattr(_tail(case), name)


def _hashes(files: Any) -> dict[str, str]:
    return {name: sha256(Path(name).expanduser().read_bytes()).hexdigest() for name in files}


def _function_in(observable: str) -> Callable[..., Any]:
    """Load file.py:function. The file may import those beside it, as a script may."""
    file, _, name = observable.rpartition(":")
    path = Path(file).expanduser().resolve()
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    module = sys.modules["own_observable"] = ModuleType("own_observable")
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), path, "exec"), vars(module))  # byte code could be stale
    function: Callable[..., Any] = getattr(module, name)
    return function


class Rare(ReplicaStage):
    """One replica's descent into a tail."""

    name = "rare"
    writes = ("rare", "rare_samples", "rare_descent")
    kernels = ("lambda", "moves", "gamma")
    uses_pandas = True  # a user's function may

    observable: Annotated[str, _key("observable")]
    below: Annotated[float | None, _key("below")]
    above: Annotated[float | None, _key("above")]
    vectorise: Annotated[bool, _key("vectorise")]
    arguments: Annotated[dict[str, Any], _key("arguments")]
    files: Annotated[dict[str, str], lambda case: _hashes(_tail(case).files)]
    budget: Annotated[SplittingBudget, _tail]
    entries: Annotated[str, "gamma.entries"]
    tuned_moves: bool

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return _cases(run)

    @staticmethod
    def evaluations(case: Case) -> float:
        """The cost of a user's function is unknown, so it counts as ten of λ."""
        tail = _tail(case)
        each = {"lambda": 1, "gamma": cost.gamma_evaluations(case) / 4}.get(tail.observable, 10)
        return each * min(tail.max_evaluations, 20 * tail.population * tail.max_moves)

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.own_observable import ObservableError

        try:
            self._descend(job)
        except ObservableError as error:
            if isinstance(job, MemoryJob):
                error.add_note("The error's attribute W has the network.")
                raise
            job.say("".join(traceback.format_exception(error.__cause__ or error)).strip())
            raise store.StoreError(f"{error}. {self._saved(error.W, job)}") from None

    def _saved(self, W: np.ndarray, job: Job) -> str:
        from edgechaos.models.maps.prior.check import from_matrices

        networks = from_matrices(W.reshape(-1, *W.shape[-2:]), signed=True)
        labels = {x: [y] * len(networks.sources) for x, y in store.labels_of(job.settings).items()}
        path = job.log.with_suffix(".parquet")
        store.write(path, labels | networks.columns(), job.provenance)
        return f'Its traceback is in the log, and edgechaos.load_networks("{path}") gives its W'

    def _observable(self, job: Job) -> tuple["Observable", float]:
        """Return it, and the value from which on it gives only an order and no measurement."""
        links_only = self.entries == "links"
        if self.observable == "lambda":
            return self.landscape().observable, np.inf
        if self.observable == "gamma":
            from edgechaos.models.maps import observables
            from edgechaos.models.maps.sensitivity import sensitivities

            below = np.inf if self.below is None else self.below
            if observables.has_shortcut(self.dynamics, links_only, below):
                return observables.small_gamma, observables.LARGE_GAMMA
            return partial(sensitivities, self.dynamics, links_only=links_only), np.inf

        from edgechaos.models.maps.own_observable import OwnObservable

        if _hashes(self.files) != self.files:
            raise store.StoreError(f"{self.observable} was edited during the run; start it again")
        given = job.function if isinstance(job, MemoryJob) else None
        function = partial(given or _function_in(self.observable), **self.arguments)
        return OwnObservable(function, self.vectorise), np.inf

    def _descend(self, job: Job) -> None:
        from edgechaos.models.maps.metropolis import RandomNetworks
        from edgechaos.models.maps.own_observable import OwnObservable
        from edgechaos.models.maps.prior.mixes import splitting_mix
        from edgechaos.sampling.landscape import CutShort, Landscape
        from edgechaos.sampling.tail import TailSplitting

        ensemble = RandomNetworks(self.prior.under(self.dynamics))
        observable, measured_below = self._observable(job)
        if isinstance(observable, OwnObservable):
            count = _TRIED + (self.size[0] == _TRIED)
            tried = ensemble.draw(count, np.random.default_rng(self.replica))
            observable.require_same(tried, observable(tried))

        # The sampler goes down, so an upper tail is turned over.
        sign, threshold = (1, self.below) if self.above is None else (-1, self.above)
        assert threshold is not None

        def depth(networks: "Networks") -> np.ndarray:
            return sign * observable(networks)

        landscape = Landscape(ensemble, depth)
        if self.observable == "gamma" and sign > 0:
            landscape = CutShort(ensemble, observable)
        mix = splitting_mix(self.tuned_moves, stable=True)
        state = job.drive(TailSplitting(landscape, mix, sign * threshold, self.budget, job.rng()))
        if isinstance(observable, OwnObservable):
            deepest = state.kept.take(slice(-_TRIED_AGAIN, None))
            observable.require_same(deepest.members, sign * deepest.values)

        def as_values(depths: np.ndarray) -> np.ndarray:
            return sign * np.where(depths >= measured_below, np.inf, depths)

        job.write("rare", {"value": as_values(state.values), "log_mass": state.log_mass})
        columns = {"value": as_values(state.kept.values), "log_mass": state.kept.log_mass}
        job.write("rare_samples", columns | state.kept.members.columns())
        descent = {
            "observable": self.observable,
            "side": "below" if sign > 0 else "above",
            "threshold": threshold,
            "reached": as_values(np.maximum(state.ceilings[-1], sign * threshold)),
            "ending": state.ending,
            "evaluations": state.evaluations,
        }
        job.write("rare_descent", {name: np.array([value]) for name, value in descent.items()})


class RareMeasured(ReplicaStage):
    """λ and γ of the networks that one descent kept."""

    name = "rare_measured"
    reads = ("rare_samples",)
    writes = ("rare_measured",)
    kernels = ("lambda", "gamma")

    entries: Annotated[str, "gamma.entries"]
    has_gamma: Annotated[bool, lambda case: case.N <= MAX_N_GAMMA]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return _cases(run)

    @staticmethod
    def evaluations(case: Case) -> float:
        return 1500 * (cost.gamma_evaluations(case) if case.N <= MAX_N_GAMMA else 1)

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.lyapunov import exponents
        from edgechaos.models.maps.networks import Networks
        from edgechaos.models.maps.sensitivity import sensitivities
        from edgechaos.sampling.sample import Sample
        from edgechaos.stability.stored import distinct

        stored = job.one("rare_samples")
        networks = Networks.from_columns(stored, *self.size)
        networks, values, log_mass = distinct(Sample(networks, stored["value"], stored["log_mass"]))
        gamma = np.full(len(values), np.nan)
        if self.has_gamma:
            measure = partial(sensitivities, self.dynamics, links_only=self.entries == "links")
            gamma = job.measure(measure, networks)
        columns = {"value": values, "lambda": exponents(self.dynamics, networks), "gamma": gamma}
        job.write("rare_measured", {**columns, "log_mass": log_mass, **networks.columns()})


class Rarity(Summary):
    name = "rarity"
    about = "rare"
    reads = ("rare", "rare_descent")
    writes = ("rarity", "rare_density")
    function = "analysis.rarity:tables"

    max_errors: Annotated[
        dict[str, float], lambda run: {x.name: x.max_error for x in run.config.rare}
    ]


class RareNetworks(Summary):
    name = "rare_networks"
    about = "rare"
    reads = ("rare_measured", "rarity")
    writes = ("rare_networks",)
    function = "analysis.rarity:networks"


class RarityFigure(Drawing):
    name = "draw_rarity"
    about = "rare"
    reads = ("rarity", "rare_density")
    writes = ("rarity",)
    function = "figures.rarity:draw"
