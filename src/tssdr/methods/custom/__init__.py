"""A user's estimator, directions, lag matrix or regressor."""
