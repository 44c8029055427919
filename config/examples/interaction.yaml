# Does an interaction between two lags defeat TSAVE?
# Recovery shows whether it finds the two terms; RMSE, whether additive splines can use them.
models:
  interaction: 2*z1[t-1]*z2[t-3]
  additive: z1[t-1]^2 + z2[t-3]^2
experiments:
  two_lags:
    settings: low
    models: [additive, interaction]
    lengths: [1000, 3000]
    methods: [tsave, tsir]
figures:
  two_lags_rmse: {experiment: two_lags}
  two_lags_recovery: {experiment: two_lags, kind: recovery, x: length, group: method}
