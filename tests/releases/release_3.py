"""Calls whose answers under release 905a09c are stored in data/release_3/answers.json.

Verdicts, notices and the values of `p_given_past` are left out: they may be corrected.
"""

import release_2
from release_1 import parameters
from sklearn.linear_model import Ridge

import tssdr

COMMANDS = [
    "fit --method enriched --lags 5",
    "forecast --test-size 20 --lags 5 --method enriched tsir ar_bic",
]


def interface():
    calls = {"Enriched": tssdr.Enriched}
    for name in "predict", "summary", "plot", "test":
        calls[f"EnrichedFit.{name}"] = getattr(tssdr.EnrichedFit, name)
    found = release_2.interface()
    found["signatures"] |= {name: parameters(call) for name, call in calls.items()}
    return found


def results():
    (y, X), method = release_2.data(), tssdr.Enriched(5)
    fit = method.fit(y, X)
    rolled = tssdr.rolling_forecast(y, X, method, test_size=6, own_lags=1, horizon=2, refit=3)
    return {
        "repr": repr(method),
        "loadings": fit.loadings.to_dict("list"),
        "terms": [list(term) for term in fit.terms],
        "links": fit.links,
        "products": fit.products,
        "shares": fit.shares,
        "test": list(fit.test()),
        "predictions": fit.predict(X, y).tail(3).tolist(),
        "forecasts": [*rolled.forecasts, rolled.next_forecast, rolled.rmse],
    }


def comparison():
    methods = {"ours": "enriched", "ridge": Ridge()}
    table = tssdr.compare(*release_2.data(), methods, lags=5, test_size=20)
    attrs = {key: type(value).__name__ for key, value in table.attrs.items()}
    return {"table": table.fillna(-1).to_dict(), "attrs": attrs}


def report(command):
    found = release_2.report(command)
    for key in found.keys() & {"p_given_past"}:
        found[key] = len(found[key])
    return found
