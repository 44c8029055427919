# Small grids that touch every stage and every kind of figure.
name: smoke
replicates: 3
experiments:
  illustration: {models: M2, lengths: 500}
  table1: {lengths: 1000}
  tsave_slices: {settings: low, models: B, lengths: 500, test_size: 20}
  tsir_grid: {settings: low, lengths: 500, test_size: 20}
  tssh_recovery:
    settings: low
    methods: [{method: tssh, weight: {from: 0, to: 1, step: 0.25}}]
  comparison: {settings: garch, models: B, lengths: 500, test_size: 20}
