"""The parts of a page. Whatever is not `Html` already is escaped, so users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

# Nothing is fetched and no script runs, whatever the page holds.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
MISSING = "–"


class Html(str):
    """Markup that is ready to use."""


class Card(NamedTuple):
    """A headline figure."""

    title: str
    value: str
    detail: str = ""
    tone: str = ""  # "good", "warn" or "bad"


def printable(text: str) -> str:
    """File names may hold control characters and undecodable bytes."""
    return "".join(c if c.isprintable() or c == "\n" else "\N{REPLACEMENT CHARACTER}" for c in text)


def join(parts: Iterable[str]) -> Html:
    """The parts one after another, with plain text escaped."""
    return Html("".join(p if isinstance(p, Html) else escape(printable(p)) for p in parts))


def tag(name: str, *children: str, css: str = "", **attributes: str) -> Html:
    """An element. `css` is its class, and empty attributes are left out."""
    given = {"class": css, **attributes}
    listed = "".join(f' {key}="{escape(value)}"' for key, value in given.items() if value)
    return Html(f"<{name}{listed}>{join(children)}</{name}>")


def number(value: float | None, digits: int, unit: str = "") -> str:
    """A value with this many decimals and its unit, or a mark that it is missing."""
    return MISSING if value is None else f"{value:.{digits}f} {unit}".rstrip().replace("-", "−")


def badge(text: str, tone: str) -> Html:
    """A short label, coloured by a Card's tone."""
    return tag("span", text, css=f"badge {tone}")


def cards(*shown: Card) -> Html:
    """A row of headline figures."""
    boxes = (
        tag("div", tag("h2", c.title), tag("b", c.value), tag("p", c.detail), css=c.tone)
        for c in shown
    )
    return tag("div", *boxes, css="cards")


def section(title: str, *content: str) -> Html:
    """Content under a heading."""
    return tag("section", tag("h2", title), *content)


def table(head: Sequence[str], rows: Iterable[Sequence[str]], css: str = "figures") -> Html:
    """The first cell of a row is its title. A wide table scrolls, and the page does not."""
    titles = tag("tr", *(tag("th", title, scope="col") for title in head))
    body = (
        tag("tr", tag("th", first, scope="row"), *(tag("td", cell) for cell in rest))
        for first, *rest in rows
    )
    whole = tag("table", tag("thead", titles), tag("tbody", *body), css=css)
    return tag("div", whole, css="scroll")


def notes(texts: Iterable[str]) -> Html:
    """A list of remarks; nothing if there are none."""
    items = [tag("li", text[:1].upper() + text[1:]) for text in texts]
    return tag("ul", *items, css="notes") if items else Html()


def page(title: str, subtitle: str, *content: str, synthetic: bool = False) -> str:
    """A whole HTML document, which needs no other file."""
    style = Html(files(__package__).joinpath("page.css").read_text("utf-8"))
    head = Html(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
    )
    label = badge("synthetic traffic", "warn") if synthetic else ""
    header = tag("header", tag("h1", title, " ", label), tag("p", subtitle))
    whole = tag(
        "html",
        tag("head", head, tag("title", f"{title} · safe-ccc"), tag("style", style)),
        tag("body", tag("main", header, *content)),
        lang="en",
    )
    return f"<!doctype html>\n{whole}\n"
