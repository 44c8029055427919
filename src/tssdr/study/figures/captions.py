"""A figure's title and caption."""

import json
import textwrap
from collections.abc import Iterator
from typing import Any

from tssdr.study.config.cells import NamedCell
from tssdr.study.config.processes import Noise
from tssdr.study.config.study import Study
from tssdr.study.config.sweeps import Template
from tssdr.study.figures.labels import describe_source, label, typeset, words
from tssdr.study.figures.points import sweeps_of, varying
from tssdr.study.simulation.cell import Point
from tssdr.text import counted

LEADING = ("method", "model", "length")  # in the title, if they do not vary
UNSAID = {"squared": False, "knots": 0, "own_lags": 0, "horizon": 1, "refit": 1}
SUBJECTS = {
    "recovery": "recovery rate",
    "distance": "distance to the true directions",
    "heatmap": "mean L",
    "scatter": "y against lagged x",
}
HOW_TO_READ = {
    "boxes": "Boxes span the quartiles, whiskers the 5th to 95th percentile; dots are the rest.",
    "medians": "Points are medians, set slightly apart; bars are ±2 standard errors.",
    "recovery": (
        "Lines give the share of fits that select the true number of directions, "
        "each with its lags; bands are 95% intervals."
    ),
    "distance": (
        "Lines give the mean distance between the true and the leading estimated directions, from "
        "0 (the same span) to 1 (at right angles); bands are 95% intervals."
    ),
    "heatmap": (
        "Dots mark the biggest values that reach P, and the frame the smallest such rectangle."
    ),
    "scatter": (
        "Bands are slices of y, dots their means of x, and bar widths their (1 − variance of x)²."
    ),
}
FORECAST_ONLY = ("degree", "knots", "own_lags", "horizon", "refit")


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
    """The words for the points that one figure shows."""

    def __init__(
        self,
        study: Study,
        kind: str,
        baseline: Point | str,
        shown: list[Point],
        cells: list[NamedCell],
    ) -> None:
        self.study, self.kind, self.baseline, self.cells = study, kind, baseline, cells
        self.varied, self.sweeps = varying(shown), sweeps_of(shown[0])
        self.methods = list(dict.fromkeys(point["method"] for point in shown))
        self.fixed = {
            key: value
            for point in shown
            for key, value in point.items()
            if key not in self.varied and value is not None
        }
        self.settings = {c.names["setting"]: self._setting(c.names["setting"]) for c in cells}

    def _setting(self, name: str) -> str:
        """Return a setting's name, with the process that drives the response if there is one."""
        processes = {
            "VAR" if setting.var else describe_source(setting.each_source()[value.source - 1])
            for names, setting, model in (cell.scenario for cell in self.cells)
            for value in model.values()
            if names["setting"] == name and value.source
        }
        if len(processes) != 1 or name == "garch":
            return processes.pop() if len(processes) == 1 else label("setting", name)
        return f"{label('setting', name)}: {processes.pop()}"

    @property
    def subject(self) -> str:
        """What the figure measures."""
        if self.kind in SUBJECTS:
            return SUBJECTS[self.kind]
        if isinstance(self.baseline, str):
            return "RMSE relative to the oracle" if self.baseline == "oracle" else "RMSE"
        return f"RMSE relative to {', '.join(phrase(*item) for item in self.baseline.items())}"

    def title(self) -> str:
        """Return the title. Only our own words are capitalized, never a user's name."""
        named = [*LEADING, *(self.baseline if isinstance(self.baseline, dict) else ())]
        setting = [f"setting {name}" for name in words(self.fixed, ["setting"])]
        lead = ", ".join(setting * ("model" in self.varied) + words(self.fixed, named))
        swept = [name for name in self.sweeps if name in self.varied]
        title = f"{lead}: {self.subject}".lstrip(": ") + f", by {' and '.join(swept)}" * bool(swept)
        is_ours = not lead or lead.startswith(("model ", "vectorized ", "setting "))
        return title[0].upper() + title[1:] if is_ours else title

    def _responses(self) -> Iterator[str]:
        for name in dict.fromkeys(cell.names["model"] for cell in self.cells):
            entry = self.study.models[name]
            model = entry.model_dump()
            model = model if isinstance(model, dict) else {"formula": model}
            noise = model.get("noise", Noise().sd)
            noise = describe_noise(noise if isinstance(noise, dict) else {"sd": noise})
            text = f"y[t] = {typeset(str(model['formula']))} + {noise}"
            yield f"{label('model', name)}: {text}" if "model" in self.varied else text

    def caption(self, replicates: int, note: str) -> str:
        """Return what is the same throughout the figure, and how to read it."""
        found = list(self._responses())
        if found[0].startswith("model "):
            found[0] = "M" + found[0][1:]
        hidden = {*LEADING, *(FORECAST_ONLY if self.kind in SUBJECTS else ())}
        hidden |= {"heatmap": {"strategy"}, "distance": {"strategy", "threshold"}}.get(
            self.kind, set()
        )
        fixed = {k: v for k, v in self.fixed.items() if k not in hidden and v != UNSAID.get(k)}
        if "setting" in fixed:
            found.append(f"setting {self.settings[fixed.pop('setting')]}")
        for name in self.settings:  # a swept name means nothing without its place
            if isinstance(entry := self.study.settings[name], Template):
                written = json.dumps(entry.root, default=str)[1:-1].replace('"', "")
                found.append(f"{name} is {textwrap.shorten(written, 200, placeholder=' ...')}")
        if len(sizes := {cell.scenario.setting.size for cell in self.cells}) == 1:
            found.append(counted(sizes.pop(), "predictor"))
        if all(cell.cell["mixing"] == "random" for cell in self.cells):
            found.append("sources mixed at random")
        phrases = [phrase(key, fixed.pop(key)) for key in ("strategy", "degree") if key in fixed]
        count = "the first of " * (self.kind == "scatter") + counted(replicates, "replicate")
        conditions = "; ".join([*found, *words(fixed, fixed), *phrases, count]) + "."
        sentences = [conditions, note, HOW_TO_READ[self.kind], *self._remarks()]
        return " ".join(filter(None, sentences))

    def _remarks(self) -> Iterator[str]:
        if self.baseline == "oracle" and any(c.scenario.model.has_exact_oracle for c in self.cells):
            yield "Without noise the oracle makes no error, so those points are left out."
        others = [self.study.definitions[m] for m in self.methods if m not in self.study.methods]
        if beyond := [method.label for method in others if not method.in_paper]:
            yield f"Not from the paper: {', '.join(beyond)}."
