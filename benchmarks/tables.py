"""Prints tables for the docs, a row as soon as it is known."""


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*titles: str, text_columns: int = 1) -> None:
    """Starts a table. The columns after the text hold figures, and are aligned to the right."""
    print()
    row(*titles)
    print("|---" * text_columns + "|--:" * (len(titles) - text_columns) + "|")
