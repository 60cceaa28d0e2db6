"""How near one front is to a reference front."""

import moocore
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
CORNER = 1.1


def external_distance(front: Points, reference: Points) -> float:
    """The paper's ED: the largest relative miss, in any objective, of any reference point by its nearest in `front`.

    Where a reference value is 0, the miss is relative to that objective's range instead.
    """
    scale = np.where(reference > 1e-9, reference, _spans(reference))
    misses = abs(front[None, :, :] - reference[:, None, :]) / scale[:, None, :]
    nearest = np.linalg.norm(misses, axis=2).argmin(axis=1)
    return float(misses[np.arange(len(reference)), nearest].max())


def hypervolume_ratio(front: Points, reference: Points) -> float:
    own, best = (moocore.hypervolume(_scaled(points, reference), ref=CORNER) for points in (front, reference))
    return float(own / best)


def igd_plus(front: Points, reference: Points) -> float:
    return float(moocore.igd_plus(_scaled(front, reference), ref=_scaled(reference, reference)))


def non_dominated(points: Points) -> Points:
    kept: Points = points[moocore.is_nondominated(_scaled(points, points))]
    return kept


def _spans(reference: Points) -> Points:
    spans = np.ptp(reference, axis=0)
    return np.asarray(np.where(spans > 1e-9, spans, np.maximum(reference.max(axis=0), 1.0)))


def _scaled(points: Points, reference: Points) -> Points:
    """The reference then runs from 0 to 1. A lone objective gets a second that is always 0, as moocore needs two."""
    scaled: Points = (points - reference.min(axis=0)) / _spans(reference)
    return np.pad(scaled, ((0, 0), (0, 1))) if scaled.shape[1] == 1 else scaled
