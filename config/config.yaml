# The simulation study of Matilainen, Croux, Nordhausen and Oja (2019).
# README.md in this folder explains every key.
name: paper
seed: 2019
replicates: 500

settings:
  low:
    sources: [{ar: 0.2, count: 2}, &arma {ar: 0.3, ma: 0.4}, &ma {ma: -0.4}]
  high:
    sources: [{ar: 0.8, count: 2}, *arma, *ma]
  near_unit_root:
    sources: [{ar: 0.97, count: 2}, *arma, *ma]
  garch:
    sources: [{alpha: 0.1, beta: 0.8, count: 2}, *arma, *ma]
  t4_low:
    sources: [{ar: 0.2, innovations: t, df: 4, count: 2}, *arma, *ma]
  t4_high:
    sources: [{ar: 0.8, innovations: t, df: 4, count: 2}, *arma, *ma]
  table1:  # as `low`, but the paper prints the other sign for the third source's MA term
    sources: [{ar: 0.2, count: 2}, {ar: 0.3, ma: -0.4}, *ma]
  single:
    sources: [{ar: 0.1}]
  ten_sources:
    sources:
      - {ar: -0.2}
      - {ar: 0.8, innovations: t, df: 4}
      - {alpha: 0.05, beta: 0.93}
      - {ar: 0.6, innovations: uniform}
      - {ar: 0.98}
      - {alpha: [0.3, 0.4]}
      - {alpha: 0.1, beta: 0.8}
      - {ar: 0.3, ma: -0.6}
      - {innovations: normal}
      - {innovations: t, df: 4}

models:
  A: 2*z1[t-1] + 3*z2[t-1]
  B: z1[t-1]^2 + 3*z2[t-5]
  C: (2*z1[t-1] + 3*z2[t-1])^2
  D: z1[t-1]^2 + 3*z2[t-5]^2
  E: 2*z1[t-1]^3 + 3*z2[t-5]^2
  M1:
    formula: z1[t-1] + z1[t-3]
    noise: 0.2
  M2:
    formula: 1 + z1[t-1]^2 + z1[t-3]^2
    noise: 0.2
  as_printed: z1[t-1] + z2[t-2] + 0.5*z3[t-4]
  # Our guess at the ten-source response that the text describes. No source confirms it.
  reconstructed: z1[t-1] + z2[t-2]^2 + 0.5*z3[t-4]^3

# Unless an experiment says otherwise: lags 1 to 12, `biggest` at 0.8, quadratic splines without
# knots, and forecasts of the last 100 values.
experiments:
  illustration:
    measure: lag_statistics
    settings: single
    models: [M1, M2]
    lengths: 2000
    lags: [1, 2, 3, 10]
    methods: [{method: tsir, slices: 10}, {method: tsave, slices: 10}]
  table1: &table1
    measure: l_matrix
    settings: table1
    models: B
    lengths: 10000
    max_replicates: 100
    methods: [{method: tsave, slices: 5}, {method: tsir, slices: [5, 10]}]
  table1_squared:
    <<: *table1
    methods: [{method: tsave, slices: 5, squared: true}]
  tsave_slices:
    settings: &six [low, high, near_unit_root, garch, t4_low, t4_high]
    models: [A, B, C, D]
    lengths: &four [500, 1000, 2000, 3000]
    methods: [{method: tsave, slices: [2, 5, 10]}]
  tsir_slices:
    settings: *six
    models: A
    lengths: *four
    methods: [{method: tsir, slices: [2, 5, 10]}]
  tsave_grid: &grid
    settings: [low, high]
    models: [A, B, C, D]
    lengths: *four
    methods: [{method: tsave, slices: [2, 5, 10, 20, 40]}]
    strategy: [biggest, rectangle, all_lags, all_sources]
    threshold: [0.5, 0.8]
    degree: [1, 2]
  tsir_grid:
    <<: *grid
    models: A
    methods: [{method: tsir, slices: [2, 5, 10, 20, 40]}]
  tsave_squared:  # L as the text defines it; everything else follows the authors' R package
    measure: recovery
    settings: [low, high]
    models: [A, C, D]
    lengths: 3000
    methods: [{method: tsave, slices: [2, 5, 10, 20, 40], squared: true}]
    threshold: [0.5, 0.8]
  tssh_weights:
    settings: *six
    models: E
    lengths: [500, 3000]
    methods: [{method: tssh, slices: [10, 2], weight: {from: 0, to: 1, step: 0.1}}]
    degree: 3
  tssh_recovery:
    measure: recovery
    settings: [low, high]
    models: E
    lengths: 3000
    methods: [{method: tssh, slices: [10, 2], weight: {from: 0, to: 1, step: 0.01}}]
    threshold: [0.5, 0.8]
  comparison:
    settings: *six
    models: [A, B, C, D]
    lengths: 3000
    methods: &rivals
      - {method: tsave, slices: 2}
      - {method: tsir, slices: 10}
      - {method: vectorized_save, slices: 5}
      - {method: vectorized_sir, slices: 10}
  ten_sources:
    settings: ten_sources
    models: [as_printed, reconstructed]
    lengths: [500, 1000, 2000, 3000, 5000]
    methods: *rivals
    degree: [2, 3]
    block_size: 125

figures:
  fig01_slices_M1: {experiment: illustration, where: {model: M1}}
  fig02_slices_M2: {experiment: illustration, where: {model: M2}, log_response: true}
  fig03_tsave_A: &tsave
    experiment: tsave_slices
    relative_to: {slices: 10}
    x: length
    group: slices
    panels: setting
    where: {model: A, setting: [low, high]}
  fig04_tsave_B: {<<: *tsave, where: {model: B, setting: [low, high]}}
  fig05_tsave_C: {<<: *tsave, where: {model: C, setting: [low, high]}}
  fig06_tsave_D: {<<: *tsave, where: {model: D, setting: [low, high]}}
  fig07_tsir_A: &tsir
    <<: *tsave
    experiment: tsir_slices
    where: {setting: [low, high]}
  fig08_recovery_C: &recovery
    experiment: tsave_grid
    kind: recovery
    x: slices
    group: threshold
    panels: setting
    where: {model: C, length: 3000, strategy: biggest, degree: 2}
  fig09_tssh_T500: &tssh
    experiment: tssh_weights
    relative_to: none
    x: weight
    panels: setting
    where: {length: 500, setting: [low, high]}
  fig10_tssh_T3000: {<<: *tssh, where: {length: 3000, setting: [low, high]}}
  fig11_recovery_E: {experiment: tssh_recovery, x: weight, group: threshold, panels: setting}
  fig12_methods_A: &versus
    experiment: comparison
    x: method
    panels: setting
    where: {model: A, setting: [low, high]}
  fig13_methods_B: {<<: *versus, where: {model: B, setting: [low, high]}}
  fig14_methods_C: {<<: *versus, where: {model: C, setting: [low, high]}}
  fig15_methods_D: {<<: *versus, where: {model: D, setting: [low, high]}}
  fig16_ten_sources_T3000: &ten
    experiment: ten_sources
    x: method
    group: degree
    panels: model
    note: The reconstructed response is our guess at what the paper ran; no source confirms it.
    where: {length: 3000}

  # The appendix
  figA01_tsave_A: {<<: *tsave, where: {model: A, setting: [near_unit_root, garch]}}
  figA02_tsave_A_t4: {<<: *tsave, where: {model: A, setting: [t4_low, t4_high]}}
  figA03_tsave_B: {<<: *tsave, where: {model: B, setting: [near_unit_root, garch]}}
  figA04_tsave_B_t4: {<<: *tsave, where: {model: B, setting: [t4_low, t4_high]}}
  figA05_tsave_C: {<<: *tsave, where: {model: C, setting: [near_unit_root, garch]}}
  figA06_tsave_C_t4: {<<: *tsave, where: {model: C, setting: [t4_low, t4_high]}}
  figA07_tsave_D: {<<: *tsave, where: {model: D, setting: [near_unit_root, garch]}}
  figA08_tsave_D_t4: {<<: *tsave, where: {model: D, setting: [t4_low, t4_high]}}
  figA09_tsir_A: {<<: *tsir, where: {setting: [near_unit_root, garch]}}
  figA10_tsir_A_t4: {<<: *tsir, where: {setting: [t4_low, t4_high]}}
  figA11_tssh_T500: {<<: *tssh, where: {length: 500, setting: [near_unit_root, garch]}}
  figA12_tssh_T500_t4: {<<: *tssh, where: {length: 500, setting: [t4_low, t4_high]}}
  figA13_tssh_T3000: {<<: *tssh, where: {length: 3000, setting: [near_unit_root, garch]}}
  figA14_tssh_T3000_t4: {<<: *tssh, where: {length: 3000, setting: [t4_low, t4_high]}}
  figA15_methods_A: {<<: *versus, where: {model: A, setting: [near_unit_root, garch]}}
  figA16_methods_A_t4: {<<: *versus, where: {model: A, setting: [t4_low, t4_high]}}
  figA17_methods_B: {<<: *versus, where: {model: B, setting: [near_unit_root, garch]}}
  figA18_methods_B_t4: {<<: *versus, where: {model: B, setting: [t4_low, t4_high]}}
  figA19_methods_C: {<<: *versus, where: {model: C, setting: [near_unit_root, garch]}}
  figA20_methods_C_t4: {<<: *versus, where: {model: C, setting: [t4_low, t4_high]}}
  figA21_methods_D: {<<: *versus, where: {model: D, setting: [near_unit_root, garch]}}
  figA22_methods_D_t4: {<<: *versus, where: {model: D, setting: [t4_low, t4_high]}}
  figA23_ten_sources_T500: {<<: *ten, where: {length: 500}}
  figA24_ten_sources_T1000: {<<: *ten, where: {length: 1000}}
  figA25_ten_sources_T2000: {<<: *ten, where: {length: 2000}}
  figA26_ten_sources_T5000: {<<: *ten, where: {length: 5000}}

  # The wider grid, which the paper describes but does not plot
  grid1_slices: &medians
    experiment: tsave_grid
    kind: medians
    where: {strategy: biggest, threshold: 0.8, degree: 2}
    relative_to: {slices: 2}
    x: slices
    group: length
    panels: [setting, model]
  grid2_strategies_P80: &strategies
    <<: *medians
    where: {slices: 2, threshold: 0.8, degree: 2}
    relative_to: {strategy: biggest}
    x: length
    group: strategy
  grid3_strategies_P50:
    <<: *strategies
    where: {slices: 2, threshold: 0.5, degree: 2}
    title: "TSAVE, at the lower P = 0.5: RMSE relative to strategy “biggest”"
  grid4_thresholds:
    <<: *strategies
    where: {slices: [2, 5, 10], strategy: biggest, degree: 2}
    relative_to: {threshold: 0.8}
    group: slices
  grid5_predictors:
    <<: *strategies
    where: {slices: [2, 5, 10], strategy: biggest, threshold: 0.8}
    relative_to: {degree: 2}
    group: slices
  grid6_tsir:
    <<: *medians
    experiment: tsir_grid
    where: {strategy: biggest, threshold: 0.8}
    relative_to: {slices: 10}
    panels: [setting, degree]
  grid7_tsave_recovery:
    <<: *recovery
    where: {length: 3000, strategy: biggest, degree: 2}
    panels: [setting, model]
  grid8_tsir_recovery:
    <<: *recovery
    experiment: tsir_grid
    where: {strategy: biggest, degree: 2}
    panels: [setting, length]
  grid9_squared_recovery:
    experiment: tsave_squared
    x: slices
    group: threshold
    panels: [setting, model]
