# Your own methods: a lag matrix from my_methods.py, and the lasso (pip install scikit-learn).
methods:
  directional: {lag_matrix: config.examples.my_methods.directional}
  lasso: {regressor: sklearn.linear_model.Lasso}
experiments:
  rivals:
    settings: low
    models: [A, B]
    lengths: 1000
    methods:
      - tsave
      - {method: directional, slices: [2, 5]}
      - {method: lasso, options: {alpha: [0.01, 0.1]}}
    refit: 25
