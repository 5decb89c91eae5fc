"""The cases of a run: each size under each variant of the config."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from edgechaos.config.load import ConfigError, merged, validate
from edgechaos.config.model import MODELS, Model
from edgechaos.config.schema import (
    MAX_POPULATION,
    MAX_STORED_LINKS,
    Config,
    Effort,
    Production,
    Tail,
    pairs_of,
)
from edgechaos.models.maps.prior import RANDOM, REWIRED, Prior
from edgechaos.network import Network
from edgechaos.pipeline.files import Files

BASE = "base"
MAX_JOBS = 100_000


def check_count(jobs: int) -> None:
    if jobs > MAX_JOBS:
        raise ConfigError(
            f"sizes, replicas and runs make at least {jobs:,} jobs, past the limit of "
            f"{MAX_JOBS:,}; lower them or split the run"
        )


def prior_of(wired: Prior | None, N: int, k: int, inhibition: float | None) -> Prior:
    """Return a case's prior: that of its wiring, or else the paper's."""
    return wired or Prior.regular(N, k, inhibition)


@dataclass(frozen=True)
class Case:
    """One size of network, or one wiring, under one variant of the config."""

    N: int
    k: int
    variant: str
    config: Config
    wiring: str = RANDOM
    wired: Prior | None = None
    file: Network | None = None  # if the links are that file's

    @property
    def name(self) -> str:
        """The name of its folder."""
        model, suffix = self.config.model, "" if self.variant == BASE else f"_{self.variant}"
        suffix += f"_on_{self.wiring}" if self.wired else ""
        return f"N{self.N}_k{self.k}_a{model.a}_eps{model.epsilon}{suffix}"

    @property
    def labels(self) -> dict[str, Any]:
        model, wiring = self.config.model, {"wiring": self.wiring} if self.wired else {}
        labels = {"N": self.N, "a": model.a, "epsilon": model.epsilon, "k": self.k}
        return {**labels, "variant": self.variant, **wiring}

    @property
    def prior(self) -> Prior:
        return prior_of(self.wired, self.N, self.k, self.config.model.inhibition)

    @property
    def smaller(self) -> list["Case"]:
        """The two sizes before this one in its series, if its weights come from theirs."""
        size = None if self.wired else (self.N, self.k)
        for sizes in self.config.series.values() if self.config.weights.extrapolate else ():
            if size and size in sizes[2:]:
                before = sizes[sizes.index(size) - 2 : sizes.index(size)]
                return [replace(self, N=N, k=k) for N, k in before]
        return []

    @property
    def window(self) -> list[float] | None:
        if self.wired:
            return None
        windows = [entry for entry in self.config.windows if entry.fits(self.config.model)]
        return next((entry.window for entry in windows if (self.N, self.k) in entry.pairs()), None)

    @property
    def _extra_efforts(self) -> list[Effort]:
        return [e for e in self.config.effort if not self.wired and (self.N, self.k) in e.pairs()]

    @property
    def production(self) -> Production:
        """The config's `production`, with what ``effort`` says of this size."""
        own, efforts = self.config.production, self._extra_efforts
        trips = math.ceil(own.round_trips * math.prod(e.production for e in efforts))
        sloped = own.histogram == "tuned" and any(e.sloped for e in efforts)
        histogram = "sloped" if sloped else own.histogram
        return own.model_copy(update={"round_trips": trips, "histogram": histogram})

    @property
    def tail(self) -> Tail:
        tail, most = self.config.tail, min(MAX_POPULATION, MAX_STORED_LINKS // (self.N * self.k))
        population = round(tail.population * math.prod(e.tail for e in self._extra_efforts))
        return tail.model_copy(update={"population": min(max(population, 8), most)})


def fits_in_memory(case: Case) -> bool:
    try:
        case.config.check_memory(case.N, case.k)
    except ValueError:
        return False
    return True


class _Variant(NamedTuple):
    label: str
    config: Config
    sections: set[str]  # that it changes


class Run:
    """One config, and the names of the stages that its results need.

    ``why_left_out`` says why a wiring's multicanonical cases are not sampled, if they are not.
    """

    def __init__(
        self,
        config: Config,
        stages: frozenset[str],
        why_left_out: Callable[[Case], str | None] = lambda case: None,
    ) -> None:
        self.config, self.stages, self._why_left_out = config, stages, why_left_out
        points = max(1, len(config.grid.a)) * max(1, len(config.grid.epsilon))
        # At least a pilot and a walk each. The cases are counted before they are listed.
        check_count(points * len(pairs_of(config.sizes)) * 2 * config.replicas)

    @cached_property
    def compared_config(self) -> Config:
        """The config under whose model the wirings are compared."""
        config = self._variants[0].config
        if config.comparison.model == "genes":
            return config.model_copy(update={"model": Model(**MODELS["genes"])})
        return config

    @cached_property
    def files(self) -> Files:
        return Files(self.compared_config)

    @property
    def wirings(self) -> dict[str, Network]:
        return self.files.wirings

    @cached_property
    def compared(self) -> dict[str, Case]:
        """The case of each wiring as it is."""
        cases = []
        for name, network in self.wirings.items():
            prior = self.files.prior_of(network)
            cases.append(Case(*prior.size, BASE, self.compared_config, name, prior, network))
        return {case.name: case for case in cases}

    def _is_only_compared(self, name: str) -> bool:
        """Is it of a kind that nobody expects to be sampled?"""
        asked = self.config.comparison
        return bool(asked.model or (name in self.files.in_folders and not asked.multicanonical))

    @cached_property
    def left_out(self) -> dict[str, str]:
        cases = (x for x in self.compared.values() if not self._is_only_compared(x.wiring))
        reasons = {case.wiring: self._why_left_out(case) for case in cases}
        return {name: why for name, why in reasons.items() if why}

    @cached_property
    def only_compares(self) -> bool:
        """Is all sampling left out, unless one of its results is asked for by name?"""
        unsampled = (name in self.left_out or self._is_only_compared(name) for name in self.wirings)
        return not self.config.sizes and all(unsampled)

    @cached_property
    def wired(self) -> dict[str, Case]:
        """The two multicanonical cases of a wiring: as it is, and with every source drawn."""
        cases = []
        for case in self.compared.values():
            if self._is_only_compared(case.wiring):
                continue
            can_be_named = self.only_compares and fits_in_memory(case)
            if case.wiring not in self.left_out or can_be_named:
                name, rewired = case.wiring + REWIRED, case.prior.rewired()
                cases += [case, replace(case, wiring=name, wired=rewired, file=None)]
        return {case.name: case for case in cases}

    @property
    def notes(self) -> list[str]:
        """The notes that tell the user how their maps and files were taken."""
        models = [variant.config.model for variant in self._variants]
        escapes = {model.formula.try_out(model.a) for model in models if model.formula} - {""}
        warnings = [f"WARNING: {text}" for text in (*sorted(escapes), *self.config.warnings)]
        return [*warnings, *self.files.notes(), *self.omissions]

    @property
    def omissions(self) -> list[str]:
        refused = [f"NOT USED: {file}: {why}" for file, why in self.files.refused.items()]
        return refused + [
            f"LEFT OUT: {name} is compared with chance, but is in no other table, since {why}."
            for name, why in self.left_out.items()
        ]

    @cached_property
    def _variants(self) -> list[_Variant]:
        """The config and its variants, at each point of the grid."""
        config, found = self.config, []
        grid = product(
            config.grid.a or [config.model.a], config.grid.epsilon or [config.model.epsilon]
        )
        points = [(a, epsilon, config.sizes) for a, epsilon in grid]
        for a, epsilon, sizes in points + [(p.a, p.epsilon, p.sizes) for p in config.grid.more]:
            point = merged(config.model_dump(), {"model": {"a": a, "epsilon": epsilon}})
            point["sizes"] = sizes
            found.append(_Variant(BASE, validate(point), {"model", "orbit", "gamma", "annealing"}))
            for variant in config.variants:
                changes = variant.model_dump(exclude_unset=True, exclude={"label"})
                changed = validate(merged(point, changes))
                found.append(_Variant(variant.label, changed, set(changes)))
        return found

    def cases(
        self, sections: set[str], sizes: Callable[[Config], list[tuple[int, int]]]
    ) -> dict[str, Case]:
        """List those sizes in the base, and in each variant that changes one of those sections."""
        cases = [
            Case(N, k, variant.label, variant.config)
            for variant in self._variants
            if variant.sections & sections
            for N, k in sizes(variant.config)
        ]
        return {case.name: case for case in cases}

    @cached_property
    def sampled(self) -> dict[str, Case]:
        return self.cases({"model", "orbit"}, lambda config: pairs_of(config.sizes)) | self.wired

    @cached_property
    def annealed(self) -> dict[str, Case]:
        return self.cases({"annealing"}, lambda config: pairs_of(config.annealing.sizes))
