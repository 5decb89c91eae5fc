"""Splitting that spends its copies on the networks that have a future.

Deep in the tail most networks are lucky accidents that no move can leave, and plain splitting
fills up with them. Here a network gets more copies, each of less mass, if it lies deep and if its
line has been moving. That leaves every expected mass as it is, and lowers the scatter.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.config.schema import Descent
from edgechaos.model.glance import Glances
from edgechaos.model.objective import Objective
from edgechaos.model.vector.layout import SHARING
from edgechaos.sampling.design import splitting_mix
from edgechaos.sampling.metropolis import Ensemble, walk_ahead
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.screened import walk_screened
from edgechaos.sampling.splitting import Dropped, arrived, descended

_SNAPSHOTS = 8  # at most, of each level: all of them are candidates for the next
_KEPT_PER_LEVEL = 16
_DEPTH, _DEEPEST = 0.5, 0.03  # copies go as (share of the mass below)^−_DEPTH, down to that share
_MOBILITY, _STILL = 0.8, 0.004  # and as (acceptance + _STILL)^_MOBILITY
_MOBILE = 0.04  # favouring more than this leaves the others so heavy that one of them spikes a bin
_UNSCREENED = 16  # one step in so many is plain, to cross where the screens never let a move pass
_SELDOM = 0.05  # the acceptance below which several proposals at once waste little
_AHEAD_FROM = 12  # nodes, from which sharing their links is faster


@dataclass
class State(Dropped):
    pool: Sample
    mobility: np.ndarray  # of each member: the recent acceptance of its line
    accepted: np.ndarray
    threshold: float
    acceptance: float = 0.1  # at the last level
    moves: int = 0  # of each member at this level
    evaluations: int = 0
    converged: bool = False
    done: bool = False


class Guided:
    """Halve the mass of ``start``, which lies below ``ceiling``, until it is all below ``goal``.

    ``shortcut`` speeds up the levels at which few proposals are accepted: glances for stable
    networks, and for others λ of eight at a time that share their links.
    """

    def __init__(
        self,
        objective: Objective,
        shortcut: Glances | Objective,
        start: Sample,
        ceiling: float,
        goal: float | None,
        effort: Descent,
        tuned_moves: bool,
        rng: np.random.Generator,
    ) -> None:
        self.objective, self.goal, self.effort, self.rng = objective, goal, effort, rng
        self.tuned_moves, self.start, self.shortcut = tuned_moves, start.values, shortcut
        nothing, none = Sample.empty(*start.sources.shape[1:]), np.zeros(0)
        self.state = State(nothing, nothing, none, none, start, none, none, ceiling)
        if len(start.values) == 0:
            self.state.done = True
        elif ceiling == np.inf:  # fresh from the prior, so there are no copies to move apart
            self._next_level(np.ones(len(start.values)))
        else:
            self._refill(start, np.zeros(len(start.values)))

    def progress(self) -> float:
        s = self.state
        spent = s.evaluations / self.effort.max_evaluations
        return max(spent, descended(self.start, s.threshold, self.goal))

    def advance(self) -> None:
        s, effort = self.state, self.effort
        wanted = min(effort.max_moves, effort.accepted_moves / max(s.acceptance, 1e-9))
        # Fixed before the level begins: stopping on its own accepted moves would bias it.
        self._walk(int(np.ceil(wanted / _SNAPSHOTS)))
        s.pool = s.pool.joined(s.population)
        if s.moves >= wanted or s.evaluations >= effort.max_evaluations:
            snapshots, rates = len(s.pool.values) // effort.population, s.accepted / s.moves
            s.pool, s.acceptance = s.pool.scaled(-np.log(snapshots)), float(rates.mean())
            self._next_level(np.tile((s.mobility + rates) / 2, snapshots))

    def _walk(self, steps: int) -> None:
        """Move every member, in the way that is quickest at this level's acceptance."""
        s, members, shortcut, rng = self.state, self.state.population, self.shortcut, self.rng
        count, N, k = members.sources.shape
        mix = splitting_mix(self.tuned_moves, stable=s.threshold <= 0)
        plain, moved, followed = steps, np.zeros(count, np.int64), 0
        if not isinstance(shortcut, Objective):
            if s.acceptance < _SELDOM:
                plain = -(-steps // _UNSCREENED)
                moved, followed = walk_screened(
                    self.objective, shortcut, s.threshold, members, steps - plain, mix, rng
                )
        elif s.acceptance < _SELDOM and N >= _AHEAD_FROM and k > 1 and s.moves // steps % 2:
            plain, steps = 0, SHARING * -(-steps // SHARING)
            moved = walk_ahead(
                shortcut, s.threshold, members.networks, members.values, steps, mix, rng
            )
            followed = steps * count
        walls = Ensemble(np.array([s.threshold]), np.array([0, -np.inf]), np.array([mix, mix]))
        s.accepted += moved + members.walk(self.objective, walls, plain, rng).accepted.sum(axis=1)
        s.moves, s.evaluations = s.moves + steps, s.evaluations + followed + plain * count

    def _next_level(self, mobility: np.ndarray) -> None:
        s = self.state
        values = np.where(np.isnan(s.pool.values), np.inf, s.pool.values)
        # The threshold is the first value that is dropped. Copies that never moved go together.
        higher = values[(s.pool.shares_below() >= 0.5) & (values > values.min())]
        survivors = values < higher.min(initial=np.inf)
        s.converged = arrived(s, s.pool, survivors, self.goal)
        s.drop(s.pool.take(~survivors), self.rng, _KEPT_PER_LEVEL)
        if s.converged or len(higher) == 0 or s.evaluations >= self.effort.max_evaluations:
            s.drop(s.pool.take(survivors), self.rng)
            s.done = True
        else:
            s.threshold = float(higher.min())
            self._refill(s.pool.take(survivors), mobility[survivors])

    def _refill(self, survivors: Sample, mobility: np.ndarray) -> None:
        s, count = self.state, self.effort.population
        favour = _MOBILITY * np.log(np.minimum(mobility, _MOBILE) + _STILL)
        favour -= _DEPTH * np.log(np.maximum(survivors.shares_below(), _DEEPEST))
        chosen, log_mass = survivors.scaled(favour).choose(
            count, self.rng, np.argsort(survivors.values, kind="stable")
        )
        s.population = survivors.take(chosen)._replace(log_mass=log_mass - favour[chosen])
        s.pool, s.mobility = survivors.take(chosen[:0]), mobility[chosen]
        s.accepted, s.moves = np.zeros(count), 0
