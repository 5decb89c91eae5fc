# snakemake parameters: "No fine tuning of a and ε is needed."
name: parameters
study: parameters
sizes: [{k: 2, N: [10]}]
windows: []
replicas: 6
grid:
  a: [1.6, 1.7, 1.8, 1.9]
  epsilon: [0.06, 0.1, 0.15, 0.2]
tail: {method: none} # the deep tail has no weight in these questions
production: {round_trips: 20, min_evaluations: 30_000, max_evaluations: 1e6, samples: 600}
weights: {max_evaluations: 3e5}
convergence: {max_error: 0.15}
