# Every size and window of the paper. docs/config.md lists all keys and their defaults.
name: paper # results go to results/<name>/
seed: 1205
model: {a: 1.8, epsilon: 0.1}

# To add a size, add a number.
sizes:
  - {k: 2, N: [4, 6, 8, 10, 20, 30]}
  - {k: 3, N: [4, 6, 8, 10, 12, 14, 20]}
  - {k: 4, N: [6, 8, 10, 12, 14, 20]}
  - {k: 5, N: [6, 8, 10, 12, 14, 20]}
  - {k: N-1, N: [4, 5, 6, 7, 8, 9, 10]}

# The ranges of λ in the caption of Figure 1. Other sizes and models get the paper's rule.
windows:
  - {k: 2, N: [4, 6, 8, 10], window: [-0.28, 0.39], a: 1.8, epsilon: 0.1}
  - {k: 2, N: [20, 30], window: [-0.10, 0.39], a: 1.8, epsilon: 0.1}
  - {k: 3, N: [4, 6, 8, 10, 12, 14], window: [-0.28, 0.35], a: 1.8, epsilon: 0.1}
  - {k: 3, N: [20], window: [-0.15, 0.35], a: 1.8, epsilon: 0.1}
  - {k: 4, N: [6, 8, 10, 12, 14], window: [-0.28, 0.35], a: 1.8, epsilon: 0.1}
  - {k: 4, N: [20], window: [-0.15, 0.35], a: 1.8, epsilon: 0.1}
  - {k: 5, N: [6], window: [-0.28, 0.35], a: 1.8, epsilon: 0.1}
  - {k: 5, N: [8, 10], window: [-0.28, 0.37], a: 1.8, epsilon: 0.1}
  - {k: 5, N: [12, 14], window: [-0.20, 0.37], a: 1.8, epsilon: 0.1}
  - {k: 5, N: [20], window: [-0.10, 0.37], a: 1.8, epsilon: 0.1}

# Errors fall as the root of replicas × round_trips. More replicas keep the finished ones.
replicas: 8
production:
  round_trips: 32 # of each replica, between the typical λ and λ < 0
  max_evaluations: 1e7 # a replica that gets here stops early

# How many decades of the stable networks are passed on the way to the most robust. Other sizes get 2.
robust_tail:
  by_size:
    - {k: 2, N: 10, decades: 6}
    - {k: 5, N: 10, decades: 4}
    - {k: 2, N: 20, decades: 3}

# More time where the error is: factors on `round_trips`, and on the population of the deep tail.
effort:
  - {k: 2, N: [20, 30], production: 1.25, sloped: true}
  - {k: 2, N: 30, production: 1.6, tail: 2}
  - {k: 3, N: 20, production: 1.25}
  - {k: 4, N: 20, production: 1.5}
  - {k: 5, N: 20, production: 1.75}
  - {k: N-1, N: 9, production: 1.25}
  - {k: 3, N: [14, 20], tail: 2}
  - {k: 4, N: [14, 20], tail: 2}
  - {k: 5, N: [10, 12, 14, 20], tail: 2}
  - {k: N-1, N: [7, 8, 9, 10], tail: 0.5} # not in Figure 1
