import pytest
from formats_support import saved

from semicut import InputError
from semicut.formats.partition import read_partition
from semicut.graph import from_edges


def labels_of(folder, content, names=("a", "b", "c d", "é")):
    graph = from_edges(4, [0, 1, 2], [1, 2, 3], names=names)
    return read_partition(saved(folder, content), graph).labels.tolist()


@pytest.mark.parametrize(
    "content",
    [
        *("0\n0\n1\n0\n", "1\r\n1\r\n\r\n2\r\n1", "-1\n-1\n+1\n-1\n", "0 0 1 0", "[0, 0,\n 1, 0]"),
        *("Part\n0\n0\n1\n0\n", "*Vertices 4\n1\n1\n2\n1\n", "% by me\n0.0\n0.0\n1.0\n0.0\n"),
        *("0,0\n0,0\n1,0\n0,0\n".replace(",0", ".000e+00"), "False\nFalse\nTrue\nFalse\n"),
        "My best cut, so far\n0\n0\n1\n0\n",
        "vertex,part\né,0\nc d,1\nb,0\na,0\n".encode("cp1252"),
        "Result\n\nPART;Vertex\n0;a\n;\n0;b\n1;c d\n0;e\u0301\n".encode("utf-16"),
        'a 0\nb 0\n"c d" 1\né 0\n',
        "who\twhere\na\tleft\nb\tleft\nc d\tright\né\tleft\n",
        ",node,degree,cluster\n0,b,2,0\n1,a,1,0\n2,é,1,0\n3,c d,2,1\n",
        ",0\n0,0\n1,0\n2,1\n3,0\n",
        '"","x"\n"a",1\n"b",1\n"c d",2\n"é",1\n',
        "Id,Label,modularity_class\na,x,0\nb,y,0\nc d,z,1\né,w,0\n",
    ],
)
def test_partitions_in_any_dress(tmp_path, content):
    assert labels_of(tmp_path, content) == [0, 0, 1, 0]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("30 1\n10 0\n20 0\n40 0\n", [10, 20, 30, 40]),
        ("4\n3\t1\n1\t0\n2\t0\n4\t0\n", range(1, 5)),
        ("0 0\n1 0\n2 1\n3 0\n", range(1, 5)),
        (",vertex,part\n0,2,1\n1,0,0\n2,1,0\n3,3,0\n", range(4)),
        ("vertex,part\n7,1\n1,0\n2,0\n9,0\n", ["001", "002", "007", "009"]),
    ],
)
def test_numbered_vertices(tmp_path, content, names):
    assert labels_of(tmp_path, content, names) == [0, 0, 1, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0\n1\n1\n", "parts of 3 vertices, but the graph has 4"),
        ("0\n1\n1\n0\n1\n", "parts of 5 vertices, but the graph has 4"),
        ("0\n1\n0.5\n0\n", "line 3: '0.5'"),
        ("0\n1\nNA\n0\n", "line 3"),
        ("a,0\nb,1\nc d,1\né,0\n".encode("mac_roman"), "line 4: .*read as cp1252.*--encoding"),
        ("a,0\nb,1\nc d,\né,0\n", "line 3: the part is missing"),
        ("a,0\nb,1\nx,1\né,0\n", "line 3: the graph has no vertex 'x'"),
        ("x,0\nb,1\nc d,1\né,0\n", "line 1: the graph has no vertex 'x'"),
        ("a,0\nb,1\na,1\né,0\n", "line 3: vertex 'a' is on line 1 too"),
        ("vertex,part\na,0\nb,1\né,0\n", "no part, first 'c d'"),
        ("a,0,5\nb,1,5\nc d,1,6\né,0,6\n", "head one 'part'"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        labels_of(tmp_path, content)
