"""`tssdr fit`."""

import json
from argparse import Namespace
from typing import Any

import pandas as pd

from tssdr.api.fit import Fit
from tssdr.api.progress import progress_bar
from tssdr.api.refined import RefinedFit
from tssdr.api.summary import summarize_test
from tssdr.cli.common import (
    build_methods,
    l_frame,
    new_figure,
    noticing,
    predictors_line,
    read_data,
    write_outputs,
)
from tssdr.errors import ArgumentError

Rule = tuple[str, float]


def own_files(fit: Fit | RefinedFit, rule: Rule) -> dict[str, Any]:
    """Return the files of --out that depend on the kind of fit."""
    if isinstance(fit, RefinedFit):
        return {
            "standard_errors.csv": fit.standard_errors.T.rename_axis("predictor"),
            "links.png": fit.plot(figure=new_figure(7, 4.5)),
        }
    return {
        "components.csv": fit.components,
        "L.csv": l_frame(fit.L, fit._lags),
        "L.png": fit.plot(*rule, ax=new_figure(7, 4.5).add_subplot()),
    }


def own_report(fit: Fit | RefinedFit, rule: Rule, method: Any) -> dict[str, Any]:
    """Return the keys of --json that depend on the kind of fit."""
    if isinstance(fit, RefinedFit):
        errors = fit.standard_errors.to_numpy().tolist()
        return {"links": fit.links, "own_lags": fit.own_lags, "standard_errors": errors}
    return {
        "slices": method._slices,
        "L": fit.L.tolist(),
        "strategy": rule[0],
        "threshold": rule[1],
        "converged": fit.converged,
    }


def run(arguments: Namespace) -> None:
    """Fit one method to a file, and print its summary and the test of its lags."""
    (name, method), *others = build_methods([arguments.method], arguments).items()
    if others:
        raise ArgumentError("fit takes one --method. `tssdr forecast` compares several.")
    rule = arguments.strategy, arguments.threshold
    with noticing() as notices:
        data = read_data(arguments, notices)
        with progress_bar("Fitting", None, is_shown=True):
            fit = method.fit(data.y, data.X)
            test = fit.test()
        terms = fit.terms if isinstance(fit, RefinedFit) else fit.select(*rule)
    summary = fit.summary() if isinstance(fit, RefinedFit) else fit.summary(*rule)
    text = f"{predictors_line(data)}\n{summary}\n\n{summarize_test(test)}"
    if arguments.out:
        files = {
            "summary.txt": text,
            "loadings.csv": fit.loadings.T.rename_axis("predictor"),
            "terms.csv": pd.DataFrame(terms, columns=["direction", "lag"]).set_index("direction"),
            "test.csv": test,
        }
        write_outputs(arguments.out, arguments.file, files | own_files(fit, rule))
    if arguments.json:
        report = {
            "method": name,
            "response": data.y.name,
            "predictors": list(data.X.columns),
            "rows": len(data.y),
            "lags": method._estimator.lags,
            "unmixing": fit.unmixing.tolist(),
            "terms": terms,
            "p_value": test["p_value"].tolist(),
        }
        text = json.dumps(report | own_report(fit, rule, method) | {"notices": notices}, indent=1)
    print(text)
