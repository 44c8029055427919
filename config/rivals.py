"""The second study's rivals. Each tunes itself on the rows that it is fitted to."""

from typing import Any, Self

import lightgbm
from sklearn.linear_model import LassoCV
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler


def lasso() -> Pipeline:
    """Return a lasso whose penalty is cross-validated."""
    return make_pipeline(StandardScaler(), LassoCV(cv=5))


class BoostedLasso:
    """That lasso, and as many trees on its residuals as help in the last fifth of the rows."""

    def fit(self, X: Any, y: Any) -> Self:
        self.lasso = lasso().fit(X, y)
        left, cut = y - self.lasso.predict(X), len(y) * 4 // 5
        options = {"learning_rate": 0.05, "num_leaves": 15, "verbose": -1}
        known, rest = lightgbm.Dataset(X[:cut], left[:cut]), lightgbm.Dataset(X[cut:], left[cut:])
        stop = lightgbm.early_stopping(30, verbose=False)
        self.trees = lightgbm.train(options, known, 500, [rest], callbacks=[stop])
        return self

    def predict(self, X: Any) -> Any:
        return self.lasso.predict(X) + self.trees.predict(X)
