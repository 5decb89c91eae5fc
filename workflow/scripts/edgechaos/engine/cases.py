"""The cases of a run: each size under each variant of the config."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from edgechaos.config.load import ConfigError, merged, validate
from edgechaos.config.schema import Config, pairs_of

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

    @property
    def name(self) -> str:
        """Its folder."""
        model, suffix = self.config.model, "" if self.variant == BASE else f"_{self.variant}"
        return f"N{self.N}_k{self.k}_a{model.a}_eps{model.epsilon}{suffix}"

    @property
    def labels(self) -> dict[str, Any]:
        """The first columns of its tables."""
        return {"N": self.N, **self.config.model.model_dump(), "k": self.k, "variant": self.variant}

    @property
    def smaller(self) -> list["Case"]:
        """The two sizes before this one in its series, if its weights come from theirs."""
        size = self.N, self.k
        for sizes in self.config.series.values() if self.config.weights.extrapolate else ():
            if size in sizes[2:]:
                before = sizes[sizes.index(size) - 2 : sizes.index(size)]
                return [replace(self, N=N, k=k) for N, k in before]
        return []

    @property
    def window(self) -> list[float] | None:
        windows = [entry for entry in self.config.windows if entry.fits(self.config.model)]
        return next((entry.window for entry in windows if (self.N, self.k) in entry.pairs()), None)


class Run:
    """One config. Its cases are listed for each of sampling, γ and annealing."""

    def __init__(self, config: Config, gamma_everywhere: bool = False) -> None:
        self.config, self.gamma_everywhere = config, gamma_everywhere
        points = max(1, len(config.grid.a)) * max(1, len(config.grid.epsilon))
        check_count(
            points * len(pairs_of(config.sizes)) * 2 * config.replicas
        )  # before they are listed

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
        return self._cases({"model", "orbit"}, lambda config: pairs_of(config.sizes))

    @cached_property
    def measured(self) -> dict[str, Case]:
        """The cases with γ: those of gamma.sizes that are sampled, or else the smallest size."""

        def sizes(config: Config) -> list[tuple[int, int]]:
            sampled = pairs_of(config.sizes)
            chosen = [pair for pair in pairs_of(config.gamma.sizes) if pair in sampled]
            return sampled if self.gamma_everywhere else chosen or [min(sampled)]

        return self._cases({"model", "orbit", "gamma"}, sizes)

    @cached_property
    def annealed(self) -> dict[str, Case]:
        return self._cases({"annealing"}, lambda config: pairs_of(config.annealing.sizes))
