# What release 0e6b09d added to a study. Its rows lie beside this file, and init.tar.gz has mine.py.
name: frozen
replicates: 3
models:
  line: {generator: mine.linear, options: {beta: $beta}}
methods:
  screen: {estimator: mine.screen}
scores:
  power: mine.power
  bias: {function: mine.bias, best: none}
labels: {beta: $\beta$, screen: Screening by $r$, power: Rejection rate, rates: What is found}
experiments:
  selected:
    models: line
    lengths: 200
    vary: {beta: [0.3, 1]}
    lags: 2
    methods: [{method: screen, options: {cut: [0.15, 0.5]}}, {method: ar, lags: 1}, tsir]
    scores: [power, bias, mse]
    test_size: 6
    refit: 3
figures:
  rates: {experiment: selected, kind: table, value: [power, bias, recovery]}
  ratios: {experiment: selected, kind: table, value: mse, relative_to: {method: ar}}
  curve: {experiment: selected, value: power, x: beta, captions: beside}
