"""`tssdr fit`."""

import json
from argparse import Namespace

import pandas as pd

from tssdr.cli.common import (
    build_methods,
    l_frame,
    new_axes,
    noticing,
    predictors_line,
    read_data,
    write_outputs,
)
from tssdr.errors import ArgumentError


def run(arguments: Namespace) -> None:
    """Fit one method to a file, and print its summary."""
    (name, method), *others = build_methods([arguments.method], arguments).items()
    if others:
        raise ArgumentError("fit takes one --method. `tssdr forecast` compares several.")
    rule = arguments.strategy, arguments.threshold
    with noticing() as notices:
        data = read_data(arguments, notices)
        fit = method.fit(data.y, data.X)
        terms = fit.select(*rule)
    text = f"{predictors_line(data)}\n{fit.summary(*rule)}"
    if arguments.out:
        files = {
            "summary.txt": text,
            "components.csv": fit.components,
            "L.csv": l_frame(fit.L, fit._lags),
            "loadings.csv": fit.loadings.T.rename_axis("predictor"),
            "terms.csv": pd.DataFrame(terms, columns=["direction", "lag"]).set_index("direction"),
            "L.png": fit.plot(*rule, ax=new_axes(7, 4.5)),
        }
        write_outputs(arguments.out, arguments.file, files)
    if arguments.json:
        report = {
            "method": name,
            "response": data.y.name,
            "predictors": list(data.X.columns),
            "rows": len(data.y),
            "lags": method._estimator.lags,
            "slices": method._slices,
            "L": fit.L.tolist(),
            "unmixing": fit.unmixing.tolist(),
            "strategy": arguments.strategy,
            "threshold": arguments.threshold,
            "terms": terms,
            "converged": fit.converged,
            "notices": notices,
        }
        text = json.dumps(report, indent=1)
    print(text)
