"""The program that every rule runs: `python -P launch.py RULE REQUEST ...`.

It loads the tssdr that it is part of by its path, since a conda environment has none of its own.
"""

import gc
import sys
from importlib import import_module, util
from pathlib import Path

if __name__ == "__main__":
    gc.set_threshold(50_000)  # or imports, most of a short job, spend a fifth collecting
    spec = util.spec_from_file_location("tssdr", Path(__file__).parents[2] / "__init__.py")
    assert spec
    assert spec.loader
    sys.modules["tssdr"] = util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["tssdr"])
    import_module("tssdr.study.run.jobs").main()
    gc.freeze()  # spares a last collection
