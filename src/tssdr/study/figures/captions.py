"""A figure's title and caption."""

import json
import textwrap
from collections.abc import Iterator
from typing import Any

from tssdr.study.config.cells import NamedCell
from tssdr.study.config.own_code import names_generator
from tssdr.study.config.processes import Model
from tssdr.study.config.study import Study
from tssdr.study.config.sweeps import Template, fill
from tssdr.study.figures.labels import describe_lags, describe_source, label, typeset, words
from tssdr.study.figures.points import is_numeric_axis, sweeps_of, varying
from tssdr.study.simulation.cell import Point
from tssdr.text import counted

LEADING = ("method", "model", "length")  # in the title, if they do not vary
UNSAID = {"squared": False, "knots": 0, "own_lags": 0, "horizon": 1, "refit": 1}
SUBJECTS = {  # by kind, or else by value
    "heatmap": "mean L",
    "scatter": "y against lagged x",
    "recovery": "recovery rate",
    "distance": "distance to the true directions",
    "terms": "number of terms",
    "seconds": "seconds for one fit",
    "rejects": "rejection rate of the lag test at 5%",
    "rejects_given_past": "rejection rate of the lag test at 5%, given y's past",
}
MEANS = {
    "recovery": "the share of fits that select the true number of directions, each with its lags",
    "distance": (
        "the mean distance between the true and the leading estimated directions, from 0 (the "
        "same span) to 1 (at right angles)"
    ),
    **dict.fromkeys(("rejects", "rejects_given_past"), "the share of series with some p ≤ 0.05"),
}
HOW_TO_READ = {
    "boxes": "Boxes span the quartiles, whiskers the 5th to 95th percentile; dots are the rest.",
    "medians": "Points are medians, set slightly apart; bars are ±2 standard errors.",
    "heatmap": (
        "Dots mark the biggest values that reach P, and the frame the smallest such rectangle."
    ),
    "scatter": (
        "Bands are slices of y, dots their means of x, and bar widths their (1 − variance of x)²."
    ),
}
FORECAST_ONLY = ("degree", "knots", "own_lags", "horizon", "refit")
MOST_NAMED_SOURCES = 3


def phrase(dimension: str, value: Any) -> str:
    """Return the words for a value, as they stand in a sentence."""
    if dimension == "degree":
        return "the linear predictor" if value == 1 else f"{label(dimension, value)} splines"
    words = label(dimension, value)
    return f"strategy “{words}”" if dimension == "strategy" else words


def describe_noise(noise: dict[str, Any]) -> str:
    """Return, for instance, `noise (SD 2, t(4))`. A value may be a sweep's name."""
    outliers = noise.get("outliers") or {}
    values = [noise.get("sd", 1), noise.get("df"), outliers.get("share"), outliers.get("sd")]
    sd, df, share, spread = (f"{v:g}" if isinstance(v, float | int) else v for v in values)
    law = noise.get("innovations", "normal")
    traits = [
        f"SD {sd}" * (sd != "1"),
        f"t({df})" if df else law * (law != "normal"),
        f"outliers: a share {share}, with SD {spread}" * bool(outliers),
    ]
    scale = f"({typeset(str(noise['scale']))})·" if noise.get("scale") else ""
    return f"{scale}noise" + f" ({', '.join(filter(None, traits))})" * any(traits)


class Wording:
    """The words for the points that one figure or table shows."""

    def __init__(
        self,
        study: Study,
        kind: str,
        value: str,
        baseline: Point | str,
        shown: list[Point],
        cells: list[NamedCell],
    ) -> None:
        self.study, self.kind, self.baseline, self.shown, self.cells = (
            study,
            kind,
            baseline,
            shown,
            cells,
        )
        self.topic = kind if kind in SUBJECTS else value
        self.varied, self.sweeps = varying(shown), sweeps_of(shown[0])
        self.fixed = {
            key: value
            for point in shown
            for key, value in point.items()
            if key not in self.varied and value is not None
        }
        names = dict.fromkeys(filter(None, (cell.names["setting"] for cell in cells)))
        self.settings = {name: self._setting(name) for name in names}

    def _setting(self, name: str) -> str:
        """Return a setting's name, and the process of the sources that act if they have one."""
        acting, processes, others = set(), set(), set()
        for names, setting, model in (cell.scenario for cell in self.cells):
            if names["setting"] == name and setting and isinstance(model, Model):
                each = ["VAR" if setting.var else describe_source(s) for s in setting.each_source()]
                own = {value.source for value in model.values()} - {0}
                acting |= own
                processes |= {each[number - 1] for number in own}
                others |= set(each)
        if len(processes) != 1:
            return label("setting", name)
        if others == processes:
            return f"{label('setting', name)}: {processes.pop()}"
        which = typeset(", ".join(f"z{number}" for number in sorted(acting)))
        which = which if len(acting) <= MOST_NAMED_SOURCES else "the acting sources"
        verb = "is" if len(acting) == 1 else "are"
        return f"{label('setting', name)}: {which} {verb} {processes.pop()}"

    @property
    def subject(self) -> str:
        """What the figure measures."""
        if self.topic != "rmse":
            return SUBJECTS.get(self.topic, self.topic)
        if isinstance(self.baseline, str):
            return "RMSE relative to the oracle" if self.baseline == "oracle" else "RMSE"
        return f"RMSE relative to {', '.join(phrase(*item) for item in self.baseline.items())}"

    def title(self) -> str:
        """Return the title. Only our own words are capitalized, never a user's name."""
        named = [*LEADING, *(self.baseline if isinstance(self.baseline, dict) else ())]
        setting = [f"setting {name}" for name in words(self.fixed, ["setting"])]
        lead = ", ".join((setting if "model" in self.varied else []) + words(self.fixed, named))
        title = f"{lead}: {self.subject}".lstrip(": ")
        if swept := [name for name in self.sweeps if name in self.varied]:
            title += f", by {' and '.join(swept)}"
        is_ours = (
            lead.startswith(("model ", "vectorized ", "setting "))
            if lead
            else self.topic in SUBJECTS
        )
        return title[0].upper() + title[1:] if is_ours else title

    def _written(self, entry: Any) -> Any:
        """Return a setting or model with its fixed values filled in; a varied one is its name."""
        if not isinstance(entry, Template):
            return entry.model_dump()
        return fill(entry.root, {name: self.fixed.get(name, name) for name in entry.names})

    def _responses(self) -> Iterator[str]:
        for name in dict.fromkeys(cell.names["model"] for cell in self.cells):
            model = self._written(self.study.models[name])
            if names_generator(model):
                options = ", ".join(
                    key if key == value else f"{key} = {value}"
                    for key, value in model.get("options", {}).items()
                )
                text = f"series from {model['generator']}({options})"
            else:
                model = model if isinstance(model, dict) else {"formula": model}
                noise = model.get("noise", 1)
                noise = describe_noise(noise if isinstance(noise, dict) else {"sd": noise})
                text = f"y[t] = {typeset(str(model['formula']))} + {noise}"
            yield f"{label('model', name)}: {text}" if "model" in self.varied else text

    def _process(self) -> Iterator[str]:
        """Yield what the series are. A table leaves that to its paper, and to plain LaTeX."""
        if self.kind == "table":
            if "model" not in self.varied:  # or else the title has it
                yield from (f"setting {name}" for name in words(self.fixed, ["setting"]))
            return
        yield from self._responses()
        if "setting" in self.fixed:
            yield f"setting {self.settings[self.fixed['setting']]}"
        for name in self.settings:  # a swept name means nothing without its place
            if isinstance(entry := self.study.settings[name], Template):
                written = json.dumps(self._written(entry), default=str)[1:-1].replace('"', "")
                yield f"{name} is {textwrap.shorten(written, 200, placeholder=' ...')}"
        sizes = {len(cell.cell["series"]["sources"]) for cell in self.cells}
        if len(sizes) == 1 and (size := sizes.pop()):
            yield counted(size, "predictor")
        if all(cell.cell["mixing"] == "random" for cell in self.cells):
            yield "sources mixed at random"

    def _how_to_read(self, x: list[str]) -> str:
        if self.kind in HOW_TO_READ:
            return HOW_TO_READ[self.kind]
        is_line = is_numeric_axis(self.shown, x) and x[0] in self.varied
        marks, intervals = ("Lines", "bands") if is_line else ("Points", "bars")
        return f"{marks} give {MEANS.get(self.topic, 'means')}; {intervals} are 95% intervals."

    def caption(self, replicates: int, notes: list[str], x: list[str]) -> str:
        """Return what is the same throughout, and how to read the marks along the axis `x`."""
        hidden = {"setting", *LEADING}
        if self.topic in SUBJECTS and self.topic != "terms":
            hidden |= set(FORECAST_ONLY)
        if self.topic in ("distance", "seconds", "rejects", "rejects_given_past", "heatmap"):
            hidden |= {"strategy"} if self.topic == "heatmap" else {"strategy", "threshold"}
        fixed = {k: v for k, v in self.fixed.items() if k not in hidden and v != UNSAID.get(k)}
        phrases = [phrase(key, fixed.pop(key)) for key in ("strategy", "degree") if key in fixed]
        count = counted(replicates, "replicate")
        count = f"the first of {count}" if self.kind == "scatter" else count
        lags = describe_lags(self.cells[0].cell["lags"])
        conditions = [*self._process(), *words(fixed, fixed), lags, *phrases]
        if self.kind == "table":
            opening = f"Means over {count}, with standard errors in brackets"
            sentences = ["; ".join([opening, *conditions]) + ".", *notes]
        else:
            text = "; ".join([*conditions, count]) + "."
            text = text[0].upper() + text[1:] if text.startswith(("model ", "series ")) else text
            sentences = [text, *notes, self._how_to_read(x)]
        if self.baseline == "oracle" and any(c.scenario.has_exact_oracle for c in self.cells):
            sentences.append(
                "Without noise the oracle makes no error, so those points are left out."
            )
        return " ".join(filter(None, sentences))
