name: mini
sizes: [{k: 2, N: [4]}]
windows: []
replicas: 2
weights: {pooled: 2, population: 64}
production: {round_trips: 60, min_evaluations: 10000, samples: 100}
tail: {accepted_moves: 2, max_moves: 20}
direct: {max_evaluations: 5000}
long_run: {networks: 16, steps: 20000}
robust_tail: {decades: 0.5, by_size: [], population: 16, max_moves: 8}
annealing: {sizes: [{k: 3, N: [5]}], runs: 1, steps: 500, draws: 8}
figures: {dpi: 50}
