# How do persistent sources, and predictors that carry nothing, affect the methods?
settings:
  persistent:
    sources: [{ar: $phi, count: 2}, {count: $extra}]
    mixing: random
experiments:
  persistence:
    settings: persistent
    models: B
    lengths: 1000
    vary: {phi: {from: 0, to: 0.9, step: 0.3}, extra: [2, 8]}
    methods: [tsave, tsir, ardl]
    refit: 25
figures:
  persistence_rmse: {experiment: persistence}
  persistence_distance: {experiment: persistence, kind: distance}
