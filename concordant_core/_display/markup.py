"""Building HTML in which all text is escaped unless it was built here."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape


class Markup(str):
    """Text that is already HTML."""

    __slots__ = ()


def joined(parts: Iterable[object]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else escape(str(part)) for part in parts))


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    pairs = (
        (key.rstrip("_").replace("_", "-"), round(v, 2) if isinstance(v, float) else v) for key, v in attributes.items()
    )
    written = "".join(f' {key}="{escape(str(value))}"' for key, value in pairs)
    return Markup(f"<{name}{written}>{joined(children)}</{name}>")


def quiet(*text: object) -> Markup:
    return tag("p", *text, class_="quiet")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    head = [tag("tr", *(tag("th", cell) for cell in header))] if header else []
    return tag("table", *head, *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))


def short(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def svg(width: float, height: float, label: str, shapes: Iterable[Markup]) -> Markup:
    return tag("div", tag("svg", *shapes, width=width, height=height, role="img", aria_label=label), class_="scroll")
