# Every figure in under three minutes on two cores. Other keys come from config.yaml.
name: quick
sizes:
  - {k: 2, N: [4, 10]}
  - {k: 3, N: [4]}
  - {k: 4, N: [5]}
  - {k: 5, N: [6, 8]}
  - {k: N-1, N: [4, 5, 6]}
windows: []
replicas: 3
weights: {pooled: 3, accepted_moves: 3}
production: {round_trips: 40, min_evaluations: 20_000, samples: 500}
tail: {accepted_moves: 3, max_moves: 60}
direct: {max_evaluations: 30_000}
long_run: {networks: 32}
gamma:
  sizes: [{k: 2, N: [4, 10]}, {k: 5, N: [6, 8]}]
robust_tail: {decades: 1, by_size: [{k: 2, N: 10, decades: 3}], population: 48, max_moves: 40}
annealing: {runs: 2, steps: 5000, beta_slope: 40}
