# What release 905a09c added to a study. Its rows lie beside this file, and init.tar.gz has mine.py.
name: frozen
replicates: 2
models:
  own: {generator: mine.process, options: {p: $p}}
methods:
  PLS: {directions: mine.pls, options: {power: 1}, depends: [weights.txt]}
  directional: {lag_matrix: config.examples.my_methods.directional}
  ridge: {regressor: sklearn.linear_model.Ridge}
scores:
  cosine: mine.cosine
  mse: {function: mine.loss, best: lowest, options: {power: 2}}
experiments:
  generated:
    models: own
    lengths: 200
    vary: {p: [3, 4]}
    lags: 2
    methods: [PLS, directional, ridge, tsir, ar_bic]
    scores: [cosine, mse, rejects]
    test_size: 6
    refit: 3
  formula:
    settings: low
    models: B
    lengths: 400
    lags: 5
    methods: [enriched, tssh]
    test_size: 6
    refit: 6
figures:
  losses: {experiment: generated, kind: table, value: mse, best: lowest}
  curve: {experiment: generated, value: cosine, x: p, log_response: true}
  ratios: {experiment: formula, kind: table, relative_to: {method: tssh}}
