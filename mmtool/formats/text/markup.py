"""XML for GraphML and GEXF: streamed through expat, within the limits and without entities."""

from __future__ import annotations

import re
from collections.abc import Callable
from html import escape
from xml.parsers import expat

from mmtool.formats.errors import FormatError

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def parse(
    data: bytes,
    start: Callable[[str, dict[str, str], int], None],
    end: Callable[[], None],
    characters: Callable[[str], None],
) -> None:
    """Report each element: `start` gets its tag without a prefix, its attributes and its line."""
    parser = expat.ParserCreate("utf-8")

    def refuse_entity(*declaration: object) -> None:
        raise FormatError("XML entities are not allowed", parser.CurrentLineNumber)

    parser.StartElementHandler = lambda name, stated: start(
        name.rpartition(":")[2], stated, parser.CurrentLineNumber
    )
    parser.EndElementHandler = lambda name: end()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = refuse_entity
    try:
        # XML allows nothing before its declaration, which has served to decode the file.
        parser.Parse(re.sub(rb"\A(\s*)<\?xml[^>\n]*\?>", rb"\1", data, count=1), True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise FormatError(cause, error.lineno) from None


def required(tag: str, stated: dict[str, str], name: str, line: int) -> str:
    """Return an attribute that the element must have."""
    if name not in stated:
        raise FormatError(f"this {tag} has no {name}", line)
    return stated[name]


def can_hold(label: str) -> bool:
    """Say whether XML can hold this label. It cannot hold most control characters."""
    return not _NOT_XML.search(label)


def escaped(value: str | int) -> str:
    """Spell a value for an attribute or an element."""
    return re.sub("[\t\n\r\x7f-\x9f\ufeff]", lambda c: f"&#{ord(c[0])};", escape(str(value)))
