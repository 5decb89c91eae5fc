"""python -m benchmarks [NAME …]"""

import os
import sys

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

from benchmarks import (
    boolean,
    comparison,
    coverage,
    efficiency,
    exponent,
    rare,
    screen,
    shortcuts,
    stages,
    tail,
)

BENCHMARKS = {
    "c": exponent.against_c,
    "maps": exponent.maps,
    "pynamicalsys": exponent.against_pynamicalsys,
    "growth": exponent.growth,
    "overhead": stages.overhead,
    "gamma": stages.gamma,
    "start": stages.start,
    "annealing": stages.annealing,
    "draws": comparison.draws,
    "compare": comparison.command,
    "false_alarms": comparison.false_alarms,
    "rules": boolean.against_c,
    "boolforge": boolean.against_boolforge,
    "screen": screen.against_maboss,
    "coverage": coverage.coverage,
    "samplers": efficiency.samplers,
    "tail": tail.tails,
    "rare": rare.tails,
    "shortcuts": shortcuts.shortcuts,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}")
for name in sys.argv[1:] or BENCHMARKS:
    BENCHMARKS[name]()
