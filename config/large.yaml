# snakemake large: do the laws of Figure 2 go on past the paper's sizes?
name: large
study: large
sizes:
  - {k: 2, N: [10, 20, 30, 50]}
  - {k: 5, N: [10, 14, 20, 30]}
  - {k: N-1, N: [4, 5, 6, 7, 8, 9, 10, 11, 12]}
windows: []
effort: []
replicas: 10
tail: {method: none}
# Splitting gets stuck at the largest sizes, so pilots only give the walkers their starts.
weights: {extrapolate: true, pooled: 8, population: 64, max_evaluations: 1e5}
# Few walkers, so that each makes more of the few round trips that there are.
production:
  histogram: sloped
  walkers: 4
  round_trips: 7
  min_evaluations: 2e5
  max_evaluations: 5e6
  samples: 200
convergence: {round_trips: 50, max_error: 0.3}
