"""Plots over a run's time, whose size does not grow with the run's length."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from safe_ccc.report.figures import Key, Painter
from safe_ccc_common.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BUCKETS_PER_INCH = 60
SHADES = 4
LEFT, RIGHT, BOTTOM, TOP, BETWEEN = 0.46, 0.16, 0.36, 0.06, 0.12  # margins in inches


class Series(NamedTuple):
    """A line, or with the style "shade" or "event", the times at which the values are true."""

    key: Key
    values: np.ndarray  # from the run's first step; it may end early
    width: float = 1.2


class Panel(NamedTuple):
    """One plot: series that share a vertical axis."""

    unit: str
    series: Sequence[Series]
    from_zero: bool = True


def keys(*panels: Panel) -> list[Key]:
    """The legend of what these panels show, with what is drawn on top first."""
    return list(dict.fromkeys(s.key for panel in panels for s in panel.series if _shows(s)))[::-1]


def timeline(time: Array, *panels: Panel) -> Painter:
    """The panels, one above the other. Fixed margins line up the time axes of a page."""

    def paint(drawing: "Figure") -> None:
        width, height = drawing.get_size_inches()
        margins = {
            "left": LEFT / width,
            "right": 1 - RIGHT / width,
            "bottom": BOTTOM / height,
            "top": 1 - TOP / height,
            "hspace": BETWEEN,
        }
        column = drawing.subplots(len(panels), sharex=True, squeeze=False, gridspec_kw=margins)
        for axes, panel in zip(column[:, 0], panels, strict=True):
            _draw(axes, time, panel, round(BUCKETS_PER_INCH * width))
            axes.set_ylabel(panel.unit)
            axes.yaxis.set_label_coords((0.14 - LEFT) / (width - LEFT - RIGHT), 0.5)
            axes.locator_params(axis="y", nbins=4)
        axes.locator_params(axis="x", nbins=round(width) + 1, steps=[1, 2, 5, 10])
        axes.set_xlabel("time, s", labelpad=1)

    return paint


def extremes(values: Array, buckets: int) -> np.ndarray:
    """Indices of the ends, and of the least and the greatest value in each bucket, in order."""
    table, starts = _bucketed(values, buckets)
    lowest = np.where(np.isfinite(table), table, np.inf).argmin(axis=1)
    highest = np.where(np.isfinite(table), table, -np.inf).argmax(axis=1)
    return np.unique(np.concatenate([[0, len(values) - 1], starts + lowest, starts + highest]))


def _bucketed(values: Array, buckets: int) -> tuple[Array, np.ndarray]:
    """One row a bucket, the last one filled up with NaN, and the index at which each starts."""
    size = -(-len(values) // buckets)
    padded = np.pad(values.astype(float), (0, -len(values) % size), constant_values=np.nan)
    return padded.reshape(-1, size), np.arange(0, len(values), size)


def _shows(series: Series) -> bool:
    is_flag = series.key.style in ("shade", "event")
    return bool((series.values if is_flag else np.isfinite(series.values)).any())


def _draw(axes: "Axes", time: Array, panel: Panel, buckets: int) -> None:
    for key, values, width in filter(_shows, panel.series):
        values = values[: len(time)]
        if key.style == "shade":
            _shade(axes, time, values, key.colour, buckets)
            continue
        if key.style == "event":
            across = axes.get_xaxis_transform()
            axes.vlines(time[values > 0], 0, 1, key.colour, transform=across, linewidth=width)
            continue
        kept = extremes(values, buckets)
        axes.plot(
            time[kept],
            np.where(np.isfinite(values[kept]), values[kept], np.nan),
            color=key.colour,
            linestyle=key.style,
            linewidth=width,
            marker="o" if len(values) == 1 else "",
        )
    if len(time) > 1:
        axes.set_xlim(time[0], time[-1])
    low, high = axes.get_ylim()
    if panel.from_zero:
        axes.set_ylim(min(low, 0.0), max(1.02 * high, 0.01))
    else:  # a steady run must not magnify its rounding errors
        axes.set_ylim(min(low, -0.5), max(high, 0.5))


def _shade(axes: "Axes", time: Array, active: Array, colour: str, buckets: int) -> None:
    """A single step always shows, and a bucket is darker the more of its steps are active."""
    table, starts = _bucketed(active, buckets)
    edges = np.append(time[starts], time[-1])
    levels = np.ceil(SHADES * np.nanmean(table, axis=1))
    for level in range(1, SHADES + 1):
        bounds = edges[np.flatnonzero(np.diff(levels == level, prepend=False, append=False))]
        axes.broken_barh(
            [(begin, end - begin) for begin, end in bounds.reshape(-1, 2)],
            (0, 1),
            transform=axes.get_xaxis_transform(),
            facecolor=colour,
            alpha=0.15 + 0.2 * level / SHADES,
            linewidth=0,
        )
