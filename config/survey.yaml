# make survey MODELS=folder: does robustness put real gene networks at the edge?
name: survey
study: survey
sizes: []
wirings: [] # a folder of Boolean models goes here. docs/studies.md says where to get some
comparison: {model: rules}
survey: {sweeps: 40, chain_sweeps: 200, max_minutes: 15, rarity_minutes: 1}
