"""Warnings about a valid configuration that probably does not ask what was meant."""

from collections.abc import Iterator, Mapping
from typing import Any

from tssdr.study.config.fields import is_range
from tssdr.study.config.processes import Model
from tssdr.study.config.study import Study


def unused_names(study: Study, own: Mapping[str, Any]) -> Iterator[str]:
    """Name what the user's files define, or else config.yaml itself, and nothing runs."""
    experiments = {*study.running, *(own.get("experiments") or ())} & study.experiments.keys()
    remedy = "Name it in an entry under `experiments:`."
    if study.run is None and own and not own.get("experiments"):
        remedy += " Without one, all of config.yaml's experiments run."
    for section in ("settings", "models", "methods", "scores"):
        for name in getattr(study, section):
            if own and name not in (own.get(section) or ()):
                continue
            users = experiments if own else study.experiments
            listed = (
                entry for user in users for entry in getattr(study.experiments[user], section)
            )
            if not any(getattr(entry, "method", entry) == name for entry in listed):
                yield f"{section}.{name} is defined, but nothing runs it. {remedy}"


def ranges_as_lags(data: Mapping[str, Any]) -> Iterator[str]:
    """Name each range that gives a source its coefficients, lag by lag."""
    for name, setting in data["settings"].items():
        sources = setting.get("sources") if isinstance(setting, dict) else []
        for source in sources if isinstance(sources, list) else [sources]:
            for key in ("ar", "ma", "alpha", "beta"):
                if isinstance(source, dict) and is_range(source.get(key)):
                    yield (
                        f"settings.{name}: the range in `{key}` is one process, with a coefficient "
                        f"for each lag. For a series at each value, write `{key}: $c`, and put "
                        "the range in the experiment's `vary: {c: ...}`."
                    )


def ill_posed(study: Study, name: str) -> Iterator[str]:
    """Name the models whose lags are out of reach, or whose oracle makes no error."""
    experiment = study.experiments[name]
    if experiment.measure == "lag_statistics":
        return
    for names, _, model in study.scenarios[name]:
        if not isinstance(model, Model):
            continue
        lead = f"experiments.{name}: model {names['model']}"
        true = {lag for lags in model.recovery for lag in lags}
        if missed := sorted(true - set(experiment.lags)):
            yield (
                f"{lead} acts at lag {', '.join(map(str, missed))}, which is not among the "
                "candidate `lags`, so no method can find it. Add it, unless that is the question."
            )
        if experiment.measure != "forecast":
            continue
        if any(value.lag < max(experiment.horizon) for value in model.values()):
            yield (
                f"{lead} has terms that are not yet known at horizon {max(experiment.horizon)}. "
                "The oracle knows them, so no method can come near it; compare with "
                "`relative_to: none` or {method: ardl}."
            )
        if model.has_exact_oracle:
            yield (
                f"{lead} has no noise, so the oracle makes no error and no ratio to it is given. "
                "Add noise, or compare RMSE with `relative_to: none`."
            )


def cautions(study: Study, data: Mapping[str, Any], own: Mapping[str, Any]) -> list[str]:
    """Return every warning, given the merged YAML and the part of it from the user's files."""
    posed = (caution for name in study.running for caution in ill_posed(study, name))
    return list(dict.fromkeys([*unused_names(study, own), *ranges_as_lags(data), *posed]))
