# snakemake parameters: "No fine tuning of k, a and ε is needed."
name: parameters
study: parameters
sizes: [{k: 2, N: [6, 10]}] # the phase is decided from how P(λ<0) changes with N
windows: []
effort: []
replicas: 10 # with fewer, the margins of the rare cases are wide
grid:
  a: [1.3, 1.6, 1.7, 1.8, 1.9] # at 1.3 a lone map is periodic, and far from the edge
  epsilon: [0.06, 0.1, 0.15, 0.2]
  more:
    # Other k at the paper's point
    - {a: 1.8, epsilon: 0.1, sizes: [{k: 2, N: [14, 20]}, {k: 3, N: [10, 14]}]}
    - {a: 1.8, epsilon: 0.1, sizes: [{k: 4, N: [10, 14]}, {k: 5, N: [10, 14]}]}
    # Larger N where the share at the edge is low
    - {a: 1.8, epsilon: 0.15, sizes: [{k: 2, N: [20, 30]}]}
    - {a: 1.9, epsilon: 0.15, sizes: [{k: 2, N: [20, 30]}]}
    - {a: 1.7, epsilon: 0.15, sizes: [{k: 2, N: 20}]}
    - {a: 1.6, epsilon: 0.1, sizes: [{k: 2, N: 20}]}
tail: {method: none} # the deep tail has no weight in these questions
production: {round_trips: 20, max_evaluations: 1.5e6, samples: 1000}
direct: {max_evaluations: 1e5}
shares: {networks: 20_000, max_evaluations: 1e7} # many shares lie near a half
convergence: {max_error: 0.15}
