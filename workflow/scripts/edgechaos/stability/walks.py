"""Ways to move a population under a ceiling on λ. Splitting takes any of them.

All leave the prior below the ceiling as it is. The last two are quicker than the first where few
proposals are accepted.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from edgechaos.models.maps.objective import Objective
from edgechaos.models.maps.prior.mixes import splitting_mix
from edgechaos.models.maps.vector.layout import SHARING
from edgechaos.sampling.metropolis import Ensemble, walk_ahead
from edgechaos.sampling.sample import Sample
from edgechaos.stability.landscape import Landscape
from edgechaos.stability.screened import ShortExponents, walk_screened

_SELDOM = 0.05  # the acceptance below which several proposals at once waste little
_UNSCREENED = 16  # one step in so many is plain, to cross where the screens never let a move pass
_AHEAD_FROM = 12  # nodes, from which sharing their links is faster


class Level(NamedTuple):
    """What a walk is told of the level that it walks in."""

    ceiling: float
    acceptance: float = 1.0  # at the level before
    steps_taken: int = 0


class Moved(NamedTuple):
    accepted: np.ndarray  # by each member
    steps: int  # of each member
    evaluations: int


class LevelWalk(Protocol):
    def __call__(
        self, members: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        """Move every member in place, by at least ``steps`` steps."""


@dataclass(frozen=True)
class PlainWalk:
    """Metropolis steps, each with a full evaluation of λ."""

    landscape: Landscape
    tuned_moves: bool
    nudges: bool = True  # among the tuned moves, under a ceiling of 0 or less

    def mix(self, level: Level) -> np.ndarray:
        return splitting_mix(self.tuned_moves, stable=self.nudges and level.ceiling <= 0)

    def __call__(
        self, members: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        ensemble = Ensemble.below(level.ceiling, self.mix(level))
        accepted = self.landscape.walk(members, ensemble, steps, rng).accepted.sum(axis=1)
        return Moved(accepted, steps, steps * members.size)


@dataclass(frozen=True)
class ScreenedWalk:
    """For stable networks: most steps are those of screened.py."""

    plain: PlainWalk
    screens: ShortExponents

    def __call__(
        self, members: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        if level.acceptance >= _SELDOM:
            return self.plain(members, level, steps, rng)
        unscreened = math.ceil(steps / _UNSCREENED)
        landscape, mix = self.plain.landscape, self.plain.mix(level)
        accepted, followed = walk_screened(
            landscape, self.screens, level.ceiling, members, steps - unscreened, mix, rng
        )
        rest = self.plain(members, level, unscreened, rng)
        return Moved(accepted + rest.accepted, steps, followed + rest.evaluations)


@dataclass(frozen=True)
class SharedLinksWalk:
    """Every other turn keeps the links, so that eight proposals can take λ's faster path."""

    plain: PlainWalk
    shared: Objective  # λ of networks that have the same links

    def __call__(
        self, members: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        prior = self.plain.landscape.prior
        N, k = prior.size
        pays = level.acceptance < _SELDOM and N >= _AHEAD_FROM and k > 1
        turn = level.steps_taken // steps
        if not pays or turn % 2 == 0:
            return self.plain(members, level, steps, rng)
        steps = SHARING * math.ceil(steps / SHARING)
        moves, mix = prior.moves._replace(rewire=False), self.plain.mix(level)
        accepted = walk_ahead(
            self.shared, moves, level.ceiling, members.networks, members.values, steps, mix, rng
        )
        return Moved(accepted, steps, steps * members.size)
