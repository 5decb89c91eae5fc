"""Splitting that spends its copies on the members that have a future.

Deep in the tail most members are lucky accidents that no move can leave, and plain splitting
fills up with them. Here a survivor of mass m gets copies in proportion to m·f, each with a mass in
proportion to 1/f. That leaves every expected mass as it is, whatever f. The scatter is lower with

    f = (share of the mass that lies deeper)^−0.5 · (recent acceptance of its line)^0.8.

Such resampling is that of the weighted ensemble (Huber and Kim, Biophys. J. 70, 97, 1996); f was
tuned here.
"""

from dataclasses import dataclass, field

import numpy as np

from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.levels import Dropped, Goal, Level, LevelWalk, nan_last
from edgechaos.sampling.sample import Sample

SNAPSHOTS = 8  # at most, of each level: all of them are candidates for the next
_KEPT_PER_LEVEL = 16
_DEPTH_POWER, _LEAST_SHARE = 0.5, 0.03
_MOBILITY_POWER, _LEAST_MOBILITY = 0.8, 0.004
_MOST_MOBILITY = 0.04  # favouring more leaves the others so heavy that one of them spikes a bin
_PATIENCE, _HEADWAY = 12, 0.02  # a descent must make this share of its way in so many levels


def guided_copies(
    survivors: Sample, mobility: np.ndarray, count: int, rng: np.random.Generator
) -> tuple[Sample, np.ndarray]:
    """Return ``count`` copies of the survivors, chosen by m·f, and the mobility of each."""
    log_f = _MOBILITY_POWER * np.log(np.minimum(mobility, _MOST_MOBILITY) + _LEAST_MOBILITY)
    log_f -= _DEPTH_POWER * np.log(np.maximum(survivors.shares_below(), _LEAST_SHARE))
    by_value = np.argsort(survivors.values, kind="stable")
    chosen, log_mass = survivors.scaled(log_f).choose(count, rng, by_value)
    return survivors.take(chosen)._replace(log_mass=log_mass - log_f[chosen]), mobility[chosen]


@dataclass
class State(Dropped):
    pool: Sample  # the snapshots of this level
    mobility: np.ndarray  # of each member: the recent acceptance of its line
    accepted: np.ndarray
    threshold: float
    acceptance: float = 0.1  # at the last level
    moves: int = 0  # of each member at this level
    evaluations: int = 0
    thresholds: np.ndarray = field(default_factory=lambda: np.zeros(0))  # the finite ones so far
    converged: bool = False
    done: bool = False


class GuidedSplitting:
    """It halves the mass of ``start``, which lies below ``ceiling``, until it reaches its goal.

    A run that ``gives_up`` ends once it is stuck: its members are then a few that no move
    improves, and each further level only halves their mass.
    """

    def __init__(
        self,
        walk: LevelWalk,
        start: Sample,
        ceiling: float,
        goal: Goal,
        budget: SplittingBudget,
        rng: np.random.Generator,
        gives_up: bool = False,
    ) -> None:
        self.walk, self.goal, self.budget, self.rng = walk, goal, budget, rng
        self.start, self.gives_up = start.values, gives_up
        self.state = State(
            population=start.emptied(),
            kept=start.emptied(),
            values=np.zeros(0),
            log_mass=np.zeros(0),
            pool=start,
            mobility=np.zeros(0),
            accepted=np.zeros(0),
            threshold=ceiling,
        )
        if start.size == 0:
            self.state.done = True
        elif ceiling == np.inf:  # fresh from the ensemble, so there are no copies to move apart
            self._next_level(np.ones(start.size))
        else:
            self._refill(start, np.zeros(start.size))

    def progress(self) -> float:
        s = self.state
        spent = s.evaluations / self.budget.max_evaluations
        return max(spent, self.goal.share_done(self.start, s.threshold))

    def out_of_budget(self) -> bool:
        return not self.state.converged and self.state.evaluations >= self.budget.max_evaluations

    def advance(self) -> None:
        s, budget = self.state, self.budget
        # Fixed before the level begins: stopping on its own accepted moves would bias it.
        wanted = min(budget.max_moves, budget.accepted_moves / max(s.acceptance, 1e-9))
        level = Level(s.threshold, s.acceptance, s.moves)
        moved = self.walk(s.population, level, int(np.ceil(wanted / SNAPSHOTS)), self.rng)
        s.accepted += moved.accepted
        s.moves += moved.steps
        s.evaluations += moved.evaluations
        s.pool = s.pool.joined(s.population)
        if s.moves >= wanted or s.evaluations >= budget.max_evaluations:
            snapshots, rates = s.pool.size // budget.population, s.accepted / s.moves
            s.pool = s.pool.scaled(-np.log(snapshots))
            s.acceptance = float(rates.mean())
            self._next_level(np.tile((s.mobility + rates) / 2, snapshots))

    def _next_level(self, mobility: np.ndarray) -> None:
        s = self.state
        values = nan_last(s.pool.values)
        # The threshold is the first value that is dropped. Copies that never moved go together.
        higher = values[(s.pool.shares_below() >= 0.5) & (values > values.min())]
        survivors = values < higher.min(initial=np.inf)
        s.converged = self.goal.is_reached(s, s.pool, survivors)
        s.drop(s.pool.take(~survivors), self.rng, _KEPT_PER_LEVEL)
        if s.converged or len(higher) == 0 or self.out_of_budget() or self._is_stuck():
            s.drop(s.pool.take(survivors), self.rng)
            s.done = True
        else:
            s.threshold = float(higher.min())
            if np.isfinite(s.threshold):
                s.thresholds = np.append(s.thresholds, s.threshold)
            self._refill(s.pool.take(survivors), mobility[survivors])

    def _is_stuck(self) -> bool:
        thresholds = self.state.thresholds
        if not self.gives_up or len(thresholds) <= _PATIENCE:
            return False
        headway = thresholds[-1 - _PATIENCE] - thresholds[-1]
        return bool(headway < _HEADWAY * (thresholds[0] - self.goal.value))

    def _refill(self, survivors: Sample, mobility: np.ndarray) -> None:
        s, count = self.state, self.budget.population
        s.population, s.mobility = guided_copies(survivors, mobility, count, self.rng)
        s.pool, s.accepted, s.moves = survivors.emptied(), np.zeros(count), 0
