"""Checking a user's methods before any job. This imports their code."""

import inspect
from pathlib import Path
from typing import Any

from tssdr.errors import ConfigError, UserCodeError, suggestion
from tssdr.families.custom import blaming, load
from tssdr.study.config.study import Study


def imported(key: str, path: str) -> Any:
    """Return what an import path names."""
    module, name = path.rsplit(".", 1)
    try:
        with blaming(load, file=f"{module.replace('.', '/')}.py"):
            return load(path)
    except UserCodeError as error:
        cause, remedy = error.__cause__, f"Importing {module} fails: {error}"
        if isinstance(cause, ModuleNotFoundError) and f"{module}.".startswith(f"{cause.name}."):
            remedy = (
                f"There is no module {module}. Put {module.replace('.', '/')}.py in {Path.cwd()}, "
                "or install its package."
            )
        elif (
            isinstance(cause, AttributeError) and name in str(cause) and inspect.ismodule(cause.obj)
        ):
            public = (word for word in dir(cause.obj) if not word.startswith("_"))
            remedy = f"{module} has no {name!r}. {suggestion(name, public)}"
        raise ConfigError(f"{key}: {remedy}") from None


def check_depends(key: str, depends: list[str]) -> None:
    """Refuse a file that is not there."""
    for name in depends:
        if not Path(name).exists():
            raise ConfigError(
                f"{key}.depends: There is no {name!r} in {Path.cwd()}. Check the path."
            )


def check_call(key: str, code: Any, leading: list[str], options: dict[str, Any]) -> None:
    """Refuse options that the code does not take, and required ones that are missing."""
    try:
        signature = inspect.signature(code)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*leading, **options)
    except TypeError as error:
        known = list(signature.parameters)[len(leading) :]
        unknown = [name for name in options if name not in known]
        hint = suggestion(unknown[0], known) if unknown and known else "Match its signature."
        call = ", ".join([*leading, *(f"{name}=..." for name in options)])
        raise ConfigError(f"{key}: It cannot be called with ({call}): {error}. {hint}") from None


def check_regressor(key: str, build: Any, options: dict[str, Any]) -> None:
    """Build one, and let scikit-learn's classes check their options' values."""
    check_call(key, build, [], options)
    try:
        with blaming(build):
            regressor = build(**options)
            getattr(regressor, "_validate_params", lambda: None)()
    except UserCodeError as error:
        raise ConfigError(f"{key}: It cannot be built with {options}. {error}") from None
    if not all(callable(getattr(regressor, name, None)) for name in ("fit", "predict")):
        raise ConfigError(f"{key}: A regressor needs the methods fit(X, y) and predict(X).")


def check_plugins(study: Study) -> None:
    """Refuse a wrong import path or option, in the methods that this run uses."""
    for name in study.running:
        for number, method in enumerate(study.experiments[name].methods):
            if not (plugin := study.methods.get(method.method)):
                continue
            key = f"methods.{method.method}"
            check_depends(key, plugin.depends)
            if not callable(code := imported(key, plugin.path)):
                raise ConfigError(f"{key}: {plugin.path} is not a function or a class.")
            key += f", as experiments.{name}.methods[{number}]"
            for _, options in method.points():
                if plugin.regressor:
                    check_regressor(key, code, plugin.options | options)
                else:
                    check_call(key, code, ["z", "labels"], plugin.options | options)
