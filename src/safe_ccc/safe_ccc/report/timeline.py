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
BAND_HEIGHT = 0.16  # inches
STRIP = 0.07  # share of a plot's height, along its top


class Series(NamedTuple):
    """A line, or with the style "shade", "bar" or "event", the times with a true value."""

    key: Key
    values: np.ndarray  # from the run's first step; it may end early
    width: float = 1.2


class Panel(NamedTuple):
    """One plot: series that share a vertical axis."""

    unit: str
    series: Sequence[Series]
    from_zero: bool = True


class Band(NamedTuple):
    """A strip under the plots, whose colour says which of its keys holds at each step."""

    title: str
    keys: Sequence[Key]
    codes: np.ndarray  # indices into the keys


def keys(*panels: Panel) -> list[Key]:
    """The legend of what these panels show, with what is drawn on top first."""
    return list(dict.fromkeys(s.key for panel in panels for s in panel.series if _shows(s)))[::-1]


def timeline(time: Array, *panels: Panel, band: Band | None = None) -> Painter:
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
        buckets = round(BUCKETS_PER_INCH * width)
        heights = [(height - BOTTOM - TOP) / len(panels)] * len(panels) + [BAND_HEIGHT] * bool(band)
        grid = {**margins, "height_ratios": heights}
        column = drawing.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw=grid)[:, 0]
        for axes, panel in zip(column, panels, strict=False):
            _draw(axes, time, panel, buckets)
            axes.set_ylabel(panel.unit)
            axes.yaxis.set_label_coords((0.14 - LEFT) / (width - LEFT - RIGHT), 0.5)
            axes.locator_params(axis="y", nbins=4)
        axes = column[-1]
        if band:
            _draw_band(axes, time, band, buckets)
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
    is_flag = series.key.style in ("shade", "bar", "event")
    return bool((series.values if is_flag else np.isfinite(series.values)).any())


def _draw(axes: "Axes", time: Array, panel: Panel, buckets: int) -> None:
    for key, values, width in filter(_shows, panel.series):
        values = values[: len(time)]
        if key.style == "shade":
            _shade(axes, time, values, key.colour, buckets)
            continue
        if key.style == "bar":
            table, starts = _bucketed(values, buckets)
            _spans(axes, time, starts, np.nanmax(table, axis=1) > 0, key.colour, STRIP)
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
    levels = np.ceil(SHADES * np.nanmean(table, axis=1))
    for level in range(1, SHADES + 1):
        _spans(axes, time, starts, levels == level, colour, alpha=0.15 + 0.2 * level / SHADES)


def _draw_band(axes: "Axes", time: Array, band: Band, buckets: int) -> None:
    """A bucket takes the colour of most of its steps."""
    table, starts = _bucketed(band.codes, buckets)
    commonest = np.argmax([(table == code).sum(axis=1) for code in range(len(band.keys))], axis=0)
    for code, key in enumerate(band.keys):
        _spans(axes, time, starts, commonest == code, key.colour)
    axes.set_yticks([])
    axes.grid(False)
    axes.spines["left"].set_visible(False)


def _spans(
    axes: "Axes",
    time: Array,
    starts: np.ndarray,
    chosen: np.ndarray,
    colour: str,
    height: float = 1.0,
    alpha: float = 1.0,
) -> None:
    """Fills the chosen buckets, from the top of the plot down by this share of its height."""
    edges = np.append(time[starts], time[-1])
    bounds = edges[np.flatnonzero(np.diff(chosen, prepend=False, append=False))].reshape(-1, 2)
    if not len(bounds):
        return
    # One outline takes a fifth of the bytes that a rectangle for each span would.
    depth = np.tile([0.0, height, height, 0.0], len(bounds))
    across = axes.get_xaxis_transform()
    axes.fill(bounds.repeat(2), 1 - depth, colour, transform=across, alpha=alpha, linewidth=0)
