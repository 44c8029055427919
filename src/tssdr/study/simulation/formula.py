"""Response formulas such as `z1[t-1]^2 + 3*z2[t-5]`: parsed, checked and walked, never run."""

import ast
import re
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tssdr.errors import ConfigError, suggestion
from tssdr.methods.types import Array
from tssdr.study.simulation.sources import MAX_HISTORY

MAX_LENGTH = 5000
MAX_DEPTH = 120
FUNCTIONS: dict[str, Callable[..., Any]] = {
    name: getattr(np, name)
    for name in ("abs", "cos", "exp", "log", "sign", "sin", "sqrt", "tan", "tanh")
}
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
EXAMPLE = "Write it like z1[t-1]^2 + 3*z2[t-5]."


class Value(NamedTuple):
    """A lagged source in a formula; sources count from 1."""

    source: int
    lag: int


def show(node: ast.expr) -> str:
    """Return a formula's canonical text."""
    return re.sub(r" (\*|/) ", r"\1", ast.unparse(node).replace(" ** ", "^")).replace(
        "[t - ", "[t-"
    )


def lagged_value(node: ast.Subscript) -> Value:
    """Read `z2[t-5]`."""
    found = re.fullmatch(r"z([1-9]\d{0,5})\[t(?: ([-+]) (\d{1,9}))?\]", ast.unparse(node))
    if not found:
        raise ConfigError(f"{show(node)} is not a lagged source. {EXAMPLE}")
    source, sign, lag = int(found[1]), found[2], int(found[3] or 0)
    if sign != "-" or lag == 0:
        raise ConfigError(
            f"{show(node)} is a future value: it is not known when y[t] is forecast. "
            "Use t-1 or earlier."
        )
    if lag > MAX_HISTORY:
        raise ConfigError(f"{show(node)} is too far back. The longest lag is {MAX_HISTORY}.")
    return Value(source, lag)


def operands(node: ast.expr) -> list[ast.expr]:
    """Return what a node computes with, or refuse a node that is not arithmetic."""
    match node:
        case ast.Constant(int() | float() as value) if (
            not isinstance(value, bool) and value < 1e300
        ):
            return []
        case ast.Name("pi"):
            return []
        case ast.Subscript():
            lagged_value(node)
            return []
        case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
            return [operand]
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            return [left, right]
        case ast.Call(ast.Name(name), [argument], []) if name in FUNCTIONS:
            return [argument]
        case ast.Call(ast.Name(name)) if name not in FUNCTIONS:
            raise ConfigError(f"{name!r} is not a known function. {suggestion(name, FUNCTIONS)}")
        case ast.Name(name) if re.fullmatch(r"z\d+", name):
            raise ConfigError(f"{name} needs a lag, as in {name}[t-1].")
    raise ConfigError(f"{show(node)[:60]} is not arithmetic on lagged sources. {EXAMPLE}")


def values_in(node: ast.expr) -> set[Value]:
    """Return the lagged sources that a formula uses, checking every node on the way."""
    below = operands(node)
    if isinstance(node, ast.Subscript):
        return {lagged_value(node)}
    return set().union(*map(values_in, below))


def depth(tree: ast.AST) -> int:
    """Return how deeply a tree nests, without recursion."""
    level, levels = [tree], 0
    while level := [child for node in level for child in ast.iter_child_nodes(node)]:
        levels += 1
    return levels


@cache
def parse(formula: str) -> ast.expr:
    """Return the checked syntax tree of a formula."""
    if len(formula) > MAX_LENGTH:
        raise ConfigError(f"The formula has over {MAX_LENGTH} characters. Shorten it.")
    too_deep = ConfigError(f"The formula nests over {MAX_DEPTH} operations deep. Simplify it.")
    text = " ".join(formula.lower().replace("^", "**").replace("−", "-").split())
    if "#" in text:  # Python would drop the rest as a comment
        raise ConfigError(f"'#' is not arithmetic. {EXAMPLE}")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
    except (RecursionError, MemoryError):
        raise too_deep from None
    except (SyntaxError, ValueError) as error:
        if "nested" in str(error):
            raise too_deep from None
        raise ConfigError(
            f"{formula[:60]!r} cannot be read as arithmetic; every product needs a *. {EXAMPLE}"
        ) from None
    if depth(tree) > MAX_DEPTH:
        raise too_deep
    if not values_in(tree):
        raise ConfigError(f"The formula uses no source. {EXAMPLE}")
    return tree


def compute(node: ast.expr, z: Array, history: int) -> Array:
    """Return a formula's value at each row of `z` after the first `history`; it may be NaN."""
    with np.errstate(all="ignore"):
        match node:
            case ast.Subscript():
                source, lag = lagged_value(node)
                return z[history - lag : len(z) - lag, source - 1]
            case ast.Call(ast.Name(name), [argument]):
                return FUNCTIONS[name](compute(argument, z, history))
            case ast.BinOp(op=op) | ast.UnaryOp(op=op):
                return OPERATORS[type(op)](*(compute(n, z, history) for n in operands(node)))
            case ast.Constant(int() | float() as value):
                return np.array(float(value))
        return np.array(np.pi)
