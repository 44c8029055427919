"""Random streams that depend on what is simulated, never on order."""

import hashlib
import json

import numpy as np


def canonical(value: object) -> str:
    """Return JSON that is the same for equal values."""
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def digest(value: object) -> str:
    """Return a short hash of JSON values."""
    return hashlib.sha256(canonical(value).encode()).hexdigest()[:16]


def stream(*identity: object) -> np.random.Generator:
    """Return the generator that belongs to these JSON values, seeded with all 256 bits."""
    bits = hashlib.sha256(canonical(identity).encode()).digest()
    return np.random.default_rng(int.from_bytes(bits, "big"))
