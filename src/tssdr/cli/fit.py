"""`tssdr fit`."""

import json
from argparse import Namespace

import pandas as pd

from tssdr.api.progress import progress_bar
from tssdr.api.summary import summarize_test
from tssdr.cli.common import build_methods, noticing, predictors_line, read_data, write_outputs
from tssdr.errors import ArgumentError


def run(arguments: Namespace) -> None:
    """Fit one method to a file, and print its summary and the test of its lags."""
    (name, method), *others = build_methods([arguments.method], arguments).items()
    if others:
        raise ArgumentError("fit takes one --method. `tssdr forecast` compares several.")
    with noticing() as notices:
        data = read_data(arguments, notices)
        with progress_bar("Fitting", None, is_shown=True):
            fit = method.fit(data.y, data.X)
            test = fit.test()
        summary, terms, own_keys, own_files = fit._export(arguments.strategy, arguments.threshold)
    text = f"{predictors_line(data)}\n{summary}\n\n{summarize_test(test)}"
    if arguments.out:
        files = {
            "summary.txt": text,
            "loadings.csv": fit.loadings.T.rename_axis("predictor"),
            "terms.csv": pd.DataFrame(terms, columns=["direction", "lag"]).set_index("direction"),
            "test.csv": test,
        }
        write_outputs(arguments.out, arguments.file, files | own_files())
    if arguments.json:
        report = {
            "method": name,
            "response": data.y.name,
            "predictors": list(data.X.columns),
            "rows": len(data.y),
            "lags": method._on_arrays.lags,
            "unmixing": fit.unmixing.tolist(),
            "terms": terms,
            "p_given_past": test["p_given_past"].tolist(),
            "p_value": test["p_value"].tolist(),
        }
        text = json.dumps(report | own_keys | {"notices": notices}, indent=1)
    print(text)
