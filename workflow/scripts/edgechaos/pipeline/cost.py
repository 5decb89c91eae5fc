"""Holds what the stages' rough estimates of time and memory share.

They are for the paper's parameters on an older server, and about twice the times in
docs/performance.md. A job that outlives its estimate is retried with more time, and carries on
from its checkpoint.
"""

import math

from edgechaos.config.schema import MAX_STORED_LINKS
from edgechaos.pipeline.cases import Case
from edgechaos.stability import expectation

START_SECONDS = 1.5
SUMMARY_SECONDS = 5.0


def lambda_seconds(case: Case) -> float:
    N, k, orbit = case.N, case.k, case.config.orbit
    per_link = 0.4 if N <= 32 else 0.7 if N <= 80 else 1.1
    microseconds = 3 + min(per_link * N * (k + 1), 0.16 * N * N if N <= 16 else math.inf)
    if case.config.model.map:
        microseconds += 0.6 * N
    return 1.3e-6 * microseconds * (orbit.transient + orbit.alignment + 2 * orbit.steps) / 2100


def decades(case: Case) -> float:
    """Guess −log10 P(λ<0). A case in which it is infinite is hardly searched."""
    if case.wired or case.config.dynamics.signed:
        return expectation.by_a_survey(case.config.dynamics, case.prior)
    return expectation.by_the_papers_law(case.N, case.k)


def is_hopeless(case: Case) -> bool:
    return decades(case) == math.inf


def megabytes(case: Case) -> int:
    c = case.config
    pools = 4 * max(case.tail.population, c.descents.population)
    networks = max(c.production.samples, c.weights.population, pools, 1000)
    # A wiring that is too large to be sampled is only compared, which takes less.
    return int(500 + 4 * 12e-6 * min(networks * case.N * case.k, MAX_STORED_LINKS))


def long_run_evaluations(case: Case) -> float:
    orbit = case.config.orbit
    return (orbit.transient + 2 * case.config.long_run.steps) / (orbit.transient + 2 * orbit.steps)


def gamma_evaluations(case: Case) -> float:
    return 60 + 0.1 * case.N**2
