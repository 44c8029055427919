"""Checking a user's code before any job. This imports it."""

import inspect
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from tssdr.errors import ConfigError, UserCodeError, suggestion
from tssdr.methods.custom.calls import blaming, load, seed_options
from tssdr.study.config.own_code import Entry, Generator, Plugin
from tssdr.study.config.study import Study


def require_free_name(key: str, module: str) -> None:
    """Refuse a file that cannot be imported, since a library's module has taken its name."""
    own, loaded = PathFinder.find_spec(module, [str(Path.cwd())]), sys.modules.get(module)
    if own and own.origin and loaded:
        origin = getattr(loaded, "__file__", None)
        if not origin or Path(origin).resolve() != Path(own.origin).resolve():
            raise ConfigError(
                f"{key}: A module named {module} is already in use, so yours cannot be imported. "
                f"Rename it, for instance to my_{module}."
            )


def imported(key: str, path: str) -> Any:
    """Return what an import path names."""
    module, name = path.rsplit(".", 1)
    require_free_name(key, path.partition(".")[0])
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


def loaded(key: str, entry: Entry) -> Any:
    """Return the function or class of an entry, once its files are known to be there."""
    for name in entry.depends:
        if not Path(name).exists():
            raise ConfigError(
                f"{key}.depends: There is no {name!r} in {Path.cwd()}. Check the path."
            )
    if not callable(code := imported(key, entry.path)):
        raise ConfigError(f"{key}: {entry.path} is not a function or a class.")
    return code


def check_call(key: str, code: Any, leading: list[str], options: dict[str, Any]) -> None:
    """Refuse options that the code does not take, and required ones that are missing."""
    try:
        signature = inspect.signature(code)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*leading, **dict.fromkeys(seed_options(code)) | options)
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
            regressor = build(**dict.fromkeys(seed_options(build), 0) | options)
            getattr(regressor, "_validate_params", lambda: None)()
    except UserCodeError as error:
        raise ConfigError(f"{key}: It cannot be built with {options}. {error}") from None
    if not all(callable(getattr(regressor, name, None)) for name in ("fit", "predict")):
        raise ConfigError(f"{key}: A regressor needs the methods fit(X, y) and predict(X).")


def check_method(key: str, plugin: Plugin, code: Any, options: dict[str, Any]) -> None:
    """Refuse options that a method cannot be called with."""
    if plugin.regressor:
        check_regressor(key, code, options)
    elif plugin.estimator:
        check_call(key, code, ["y", "X", "lags"], options)
    elif plugin.directions:
        check_call(
            key, code, ["y", "X", "lags", "k"], {k: v for k, v in options.items() if k != "k"}
        )
    else:
        check_call(key, code, ["z", "labels"], options)


def check_plugins(study: Study) -> None:
    """Refuse a wrong import path or option, in the code that this run uses."""
    for name in study.running:
        experiment = study.experiments[name]
        for number, method in enumerate(experiment.methods):
            if plugin := study.methods.get(method.method):
                code = loaded(key := f"methods.{method.method}", plugin)
                key += f", as experiments.{name}.methods[{number}]"
                for _, options in method.points():
                    check_method(key, plugin, code, plugin.options | options)
        for names, _, model in study.scenarios[name]:
            if isinstance(model, Generator):
                key = f"models.{names['model']}"
                check_call(key, loaded(key, model), ["rng", "length"], model.options)
        for score in (score for score in experiment.scores if score in study.scores):
            key, entry = f"scores.{score}", study.scores[score]
            check_call(key, loaded(key, entry), ["truth", "fit"], entry.options)
