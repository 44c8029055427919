# What release 75f5ab8 added to a study. Its rows lie beside this file.
name: frozen
replicates: 2
captions: beside
methods:
  directional: {lag_matrix: config.examples.my_methods.directional}
  ridge: {regressor: sklearn.linear_model.Ridge, options: {tol: 1e-6}}
settings:
  swept: {sources: [{ar: $phi, count: 2}, {count: 1}], mixing: random}
  linked: {sources: [{count: 2}], var: [[[0.5, 0.3], [0, 0.4]]]}
models:
  restless:
    formula: 0.4*y[t-1] + 2*max(z1[t-1], 0) + 2*z2[t-2]
    noise: {innovations: t, df: 5, scale: "exp(z2[t-2]/4)", outliers: {share: 0.01, sd: 5}}
experiments:
  rivals:
    settings: swept
    models: restless
    lengths: 400
    vary: {phi: [0, 0.6]}
    lags: 3
    methods:
      [tsave, tcsave, tsirii, refined, ar, ardl, {method: directional, slices: 3},
       {method: ridge, options: {alpha: [1e-2, 10]}}]
    own_lags: [0, 1]
    horizon: [1, 2]
    refit: 4
    test_size: 8
  found: {measure: recovery, settings: linked, models: B, lengths: 400, methods: [refined, tssh]}
figures:
  errors: {experiment: rivals, where: {own_lags: 1, horizon: 1}, relative_to: {method: ardl}}
  distances: {experiment: found, kind: distance, captions: inside}
