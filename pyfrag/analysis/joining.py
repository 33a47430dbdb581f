"""The arrays of several rounds or chunks, end to end."""

from collections.abc import Sequence

import numpy as np

from pyfrag.core import Arrays


def join(parts: Sequence[Arrays]) -> Arrays:
    """Each part gives up its arrays, so that they are never all held twice.

    A part has NaN for a channel that it lacks, as when a user's solver reported only collapses.
    """
    rows = [len(next(iter(part.values()), ())) for part in parts]
    shapes = {key: values.shape[1:] for part in parts for key, values in part.items()}
    return {
        key: np.concatenate(
            [
                part.pop(key) if key in part else np.full((count, *shape), np.nan)
                for part, count in zip(parts, rows, strict=True)
            ]
        )
        for key, shape in shapes.items()
    }
