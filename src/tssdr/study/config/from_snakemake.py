"""From Snakemake's `config` to the layers of a study."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config

from tssdr.study.config.loading import Layer, Layers, laid_over, merge, read_yaml
from tssdr.study.config.study import Study


def has_keys_of(outer: Any, inner: Any) -> bool:
    """Say whether one mapping has every key of another, at every depth."""
    if not (isinstance(outer, Mapping) and isinstance(inner, Mapping)):
        return True
    return all(key in outer and has_keys_of(outer[key], inner[key]) for key in inner)


def difference(new: Mapping[str, Any], old: Mapping[str, Any]) -> dict[str, Any]:
    """Return what has to be merged into `old` to give `new`."""
    changes: dict[str, Any] = {}
    for key, value in new.items():
        if isinstance(value, Mapping) and isinstance(old.get(key), Mapping):
            changes |= {key: below} if (below := difference(value, old[key])) else {}
        elif key not in old or repr(value) != repr(old[key]):
            changes[key] = value
    return changes


def is_labels(value: Any) -> bool:
    """Say whether a value maps names to text."""
    return isinstance(value, Mapping) and all(isinstance(v, str) and v for v in value.values())


def study_keys(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return our keys, and typos of them. The others are left to the user's own rules."""
    names = Study.model_fields.keys() - {"labels"}  # users' rules had that word before we did
    return {
        key: value
        for key, value in config.items()
        if get_close_matches(str(key), names, 1, 0.85) or (key == "labels" and is_labels(value))
    }


def layers_behind(
    config: Mapping[str, Any], base: Path, command_line: Any, named_files: Sequence[Any]
) -> Layers:
    """Return the layers of `config`, given Snakemake's ConfigSettings and all its configfiles.

    Files are read again, for their names and as YAML 1.2, if `config` has them: a module's may not.
    """
    given, layers = list(map(Path, command_line.configfiles)), list[Layer]()
    from_files: dict[str, Any] = {}  # as Snakemake read them
    for file in (file for file in map(Path, named_files) if file not in given and file.exists()):
        if (keys := study_keys(load_configfile(file))) and has_keys_of(config, keys):
            layers.append((file, study_keys(read_yaml(file))))
            update_config(from_files, keys)
    overrides = {}
    if has_keys_of(config, command_line.overwrite_config):
        layers += [(file, read_yaml(file)) for file in given]
        overrides = command_line.config
        update_config(from_files, command_line.overwrite_config)
    added = study_keys(difference(config, from_files))  # by the Snakefile's own code
    return laid_over(base, [*layers, (None, added)], merge(overrides, added))
