"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, Science 220, 671, 1983).

A move from the value v to v′ is accepted with chance min(1, exp(−β·(v′ − v))), and β rises from
step to step. A noisy observable is not measured again: a member keeps the value that it was
accepted with.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.sampling.landscape import Landscape, Observable
from edgechaos.sampling.sample import Members, Sample, rows_of

_CHUNK = 250


@dataclass
class State:
    member: Members
    first_at_goal: Members  # it is empty until there is one
    values: np.ndarray  # at the start and after each step
    watched: np.ndarray
    accepted: np.ndarray
    step: int = 0
    done: bool = False


class Annealing:
    """One run, from one member, with a step at each of ``betas``.

    It also records a second observable, ``watch``, along the path, and the first member whose
    value is at most ``goal``. Neither affects the path.
    """

    def __init__(
        self,
        landscape: Landscape,
        start: Sample,
        betas: np.ndarray,
        rng: np.random.Generator,
        watch: Observable = lambda members: np.zeros(len(members[0])),
        goal: float = -np.inf,
    ) -> None:
        self.landscape, self.betas, self.rng = landscape, betas, rng
        self.watch, self.goal = watch, goal
        self.state = State(
            member=rows_of(start.members, np.arange(1)),
            first_at_goal=rows_of(start.members, start.values <= goal),
            values=np.full(len(betas) + 1, start.values[0]),
            watched=np.full(len(betas) + 1, watch(start.members)[0]),
            accepted=np.zeros(len(betas) + 1, bool),
        )

    def progress(self) -> float:
        return self.state.step / len(self.betas)

    def advance(self) -> None:
        s = self.state
        betas = self.betas[s.step : s.step + _CHUNK]
        walker = Sample(s.member, s.values[[s.step]], np.zeros(1))
        values, accepted, found = self.landscape.anneal(walker, betas, self.rng)
        if len(s.first_at_goal[0]) == 0:
            s.first_at_goal = rows_of(found, np.flatnonzero(values[accepted] <= self.goal)[:1])
        watched = np.concatenate([[s.watched[s.step]], self.watch(found)])
        new = slice(s.step + 1, s.step + 1 + len(betas))
        s.values[new], s.accepted[new] = values, accepted
        s.watched[new] = watched[np.cumsum(accepted)]
        s.step += len(betas)
        s.done = s.step == len(self.betas)
