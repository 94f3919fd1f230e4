"""Draws with matplotlib into inline SVG. Titles and legends are HTML, so they wrap on a phone."""

import io
import re
import warnings
from collections.abc import Callable, Iterable
from hashlib import sha256
from typing import TYPE_CHECKING, Any, NamedTuple

from safe_ccc.report.page import Html, join, tag

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, PALE_BLUE, RED, PALE_RED = "#1f5fbf", "#9cc0f0", "#c8372d", "#f0aaa3"
INK, GREY, ORANGE, GREEN, PURPLE = "#1c2430", "#8a94a3", "#e8890c", "#17753f", "#8a4fbf"
WIDE, NARROW = 9.6, 3.6  # inches, for a page and for a phone

STYLE = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#b9c1cc",
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": "#586373",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 8.5,
    "grid.color": "#e9ecf1",
    "svg.fonttype": "none",
    "svg.hashsalt": "",  # else ids are random, and equal results give different pages
    "xtick.color": "#586373",
    "xtick.major.size": 0,
    "ytick.color": "#586373",
    "ytick.major.size": 0,
}
Painter = Callable[["Figure"], None]


class Key(NamedTuple):
    """One entry of a legend."""

    label: str
    colour: str
    style: str = "solid"  # "dashed", "dotted", "bar", "shade" (translucent) or "event" (upright)


def legend(keys: Iterable[Key]) -> Html:
    """A row of swatches with their labels."""

    def swatch(key: Key) -> Html:
        if key.style in ("bar", "shade"):
            opacity = 0.35 if key.style == "shade" else 1
            return tag("i", style=f"height:11px;background:{key.colour};opacity:{opacity}")
        if key.style == "event":
            return tag("i", style=f"height:13px;width:2px;background:{key.colour}")
        return tag("i", style=f"border-top:2px {key.style} {key.colour}")

    return join(tag("span", swatch(key), key.label, css="key") for key in keys)


def figure(title: str, keys: Iterable[Key], paint: Painter, height: float, *below: str) -> Html:
    """Drawn twice, since a page's figure shrunk to a phone's width cannot be read."""
    return tag(
        "figure",
        tag("figcaption", tag("b", title), legend(keys)),
        tag("div", svg(title, paint, WIDE, height), css="wide"),
        tag("div", svg(title, paint, NARROW, height), css="narrow"),
        *below,
    )


def svg(title: str, paint: Painter, width: float, height: float) -> Html:
    """What `paint` draws on a figure of this size in inches, as inline SVG."""
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.text import Text

    text = io.StringIO()
    styles: Any = ["default", STYLE]
    with style.context(styles), warnings.catch_warnings():
        # The browser draws the text, in fonts that have more letters than matplotlib's.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        drawing = Figure((width, height))
        paint(drawing)
        for label in drawing.findobj(Text):  # matplotlib 3.5 has no setting for all of them
            label.set_parse_math(False)  # a file name may hold dollar signs
        drawing.savefig(text, format="svg")
    prefix = sha256(ascii((title, width)).encode()).hexdigest()[:6]
    box = f"0 0 {72 * width:g} {72 * height:g}"
    labels: dict[str, str] = {"role": "img", "aria-label": title}
    return tag("svg", _compact(text.getvalue(), prefix), viewBox=box, **labels)


def _compact(document: str, prefix: str) -> Html:
    """The drawing alone, to a tenth of a point, and with ids that no other figure has."""

    def shorten(element: re.Match[str]) -> str:
        markup = re.sub(r'<g id="[^"]*"', "<g", element[0])
        markup = re.sub(r'( id="|href="#|url\(#)', rf"\1f{prefix}", markup)
        if markup.startswith("<path"):
            markup = re.sub(r"(?<=\d\.\d)\d+(?=\s)", "", markup)
        return " ".join(markup.split())

    body = document[document.index('<g id="figure_1">') : document.rindex("</svg>")].strip()
    return Html(re.sub(r">\s+<", "><", re.sub(r"<[^>]+>", shorten, body)))
