"""The words for grid values and sources, shared by figures, tables and the report."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from tssdr.methods.catalog import CATALOG
from tssdr.text import counted, listed

SYMBOLS = {
    "length": "T",
    "slices": "H",
    "save_slices": "TSAVE's H",
    "weight": "a",
    "threshold": "P",
}
AXES = {
    "length": "Series length T",
    "slices": "Number of slices H",
    "weight": "Weight a of TSAVE",
    "threshold": "Threshold P",
    "knots": "Interior knots",
    "own_lags": "Own lags of y",
    "horizon": "Horizon",
    "refit": "Windows between refits",
}
# The paper's names read as words. A user's appear as typed.
SPELLED_OUT = ("near_unit_root", "t4_low", "t4_high", "ten_sources", "as_printed")
DEGREES = {1: "linear", 2: "quadratic", 3: "cubic"}


def label(dimension: str, value: Any) -> str:
    """Return the words for one value."""
    if dimension in SYMBOLS:
        return f"{SYMBOLS[dimension]} = {value:.10g}"
    match dimension:
        case "method":
            return CATALOG[value].label if value in CATALOG else value
        case "degree":
            return DEGREES.get(value, f"degree {value}")
        case "knots":
            return f"{value or 'no'} knot{'s' * (value != 1)}"
        case "squared":
            return "squared L" if value else "unsquared L"
        case "model" if len(value) <= 2:
            return f"model {value}"
        case "setting" | "model" if value not in SPELLED_OUT:
            return value
        case "setting" | "model" | "strategy":
            return value.replace("_", " ")
        case "own_lags":
            return counted(value, "own lag")
        case "refit":
            return f"refit every {counted(value, 'step')}"
        case "lag" | "horizon":
            return f"{dimension} {value}"
    return f"{dimension} = {f'{value:.10g}' if isinstance(value, float) else value}"


def words(point: Mapping[str, Any], dimensions: Iterable[str]) -> list[str]:
    """Return the words for a point's values, without those that do not apply."""
    found = {d: label(d, point[d]) for d in dimensions if point.get(d) is not None}
    if "slices" in found and "save_slices" in found:
        found["slices"] += f" and {point['save_slices']}"
        del found["save_slices"]
    return list(found.values())


def describe_lags(lags: list[int]) -> str:
    """Return `lags 1 to 12`, `lags 1, 5` or `lag 1`."""
    if len(lags) > 2 and lags[-1] - lags[0] == len(lags) - 1:
        return f"lags {lags[0]} to {lags[-1]}"
    return f"{'lags' if len(lags) > 1 else 'lag'} {listed(list(map(str, lags)), 12)}"


def describe_source(source: Mapping[str, Any]) -> str:
    """Return, for instance, `AR(1), φ = 0.2`."""
    ar, ma, alpha, beta = (len(source[key]) for key in ("ar", "ma", "alpha", "beta"))
    mean = f"ARMA({ar},{ma})" if ar and ma else f"AR({ar})" if ar else f"MA({ma})" if ma else ""
    variance = f"GARCH({alpha},{beta})" if beta else f"ARCH({alpha})" if alpha else ""
    parts = ["-".join(filter(None, [mean, variance])) or "iid"]
    if ar == 1:
        parts.append(f"φ = {source['ar'][0]:g}")
    if source["innovations"] != "normal":
        parts.append(f"t({source['df']:g})" if source["df"] else "uniform")
    return ", ".join(parts)


def typeset(formula: str) -> str:
    """Return a formula with subscripts, superscripts and proper signs."""
    lowered, raised = (
        str.maketrans("0123456789", digits) for digits in ("₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹")
    )
    formula = formula.replace("**", "^")
    formula = re.sub(r"(?<=\bz)\d+", lambda found: found[0].translate(lowered), formula)
    formula = re.sub(r"\^(\d+)(?![\d.e^])", lambda found: found[1].translate(raised), formula)
    return formula.replace("*", "·").replace("-", "−")
