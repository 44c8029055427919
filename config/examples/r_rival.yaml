# A rival written in R, and a score of your own. An edit to the R script reruns it.
replicates: 50
methods:
  ppr: {directions: config.examples.r_rival.ppr, depends: config/examples/r_rival.R}
scores:
  trace: config.examples.r_rival.trace_correlation
experiments:
  against_r:
    settings: low
    models: [A, C]
    lengths: [100, 400]
    methods: [ppr, tsir, tsave]
    lags: 1
    measure: recovery
    scores: [trace, seconds]
figures:
  trace_table: {experiment: against_r, kind: table, value: trace}
  cost: {experiment: against_r, kind: medians, value: seconds}
