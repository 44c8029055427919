# Every method, measure and kind of source of release f0eb9a8, whose rows lie beside this file.
name: frozen
replicates: 2
settings:
  mixed:
    sources: [{ar: [0.5, 0.3], innovations: t, df: 5}, {alpha: 0.1, beta: 0.8}, {ma: -0.4, innovations: uniform}]
    mixing: [[1, 0.5, 0], [0, 2, 1], [1, 0, 1]]
models:
  far: {formula: "sin(z1[t-1]) + z2[t-2]*z3[t-60]", noise: 0.5}
experiments:
  forecasts:
    settings: [low, mixed]
    models: [B, far]
    lengths: 400
    lags: [1, 2, 5]
    methods: [tsir, {method: tsave, squared: [false, true]}, tssh, vectorized_save, vectorized_sir]
    strategy: [biggest, rectangle]
    degree: [1, 3]
    knots: [0, 1]
    test_size: 10
  matrices: {measure: l_matrix, settings: garch, models: E, lengths: 500, methods: tssh}
  rates: {measure: recovery, settings: t4_high, models: C, lengths: 600, methods: tsave, threshold: [0.5, 0.8]}
  statistics: {measure: lag_statistics, settings: single, models: M2, lengths: 300, lags: 3, methods: [tsir, tsave]}
