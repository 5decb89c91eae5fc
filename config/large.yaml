# snakemake large: do the laws of Figure 2 go on? The last two N of each line are the new ones.
name: large
study: large
sizes:
  - {k: 2, N: [10, 20, 30, 40, 50]}
  - {k: 5, N: [10, 14, 20, 25, 30]}
  - {k: N-1, N: [6, 7, 8, 9, 10, 11, 12]}
windows: []
tail: {method: none}
production: {round_trips: 8, min_evaluations: 50_000, samples: 200}
convergence: {round_trips: 50, max_error: 0.3}
