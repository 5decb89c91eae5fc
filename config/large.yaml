# snakemake large: do the laws of Figure 2 go on past the paper's sizes?
name: large
study: large
sizes:
  - {k: 2, N: [10, 20, 30, 40, 50]}
  - {k: 5, N: [10, 14, 20, 25, 30]}
  - {k: N-1, N: [6, 7, 8, 9, 10, 11, 12]}
windows: []
tail: {method: none}
# Few walkers, so that each makes more of the few round trips that there are.
production: {histogram: sloped, walkers: 4, round_trips: 16, samples: 200}
convergence: {max_error: 0.3}
