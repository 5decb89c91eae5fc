# snakemake models: "Most of what we discussed seems not to depend on the specific model."
name: models
study: models
sizes: [{k: 2, N: [6, 10, 14]}]
windows: []
tail: {method: none}
production: {round_trips: 20, min_evaluations: 50_000, max_evaluations: 1.5e6, samples: 1000}
direct: {max_evaluations: 1e5}
long_run: {steps: 20_000, threshold: 3e-4}

# Beside the logistic map.
variants:
  - {label: tent, model: {map: "1 - a*abs(x)", a: 1.2, epsilon: 0.2}}
  - {label: cubic, model: {map: "a*x*(1 - x**2)", a: 2.45, epsilon: 0.1}}
  - {label: sine, model: {map: "a*sin(pi*x)", a: 0.95, epsilon: 0.1, domain: [0, 1]}}
  - {label: ricker, model: {map: "x*exp(a*(1 - x))", a: 2.9, epsilon: 0.05, domain: [0, 2.5]}}
  - label: hill
    model: {map: "a/(1 + x**4) + b*x", a: 10, epsilon: 0.1, parameters: {b: 0.2}, domain: [0, 12.5]}

# The gene model at two gains. Its stable networks are common enough to be drawn directly. A size
# ends once it has `production.samples` of them, or has made its `draws`.
direct_variants:
  - label: genes_6
    model: {map: "tanh(a*x)", a: 6, epsilon: 1, inhibition: 0.5}
    orbit: {initial_state: random}
    sizes:
      - {k: 10, N: [12, 16, 24, 32, 48, 64, 96, 128], draws: 60_000}
      - {k: 10, N: 192, draws: 150_000}
  - label: genes_12
    model: {map: "tanh(a*x)", a: 12, epsilon: 1, inhibition: 0.5}
    orbit: {initial_state: random}
    sizes:
      - {k: 10, N: [12, 16, 24, 32, 48, 64, 96], draws: 120_000}
      - {k: 10, N: 128, draws: 300_000}
