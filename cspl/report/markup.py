"""HTML and SVG as a tree of elements. Text enters it only as text, so nothing that a user wrote can become markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, tostring

from cspl.text import printable

Content = Element | str | None | Iterable["Content"]


def tag(name: str, /, *content: Content, **attributes: str | float | None) -> Element:
    """In the name of an attribute, `_` stands for `-`, and is dropped at the end: `class_`, `text_anchor`."""
    element = Element(name)
    for key, value in attributes.items():
        if value is not None:
            element.set(key.rstrip("_").replace("_", "-"), printable(value) if isinstance(value, str) else short(value))
    _append(element, content)
    return element


def short(number: float) -> str:
    return f"{number:.2f}".rstrip("0").removesuffix(".")


def percent(share: float) -> str:
    return f"{100 * share:.3f}".rstrip("0").removesuffix(".") + "%"


def figure(kind: str, caption: str, *content: Content) -> Element:
    return tag("figure", tag("figcaption", caption), content, class_=kind)


def note(text: str) -> Element:
    return tag("p", text, class_="note")


def listing(header: Sequence[str], rows: Iterable[Sequence[Content]]) -> Element:
    """A plain table. A column that is empty throughout is left out."""
    rows = list(rows)
    used = [column for column in range(len(header)) if any(row[column] != "" for row in rows)]
    head = tag("thead", tag("tr", (tag("th", header[column]) for column in used)))
    body = tag("tbody", (tag("tr", (tag("td", row[column]) for column in used)) for row in rows))
    return tag("div", tag("table", head, body, class_="listing"), class_="scroll")


def html(element: Element) -> str:
    return tostring(element, encoding="unicode", method="html")


def _append(element: Element, content: Content) -> None:
    if isinstance(content, Element):
        element.append(content)
    elif isinstance(content, str):
        text = "\n".join(map(printable, content.expandtabs().split("\n")))
        if len(element):
            element[-1].tail = (element[-1].tail or "") + text
        else:
            element.text = (element.text or "") + text
    elif content is not None:
        for part in content:
            _append(element, part)
