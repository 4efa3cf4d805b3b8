"""GML files. Neither igraph nor NetworkX can name the line of a bad weight."""

import html
import re
from collections.abc import Iterator

from semicut.errors import InputError
from semicut.formats.attributed import USED_ATTRIBUTES, Attributes, Elements
from semicut.formats.limits import check_nesting
from semicut.formats.source import Source, line_error, quoted
from semicut.graph import Graph

OPENING = re.compile(rb"(?:^|[\s\"])graph\s*+\[", re.I)
_TOKEN = re.compile(r'\n|[\[\]]|"[^"]*"|#[^\n]*|[^\s\[\]"]+|"')
_ENTITY = re.compile(r"&#?\w{1,10};")


def _tokens(text: str, line: int) -> Iterator[tuple[str, int]]:
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token == '"':
            raise line_error(line, "a quote is never closed")
        elif token[0] != "#":
            yield token, line
            line += token.count("\n")


def _text(token: str) -> str:
    if token[0] != '"':
        return token
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])


def _collect(tokens: Iterator[tuple[str, int]], elements: Elements) -> bool:
    """Read one `graph [ ... ]`, and return whether it is directed."""
    path: list[tuple[str, int]] = []
    attributes: Attributes = {}
    directed = False
    for word, line in tokens:
        key = word.lower()
        if key == "]" and path:
            kind, opened_at = path.pop()
            if not path:
                return directed
            if len(path) == 1:
                if kind == "node":
                    elements.add_node(attributes, opened_at)
                elif kind == "edge":
                    elements.add_edge(attributes, opened_at, undirected=True)
                attributes = {}
            continue
        value, value_line = next(tokens, ("", line))
        if not (key[0].isalpha() or key[0] == "_") or value == "]":
            raise line_error(line, f"expected a key and its value, but found {quoted(word)}")
        if value == "[":
            path.append((key, line))
            check_nesting(len(path), line)
        elif value and len(path) == 2 and key in USED_ATTRIBUTES:
            attributes[word] = _text(value), value_line
        elif value and len(path) == 1 and key == "directed":
            directed = _text(value).lower() not in ("0", "false")
    raise line_error(path[-1][1] if path else 1, "a '[' is never closed; the file seems cut short")


def read_gml(source: Source) -> Graph:
    # Blanked, so that a comment or a creator's name cannot pass for the opening.
    head = re.sub(rb'#.*|"[^"\n]*"', lambda text: b" " * len(text[0]), source.data[: 1 << 20])
    opening = OPENING.search(head)
    if opening is None:
        raise InputError("a GML file needs 'graph [ ... ]'")
    start = opening.start() + opening[0].lower().index(b"graph")
    tokens = _tokens(source.data[start:].decode(), source.data.count(b"\n", 0, start) + 1)
    elements = Elements(source)
    if _collect(tokens, elements):
        elements.undirected = [False]
    for word, line in tokens:
        if word.lower() in ("graph", "node", "edge", "]"):
            raise line_error(line, f"{quoted(word)} follows the graph's end; keep one graph a file")
    return elements.graph(("name", "label"))
