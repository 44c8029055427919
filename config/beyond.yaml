# The second study: methods that are not the paper's, against the paper's and three common rivals.
# It needs scikit-learn and LightGBM. Each method is fitted once, and forecasts the last 100 values.
replicates: 200

methods:
  lasso: {regressor: config.rivals.lasso}
  boosted lasso: {regressor: config.rivals.BoostedLasso}

settings:
  mixed:
    sources: [{ar: 0.5, count: 2}, {ar: 0.3, count: 2}]
    mixing: random
  wide:
    sources: [{ar: 0.5, count: 2}, {ar: 0.3, count: $idle}]
    mixing: random
  heavy:
    sources: [{ar: 0.6, innovations: t, df: 3, count: 4}]
    mixing: random
  fifty: &fifty  # two of the predictors act
    sources: [{ar: 0.5, count: 2}, {ar: 0.3, count: 48}]
  fifty_mixed: {<<: *fifty, mixing: random}  # all of them act a little

models:
  smooth: 2*sin(2*z1[t-1]) + 2*tanh(2*z2[t-3])
  powers: z1[t-1]^2 + z2[t-3]^3
  tanh_log: 3*tanh(z1[t-1]) + 2*log(1 + z2[t-3]^2)
  # Where Refined should lose: it is additive, sparse, and fits the mean by least squares.
  interaction: 2*z1[t-1]*z2[t-3]
  variance: {formula: 0, noise: {scale: "exp(z1[t-1]/2)"}}
  weak_terms: >-
    0.1*(z1[t-1] - z1[t-3] + z1[t-5] - z1[t-7] + z1[t-9] - z1[t-11]
    + z2[t-2] - z2[t-4] + z2[t-6] - z2[t-8] + z2[t-10] - z2[t-12])
  outliers:
    formula: z1[t-1]^2 + 3*z2[t-5]
    noise: {outliers: {share: 0.02, sd: 50}}

experiments:
  lengths: &rivals
    settings: mixed
    models: [B, C]
    lengths: [500, 1000, 3000]
    methods: [refined, enriched, tsave, tsir, tssh, tcsave, tsirii, vectorized_save, ardl, lasso,
      boosted lasso]
    refit: 100
    max_replicates: 100
  sources:
    <<: *rivals
    settings: wide
    models: B
    lengths: 1000
    vary: {idle: [2, 6, 14]}
  other_links:
    <<: *rivals
    models: smooth
    lengths: 1000
    degree: 3
    knots: 2
  hard_cases:
    <<: *rivals
    models: [interaction, variance, weak_terms, outliers]
    lengths: 1000
  heavy_tails:
    <<: *rivals
    settings: heavy
    models: [powers, tanh_log]
    lengths: 600
    degree: 3
  many_predictors:
    settings: [fifty, fifty_mixed]
    models: B
    lengths: 500
    lags: 5
    methods: [refined, enriched, tsave, tcsave, ar_bic, lasso, boosted lasso]
    refit: 100
    max_replicates: 100
  future_work: &future
    settings: mixed
    models: [A, B, C, D]
    lengths: [500, 3000]
    methods: [{method: tsave, slices: [2, 10]}, {method: tcsave, slices: [2, 10]}, tssh, tsirii]
    refit: 100
  future_work_cubic: {<<: *future, models: E, degree: 3}

figures:
  lengths_rmse: &by_length {experiment: lengths, kind: medians, x: length, group: method}
  lengths_recovery: {<<: *by_length, kind: recovery}
  lengths_distance: {<<: *by_length, kind: distance}
  sources_rmse: {experiment: sources, note: Two sources act; the idle ones carry nothing.}
  sources_recovery: {experiment: sources, kind: recovery}
  sources_distance: {experiment: sources, kind: distance}
  other_links_rmse: {experiment: other_links}
  hard_cases_rmse: {experiment: hard_cases}
  hard_cases_distance: {experiment: hard_cases, kind: distance}
  heavy_tails_rmse: {experiment: heavy_tails}
  many_predictors_rmse: {experiment: many_predictors}
  future_work_rmse: &future_rmse {experiment: future_work, kind: medians, x: length, group: method}
  future_work_recovery: {<<: *future_rmse, kind: recovery}
  future_work_cubic_rmse: {<<: *future_rmse, experiment: future_work_cubic, kind: boxes}
