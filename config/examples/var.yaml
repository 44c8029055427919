# Do the methods need the response's own past, when that matters and the sources drive each other?
settings:
  linked:
    sources: [{count: 3}]
    var: [[[0.5, 0.3, 0], [0, 0.4, 0], [0.2, 0, 0.3]]]
models:
  restless:
    formula: $a*y[t-1] + 2*max(z1[t-1], 0) + 2*(z2[t-2] > 1)
    noise: {innovations: t, df: 4}
experiments:
  own_past:
    settings: linked
    models: restless
    lengths: 1000
    vary: {a: [0, 0.3, 0.6, 0.9]}
    methods: [tssh, ardl]
    own_lags: [0, 1]
    refit: 10
