"""GraphML files, streamed through expat with entities refused."""

from xml.parsers import expat

from semicut.errors import InputError
from semicut.formats.attributed import USED_ATTRIBUTES, Attributes, Elements
from semicut.formats.limits import check_nesting
from semicut.formats.source import Source, line_error
from semicut.graph import Graph


class _Handler:
    """Follows the parser's events. Nested graphs are flattened."""

    def __init__(self, source: Source, parser: expat.XMLParserType, lines_above: int) -> None:
        self.elements, self.parser, self.lines_above = Elements(source), parser, lines_above
        self.path: list[tuple[str, dict[str, str], int]] = []
        #: Each key's attribute name, and the defaults for nodes and for edges.
        self.keys: dict[str, str] = {}
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        #: The attributes of the nodes and edges that are open, and the open graphs' directions.
        self.open: list[Attributes] = []
        self.directions: list[str] = []
        self.graphs = 0
        self.text: list[str] = []

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_above

    def refuse_entity(self, *_details: object) -> None:
        raise line_error(self.line, "XML entities are refused; write their text out in full")

    def start(self, name: str, given: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self.line
        if self.path and self.path[-1][0] in ("data", "default", "foreign"):
            tag = "foreign"
        self.path.append((tag, given, line))
        check_nesting(len(self.path), line)
        self.text.clear()
        if len(self.path) == 1 and tag != "graphml":
            raise line_error(line, f"this is <{tag[:40]}>, not <graphml>; export it as GraphML")
        if tag == "key":
            self.keys[given.get("id", "")] = given.get("attr.name", given.get("id", ""))
        elif tag == "graph":
            self.graphs += not self.directions
            if self.graphs > 1:
                raise line_error(line, "a second graph begins; keep one graph a file")
            self.directions.append(given.get("edgedefault", "directed"))
        elif tag == "hyperedge":
            raise line_error(line, "hyperedges cannot be cut; replace them with edges")
        elif tag in self.defaults:
            own = {key: (value, line) for key, value in given.items() if key in USED_ATTRIBUTES}
            self.open.append(self.defaults[tag] | own)
            if tag == "node":
                self.elements.add_node(self.open[-1], line)

    def _store(self, key: str, owners: list[Attributes], line: int) -> None:
        name, text = self.keys.get(key, key), "".join(self.text).strip()
        if text and name.lower() in USED_ATTRIBUTES - {"id", "source", "target"}:
            for owner in owners:
                owner[name] = text, line

    def end(self, _name: str) -> None:
        tag, given, line = self.path.pop()
        parent, declared, _ = self.path[-1] if self.path else ("", {}, 0)
        if tag == "data" and parent in self.defaults:
            self._store(given.get("key", ""), self.open[-1:], line)
        elif tag == "default" and parent == "key":
            scope = declared.get("for", "all")
            owners = [own for kind, own in self.defaults.items() if scope in (kind, "all")]
            self._store(declared.get("id", ""), owners, line)
        elif tag == "graph":
            self.directions.pop()
        elif tag == "node":
            self.open.pop()
        elif tag == "edge":
            usual = "false" if self.directions[-1:] == ["undirected"] else "true"
            undirected = given.get("directed", usual) in ("false", "0")
            self.elements.add_edge(self.open.pop(), line, undirected)


def read_graphml(source: Source) -> Graph:
    data = source.data.lstrip()
    parser = expat.ParserCreate("utf-8")
    handler = _Handler(source, parser, source.data.count(b"\n", 0, len(source.data) - len(data)))
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler = handler.text.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = handler.refuse_entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        line = error.lineno + handler.lines_above
        raise InputError(f"line {line}: bad XML: {expat.ErrorString(error.code)}") from None
    # igraph and yEd make up the ids n0, n1, ... and keep the user's names in an attribute.
    made_up = all(node == f"n{at}" for at, node in enumerate(handler.elements.nodes))
    return handler.elements.graph(("name", "label") if made_up else ())
