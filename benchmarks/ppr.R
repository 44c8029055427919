# Times R's projection pursuit regression, with two terms, on 12 stacked lags, and prints the seconds.
# Usage: Rscript ppr.R FILE
series <- as.matrix(read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE))
stacked <- embed(series[, -1], 13)[, -seq_len(ncol(series) - 1)]
seconds <- replicate(5, system.time(ppr(stacked, series[-(1:12), 1], nterms = 2))[["elapsed"]])
cat(min(seconds), "\n")
