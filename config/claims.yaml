# The paper's claims, as tests on the default experiments; docs/claims.md explains them. `parts` were
# fixed before the first run. All else was written after it: `closer` tests from the paper's wording,
# `replaces` for the parts that ask more than the paper says, and the lines of the `scorecard`.
# Fit none of them to an outcome.

terms:
  # What the paper's words mean here. Ratios are of RMSE; rates are of recovery.
  better: &better {below: 1}
  worse: &worse {above: 1}
  clearly_better: &clearly_better {below: 0.98}
  clearly_worse: &clearly_worse {above: 1.02}
  close_or_better: &close {below: 1.02}
  near_or_better: &near {below: 1.05}
  about_equal: &equal {above: 0.95, below: 1.05}
  safe: &safe {test: rate, above: 0.8}
  top_rate: &top {test: rate_difference, above: -0.05}

  main: &main [low, high]
  appendix: &appendix [near_unit_root, garch, t4_low, t4_high]
  six: &six [low, high, near_unit_root, garch, t4_low, t4_high]
  other_strategies: &other_strategies [rectangle, all_lags, all_sources]
  lengths: &lengths [500, 1000, 2000, 3000]
  usual: &usual {setting: *main, strategy: biggest, threshold: 0.8, degree: 2}
  recovery: &recovery {<<: *usual, length: 3000}
  tsave: &tsave {method: tsave, slices: 2}
  tenths: &tenths [0, 0.1, 0.2, 0.3, 0.4, 0.7, 0.8, 0.9, 1]

claims:
  1:
    title: Table 1 comes out, cell by cell
    section: "4.1"
    amendment: TSIR's panel with H = 10, where the text says 5
    parts:
      - &table
        says: TSAVE's panel, H = 5, is within 0.01 of the printed one
        experiment: table1
        figures: table1
        test: table
        above: -0.01
        below: 0.01
        where: {method: tsave, slices: 5}
        printed:
          - [0.002, 0.317, 0.002, 0.002, 0.323]
          - [0.002, 0.003, 0.002, 0.002, 0.010]
          - [0.002, 0.002, 0.003, 0.002, 0.009]
          - [0.003, 0.002, 0.003, 0.002, 0.010]
          - [0.576, 0.002, 0.002, 0.002, 0.582]
          - [0.003, 0.002, 0.003, 0.002, 0.010]
          - [0.002, 0.002, 0.003, 0.002, 0.009]
          - [0.002, 0.002, 0.003, 0.002, 0.009]
          - [0.002, 0.002, 0.002, 0.002, 0.009]
          - [0.002, 0.002, 0.003, 0.002, 0.009]
          - [0.002, 0.002, 0.003, 0.002, 0.009]
          - [0.002, 0.002, 0.002, 0.002, 0.009]
          - [0.603, 0.342, 0.029, 0.025, 1.000]
      - <<: *table
        says: TSIR's panel is within 0.01 of the printed one
        where: {method: tsir, slices: 5}
        amended: {slices: 10}
        printed:
          - [0.001, 0.001, 0.001, 0.001, 0.004]
          - [0.001, 0.001, 0.001, 0.001, 0.004]
          - [0.002, 0.001, 0.001, 0.001, 0.006]
          - [0.035, 0.001, 0.001, 0.001, 0.038]
          - [0.878, 0.001, 0.001, 0.001, 0.881]
          - [0.036, 0.001, 0.001, 0.001, 0.039]
          - [0.002, 0.001, 0.001, 0.001, 0.006]
          - [0.001, 0.001, 0.001, 0.001, 0.004]
          - [0.001, 0.001, 0.001, 0.001, 0.004]
          - [0.001, 0.001, 0.001, 0.001, 0.004]
          - [0.001, 0.001, 0.001, 0.001, 0.004]
          - [0.001, 0.001, 0.001, 0.001, 0.004]
          - [0.961, 0.015, 0.013, 0.011, 1.000]
    scorecard:
      - says: TSAVE's panel of Table 1, with L unsquared
        parts: [a]
      - says: TSIR's panel of Table 1 has H = 5
        parts: [b]
        as_printed: true
      - says: TSIR's panel of Table 1, with H = 10
        parts: [b]

  2:
    title: Both statistics see a linear link; only TSAVE's sees a symmetric one
    section: "4.1"
    parts:
      - &sees
        says: In M1, both statistics are over three times larger at lags 1 and 3 than at 2 and 10
        experiment: illustration
        figures: fig01_slices_M1
        test: statistic_ratio
        where: {model: M1, method: [tsir, tsave]}
        of: {lag: [1, 3]}
        over: {lag: [2, 10]}
        above: 3
      - <<: *sees
        says: In M2, TSAVE's statistic is
        figures: fig02_slices_M2
        where: {model: M2, method: tsave}
      - <<: *sees
        says: In M2, TSIR's statistic is not
        figures: fig02_slices_M2
        where: {model: M2, method: tsir}
        above: null
        below: 3
    scorecard:
      - says: In Figures 1 and 2, the statistics stand out at the true lags
        parts: [a, b]

  3:
    title: TSAVE does poorly with H = 20 and 40
    section: "4.3"
    parts:
      - &many_slices
        says: They are clearly worse than H = 2 at T = 500 and 1000
        <<: *clearly_worse
        experiment: tsave_grid
        figures: grid1_slices
        where: {<<: *usual, model: [A, B, C, D], length: [500, 1000]}
        of: {slices: [20, 40]}
        over: {slices: 2}
      - <<: *many_slices
        says: They are clearly worse than H = 2 at T = 2000 and 3000
        where: {<<: *usual, model: [A, B, C, D], length: [2000, 3000]}
    replaces: [a, b]
    closer:
      - &slices_20_40
        says: They are worse than H = 2, by any amount
        <<: [*worse, *many_slices]
        where: {<<: *usual, model: [A, B, C, D], length: *lengths}
      - <<: *slices_20_40
        says: They are worse than H = 10, the paper's reference
        over: {slices: 10}

  4:
    title: TSAVE does better with H = 2 or 5 than with 10, and the gap fades with T
    section: "4.3"
    parts:
      - says: H = 2 and 5 are better at T = 500 and 1000
        <<: [*better, &few_slices {
          experiment: tsave_slices,
          figures: [fig03_tsave_A, fig04_tsave_B, fig05_tsave_C, fig06_tsave_D],
          of: {slices: [2, 5]},
          over: {slices: 10}}]
        where: {setting: *main, model: [A, B, C, D], length: [500, 1000]}
      - says: They are close or better at T = 2000 and 3000
        <<: [*close, *few_slices]
        where: {setting: *main, model: [A, B, C, D], length: [2000, 3000]}
      - says: Their advantage is smaller at T = 3000 than at 500
        <<: *few_slices
        test: trend
        where: {setting: *main, model: [A, B, C, D]}
        at: {length: 3000}
        against: {length: 500}
        above: 1
    closer:
      - says: With the other strategies too, H = 2 and 5 are better at T = 500 and 1000
        <<: [*better, *few_slices]
        experiment: tsave_grid
        where: {<<: *usual, model: [A, B, C, D], length: [500, 1000], strategy: *other_strategies}
    scorecard:
      - says: TSAVE's gain from few slices shrinks as T grows
        parts: [c]

  5:
    title: The linear predictor is best for model A, splines for B to D
    section: "4.3"
    parts:
      - &linear
        says: For TSAVE (H = 2) on A, linear is better than quadratic
        <<: *better
        experiment: tsave_grid
        figures: grid5_predictors
        where: {<<: *usual, model: A, length: *lengths, slices: 2}
        of: {degree: 1}
        over: {degree: 2}
      - <<: *linear
        says: For TSAVE (H = 2) on B to D, quadratic is better than linear
        where: {<<: *usual, model: [B, C, D], length: *lengths, slices: 2}
        of: {degree: 2}
        over: {degree: 1}
    closer:
      - <<: *linear
        says: Linear is better on A with H = 5 and 10 too
        where: {<<: *usual, model: A, length: *lengths, slices: [5, 10]}
      - <<: [*equal, *linear]
        says: With the linear predictor on B to D, H barely matters beyond T = 500
        where: {<<: *usual, model: [B, C, D], length: [1000, 2000, 3000], degree: 1}
        of: {slices: [2, 5]}
        over: {slices: 10}
    scorecard:
      - says: A linear predictor beats splines on A
        parts: [a]
      - says: Splines beat a linear predictor on B to D
        parts: [b]

  6:
    title: P = 0.5 is enough for A and C; long series of B and D need 0.8
    section: "4.3"
    parts:
      - says: On A and C, P = 0.5 is close to 0.8 or better (TSAVE, H = 2)
        <<: *close
        experiment: tsave_grid
        figures: grid4_thresholds
        where: {<<: *usual, model: [A, C], length: *lengths, slices: 2}
        of: {threshold: 0.5}
        over: {threshold: 0.8}
      - says: On B and D at T = 2000 and 3000, P = 0.8 is clearly better
        <<: *clearly_better
        experiment: tsave_grid
        figures: grid4_thresholds
        where: {<<: *usual, model: [B, D], length: [2000, 3000], slices: 2}
        of: {threshold: 0.8}
        over: {threshold: 0.5}
    replaces: [b]
    closer:
      - says: On A and C, choosing P = 0.8 changes RMSE by under 5%
        <<: [*equal, &thresholds {experiment: tsave_grid, figures: grid4_thresholds}]
        where: {<<: *usual, model: [A, C], length: *lengths, slices: 2}
        of: {threshold: 0.8}
        over: {threshold: 0.5}
      - says: On B and D at T = 2000 and 3000, P = 0.8 finds the second source more often
        <<: *thresholds
        test: rate_difference
        event: found
        where: {<<: *usual, model: [B, D], length: [2000, 3000], slices: 2}
        of: {threshold: 0.8}
        over: {threshold: 0.5}
        above: 0
      - says: P = 0.8 is safe, in that it is near P = 0.5 or better on every model
        <<: [*near, *thresholds]
        where: {<<: *usual, model: [A, B, C, D], length: *lengths, slices: 2}
        of: {threshold: 0.8}
        over: {threshold: 0.5}
      - says: On B and D at T = 2000 and 3000, P = 0.5 costs more in high than in low
        <<: *thresholds
        test: trend
        where: {strategy: biggest, degree: 2, model: [B, D], length: [2000, 3000], slices: [2, 5, 10]}
        of: {threshold: 0.5}
        over: {threshold: 0.8}
        at: {setting: high}
        against: {setting: low}
        above: 1
    scorecard:
      - says: P = 0.5 does as well as 0.8 on A and C
        parts: [a]
      - says: In long series of B and D, P = 0.8 finds the second source more often than 0.5
        parts: [d]
      - says: P = 0.8 matters most with high autocorrelation
        parts: [f]

  7:
    title: The biggest values strategy is best, or close to it
    section: "4.3"
    parts:
      - &biggest
        says: At P = 0.8 it is close to each other strategy or better (TSAVE, H = 2)
        <<: *close
        experiment: tsave_grid
        figures: grid2_strategies_P80
        where: {<<: *usual, model: [A, B, C, D], length: *lengths, slices: 2}
        of: {strategy: biggest}
        over: {strategy: [rectangle, all_lags, all_sources]}
      - <<: *biggest
        says: So it is at P = 0.5
        figures: grid3_strategies_P50
        where: {<<: *usual, model: [A, B, C, D], length: *lengths, slices: 2, threshold: 0.5}
    scorecard:
      - says: At P = 0.8, the biggest values are the best strategy, or nearly
        parts: [a]
      - says: At P = 0.5, the biggest values are the best strategy, or nearly
        parts: [b]

  8:
    title: TSIR is safest with H = 10, though short series may prefer fewer slices
    section: "4.3"
    parts:
      - says: With the linear predictor, H = 10 is close to every other H or better
        <<: *close
        experiment: tsir_grid
        figures: grid6_tsir
        where: {<<: *usual, length: *lengths, degree: 1}
        of: {slices: 10}
        over: {slices: [2, 5, 20, 40]}
      - says: With splines at T = 500, H = 2 or 5 is better in at least one setting
        <<: *better
        experiment: tsir_slices
        figures: fig07_tsir_A
        where: {setting: *main, length: 500}
        of: {slices: [2, 5]}
        over: {slices: 10}
        cells: any
    closer:
      - says: With splines too, TSIR's H = 10 is near every other H or better
        <<: *near
        experiment: tsir_grid
        figures: grid6_tsir
        where: {<<: *usual, length: *lengths}
        of: {slices: 10}
        over: {slices: [2, 5, 20, 40]}

  9:
    title: The recovery statements for models A, C and D, at T = 3000
    section: "4.3"
    amendment: P = 0.5 and P = 0.8 exchanged for models A and C
    parts:
      - says: Model A, P = 0.8, is recovered safely with H = 2, 5 and 10
        <<: [*safe, &rates {experiment: tsave_grid, figures: grid7_tsave_recovery}]
        where: {<<: *recovery, model: A, slices: [2, 5, 10]}
        amended: {threshold: 0.5}
      - says: Model A, P = 0.5, is recovered most often with H = 2
        <<: [*top, *rates]
        where: {<<: *recovery, model: A, threshold: 0.5}
        of: {slices: 2}
        over: {slices: [5, 10, 20, 40]}
        amended: {threshold: 0.8}
      - says: Model C is recovered safely with H = 2 and 5, at either P
        <<: [*safe, *rates]
        figures: fig08_recovery_C
        where: {<<: *recovery, model: C, slices: [2, 5], threshold: [0.5, 0.8]}
      - says: Model C, P = 0.8, is recovered safely with H = 10 and 20 too
        <<: [*safe, *rates]
        figures: fig08_recovery_C
        where: {<<: *recovery, model: C, slices: [10, 20]}
        amended: {threshold: 0.5}
      - says: Model D, P = 0.5, is recovered under half the time with H = 2, 5 and 10
        <<: *rates
        test: rate
        where: {<<: *recovery, model: D, slices: [2, 5, 10], threshold: 0.5}
        below: 0.5
      - says: Model D, P = 0.8, is recovered safely with H = 2 and 5
        <<: [*safe, *rates]
        where: {<<: *recovery, model: D, slices: [2, 5]}
    closer:
      - says: Models B to D, P = 0.8, are recovered most often with H = 2
        <<: [*top, *rates]
        where: {<<: *recovery, model: [B, C, D]}
        of: {slices: 2}
        over: {slices: [5, 10, 20, 40]}
      - says: TSIR recovers model A safely with any H up to 10, at T = 500 too
        <<: *safe
        experiment: tsir_grid
        figures: grid8_tsir_recovery
        where: {<<: *usual, length: [500, 3000], slices: [2, 5, 10]}
        amended: {threshold: 0.5}
      - says: At T = 500, TSAVE's H = 2 is mostly the safest
        <<: [*top, *rates]
        where: {<<: *usual, model: [A, B, C, D], length: 500, threshold: [0.5, 0.8]}
        of: {slices: 2}
        over: {slices: [5, 10, 20, 40]}
        cells: most
    scorecard:
      - says: At T = 3000, TSAVE recovers C, and at P = 0.8 D, with H = 2 and 5
        parts: [c, f]
      - says: At P = 0.8, TSAVE recovers A with H up to 10, and C with 10 and 20
        parts: [a, d]
        as_printed: true
      - says: At P = 0.5, TSAVE recovers A with H up to 10, and C with 10 and 20
        parts: [a, d]
      - says: TSIR recovers A with H up to 10, at P = 0.5
        parts: [h]

  10:
    title: TSSH predicts worse at the ends of a than in the middle
    section: "4.4"
    parts:
      - &ends
        says: a = 0 is worse than 0.5
        <<: *worse
        experiment: tssh_weights
        figures: [fig09_tssh_T500, fig10_tssh_T3000]
        where: {setting: *main, length: [500, 3000]}
        of: {weight: 0}
        over: {weight: 0.5}
      - <<: *ends
        says: a = 1 is worse than 0.5
        of: {weight: 1}
    closer:
      - <<: [*equal, *ends]
        says: From a = 0.2 to 0.9, RMSE is within 5% of that at 0.5
        of: {weight: [0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9]}
    scorecard:
      - says: TSSH's weight matters little away from the ends, which we take as 5% from a = 0.2 to 0.9
        parts: [c]

  11:
    title: TSSH's recovery peaks at a of 0.5 to 0.6, where P matters least
    section: "4.4"
    parts:
      - &peak
        says: At P = 0.5, no tenth of a outside that range recovers more often than a = 0.55
        <<: *top
        experiment: tssh_recovery
        figures: fig11_recovery_E
        where: {setting: *main, threshold: 0.5}
        of: {weight: 0.55}
        over: {weight: *tenths}
      - <<: *peak
        says: Nor does one at P = 0.8
        where: {setting: *main, threshold: 0.8}
      - says: The two P disagree on recovery no more often at a = 0.55 than at those tenths from 0.2 up
        experiment: tssh_recovery
        figures: fig11_recovery_E
        test: disagreement
        where: {setting: *main}
        of: {threshold: 0.5}
        over: {threshold: 0.8}
        at: {weight: 0.55}
        against: {weight: [0.2, 0.3, 0.4, 0.7, 0.8, 0.9, 1]}
        below: 0.05
    closer:
      - says: a = 0.5 and 0.6 are reasonable, in that both recover the model safely at either P
        <<: *safe
        experiment: tssh_recovery
        figures: fig11_recovery_E
        where: {setting: *main, weight: [0.5, 0.6], threshold: [0.5, 0.8]}
    scorecard:
      - says: TSSH recovers E with a = 0.5 and 0.6
        parts: [d]

  12:
    title: On model A, TSIR and TSAVE are both near the oracle
    section: "4.5"
    parts:
      - &oracle
        says: TSIR is near the oracle
        <<: *near
        experiment: comparison
        figures: fig12_methods_A
        where: {setting: *main, model: A}
        of: {method: tsir}
      - <<: *oracle
        says: TSAVE is near the oracle
        of: *tsave
    closer:
      - <<: *oracle
        says: On this linear model the vectorized methods are near the oracle too
        of: {method: [vectorized_save, vectorized_sir]}
    scorecard:
      - says: On A, TSIR and TSAVE are near the oracle
        parts: [a, b]

  13:
    title: On B to D, TSAVE is best, and vectorized SAVE beats both SIR methods
    section: "4.5"
    parts:
      - &nonlinear
        says: TSAVE is better than each other method
        <<: *better
        experiment: comparison
        figures: [fig13_methods_B, fig14_methods_C, fig15_methods_D]
        where: {setting: *main, model: [B, C, D]}
        of: *tsave
        over: {method: [tsir, vectorized_save, vectorized_sir]}
      - <<: *nonlinear
        says: Vectorized SAVE is better than TSIR and vectorized SIR
        of: {method: vectorized_save}
        over: {method: [tsir, vectorized_sir]}
    closer:
      - <<: [*clearly_better, *nonlinear]
        says: TSAVE is clearly the best, by over 2%
    scorecard:
      - says: Vectorized SAVE beats both SIR methods on B to D
        parts: [b]

  14:
    title: The comparison of methods barely changes with H = 5 for TSAVE
    section: "4.5"
    parts:
      - says: At T = 3000, H = 5 is about equal to H = 2
        <<: *equal
        experiment: tsave_slices
        figures: [fig03_tsave_A, fig04_tsave_B, fig05_tsave_C, fig06_tsave_D]
        where: {setting: *main, model: [A, B, C, D], length: 3000}
        of: {slices: 5}
        over: {slices: 2}
    closer:
      - says: With H = 5, TSAVE is still better than each other method on B to D
        <<: *nonlinear
        experiment: tsave_slices
        over_in: comparison
        where: {setting: *main, model: [B, C, D], length: 3000}
        of: {slices: 5}
      - <<: *oracle
        says: With H = 5, it is still near the oracle on A
        experiment: tsave_slices
        where: {setting: *main, model: A, length: 3000}
        of: {slices: 5}
    scorecard:
      - says: With H = 5, TSAVE is still the best method on B to D
        parts: [b]
      - says: At T = 3000, TSAVE's results are very similar with H = 5 and 2
        parts: [a]

  15:
    title: The statements on ten sources
    section: "4.5"
    amendment: the reconstructed response, in place of the printed linear one
    parts:
      - &ten
        says: At T = 3000, TSAVE with cubic splines is better than every other choice
        <<: *better
        experiment: ten_sources
        figures: fig16_ten_sources_T3000
        where: {model: as_printed, length: 3000}
        amended: {model: reconstructed}
        of: {method: tsave, degree: 3}
        over:
          - {method: tsave, degree: 2}
          - {method: [tsir, vectorized_save, vectorized_sir], degree: [2, 3]}
      - <<: *ten
        says: At T = 3000, TSAVE with quadratic splines is better than TSIR with either
        of: {method: tsave, degree: 2}
        over: {method: tsir, degree: [2, 3]}
      - <<: *ten
        says: At T = 3000, both time-series methods are better than both vectorized ones
        where: {model: as_printed, length: 3000, degree: [2, 3]}
        of: {method: [tsave, tsir]}
        over: {method: [vectorized_save, vectorized_sir]}
      - <<: *ten
        says: At T = 2000 and 5000 too, TSAVE with cubic splines is better than every other choice
        figures: [figA25_ten_sources_T2000, figA26_ten_sources_T5000]
        where: {model: as_printed, length: [2000, 5000]}
      - <<: [*equal, *ten]
        says: At T = 1000, TSAVE is about equal with either degree
        figures: figA24_ten_sources_T1000
        where: {model: as_printed, length: 1000, method: tsave}
        of: {degree: 2}
        over: {degree: 3}
      - <<: *ten
        says: At T = 500, TSAVE is better with quadratic splines
        figures: figA23_ten_sources_T500
        where: {model: as_printed, length: 500, method: tsave}
        of: {degree: 2}
        over: {degree: 3}
      - <<: *ten
        says: Vectorized SIR gains on vectorized SAVE as T falls from 3000 to 500
        figures: [figA23_ten_sources_T500, fig16_ten_sources_T3000]
        test: trend
        where: {model: as_printed, degree: [2, 3]}
        of: {method: vectorized_sir}
        over: {method: vectorized_save}
        at: {length: 500}
        against: {length: 3000}
    closer:
      - <<: *ten
        says: At T = 2000 and 5000 too, TSAVE with quadratic splines is better than TSIR with either
        figures: [figA25_ten_sources_T2000, figA26_ten_sources_T5000]
        where: {model: as_printed, length: [2000, 5000]}
        of: {method: tsave, degree: 2}
        over: {method: tsir, degree: [2, 3]}
      - <<: *ten
        says: At T = 2000 and 5000 too, both time-series methods are better than both vectorized ones
        figures: [figA25_ten_sources_T2000, figA26_ten_sources_T5000]
        where: {model: as_printed, length: [2000, 5000], degree: [2, 3]}
        of: {method: [tsave, tsir]}
        over: {method: [vectorized_save, vectorized_sir]}
    scorecard:
      - says: "Ten sources as printed, from T = 2000: both time-series methods beat both vectorized ones"
        parts: [c, i]
        as_printed: true
      - says: "Ten sources as printed, from T = 2000: TSAVE with cubic splines is best"
        parts: [a, d]
        as_printed: true
      - says: "Ten sources as printed: at T = 500, TSAVE does better with quadratic splines"
        parts: [f]
        as_printed: true
      - says: "Ten sources as printed: in short series, vectorized SIR gains on SAVE"
        parts: [g]
        as_printed: true
      - says: "Ten sources, our formula, from T = 2000: TSAVE with cubic splines is best"
        parts: [a, d]
      - says: "Ten sources, our formula, from T = 2000: both time-series methods beat both vectorized ones"
        parts: [c, i]

  16:
    title: The appendix's best H for TSAVE in each setting
    section: "appendix"
    parts:
      - says: Near the unit root, H = 5 is close to the best on A and B
        <<: *close
        experiment: tsave_slices
        figures: [figA01_tsave_A, figA03_tsave_B]
        where: {setting: near_unit_root, model: [A, B], length: *lengths}
        of: {slices: 5}
        over: {slices: [2, 10]}
      - &two_slices
        says: Near the unit root, H = 2 is close to the best on C and D at T = 2000 and 3000
        <<: *close
        experiment: tsave_slices
        figures: [figA05_tsave_C, figA07_tsave_D]
        where: {setting: near_unit_root, model: [C, D], length: [2000, 3000]}
        of: {slices: 2}
        over: {slices: [5, 10]}
      - <<: [*better, *two_slices]
        says: With GARCH, H = 2 is better than 5 and 10 on every model
        figures: [figA01_tsave_A, figA03_tsave_B, figA05_tsave_C, figA07_tsave_D]
        where: {setting: garch, model: [A, B, C, D], length: *lengths}
      - <<: *two_slices
        says: With t4 innovations, H = 2 is close to the best on every model
        figures: [figA02_tsave_A_t4, figA04_tsave_B_t4, figA06_tsave_C_t4, figA08_tsave_D_t4]
        where: {setting: [t4_low, t4_high], model: [A, B, C, D], length: *lengths}
    replaces: [b, d]
    closer:
      - <<: [*better, *two_slices]
        says: Near the unit root, H = 2 is generally the best on C and D
        where: {setting: near_unit_root, model: [C, D], length: *lengths}
        cells: most
      - <<: [*better, *two_slices]
        says: With t4 innovations, H = 2 is mostly the best
        figures: [figA02_tsave_A_t4, figA04_tsave_B_t4, figA06_tsave_C_t4, figA08_tsave_D_t4]
        where: {setting: [t4_low, t4_high], model: [A, B, C, D], length: *lengths}
        cells: most
    scorecard:
      - says: In the appendix's settings, TSAVE's H = 2 mostly beats 5 and 10
        parts: [c, e, f]

  17:
    title: In the appendix's settings a central a is safe, and a = 0.8 is best near the unit root
    section: "appendix"
    parts:
      - says: a = 0.5 is near every other a, or better
        <<: *near
        experiment: tssh_weights
        figures: [figA11_tssh_T500, figA12_tssh_T500_t4, figA13_tssh_T3000, figA14_tssh_T3000_t4]
        where: {setting: *appendix, length: [500, 3000]}
        of: {weight: 0.5}
        over: {weight: [0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1]}
      - says: Near the unit root at T = 3000, a = 0.8 is better than every other a
        <<: *better
        experiment: tssh_weights
        figures: figA13_tssh_T3000
        where: {setting: near_unit_root, length: 3000}
        of: {weight: 0.8}
        over: {weight: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.9, 1]}
    closer:
      - <<: *ends
        says: a = 0 and 1 are to be avoided, in that they are worse than 0.5
        figures: [figA11_tssh_T500, figA12_tssh_T500_t4, figA13_tssh_T3000, figA14_tssh_T3000_t4]
        where: {setting: *appendix, length: [500, 3000]}
        of: {weight: [0, 1]}
    scorecard:
      - says: In the appendix's settings, a = 0.5 is a safe choice among all a
        parts: [a]
      - says: Near the unit root, a = 0.8 is best at T = 3000
        parts: [b]

  18:
    title: The appendix's ranking of the methods
    section: "appendix"
    parts:
      - says: On A, TSIR is better than each other method
        <<: *better
        experiment: comparison
        figures: [figA15_methods_A, figA16_methods_A_t4]
        where: {setting: *appendix, model: A}
        of: {method: tsir}
        over: [*tsave, {method: [vectorized_save, vectorized_sir]}]
      - &ranking
        says: On B to D, TSAVE is better than vectorized SAVE
        <<: *better
        experiment: comparison
        figures: [figA17_methods_B, figA18_methods_B_t4, figA19_methods_C, figA20_methods_C_t4,
          figA21_methods_D, figA22_methods_D_t4]
        where: {setting: *appendix, model: [B, C, D]}
        of: *tsave
        over: {method: vectorized_save}
      - <<: *ranking
        says: On B to D, TSIR is better than vectorized SIR
        of: {method: tsir}
        over: {method: vectorized_sir}
      - <<: *ranking
        says: On B to D, both SAVE methods are better than both SIR methods
        of: [*tsave, {method: vectorized_save}]
        over: {method: [tsir, vectorized_sir]}
    scorecard:
      - says: In the appendix's settings, TSIR is the best method on A
        parts: [a]

  # The paper's main conclusions. All were put as tests after the first run.
  19:
    title: Do the time-series methods beat the vectorized ones?
    section: "4.5"
    amendment: the reconstructed response, in place of the printed linear one
    closer:
      - &twins
        says: TSAVE is better than vectorized SAVE, on A to D in all six settings
        <<: *better
        experiment: comparison
        figures: [fig12_methods_A, fig13_methods_B, fig14_methods_C, fig15_methods_D]
        where: {setting: *six, model: [A, B, C, D]}
        of: *tsave
        over: {method: vectorized_save}
      - <<: *twins
        says: TSIR is better than vectorized SIR, likewise
        of: {method: tsir}
        over: {method: vectorized_sir}
      - <<: *twins
        says: TSAVE is better than vectorized SAVE on ten sources, from T = 2000 on
        experiment: ten_sources
        figures: [figA25_ten_sources_T2000, fig16_ten_sources_T3000, figA26_ten_sources_T5000]
        where: {model: as_printed, length: [2000, 3000, 5000], degree: [2, 3]}
        amended: {model: reconstructed}
    scorecard:
      - says: TSAVE beats vectorized SAVE on A to D
        parts: [a]
      - says: TSIR beats vectorized SIR on A to D
        parts: [b]
      - says: "Ten sources as printed, from T = 2000: TSAVE beats vectorized SAVE"
        parts: [c]
        as_printed: true

  20:
    title: Does TSAVE find what TSIR misses?
    section: "4.5"
    closer:
      - <<: *twins
        says: TSAVE is better than TSIR on the symmetric models B to D, in all six settings
        where: {setting: *six, model: [B, C, D]}
        over: {method: tsir}
    scorecard:
      - says: TSAVE beats TSIR on B to D
        parts: [a]

  21:
    title: Does the hybrid help?
    section: "4.4"
    closer:
      - <<: [*better, *ends]
        says: On model E, a = 0.5 is better than TSIR and TSAVE alone, in all six settings
        above: null
        where: {setting: *six, length: [500, 3000]}
        of: {weight: 0.5}
        over: {weight: [0, 1]}
    scorecard:
      - says: TSSH, at a = 0.5, beats both TSIR and TSAVE on E
        parts: [a]

  22:
    title: Does the advice on H stand?
    section: "4.3"
    closer:
      - &two
        says: TSAVE's H = 2 is close to H = 10, 20 and 40, or better
        <<: [*close, *slices_20_40]
        above: null
        of: {slices: 2}
        over: {slices: [10, 20, 40]}
      - <<: *two
        says: It is close to H = 5, or better
        over: {slices: 5}
      - &ten_slices
        says: With splines, TSIR's H = 10 is close to H = 20 and 40, or better
        <<: *close
        experiment: tsir_grid
        figures: grid6_tsir
        where: {<<: *usual, length: *lengths}
        of: {slices: 10}
        over: {slices: [20, 40]}
      - <<: [*near, *ten_slices]
        says: It is near H = 2 and 5, or better
        over: {slices: [2, 5]}
    scorecard:
      - says: TSAVE does better with H = 2 than with 10, 20 or 40
        parts: [a]
      - says: TSAVE's H = 2 is to be preferred to 5
        parts: [b]
      - says: On A, TSIR's H = 10 is safe, against 20 and 40
        parts: [c]
      - says: On A, TSIR's H = 10 is safe, against 2 and 5
        parts: [d]
