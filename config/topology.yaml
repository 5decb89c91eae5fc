# snakemake topology: "Small-γ and large-γ networks do not differ in topology."
name: topology
study: topology
sizes:
  - {k: 2, N: [10, 20]}
  - {k: 5, N: [10]}
windows: []
effort: []
replicas: 12 # many comparisons need well-known errors
tail: {method: none}
production: {round_trips: 20, min_evaluations: 60_000, samples: 1000}
