# Projection pursuit regression. The table on standard input has y[t], then x[t - 1].
table <- as.matrix(read.table(file("stdin")))
fit <- ppr(table[, -1], table[, 1], nterms = as.integer(commandArgs(TRUE)))
cat(format(fit$alpha, digits = 15))
