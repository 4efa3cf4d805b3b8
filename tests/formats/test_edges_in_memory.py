import numpy as np
import pandas as pd
import pytest
from formats_support import edge_table, table

from semicut import InputError, as_graph, from_edges, partition

PAIRS = [(0, 1), (1, 2), (4, 2)]


@pytest.mark.parametrize(
    "edges",
    [
        PAIRS,
        set(PAIRS),
        np.array(PAIRS),
        np.array(PAIRS, dtype=np.uint64).T,
        np.array(PAIRS, dtype=float),
        tuple(np.array(PAIRS).T),
        np.array(PAIRS).T.tolist(),
    ],
)
def test_whole_numbers_stay_positions(edges):
    graph = from_edges(edges)
    assert (graph.n, edge_table(graph)) == (5, table(*PAIRS))
    assert from_edges(edges, n=7).n == 7


def test_other_ids_are_names():
    graph = from_edges([("b", 1), (1, (2, 3)), ("1", "b")], weights=[2, 3, 4])
    assert graph.names == ("b", 1, (2, 3), "1")
    assert edge_table(graph) == table(("b", 1, 2), (1, (2, 3), 3), ("1", "b", 4))


def test_a_dataframe_is_read_by_its_headings():
    frame = pd.DataFrame({"Weight": [0.5, 2], "to": [20, 9**18], "from": [10, 20], "km": [7, 8]})
    assert from_edges(frame).names == (10, 20, 9**18)
    assert edge_table(from_edges(frame)) == table((10, 20, 0.5), (20, 9**18, 2))
    assert edge_table(from_edges(frame, weights="km")) == table((10, 20, 7), (20, 9**18, 8))
    assert "'km'" in from_edges(frame.drop(columns="Weight")).notes[0]
    assert from_edges(pd.DataFrame(PAIRS), n=6).names == range(6)


def test_two_edges_are_read_where_their_direction_is_clear():
    assert edge_table(from_edges([(0, 1), (2, 3)])) == table((0, 1), (2, 3))
    assert edge_table(from_edges(np.array([[0, 1], [1, 0]]))) == table((0, 1))
    assert from_edges([], n=3).n == 3


@pytest.mark.parametrize(
    ("edges", "options", "cause"),
    [
        (np.array([[0, 1], [2, 3]]), {}, "each row or in each column"),
        ([[0, 1], [2, 3]], {}, "each row or in each column"),
        ([(0, 1, 5), (1, 2, 3)], {}, "weights="),
        (np.ones((4, 3)), {}, "shape"),
        ({(0, 1): 5}, {}, "not a dict"),
        (["ab", "bc"], {}, "position 0"),
        ([(0, -1)], {}, "positions from 0"),
        ([(0, 10**9)], {}, "positions from 0"),
        ([(0, 1.5)], {}, "whole number"),
        ([("a", None)], {}, "lacks an end"),
        (PAIRS, {"n": 4}, "outside the positions"),
        (PAIRS, {"weights": [1, 2]}, "3 edges"),
        (PAIRS, {"weights": [1, 2, -1]}, "weighs -1"),
        (pd.DataFrame([(0, 1, 5)]), {}, "cannot tell"),
        (pd.DataFrame({"source": ["a"], "target": [None]}), {}, "lacks an end"),
    ],
)
def test_bad_edges_are_refused_with_the_cause(edges, options, cause):
    with pytest.raises(InputError, match=cause):
        from_edges(edges, **options)


@pytest.mark.parametrize(
    "edges",
    [
        PAIRS,
        set(PAIRS),
        np.array(PAIRS).T,
        [(0, 1), (1, 2)],
        [("a", "b"), ("b", "c")],
        pd.DataFrame(PAIRS),
        pd.DataFrame({"source": [0, 1], "target": [1, 2]}),
        pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "weight": [1, 1, 1]}),
    ],
)
def test_edges_in_place_of_a_matrix_point_to_from_edges(edges, caplog):
    # A square table of numbers has always been a matrix, so it gets a note and no refusal.
    try:
        partition(edges)
    except InputError as error:
        assert "from_edges" in str(error)
    else:
        assert "from_edges" in caplog.text


def test_a_labelled_matrix_keeps_its_names_in_any_order_of_columns():
    frame = pd.DataFrame([[0, 2, 0], [2, 0, 3], [0, 3, 0]], list("abc"), list("abc"))
    for source in (frame, frame[list("cab")], frame.reset_index(drop=True)):
        assert edge_table(as_graph(source)) == table(("a", "b", 2), ("b", "c", 3))
    with pytest.raises(InputError, match="different labels"):
        as_graph(frame.rename(columns={"a": "z"}))


def test_columns_of_two_kinds_with_ids_in_common_are_refused():
    with pytest.raises(InputError, match="two kinds"):
        from_edges(pd.DataFrame({"user_id": [1, 2, 3], "item_id": [2, 3, 1]}))
