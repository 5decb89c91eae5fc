"""The period of each stable network that was drawn directly, row for row with `collected`."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.period import LONGEST_PERIOD, period_of
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage
from edgechaos.studies.models.collect import Collect

if TYPE_CHECKING:
    from edgechaos.models.maps.networks import Networks


def _after(dynamics: Dynamics, steps: int, networks: "Networks") -> np.ndarray:
    """The periods, so many steps after the transient."""
    from edgechaos.models.maps.orbit import orbits

    later = replace(dynamics, transient=dynamics.transient + steps, steps=2 * LONGEST_PERIOD)
    found = [period_of(states, dynamics.local_map.domain) for states in orbits(later, networks)]
    return np.array(found, float)


def final_periods(dynamics: Dynamics, steps: int, networks: "Networks") -> np.ndarray:
    """At the end of a long run of ``steps``, or NaN. For networks with λ < 0.

    An orbit near the edge spirals in slowly, and at the usual horizon would pass for oscillating.
    """
    found = _after(dynamics, dynamics.steps, networks)
    moving = np.flatnonzero(found != 1)
    if len(moving):
        found[moving] = _after(dynamics, steps, networks.take(moving))
    return found


class Periods(CaseStage):
    name = "periods"
    reads = ("collected",)
    writes = ("periods",)

    steps: Annotated[int, "long_run.steps"]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return Collect.cases(run)

    @staticmethod
    def evaluations(case: Case) -> float:
        return case.config.production.samples * cost.long_run_evaluations(case)

    def run(self, job: Job) -> None:
        from edgechaos.stability.stored import sample_in

        sample = sample_in(job.one("collected"), *self.size)
        measure = partial(final_periods, self.dynamics, self.steps)
        period = np.full(sample.size, np.nan)
        period[sample.values < 0] = job.measure(measure, sample.below(0).members)
        job.write("periods", {"period": period})
