# snakemake calibration: do the quoted errors match the scatter between seeds?
name: calibration
study: calibration
sizes:
  - {k: 2, N: [4]}
  - {k: 5, N: [10]}
windows:
  - {k: 2, N: [4], window: [-0.28, 0.39]}
  - {k: 5, N: [10], window: [-0.28, 0.37]}
effort: []
# Replicas stop on round trips, and the tail is short of moves, as in the paper's hardest cases.
production: {min_evaluations: 20_000}
tail: {accepted_moves: 3, max_moves: 100}
calibration:
  seeds: 30
  direct: [{k: 2, N: 4, draws: 2e7}] # enough to reach the end of the window
  # From an independent scalar C program, at a = 1.8 and ε = 0.1 with the paper's horizon.
  references:
    - {N: 4, k: 2, p_stable: 0.0691, error: 0.00025} # 1e6 draws from the prior
    - {N: 10, k: 5, p_stable: 8.652e-6, error: 5.2e-7} # 12 runs of splitting
