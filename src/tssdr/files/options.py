"""What the user says about a file."""

from dataclasses import dataclass, field


@dataclass
class ReadOptions:
    """The columns wanted, and answers to what a file can leave ambiguous."""

    response: str
    predictors: list[str] = field(default_factory=list)
    index: str | None = None
    keep_order: bool = False
    na: list[str] = field(default_factory=list)
    fill: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_format: str | None = None
    sheet: str | None = None
