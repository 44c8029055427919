# Times the installed tsBSS on a CSV file, and prints the seconds, then the forecasts or L.
# Usage: Rscript peer.R FILE SLICES TEST_SIZE, where a test size of 0 asks for one fit.
suppressMessages({ library(tsBSS); library(splines) })
arguments <- commandArgs(trailingOnly = TRUE)
series <- as.matrix(read.csv(arguments[1], header = FALSE))
slices <- as.integer(arguments[2])
test_size <- as.integer(arguments[3])

fit_rows <- function(rows) tssdr(series[rows, 1], series[rows, -1], algorithm = "TSAVE", H = slices)

forecast_after <- function(rows) {
  fit <- fit_rows(rows)
  cells <- order(fit$L, decreasing = TRUE)
  chosen <- arrayInd(cells[seq_len(which(cumsum(fit$L[cells]) >= 0.8)[1])], dim(fit$L))
  times <- 13:(length(rows) + 1)
  components <- unclass(fit$S)[, -1]  # its first column is y
  terms <- as.data.frame(apply(chosen, 1, function(cell) components[times - cell[1], cell[2]]))
  training <- cbind(y = series[rows, 1][-(1:12)], terms[-length(times), , drop = FALSE])
  model <- lm(reformulate(sprintf("bs(%s, degree = 2)", names(terms)), "y"), training)
  suppressWarnings(predict(model, terms[length(times), , drop = FALSE]))
}

window <- seq_len(nrow(series) - test_size)
work <- function() {
  if (test_size == 0) return(t(fit_rows(window)$L))
  sapply(seq_len(test_size), function(start) forecast_after(window + start - 1))
}
invisible(fit_rows(window))  # lets R compile its byte code first
seconds <- Inf
for (attempt in seq_len(if (test_size == 0) 7 else 2)) {
  started <- Sys.time()
  result <- work()
  seconds <- min(seconds, as.numeric(Sys.time() - started, units = "secs"))
}
cat(sprintf("%.17g", c(seconds, result)), sep = "\n")
