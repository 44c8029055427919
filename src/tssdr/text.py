"""Words for numbers, and keeping a user's text as text wherever it is written."""

import re
import textwrap
from collections.abc import Sequence
from math import isnan

LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
LATEX |= {sign: f"\\{sign}" for sign in "&%$#_{}"} | {sign: f"${sign}$" for sign in "<>|"}


def printable(name: object) -> str:
    """Return a name with its control characters written out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(name))


def for_spreadsheet(label: object) -> object:
    """Keep a spreadsheet from running a label as a formula."""
    is_formula = isinstance(label, str) and label.lstrip().startswith(tuple("=+-@"))
    return f"'{label}" if is_formula else label


def for_markdown(text: object) -> str:
    """Return text that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>|$#~&])", r"\\\1", " ".join(str(text).split()))


def for_rst(text: str) -> str:
    """Return text that reStructuredText shows as it is."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))


def for_latex(text: str) -> str:
    """Return text that LaTeX shows as it is."""
    return "".join(LATEX.get(sign, sign) for sign in " ".join(text.split()))


def counted(number: int, noun: str) -> str:
    """Return `1 replicate` or `500 replicates`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def p_text(p: float) -> str:
    """Return a p-value with three decimals, or nothing if there is none."""
    return "" if isnan(p) else "<0.001" if p < 0.001 else f"{p:.3f}"


def describe_p(p: float) -> str:
    """Return a p-value as it follows a figure in a sentence."""
    return p_text(p) and f", p = {p_text(p)}".replace("= <", "< ")


def listed(words: Sequence[str], most: int = 5) -> str:
    """Return the first few words, and how many more there are."""
    return ", ".join(words[:most]) + f" and {len(words) - most} more" * (len(words) > most)


def wrapped(text: str, letters: int, keep: Sequence[str] = (" = ",)) -> str:
    """Break text into lines, but not at the spaces of `keep`, as in "H = 2"."""
    for phrase in keep:
        text = text.replace(phrase, phrase.replace(" ", "\u00a0"))
    return textwrap.fill(text, letters, break_on_hyphens=False).replace("\u00a0", " ")
