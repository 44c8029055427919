"""The job that writes a table."""

from pathlib import Path
from typing import Any

from tssdr.study.figures.data import FigureData
from tssdr.study.figures.l_tables import write_l_table
from tssdr.study.figures.score_tables import write_score_table
from tssdr.study.results.rows import Results


def tabulate(spec: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    """Write a declared table, or else an experiment's mean L, as CSV, Markdown and LaTeX."""
    if "layout" in spec:
        write_score_table(FigureData(spec["layout"], Results(inputs[0])), outputs)
    else:
        write_l_table(Results(inputs[0]), spec["labels"], *outputs)
