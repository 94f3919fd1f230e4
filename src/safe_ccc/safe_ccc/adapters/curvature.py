"""The curvature of a line of points, however dense, sparse or noisy. A point is x + iy in m."""

from typing import Any

import numpy as np

from safe_ccc_common.arrays import Array

SPACING = 2.0  # m within which points are taken as one
SPANS = (0.0, 4.0, 6.0, 9.0, 14.0, 21.0, 32.0, 48.0)  # m to either side, over which to measure
RELATIVE_ERROR, ABSOLUTE_ERROR = 0.05, 2e-4  # share, and 1/m: a measurement within either will do
# For points with a deviation of 1: that of the middle one of three from the others' chord,
# and the median change of that offset from one point to the next.
OFFSET_DEVIATION, MEDIAN_OFFSET_CHANGE = 1.22, 1.51
NOISIEST = 0.5  # m; what deviates more is the shape of the road


def thinned(points: Any) -> Any:
    """The mean of each run of points within SPACING of its first, so no two coincide."""
    firsts, first = [], None
    for index, point in enumerate(points.tolist()):
        if first is None or abs(point - first) >= SPACING:
            firsts.append(index)
            first = point
    if not firsts:
        return points
    means = np.add.reduceat(points, firsts) / np.diff([*firsts, len(points)])
    return means[np.concatenate([[True], np.abs(np.diff(means)) > SPACING / 10])]


def curvature_of(points: Any, along: Array) -> Array:
    """The size of the curvature in 1/m at three or more thinned points, `along` m from the first.

    Each is measured over the shortest span in which the points' own noise does not matter. So a
    tight corner keeps its sharpness, and a noisy straight has no bends.
    """
    signed, arms = _over_span(points, along, 0.0)
    changes = np.abs(np.diff(signed[1:-1])) * arms[2:-1] / 2
    noise = min(np.median(changes) / MEDIAN_OFFSET_CHANGE, NOISIEST) if len(changes) else 0.0
    found, is_settled = np.abs(signed), np.zeros(len(points), dtype=bool)
    for span in (span for span in SPANS if 2 * span < along[-1]):
        signed, arms = _over_span(points, along, span)
        found = np.where(is_settled, found, np.abs(signed))
        error = 2 * OFFSET_DEVIATION * noise / arms
        is_settled |= error <= np.maximum(RELATIVE_ERROR * found, ABSOLUTE_ERROR)
        if is_settled.all():
            break
    return found


def _over_span(points: Any, along: Array, span: float) -> tuple[Array, Array]:
    """The turn per m between chords of at least `span` m, and the product of their lengths.

    Near an end, the three points move inwards.
    """
    last = len(points) - 1
    middle = np.searchsorted(along, np.clip(along, span, along[-1] - span)).clip(1, last - 1)
    before = (np.searchsorted(along, along[middle] - span, "right") - 1).clip(0, middle - 1)
    after = np.searchsorted(along, along[middle] + span).clip(middle + 1, last)
    back, ahead = along[middle] - along[before], along[after] - along[middle]
    turn = np.angle((points[after] - points[middle]) * np.conj(points[middle] - points[before]))
    return 2 * turn / (back + ahead), back * ahead
