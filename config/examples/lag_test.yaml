# The size of the lag test, at b = 0, and its power.
models:
  faint: $b*z1[t-2]^2
experiments:
  power:
    settings: high
    models: faint
    lengths: [250, 1000]
    vary: {b: [0, 0.1, 0.2, 0.3, 0.5]}
    methods: [tsave, tsir, tssh]
    lags: 4
    measure: recovery
    scores: [rejects, rejects_given_past]
figures:
  power_curve: {experiment: power, value: rejects_given_past}
  power_table: {experiment: power, kind: table, value: rejects, x: b}
