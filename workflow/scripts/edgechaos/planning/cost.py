"""Rough estimates of a job's time and memory, for `edgechaos plan` and for SLURM.

They are fitted to the paper's parameters on the machine of docs/performance.md. A job that
outlives its estimate is retried with more time, and carries on from its checkpoint.
"""

import math

from edgechaos.planning.cases import Case

START_SECONDS = 1.5
SUMMARY_SECONDS = 5.0


def _lambda_seconds(case: Case) -> float:
    N, k, orbit = case.N, case.k, case.config.orbit
    per_link = 0.4 if N <= 32 else 0.7 if N <= 80 else 1.1
    microseconds = 3 + min(per_link * N * (k + 1), 0.16 * N * N if N <= 16 else math.inf)
    return 1.3e-6 * microseconds * (orbit.transient + orbit.alignment + 2 * orbit.steps) / 2100


def _evaluations(stage: str, case: Case) -> float:
    c, N, extra = case.config, case.N, max(case.k - 2, 0)
    decades = 0.31 * N + 0.04 * N * extra + 0.06 * extra**2  # of P(λ<0)
    depth = -(c.window_of(case.N, case.k) or [-0.1])[0]
    match stage:
        case "pilot" if c.weights.method == "splitting":
            moves = min(c.weights.max_moves, c.weights.accepted_moves * decades)
            return min(c.weights.max_evaluations, 2.1 * decades * c.weights.population * moves)
        case "pilot":
            return c.weights.max_evaluations
        case "weights":
            return c.weights.refinement
        case "production":
            each = 125 * 10 ** (0.235 * decades) * (3 if c.production.histogram == "flat" else 1)
            trips = c.production.round_trips * each
            return min(c.production.max_evaluations, max(c.production.min_evaluations, trips))
        case "tail":
            moves = min(c.tail.max_moves, 5 * c.tail.accepted_moves * decades)
            return min(c.tail.max_evaluations, 6 * depth * N * c.tail.population * moves)
        case "direct":
            affordable = decades < math.log10(c.direct.max_evaluations / 60)
            return min(c.direct.max_evaluations, 2500 * 10**decades) if affordable else 0
        case "gamma":
            return c.production.samples * (60 + 0.1 * N * N)
        case "diagnostics":
            return 0
        case "attractors":
            return 30 * c.production.samples
        case "annealing":
            return c.annealing.steps * (6 + c.annealing.draws * N / 100)
        case _:
            stages = ("pilot", "production", *["tail"] * c.has_tail)
            return c.replicas * sum(_evaluations(each, case) for each in stages)


def seconds(stage: str, case: Case) -> float:
    return START_SECONDS + _evaluations(stage, case) * _lambda_seconds(case)


def megabytes(case: Case) -> int:
    c = case.config
    networks = max(c.production.samples, c.weights.population, c.tail.population, 1000)
    return int(500 + 4 * 12e-6 * networks * case.N * case.k)
