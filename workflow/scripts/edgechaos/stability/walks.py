"""Ways to move under a ceiling on λ that are quick where few proposals are accepted."""

import math
from dataclasses import dataclass

import numpy as np

from edgechaos.models.maps.metropolis import CompiledLandscape, walk_ahead
from edgechaos.models.maps.objective import Objective
from edgechaos.models.maps.prior.mixes import splitting_mix
from edgechaos.models.maps.vector.layout import SHARING
from edgechaos.sampling.levels import Level, Moved, PlainWalk
from edgechaos.sampling.sample import Sample
from edgechaos.stability.screened import ShortExponents, walk_screened

_SELDOM = 0.05  # the acceptance below which several proposals at once waste little
_UNSCREENED = 16  # one step in so many is plain, to cross where the screens never let a move pass
_AHEAD_FROM = 12  # nodes, from which sharing their links is faster


@dataclass(frozen=True)
class TunedWalk(PlainWalk):
    """It takes plain steps, by the moves that suit the level."""

    landscape: CompiledLandscape
    tuned_moves: bool
    nudges: bool = True  # among the tuned moves, under a ceiling of 0 or less

    def mix(self, level: Level) -> np.ndarray:
        return splitting_mix(self.tuned_moves, stable=self.nudges and level.ceiling <= 0)


@dataclass(frozen=True)
class ScreenedWalk:
    """It moves stable networks, and most steps are those of screened.py."""

    plain: TunedWalk
    screens: ShortExponents

    def __call__(
        self, walkers: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        if level.acceptance >= _SELDOM:
            return self.plain(walkers, level, steps, rng)
        unscreened = math.ceil(steps / _UNSCREENED)
        landscape, mix = self.plain.landscape, self.plain.mix(level)
        accepted, followed = walk_screened(
            landscape, self.screens, level.ceiling, walkers, steps - unscreened, mix, rng
        )
        rest = self.plain(walkers, level, unscreened, rng)
        return Moved(accepted + rest.accepted, steps, followed + rest.evaluations)


@dataclass(frozen=True)
class SharedLinksWalk:
    """Every other turn keeps the links, so that eight proposals can take λ's faster path."""

    plain: TunedWalk
    shared: Objective  # λ of networks that have the same links

    def __call__(
        self, walkers: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        prior = self.plain.landscape.ensemble.prior
        N, k = prior.size
        pays = level.acceptance < _SELDOM and N >= _AHEAD_FROM and k > 1
        turn = level.steps_taken // steps
        if not pays or turn % 2 == 0:
            return self.plain(walkers, level, steps, rng)
        steps = SHARING * math.ceil(steps / SHARING)
        moves, mix = prior.moves._replace(rewire=False), self.plain.mix(level)
        accepted = walk_ahead(
            self.shared, moves, level.ceiling, walkers.members, walkers.values, steps, mix, rng
        )
        return Moved(accepted, steps, steps * walkers.size)
