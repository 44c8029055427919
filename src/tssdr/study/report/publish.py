"""Publishing a run: its report, gallery and summaries."""

import re
import shutil
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tssdr.study.report.facts import Report, figure_name
from tssdr.text import for_markdown

PAGES = ("reproduction.md", "gallery.md", "open-points.md")
HEADLINE = re.compile(r"(?<=<!-- headline -->\n).*?(?=<!-- /headline -->)", re.DOTALL)


def publish_run(spec: dict[str, Any], docs: Path, readme: Path) -> None:
    """Replace docs/run/, the generated pages, and the README's headline if it has one."""
    templates = Environment(
        loader=FileSystemLoader(spec["templates"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"text": for_markdown, "figure_name": figure_name}
    report = Report(spec)
    # Everything is rendered before anything is replaced.
    texts = {
        docs / page: templates.get_template(f"{page}.jinja").render(run=report) for page in PAGES
    }
    if readme.exists():
        headline = templates.get_template("readme.md.jinja").render(run=report)
        texts[readme] = HEADLINE.sub(lambda _: headline, readme.read_text(encoding="utf-8"))

    results, figures, folder = Path(spec["results"]), Path(spec["figures"]), docs / "run"
    copies = {
        folder: [results / "run.json", results / "claims.csv"],
        folder / "summaries": [results / "summaries" / f"{name}.csv" for name in report.results],
        folder / "figures": [figures / f"{name}.png" for name, *_ in report.gallery],
    }
    shutil.rmtree(folder, ignore_errors=True)
    for target, files in copies.items():
        target.mkdir(parents=True, exist_ok=True)
        for file in files:
            shutil.copyfile(file, target / file.name)
    for path, text in texts.items():
        path.write_text(text, encoding="utf-8")
