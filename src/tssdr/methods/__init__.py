"""The estimators, on arrays. Rows are times; a matrix of directions has one direction a row."""
