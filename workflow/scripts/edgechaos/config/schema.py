"""Declares the config's keys, with their defaults and limits. docs/config.md explains them."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from edgechaos.compat.records import retired_keys
from edgechaos.config.model import Model, ModelKeys, Orbit
from edgechaos.config.rare import BUILT_IN, Asked
from edgechaos.config.spelling import (
    ALL_TO_ALL,
    SEED,
    Count,
    Coupling,
    Degree,
    Folder,
    Listed,
    Real,
    Section,
    Seed,
    Share,
    Unset,
    Whole,
)
from edgechaos.config.wiring_file import Comparison, WiringFile
from edgechaos.fingerprint import PACKAGE
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.formula.tree import uses_a
from edgechaos.models.maps.prior import RANDOM, REWIRED
from edgechaos.stability.grid import HIGHEST, LOWEST, WIDTH

MAX_N, MAX_N_GAMMA, MAX_N_ANNEALING = 500, 100, 64
MAX_STORED_LINKS = 5_000_000  # keeps a job under 500 MB
MAX_POPULATION = 100_000
_LARGEST_ROBUST_TAIL = 20  # the cost of γ grows as N³
STUDIES = tuple(sorted(path.parent.name for path in PACKAGE.glob("studies/*/__init__.py")))

Entries = Literal["all", "links"]
Population = Annotated[Whole, Field(ge=8, le=MAX_POPULATION)]


class Sizes(Section):
    k: Degree
    N: Annotated[list[Annotated[Whole, Field(ge=2, le=MAX_N)]], Listed, Field(min_length=1)]

    @model_validator(mode="after")
    def _fits(self) -> Self:
        for N, k in self.pairs():
            if k >= N:
                raise ValueError(f"k = {k} needs N ≥ {k + 1}; remove N = {N} or lower k")
        return self

    def pairs(self) -> list[tuple[int, int]]:
        return [(N, N - 1 if self.k == ALL_TO_ALL else int(self.k)) for N in self.N]


def pairs_of(sizes: list[Sizes]) -> list[tuple[int, int]]:
    """Return each (N, k) once, by k and then N."""
    return sorted({pair for entry in sizes for pair in entry.pairs()}, key=lambda pair: pair[::-1])


class Window(Sizes):
    window: Annotated[list[Real], Field(min_length=2, max_length=2)]
    a: Real | None = None  # if given, the window is for this model alone
    epsilon: Real | None = None

    def fits(self, model: "Model") -> bool:
        if self.a is not None and (model.map or model.signed):  # `a` means another thing there
            return False
        return self.a in (None, model.a) and self.epsilon in (None, model.epsilon)

    @model_validator(mode="after")
    def _holds_zero(self) -> Self:
        low, high = self.window
        if not low < 0 < high:
            raise ValueError("a window must contain 0; write [low, high] with low < 0 < high")
        return self


class Effort(Sizes):
    """Scales production's round trips and the tail's population, for some sizes."""

    production: Annotated[Real, Field(gt=0, le=1000)] = 1
    tail: Annotated[Real, Field(gt=0, le=1000)] = 1
    sloped: bool = False  # in place of a tuned histogram


class Splitting(Section):
    population: Population = 128
    accepted_moves: Annotated[Real, Field(gt=0)] = 6
    max_moves: Count = 100
    max_evaluations: Count = 3_000_000


class Weights(Splitting):
    method: Literal["splitting", "wang_landau"] = "splitting"
    pooled: Annotated[Whole, Field(ge=1, le=1000)] = 4
    extrapolate: bool = False
    refinement: Annotated[Whole, Field(ge=0, le=10**15)] = 0  # accepted, and without effect
    walkers: Annotated[Whole, Field(ge=1, le=256)] = 8
    flatness: Share = 0.8
    final_ln_f: Share = 1e-3


class Production(Section):
    walkers: Annotated[Whole, Field(ge=2, le=256)] = 8
    round_trips: Count = 32
    min_evaluations: Count = 100_000
    max_evaluations: Count = 10_000_000
    samples: Annotated[Whole, Field(ge=10, le=100_000)] = 1500
    histogram: Literal["tuned", "sloped", "flat"] = "tuned"


class Tail(Splitting):
    method: Literal["splitting", "none"] = "splitting"
    population: Population = 96
    accepted_moves: Annotated[Real, Field(gt=0)] = 10
    max_moves: Count = 320


class Descents(Splitting):
    count: Annotated[Whole, Field(ge=3, le=10_000)] = 10
    population: Population = 96
    accepted_moves: Annotated[Real, Field(gt=0)] = 8


class RareTail(Splitting, Asked):
    sizes: Annotated[list[Sizes], Listed, Field(min_length=1)]
    accepted_moves: Annotated[Real, Field(gt=0)] = 8

    @model_validator(mode="after")
    def _fits(self) -> Self:
        for N, k in pairs_of(self.sizes):
            if self.observable == "gamma" and N > MAX_N_GAMMA:
                raise ValueError(f"sizes has N = {N}; γ takes N up to {MAX_N_GAMMA}")
            if (most := MAX_STORED_LINKS // (8 * N * k)) < self.population:
                raise ValueError(f"at N = {N}, k = {k} a job's memory holds a population of {most}")
        return self


class Depth(Sizes):
    decades: Annotated[Real, Field(ge=0, le=100)]


class RobustTail(Splitting):
    decades: Annotated[Real, Field(ge=0, le=100)] = 2
    by_size: Annotated[list[Depth], Listed] = []
    population: Population = 96
    max_moves: Count = 120

    def decades_at(self, N: int, k: int) -> float:
        """Return the depth at one size. A large one is left out unless it is listed."""
        listed = (entry.decades for entry in self.by_size if (N, k) in entry.pairs())
        return next(listed, self.decades if N <= _LARGEST_ROBUST_TAIL else 0)


class Convergence(Section):
    round_trips: Count = 100
    max_error: Annotated[Real, Field(gt=0)] = 0.1


class Direct(Section):
    max_evaluations: Count = 1_000_000


class Shares(Section):
    """Limits the direct draws behind the shares at the edge. Unset, they follow other budgets."""

    networks: Annotated[Annotated[Whole, Field(ge=0, le=200_000)] | None, Unset] = None
    max_evaluations: Annotated[Count | None, Unset] = None


class LongRun(Section):
    steps: Annotated[Whole, Field(ge=100, le=10**8)] = 100_000
    threshold: Annotated[Real, Field(gt=0, le=0.1)] = 1e-4
    networks: Annotated[Whole, Field(ge=1, le=100_000)] = 128


class Gamma(Section):
    sizes: Annotated[list[Sizes], Listed] = [Sizes(k=2, N=[10, 20]), Sizes(k=5, N=[10, 20])]
    entries: Entries = "all"
    small: Annotated[Real, Field(gt=0, le=0.5)] = 0.2


class Annealing(Section):
    sizes: Annotated[list[Sizes], Listed, Field(min_length=1)] = [
        Sizes(k=2, N=[10]),
        Sizes(k=5, N=[10]),
    ]
    runs: Annotated[Whole, Field(ge=1, le=10_000)] = 16
    steps: Annotated[Whole, Field(ge=2, le=2_000_000)] = 60_000
    beta_slope: Annotated[Real, Field(gt=0)] = 10 / 3
    quench: Annotated[Real, Field(ge=0, le=1)] = 0.5
    draws: Annotated[Whole, Field(ge=1, le=100_000)] = 100
    norm: Annotated[Real, Field(gt=0, le=1)] = 0.01
    entries: Entries = "all"

    @model_validator(mode="after")
    def _possible(self) -> Self:
        for N, k in pairs_of(self.sizes):
            if N > MAX_N_ANNEALING:
                raise ValueError(f"sizes has N = {N}; annealing takes N up to {MAX_N_ANNEALING}")
            if k == 1 and self.entries == "links":
                raise ValueError(
                    "a single link cannot change and keep its row's sum; write entries: all"
                )
        return self


class Figures(Section):
    dpi: Annotated[Whole, Field(ge=30, le=1200)] = 200
    font_size: Annotated[Real, Field(ge=4, le=24)] = 8


class Variant(Section):
    """A variant is the run again, with some keys changed."""

    label: Folder
    model: ModelKeys = Field(default_factory=ModelKeys)
    orbit: Orbit = Field(default_factory=Orbit)
    gamma: Gamma = Field(default_factory=Gamma)
    annealing: Annealing = Field(default_factory=Annealing)


class Point(Section):
    a: Real
    epsilon: Coupling
    sizes: Annotated[list[Sizes], Listed, Field(min_length=1)]


class Grid(Section):
    a: Annotated[list[Real], Listed, Field(max_length=1000)] = []
    epsilon: Annotated[list[Coupling], Listed, Field(max_length=1000)] = []
    more: Annotated[list[Point], Listed, Field(max_length=1000)] = []


class Reference(Section):
    N: Count
    k: Count
    p_stable: Share
    error: Share


class Draws(Sizes):
    draws: Count


class DirectVariant(Section):
    """Gives the study `models` a model with sizes of its own, sampled by direct draws."""

    label: Folder
    model: ModelKeys = Field(default_factory=ModelKeys)
    orbit: Orbit = Field(default_factory=Orbit)
    sizes: Annotated[list[Draws], Listed, Field(min_length=1)]


class Calibration(Section):
    seeds: Annotated[Whole, Field(ge=3, le=10_000)] = 30
    references: Annotated[list[Reference], Listed] = []
    direct: Annotated[list[Draws], Listed] = []


class Survey(Section):
    sweeps: Annotated[Whole, Field(ge=2, le=100_000)] = 40
    chain_sweeps: Annotated[Whole, Field(ge=1, le=100_000)] = 200
    max_minutes: Annotated[Real, Field(ge=0)] = 15
    rarity_minutes: Annotated[Real, Field(gt=0)] = 1


class Config(Section):
    name: Folder = "paper"
    seed: Seed = SEED
    model: Model = Field(default_factory=Model)
    orbit: Orbit = Field(default_factory=Orbit)
    sizes: Annotated[list[Sizes], Listed]
    wirings: Annotated[list[WiringFile], Listed] = []
    comparison: Comparison = Field(default_factory=Comparison)
    rare: Annotated[list[RareTail], Listed] = []
    windows: Annotated[list[Window], Listed] = []
    bin_width: Annotated[Annotated[Real, Field(ge=0.001, le=10)] | None, Unset] = None
    replicas: Annotated[Whole, Field(ge=2, le=1000)] = 8
    moves: Literal["tuned", "paper"] = "tuned"
    weights: Weights = Field(default_factory=Weights)
    production: Production = Field(default_factory=Production)
    tail: Tail = Field(default_factory=Tail)
    effort: Annotated[list[Effort], Listed] = []
    convergence: Convergence = Field(default_factory=Convergence)
    direct: Direct = Field(default_factory=Direct)
    descents: Descents = Field(default_factory=Descents)
    shares: Shares = Field(default_factory=Shares)
    long_run: LongRun = Field(default_factory=LongRun)
    gamma: Gamma = Field(default_factory=Gamma)
    robust_tail: RobustTail = Field(default_factory=RobustTail)
    annealing: Annealing = Field(default_factory=Annealing)
    figures: Figures = Field(default_factory=Figures)
    checkpoint_seconds: Annotated[Real, Field(gt=0)] = 60
    study: Literal["none", *STUDIES] = "none"  # type: ignore[valid-type]
    grid: Grid = Field(default_factory=Grid)
    variants: Annotated[list[Variant], Listed] = []
    direct_variants: Annotated[list[DirectVariant], Listed] = []
    calibration: Calibration = Field(default_factory=Calibration)
    survey: Survey = Field(default_factory=Survey)

    @model_validator(mode="after")
    def _has_cases(self) -> Self:
        if self.study == "none" and not (self.sizes or self.wirings or self.rare):
            raise ValueError("sizes and wirings are empty; list at least 1 in either, or in rare")
        names = [RANDOM, *(w.name + end for w in self.wirings if w.name for end in ("", REWIRED))]
        if taken := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"wirings has the name {taken[0]!r}, which is taken; choose another")
        self.check_memory(*max(pairs_of(self.sizes), key=math.prod, default=(2, 1)))
        return self

    def check_memory(self, N: int, k: int) -> None:
        stored = {
            "production.samples": self.production.samples,
            "weights.population": self.weights.population,
            "tail.population": self.tail.population,
            "descents.population": self.descents.population,
            "robust_tail.population": self.robust_tail.population,
        }
        if 1000 * N * k > MAX_STORED_LINKS or N > MAX_N:
            raise ValueError(
                f"N = {N}, k = {k} is too large; the limit on N·k is {MAX_STORED_LINKS // 1000}, "
                f"and that on N {MAX_N}"
            )
        for key, count in stored.items():
            if count * N * k > MAX_STORED_LINKS:
                raise ValueError(
                    f"{key} = {count}: too many networks of N = {N}, k = {k} for a job's memory; "
                    f"write at most {MAX_STORED_LINKS // (N * k)}"
                )
        width = self.bin_width or WIDTH
        if self.production.walkers > 20_000 * width:
            raise ValueError(
                f"production.walkers = {self.production.walkers}: too many histograms for "
                f"bin_width = {width}; write at most {int(20_000 * width)}"
            )

    @model_validator(mode="after")
    def _unambiguous(self) -> Self:
        for one, other in combinations(self.windows, 2):
            apart = any(
                len({getattr(w, key) for w in (one, other)} - {None}) > 1
                for key in ("a", "epsilon")
            )
            for N, k in set(one.pairs()) & set(other.pairs()):
                if one.window != other.window and not apart:
                    raise ValueError(
                        f"windows gives N = {N}, k = {k} both {one.window} and {other.window}; "
                        "keep one"
                    )
        labels = ["base", *(variant.label for variant in self.variants)]
        labels += [variant.label for variant in self.direct_variants]
        names = [*labels, *(tail.name for tail in self.rare)]
        if taken := [tail.name for tail in self.rare if names.count(tail.name) > 1]:
            raise ValueError(f"rare has the name {taken[0]!r}, which is taken; choose another")
        for label in labels:
            if labels.count(label) > 1:
                raise ValueError(
                    f"variants has the label {label!r}, which is taken; choose another"
                )
        if self.study == "calibration" and self.weights.extrapolate:
            raise ValueError("a calibration repeats each size alone; remove weights.extrapolate")
        if self.direct_variants and self.study == "none":
            raise ValueError("direct_variants need a study; write study: models")
        if self.study == "none" and (self.variants or self.grid != Grid()):
            raise ValueError(
                "variants and grid need a study; write study: protocol or study: parameters"
            )
        return self

    @model_validator(mode="after")
    def _grid_has_an_effect(self) -> Self:
        values = {*(self.grid.a or [self.model.a]), *(point.a for point in self.grid.more)}
        if len(values) > 1 and self.model.map and not uses_a(self.model.map, self.model.parameters):
            raise ValueError(
                f"grid has several values of a, but the map {self.model.map} does not use a; "
                "write a in place of the parameter to be varied"
            )
        return self

    @model_validator(mode="after")
    def _within_the_bins(self) -> Self:
        """Check the windows and the width of bins, which follow the data only with signs."""
        if self.model.signed:
            return self
        if self.bin_width and self.bin_width > 0.1:
            raise ValueError(f"bin_width = {self.bin_width:g}: write at most 0.1")
        for entry in self.windows:
            if entry.window[0] < LOWEST or entry.window[1] > HIGHEST:
                raise ValueError(
                    f"windows has {entry.window}; write [low, high] with "
                    f"{LOWEST} ≤ low < 0 < high ≤ {HIGHEST}"
                )
        return self

    @property
    def dynamics(self) -> Dynamics:
        return self.model.dynamics(self.orbit)

    @property
    def width_of_bins(self) -> float | None:
        """The width is None where it follows the data."""
        return self.bin_width if self.model.signed else self.bin_width or WIDTH

    @property
    def warnings(self) -> list[str]:
        """These name the keys that may not do what their author meant."""
        found = retired_keys(self)
        if self.rare and self.study != "none":
            found.append(f"rare is no part of the study {self.study}, and goes unused there")
        if replace(self.dynamics, inhibition=None) != Dynamics():
            found += [
                f"{tail.observable} is given W alone, and does not see the model's settings. They "
                "govern only the prior and the stored λ and γ, so repeat any that it needs in it"
                for tail in self.rare
                if tail.observable not in BUILT_IN
            ]
        models = {"model": self.model} | {f"variant {v.label}": v.model for v in self.variants}
        for where, model in models.items():
            given = "a" in model.model_fields_set or self.grid.a
            parameters = self.model.parameters | model.parameters
            if model.map and not given and uses_a(model.map, parameters):
                found.append(
                    f"{model.map} uses a, which {where} does not give, so it is {self.model.a:g}"
                )
        return found

    @property
    def tuned_moves(self) -> bool:
        return self.moves == "tuned"

    @property
    def flat(self) -> bool:
        return self.production.histogram == "flat"

    @property
    def series(self) -> dict[str, list[tuple[int, int]]]:
        """Return the sizes of each curve of Figure 2, by the k that the config gives."""
        found: dict[str, set[tuple[int, int]]] = {}
        for entry in sorted(self.sizes, key=lambda entry: (entry.k == ALL_TO_ALL, f"{entry.k:>4}")):
            found.setdefault(str(entry.k), set()).update(entry.pairs())
        return {label: sorted(pairs) for label, pairs in found.items()}

    @property
    def has_tail(self) -> bool:
        """A tail is sampled unless it is turned off, or a flat histogram covers the stable side."""
        return self.tail.method == "splitting" and not self.flat
