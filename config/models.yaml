# snakemake models: "Most of what we discussed seems not to depend on the specific model."
name: models
study: models
sizes: [{k: 2, N: [6, 10, 14]}]
windows: []
tail: {method: none}
production: {round_trips: 20, min_evaluations: 50_000, max_evaluations: 1.5e6, samples: 1000}
direct: {max_evaluations: 1e5}

# Beside the logistic map.
variants:
  - {label: tent, model: {map: "1 - a*abs(x)", a: 1.2, epsilon: 0.2}}
  - {label: cubic, model: {map: "a*x*(1 - x**2)", a: 2.45, epsilon: 0.1}}
  - {label: sine, model: {map: "a*sin(pi*x)", a: 0.95, epsilon: 0.1, domain: [0, 1]}}
  - {label: ricker, model: {map: "x*exp(a*(1 - x))", a: 2.9, epsilon: 0.05, domain: [0, 2.5]}}
  - label: hill
    model: {map: "a/(1 + x**4) + b*x", a: 10, epsilon: 0.1, parameters: {b: 0.2}, domain: [0, 12.5]}
