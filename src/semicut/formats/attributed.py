"""Nodes and edges with named attributes, as GML and GraphML hold them."""

from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from semicut.errors import InputError
from semicut.formats.decimals import parse_weights
from semicut.formats.names import typed_names
from semicut.formats.source import Source, line_error, quoted
from semicut.graph import Graph

#: An element's attributes by name: the text, and the line that it stands on.
Attributes = dict[str, tuple[str, int]]
_WEIGHT_NAMES = ("weight", "value")
#: What a reader needs to keep; the rest is styling and data.
USED_ATTRIBUTES = frozenset(("id", "source", "target", "name", "label", *_WEIGHT_NAMES))


def _spelled(key: str, names: Iterable[str]) -> str | None:
    """Return `key` if it is among `names`, and else the first that differs only in case."""
    alike = [name for name in names if name.lower() == key]
    return key if key in alike else next(iter(alike), None)


class Elements:
    """Collects a file's nodes and edges, in any order."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes: dict[str, Attributes] = {}
        self.ends: list[str] = []
        self.lines = array("q")
        self.undirected: list[bool] = []
        self.weights: dict[str, dict[int, tuple[str, int]]] = {}

    def _required(self, attributes: Attributes, key: str, what: str, line: int) -> str:
        name = key if key in attributes else _spelled(key, attributes)
        if name is None:
            raise line_error(line, f"{what} has no {key}")
        return attributes[name][0]

    def _of_nodes(self, key: str) -> dict[int, tuple[str, int]]:
        """Return an attribute, in one spelling, of the nodes that have it."""
        name = _spelled(key, dict.fromkeys(n for node in self.nodes.values() for n in node)) or key
        nodes = enumerate(self.nodes.values())
        return {at: node[name] for at, node in nodes if node.get(name, ("",))[0]}

    def add_node(self, attributes: Attributes, line: int) -> None:
        node = self._required(attributes, "id", "a node", line)
        if node in self.nodes:
            raise line_error(line, f"a second node has the id {quoted(node)}")
        self.nodes[node] = attributes

    def add_edge(self, attributes: Attributes, line: int, undirected: bool) -> None:
        for name, value in attributes.items():
            if value[0] and name.lower() in _WEIGHT_NAMES:
                self.weights.setdefault(name, {})[len(self.lines)] = value
        self.ends += (
            self._required(attributes, end, "an edge", line) for end in ("source", "target")
        )
        self.lines.append(line)
        self.undirected.append(undirected)

    def _numbers(
        self, given: dict[int, tuple[str, int]], count: int, what: str, option: str
    ) -> np.ndarray:
        words, lines = zip(*given.values(), strict=True)
        values = np.ones(count)
        values[list(given)] = parse_weights(
            words, lines.__getitem__, self.source.options.decimal, option
        )
        if len(given) < count:
            self.source.notes.append(
                f"{count - len(given):,} of {count:,} {what} lack a weight and count as 1"
            )
        return values

    def _names(self, name_keys: Sequence[str]) -> list[str]:
        for key in name_keys:
            names = [text for text, _ in self._of_nodes(key).values()]
            if len(set(names)) == len(self.nodes):
                self.source.facts["names_from"] = key
                return names
        return list(self.nodes)

    def _vertex_weights(self) -> np.ndarray | None:
        given = self._of_nodes("weight")
        if not given or self.source.options.vertex_weights == "ignore":
            return None
        self.source.notes.append("vertices weigh what their attribute 'weight' says")
        values = self._numbers(given, len(self.nodes), "vertices", "--vertex-weights ignore")
        return self.source.kept_vertex_weights(values[:, None], lambda at: given[at][1])

    def graph(self, name_keys: Sequence[str]) -> Graph:
        """Build the graph, named by the first of `name_keys` that tells all nodes apart."""
        if not self.nodes:
            raise InputError("it declares no nodes")
        position = {node: index for index, node in enumerate(self.nodes)}
        ends = np.array([position.get(end, -1) for end in self.ends], dtype=np.int32)
        if ends.min(initial=0) < 0:
            at = int(ends.argmin())
            raise line_error(self.lines[at // 2], f"no node has the id {quoted(self.ends[at])}")
        key = next(filter(None, (_spelled(name, self.weights) for name in _WEIGHT_NAMES)), None)
        weights, given = None, self.weights[key] if key else {}
        if key and self.source.options.weighted:
            self.source.facts["weights_from"] = key
            if key.lower() != "weight":
                self.source.notes.append(f"edges weigh what their attribute {key!r} says")
            weights = self._numbers(given, len(self.lines), "edges", "--weights ignore")
        return self.source.graph(
            typed_names(self._names(name_keys)),
            ends[0::2],
            ends[1::2],
            weights,
            lambda edge: given[edge][1],
            undirected=np.array(self.undirected, dtype=bool),
            vertex_weights=self._vertex_weights(),
        )
