# The paper's own method: Wang-Landau with one walker, its two moves, and a flat histogram.
name: paper_method
sizes:
  - {k: 2, N: [4, 6]}
  - {k: 3, N: [4]}
# The paper's windows, but for k = 2 without the last bin, from 0.38, where the walker sticks.
windows:
  - {k: 2, N: [4, 6], window: [-0.28, 0.38]}
  - {k: 3, N: [4], window: [-0.28, 0.35]}
replicas: 4
moves: paper
weights: {method: wang_landau, walkers: 1, flatness: 0.5, final_ln_f: 0.003, max_evaluations: 2e6}
production: {histogram: flat, round_trips: 100, max_evaluations: 4e6}
annealing: {runs: 1}
