# snakemake protocol: "The initial state does not matter", nor do the choices that we had to make.
name: protocol
study: protocol
sizes:
  - {k: 2, N: [10]}
  - {k: 5, N: [10]}
windows: []
tail: {method: none}
production: {round_trips: 50, min_evaluations: 200_000, samples: 800}
annealing: {runs: 12, sizes: [{k: 5, N: 10}]}

# A variant is sampled if it changes `model` or `orbit`, and annealed if it has `annealing`.
variants:
  - {label: start_cos, orbit: {initial_state: cos}}
  - {label: start_golden, orbit: {initial_state: golden}}
  - {label: horizon_x4, orbit: {transient: 4000, steps: 2000}}
  - {label: unaligned, orbit: {alignment: 0}}
  - {label: gamma_links, gamma: {entries: links}}
  - {label: dW_large, annealing: {norm: 0.1}}
  - {label: dW_links, annealing: {entries: links, sizes: [{k: 2, N: 10}, {k: 5, N: 10}]}}
