# The paper's figures for the gene model, x ← W·tanh(a·x), in which half of the links inhibit.
# At this gain and with this many inputs it is in its chaotic phase. docs/signs.md explains it.
name: genes
model: {map: "tanh(a*x)", a: 12, epsilon: 1, inhibition: 0.5}
orbit: {initial_state: random}
sizes:
  - {k: 10, N: [30, 36, 42, 48]}
  - {k: 20, N: [24, 32, 40]}
replicas: 3
weights: {pooled: 3, population: 64, accepted_moves: 3, max_moves: 20}
production: {round_trips: 40, min_evaluations: 16_000, samples: 240}
tail: {method: none} # the walk itself crosses the stable side with ease
direct: {max_evaluations: 10_000}
shares: {networks: 600} # γ is dear at these sizes
descents: {count: 5, population: 48, accepted_moves: 3, max_moves: 20}
long_run: {networks: 32, steps: 20_000, threshold: 3e-4}
gamma: {sizes: [{k: 10, N: 30}, {k: 20, N: 24}]}
annealing: {sizes: [{k: 20, N: 24}], runs: 8, steps: 1500, beta_slope: 130, draws: 16}
