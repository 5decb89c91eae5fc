"""The cases of a run: each size under each variant of the config."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from edgechaos.config.load import ConfigError, merged, validate
from edgechaos.config.schema import (
    MAX_POPULATION,
    MAX_STORED_LINKS,
    Config,
    Effort,
    Production,
    Tail,
    pairs_of,
)
from edgechaos.model.prior import RANDOM, Prior
from edgechaos.wiring import rules

BASE = "base"
MAX_JOBS = 100_000


def check_count(jobs: int) -> None:
    if jobs > MAX_JOBS:
        raise ConfigError(
            f"sizes, replicas and runs make at least {jobs:,} jobs, past the limit of "
            f"{MAX_JOBS:,}; lower them or split the run"
        )


@dataclass(frozen=True)
class Case:
    N: int
    k: int
    variant: str
    config: Config
    wiring: str = RANDOM
    wired: Prior | None = None
    file: rules.Wiring | None = None  # if the links are that file's

    @property
    def name(self) -> str:
        """Its folder."""
        model, suffix = self.config.model, "" if self.variant == BASE else f"_{self.variant}"
        suffix += f"_on_{self.wiring}" if self.wired else ""
        return f"N{self.N}_k{self.k}_a{model.a}_eps{model.epsilon}{suffix}"

    @property
    def labels(self) -> dict[str, Any]:
        model, wiring = self.config.model, {"wiring": self.wiring} if self.wired else {}
        labels = {"N": self.N, "a": model.a, "epsilon": model.epsilon, "k": self.k}
        return {**labels, "variant": self.variant, **wiring}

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
    def _efforts(self) -> list[Effort]:
        return [e for e in self.config.effort if not self.wired and (self.N, self.k) in e.pairs()]

    @property
    def production(self) -> Production:
        """The config's, with what ``effort`` says of this size."""
        own, efforts = self.config.production, self._efforts
        trips = math.ceil(own.round_trips * math.prod(e.production for e in efforts))
        sloped = own.histogram == "tuned" and any(e.sloped for e in efforts)
        histogram = "sloped" if sloped else own.histogram
        return own.model_copy(update={"round_trips": trips, "histogram": histogram})

    @property
    def tail(self) -> Tail:
        tail, most = self.config.tail, min(MAX_POPULATION, MAX_STORED_LINKS // (self.N * self.k))
        population = round(tail.population * math.prod(e.tail for e in self._efforts))
        return tail.model_copy(update={"population": min(max(population, 8), most)})


class Run:
    """One config. Its cases are listed for each of sampling, γ and annealing."""

    def __init__(self, config: Config, gamma_everywhere: bool = False) -> None:
        self.config, self.gamma_everywhere = config, gamma_everywhere
        points = max(1, len(config.grid.a)) * max(1, len(config.grid.epsilon))
        check_count(
            points * len(pairs_of(config.sizes)) * 2 * config.replicas
        )  # before they are listed

    @cached_property
    def wirings(self) -> dict[str, rules.Wiring]:
        found = {}
        for entry in self.config.wirings:
            try:
                found[entry.name] = rules.load(Path(entry.file), drop=entry.no_input == "drop")
                self.config.check_memory(*found[entry.name].prior.size)
            except (OSError, ValueError) as error:
                raise ConfigError(f"{entry.file}: {getattr(error, 'strerror', error)}") from None
        return found

    @cached_property
    def wired(self) -> dict[str, Case]:
        """Each wiring as it is, and its null model."""
        cases = [
            Case(
                *prior.size, BASE, self._variants[0][1], name + end, prior, None if end else wiring
            )
            for name, wiring in self.wirings.items()
            for end, prior in (("", wiring.prior), ("_rewired", wiring.prior.rewired()))
        ]
        return {case.name: case for case in cases}

    @property
    def notes(self) -> list[str]:
        """What the user should know of how their maps and files were taken."""
        models = [config.model for _, config, _ in self._variants]
        maps = {f"WARNING: {w}" for m in models if m.formula and (w := m.formula.try_out(m.a))}
        files = (f"{name}: " + "\n  ".join(w.notes) for name, w in self.wirings.items())
        return [*sorted(maps), *files]

    @cached_property
    def _variants(self) -> list[tuple[str, Config, set[str]]]:
        """Each label, with its config and the sections that it changes."""
        config, found = self.config, []
        grid = product(
            config.grid.a or [config.model.a], config.grid.epsilon or [config.model.epsilon]
        )
        points = [(a, epsilon, config.sizes) for a, epsilon in grid]
        for a, epsilon, sizes in points + [(p.a, p.epsilon, p.sizes) for p in config.grid.more]:
            point = merged(config.model_dump(), {"model": {"a": a, "epsilon": epsilon}})
            point["sizes"] = sizes
            found.append((BASE, validate(point), {"model", "orbit", "gamma", "annealing"}))
            for variant in config.variants:
                changes = variant.model_dump(exclude_unset=True, exclude={"label"})
                found.append((variant.label, validate(merged(point, changes)), set(changes)))
        return found

    def _cases(self, sections: set[str], sizes: Any) -> dict[str, Case]:
        cases = [
            Case(N, k, label, config)
            for label, config, changed in self._variants
            if changed & sections
            for N, k in sizes(config)
        ]
        return {case.name: case for case in cases}

    @cached_property
    def sampled(self) -> dict[str, Case]:
        return self._cases({"model", "orbit"}, lambda config: pairs_of(config.sizes)) | self.wired

    @cached_property
    def measured(self) -> dict[str, Case]:
        """The cases with γ: those of gamma.sizes that are sampled, or else the smallest size."""

        def sizes(config: Config) -> list[tuple[int, int]]:
            sampled = pairs_of(config.sizes)
            chosen = [pair for pair in pairs_of(config.gamma.sizes) if pair in sampled]
            return sampled if self.gamma_everywhere else chosen or sorted(sampled)[:1]

        return self._cases({"model", "orbit", "gamma"}, sizes) | self.wired

    @cached_property
    def annealed(self) -> dict[str, Case]:
        return self._cases({"annealing"}, lambda config: pairs_of(config.annealing.sizes))
