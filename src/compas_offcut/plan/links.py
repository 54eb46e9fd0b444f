"""Sets of items that links join."""

from __future__ import annotations

import numpy as np


def connected(count: int, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """For each of some items, the lowest of those that the links from `a` to `b` join it to."""
    label = np.arange(count)
    while (apart := label[a] != label[b]).any():
        a, b = a[apart], b[apart]
        np.minimum.at(label, np.maximum(label[a], label[b]), np.minimum(label[a], label[b]))
        while (label != (nearer := label[label])).any():
            label = nearer
    return label
