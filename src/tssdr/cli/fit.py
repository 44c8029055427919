"""`tssdr fit`."""

import json
from argparse import Namespace
from collections.abc import Iterator

import pandas as pd

from tssdr.api.inputs import Data
from tssdr.api.method import Method
from tssdr.api.progress import progress_bar
from tssdr.api.summary import summarize_test
from tssdr.cli.common import build_methods, noticing, predictors_line, read_data, write_outputs
from tssdr.errors import ArgumentError
from tssdr.methods.sliced.lag_tests import LEVEL
from tssdr.methods.sliced.method import advised_tssh
from tssdr.text import listed


def unseen_lags(method: Method, data: Data, p_values: pd.Series) -> Iterator[str]:
    """Name the lags that TSSH's test finds, and a sliced method's own does not."""
    own, tssh = method._on_arrays, advised_tssh(method._on_arrays.lags)
    if not method._definition.is_sliced or own == tssh:
        return
    found = tssh.test_lags(data.y, data.x, given_past=True)[1] <= LEVEL
    if lags := list(map(str, p_values.index[found & (p_values > LEVEL)])):
        yield (
            f"TSSH's test finds lag{'s' * (len(lags) > 1)} {listed(lags)}, which "
            f"{method._definition.label}'s does not. Try --method tssh or --method refined."
        )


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
            notices += unseen_lags(method, fit._data, test["p_given_past"])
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
