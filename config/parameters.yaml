# snakemake parameters: "No fine tuning of a and ε is needed."
name: parameters
study: parameters
sizes: [{k: 2, N: [10]}]
windows: []
replicas: 7 # as many as fit in half a core-hour
grid:
  a: [1.3, 1.6, 1.7, 1.8, 1.9] # at 1.3 a lone map is periodic, and far from the edge
  epsilon: [0.06, 0.1, 0.15, 0.2]
tail: {method: none} # the deep tail has no weight in these questions
production: {round_trips: 20, max_evaluations: 1.5e6, samples: 1000}
convergence: {max_error: 0.15}
