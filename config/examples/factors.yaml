# Sufficient forecasting (Fan, Xue and Yao, 2017), on a response of our own. It needs scikit-learn.
models:
  factors: {generator: config.examples.factors.factor_model, options: {p: $p}}
methods:
  PCA & SIR: {directions: config.examples.factors.sufficient}
  PCR: {regressor: config.examples.factors.pcr}
experiments:
  wide:
    models: factors
    lengths: [100, 400]
    vary: {p: [50, 200]}
    methods: [PCA & SIR, PCR]
    lags: 1
    test_size: 20
    refit: 20
figures:
  factors_table: {experiment: wide, kind: table, relative_to: oracle}
  factors_boxes: {experiment: wide, kind: boxes, relative_to: oracle, x: length}
