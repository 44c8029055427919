# How often a rule chooses the true number of directions, which is 2.
methods:
  ratio: {estimator: config.examples.dimension.ratio_rule}
models:
  two: z1[t-1] + $b*z2[t-2]
scores:
  under: {function: config.examples.dimension.rate, options: {sign: -1}, best: none}
  right: {function: config.examples.dimension.rate, options: {sign: 0}}
  over: {function: config.examples.dimension.rate, options: {sign: 1}, best: none}
labels: {ratio: Eigenvalue ratio, b: $\beta$, under: Too few, right: Right, over: Too many}
experiments:
  dimension:
    measure: recovery
    settings: low
    models: two
    lengths: [100, 400]
    vary: {b: [0.4, 1]}
    methods: [ratio, refined, tsir]
    lags: 4
    scores: [under, right, over]
figures:
  dimension: {experiment: dimension, kind: table, value: [under, right, over]}
