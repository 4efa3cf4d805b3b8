"""When the recursion pays for the balanced-cut engine."""

import semicut
from semicut.models.shapes import shaped_graph
from semicut.sparsest import engine


def test_a_peeled_graph_is_not_cut_by_the_engine_on_every_level(monkeypatch):
    graph, sizes, real_split = shaped_graph(12_000, "powerlaw"), [], engine.engine_split

    def counted(part, *rest):
        sizes.append(part.n)
        return real_split(part, *rest)

    monkeypatch.setattr(engine, "engine_split", counted)
    semicut.hierarchy(graph, threads=1)
    # Nine levels have 5,000 vertices or more, and hold six times the graph between them.
    assert graph.n <= sum(sizes) <= 3 * graph.n
