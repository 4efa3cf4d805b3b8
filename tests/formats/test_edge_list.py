import re

import numpy as np
import pytest
from formats_support import edge_table, read, table

from semicut import InputError, read_graph

NUMBERED = table((1, 2), (2, 3), (3, 1), (3, 7))
NAMED = table(("ann", "bob"), ("bob", "cy"), ("cy", "ann"), ("cy", "di"))
WEIGHTED = table((1, 2, 0.5), (2, 3, 2), (3, 1, 1.25), (3, 7, 4))
PLAIN = "1 2\n2 3\n3 1\n3 7\n"
WORDS = "ann,bob\nbob,cy\ncy,ann\ncy,di\n"
HEAVY = "1 2 0.5\n2 3 2\n3 1 1.25\n3 7 4\n"
COMMAS, HEAVY_COMMAS = PLAIN.replace(" ", ","), HEAVY.replace(" ", ",")


def each_line(pattern, text=PLAIN):
    rows = (line.replace(",", " ").split() for line in text.splitlines())
    return "".join(pattern.format(*cells, row=at) + "\n" for at, cells in enumerate(rows))


@pytest.mark.parametrize(
    "text",
    [
        *(PLAIN.replace(" ", sign) for sign in (" ", "\t", ",", ";", "|", ", ", "\t\t", "::")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "  \n", "\t\n", "\n\n")),
        PLAIN.replace(" ", "\xa0"),
        PLAIN.rstrip(),
        PLAIN + "\x1a",
        "1\t2\n2 3\n3\t1\n3  7\n",
        "# a, b; c\n% d\n// e\n1 2 # first\n#2 9\n2 3\n3 1\n3 7\n",
        "1,2 # first\n2,3\n3,1\n3,7\n",
        "nd nw\n" + PLAIN,
        "```\n| a | b |\n|---|---|\n" + each_line("| {} | {} |") + "```\n",
        "My network of 2020, final\n\nSOURCE TARGET\n" + PLAIN,
        "Edge list\nfoo bar\n" + PLAIN,
        "Friends of mine\n" + PLAIN,
        "Friends,,\n,,\nSource,Target,\n1,2,\n,,\n2,3,\n3,1,\n3,7,\n",
        "sep=;\nfrom;to\n" + PLAIN.replace(" ", ";"),
        "source,target\n1,2\n2,3\nsource,target\n3,1\n3,7\n",
        "source,target,timestamp\n" + each_line("{},{},{row}"),
        "Id,Type,Target,Label,Source\n" + each_line("{row},Directed,{},x,{}"),
        ",0,1\n" + each_line("{row},{},{}"),
        '"","V1","V2"\n' + each_line('"1{row}",{},{}'),
        '"V1" "V2"\n' + each_line('"{row}" {} {}'),
        "# FromNodeId ToNodeId Time\n" + each_line("{} {} {row}"),
        "% sym unweighted\n% 4 4 4\n" + each_line("{} {} 1 121756787{row}") + "1 2 1 1217567899\n",
        *map(each_line, ("{} {} {{}}", "{}.0 {}", "{:s}.000e+00 {}.0", "({}, {})", "{} -> {}")),
        each_line("{} {} {{'color': 'red', 'at': (1, 2)}}"),
        each_line("{} {} 2020-01-0{row}"),
        each_line('"{}","{}"'),
    ],
)
def test_numbered_edges_in_any_dress(tmp_path, text):
    graph = read(tmp_path, text)
    assert edge_table(graph) == NUMBERED
    assert list(graph.names) == [1, 2, 3, 7]


@pytest.mark.parametrize(
    "text",
    [
        WORDS,
        *(f"{head}\n{WORDS}" for head in ("Source,TARGET", "u,v", "node1,node2", "Gene A,Gene B")),
        *(f"{head}\n{WORDS}" for head in ("Employee,Manager", "0,1", "People\nfrom_id,to_id")),
        each_line("'{}', '{}'", WORDS),
        each_line("('{}', '{}'),", WORDS),
        each_line("{} knows {}", WORDS),
        each_line("{row},{},{}", WORDS),
        each_line("{} {} friend", WORDS),
        "source,target,note\n" + each_line('{},{},"two\nlines, ""quoted"""', WORDS),
    ],
)
def test_named_edges_in_any_dress(tmp_path, text):
    graph = read(tmp_path, text)
    assert edge_table(graph) == NAMED
    assert graph.names == ("ann", "bob", "cy", "di")


@pytest.mark.parametrize(
    "text",
    [
        HEAVY,
        HEAVY.replace(".", ","),
        HEAVY.replace(" ", ";").replace(".", ","),
        HEAVY.replace(" ", "\t").replace(".", ","),
        each_line('{},{},"{}"', HEAVY).replace(".", ","),
        "von,nach,Gewicht\n" + HEAVY_COMMAS,
        "a,b,affinity\n" + HEAVY_COMMAS,
        "Weight,Id,Target,Source\n" + each_line("{2},{row},{1},{0}", HEAVY),
        "source,target,year,count\n" + each_line("{},{},201{row},{}", HEAVY),
        "# source target time weight\n" + each_line("{} {} {row} {}", HEAVY),
        "% asym posweighted\n" + each_line("{} {} {} 121756787{row}", HEAVY),
        each_line("{} {} {{'kind': 'a b', 'weight': {}}}", HEAVY),
        each_line("{},{},{{'weight': np.float64({}), 'x': 1}}", HEAVY),
        "1 2 0.25\n1 2 0.25\n2 3 1\n3 2 1\n3 1 1.25\n3 7 4\n7 7 -1\n",
        HEAVY + each_line("{1} {0} {2}", HEAVY),
    ],
)
def test_weighted_edges_in_any_dress(tmp_path, text):
    assert edge_table(read(tmp_path, text)) == WEIGHTED


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("007 7\n7 8\n", ["007", "7", "8"]),
        ("1.1 1.10\n1.10 2\n", ["1.1", "1.10", "2"]),
        ("1e+05 100000\n100000 -3\n", [-3, 100000]),
        (f"{2**70} {2**70 + 1}\n{2**70} 5\n", [5, 2**70, 2**70 + 1]),
        ("source,target\nNA,null\nnull,None\n", ["NA", "null", "None"]),
        ("New York,Los Angeles\nBoston,New York\n", ["New York", "Los Angeles", "Boston"]),
        ("Li, A\tWu, B\nWu, B\tO'Neil\n", ["Li, A", "Wu, B", "O'Neil"]),
        ('"Li, A" "say ""x"""\n"Li, A" 5"\n', ["Li, A", 'say "x"', '5"']),
        ("#ai,#ml\n#ml,#c\n", ["#ai", "#ml", "#c"]),
        ("# tags\nann #ml\n#ml C#\n", ["ann", "#ml", "C#"]),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ("u v\nv w\n", ["u", "v", "w"]),
        ("x y\na b\n", ["x", "y", "a", "b"]),
        ("node1 node2\nnode3 node4\n", ["node1", "node2", "node3", "node4"]),
        ("source sink\nsource a\n", ["source", "sink", "a"]),
        ("hub 1\n1 2\n2 3\n", ["hub", "1", "2", "3"]),
        ("a b\n", ["a", "b"]),
        ("u v\n", ["u", "v"]),
        ("the cat\nfrom to\ncat the\n", ["the", "cat", "from", "to"]),
        ("1 0\n", [0, 1]),
        ("foo,bar\nn1,n2\nn2,n3\nn3,n1\n", ["n1", "n2", "n3"]),
        ("a b 1 5\na c 2 6\nb c 3 7\n", ["a", "b", "c"]),
        ("4 3\n2 0\n3 1\n0 4\n", [0, 1, 2, 3, 4]),
        ("é a\ne\u0301 b\n", ["é", "a", "b"]),
        ("30 5.000\n5 30\n", ["30", "5.000", "5"]),
        ("5 6\n", [5, 6]),
        ("% bip unweighted\n1 1\n2 1\n", ["left-1", "left-2", "right-1"]),
        ("4 5\n0 1\n0 2\n1 2\n1 0\n2 0\n", [0, 1, 2, 3]),
        ("4 2\n1 2 7\n2 3 7\n", [1, 2, 3, 4]),
        ("4 4 2\n1 2\n2 3\n", [1, 2, 3, 4]),
        ("1: 2 3\n2: 3\n9:\n", [1, 2, 3, 9]),
    ],
)
def test_names_are_kept_and_a_header_is_none(tmp_path, text, names):
    assert list(read(tmp_path, text).names) == names


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    content = "Source,Target\r\nZoë,Šárka\r\nŠárka,5 €\r\n".encode(encoding)
    assert read(tmp_path, content).names == ("Zoë", "Šárka", "5 €")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("name", ["Müller", "5€", "l’eau"])
@pytest.mark.parametrize("rows_above", [0, 60_000])
def test_one_accented_name_is_enough_wherever_it_stands(tmp_path, encoding, name, rows_above):
    content = ("a b\n" * rows_above + f"b {name}").encode(encoding)
    assert read(tmp_path, content).names[-1] == name


@pytest.mark.parametrize(
    ("names", "encoding"), [("Иван Мария Пётр", "cp1251"), ("東京 大阪 京都", "shift_jis")]
)
def test_other_code_pages_are_told_and_noted(tmp_path, names, encoding):
    graph = read(
        tmp_path, "source,target\n{0},{1}\n{1},{2}\n".format(*names.split()).encode(encoding)
    )
    assert list(graph.names) == names.split() and "--encoding" in graph.notes[0]


def test_text_may_begin_like_a_binary_format(tmp_path):
    assert read(tmp_path, "BMP4 TNFα\n").names == ("BMP4", "TNFα")
    assert read(tmp_path, "BMW Citroën\n".encode("cp1252")).names == ("BMW", "Citroën")


@pytest.mark.parametrize(
    ("name", "declared", "actual"),
    [
        ("Юг", "windows-1251", "cp1251"),
        ("Łódź", "ISO-8859-2", "iso8859-2"),
        ("東京", "Shift_JIS", "shift_jis"),
        ("é", "ISO-8859-1", "latin-1"),
        ("é", "ISO-8859-1", "utf-8"),
    ],
)
def test_xml_declares_its_encoding(tmp_path, name, declared, actual):
    body = f'<graphml><graph><node id="{name}"/></graph></graphml>'
    content = f'<?xml version="1.0" encoding="{declared}"?>{body}'.encode(actual)
    assert read(tmp_path, content).names == (name,)


def test_an_encoding_can_be_named(tmp_path):
    assert read(tmp_path, "Юг Яр".encode("cp1251"), encoding="cp1251").names == ("Юг", "Яр")


@pytest.mark.parametrize(
    ("text", "line", "flag", "settled", "edges"),
    [
        ("a b 1\nb c -7\n", 2, "--weights abs", {"weights": "abs"}, [("a", "b"), ("b", "c", 7)]),
        *(
            (f"#\n\na,b,1\nb,c,{bad}\n", 4, "--weights ignore", {"weights": "ignore"}, ["ab", "bc"])
            for bad in ("nan", "inf", "", "NA", "1e200", "1x")
        ),
        ("a b NaN\nb c 1\n", 1, "--weights ignore", {"weights": "ignore"}, ["ab", "bc"]),
        ("a b inf\nb c 1\n", 1, "--weights ignore", {"weights": "ignore"}, ["ab", "bc"]),
        ("a;b;1,234\n", 1, "--decimal ,", {"decimal": ","}, [("a", "b", 1.234)]),
        ("a;b;1,234\n", 1, "--decimal .", {"decimal": "."}, [("a", "b", 1234)]),
        ("a b 1217567877\n", 1, "--columns 1,2,3", {"columns": "1,2,3"}, [("a", "b", 1217567877)]),
        ("3 2\n1 2\n2 3\n", 1, "--header yes", {"header": True}, [(1, 2), (2, 3)]),
        ("4 2\n1 2\n2 3\n", 1, "--header no", {"header": False}, [(4, 2), (1, 2), (2, 3)]),
        ("Chef,Lehrling\na,b\nb,c\nc,a\n", 1, "--header yes", {"header": True}, ["ab", "bc", "ca"]),
        (
            "a b\nb c d\nd a\n",
            2,
            "--format adjlist",
            {"format": "adjlist"},
            ["ab", "bc", "bd", "da"],
        ),
        ("u v\na b\nb c\n", 1, "--header yes", {"header": True}, ["ab", "bc"]),
        ("% sym positive\na b 1217567877\n", 2, "--weights", {"weights": "ignore"}, ["ab"]),
        ("a,b\n#c,d\nb,d\n", 2, "--comments no", {"comments": False}, ["ab", ("#c", "d"), "bd"]),
        ("a,b\n#c,d\nb,d\n", 2, "--comments yes", {"comments": True}, ["ab", "bd"]),
        ("from,to,p-value\na,b,7\n", 1, "--columns 1,2,3", {"columns": "1,2,3"}, [("a", "b", 7)]),
        ("from,to,length_km\na,b,7\n", 1, "--weights ignore", {"weights": "ignore"}, ["ab"]),
        (
            "a;b;1.500\nb;c;8\n",
            1,
            "--decimal ,",
            {"decimal": ","},
            [("a", "b", 1500), ("b", "c", 8)],
        ),
        ("0,7,8\n1,8,9\n", 1, "--columns 2,3", {"columns": "2,3"}, [(7, 8), (8, 9)]),
        ("0,1\n0,2\n2,1\n", 1, "--header yes", {"header": True}, [(0, 2), (2, 1)]),
        ("a b 0\nb c 0\nb c 1\n", 1, "--weights ignore", {"weights": "ignore"}, ["ab", "bc"]),
        (
            "user_id,item_id\n1,1\n",
            1,
            "--two-mode yes",
            {"two_mode": True},
            [("left-1", "right-1")],
        ),
        ("user_id,item_id\n1,2\n2,3\n", 1, "--two-mode no", {"two_mode": False}, [(1, 2), (2, 3)]),
        (
            ",x,y,z\na,1,0,0\nb,0,0,2\n",
            1,
            "--two-mode no",
            {"two_mode": False},
            ["ax", ("b", "z", 2)],
        ),
        (
            "from,b,c\na,1,0\nb,0,2\n",
            1,
            "--two-mode no",
            {"two_mode": False},
            ["ab", ("b", "c", 2)],
        ),
        ("0,0 0,1\n", 1, "--separator space", {"separator": "space"}, [("0,0", "0,1")]),
        ("from,to\nLi, A,b\nb,c\n", 2, "--columns", {"columns": [1, 2]}, [("Li", "A"), "bc"]),
        ("from,to,weight\na,b,0,5\n", 2, "--columns", {"columns": "from,TO"}, ["ab"]),
    ],
)
def test_a_doubt_names_its_line_and_the_flag_that_settles_it(
    tmp_path, text, line, flag, settled, edges
):
    with pytest.raises(InputError, match=rf"graph.txt, line {line}: .*{re.escape(flag)}"):
        read(tmp_path, text)
    assert edge_table(read(tmp_path, text, **settled)) == table(*edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\n1,2\n2,3\n3,NA\n", "line 4: an edge needs two ends"),
        ("x\n1\n2\n3 4\n", "line 1: an edge needs two ends"),
        ("from,to\na,b\n#N/A,b\n", "line 3: an edge needs two ends"),
        ("a,b,1\nb,c,2\nTotal,,3\n", "line 3: an edge needs two ends"),
        ("a,b,about 1\nb,c,2\nc,a,3\n", "line 1: the weight 'about 1'"),
        ('a,b\n"b,c\nc,d\n', "line 2: a quote is never closed"),
        ("1 2 3 4\n2 3 4 5\n3 4 5\n", "line 3: .*cut off"),
        (",a,b,c\na,0,1,x\nb,1,0,1\nc,1,1,0\n", "line 2: the weight 'x'"),
        (
            ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\nsum,2,2,2\n",
            "line 1: .*row 'sum', but no such column",
        ),
    ],
)
def test_faulty_rows_are_not_read_as_something_else(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_plain_random_lists_are_never_misread(tmp_path):
    rng, refused = np.random.default_rng(0), 0
    for _ in range(300):
        pairs = [(a, b) if rng.random() < 0.6 else (b, a) for a in range(6) for b in range(a)]
        weight = [int(rng.integers(1, 4))] * int(rng.integers(2))
        edges = [(*pairs[at], *weight) for at in rng.permutation(15)[: rng.integers(1, 8)]]
        try:
            graph = read(tmp_path, "".join(" ".join(map(str, edge)) + "\n" for edge in edges))
        except InputError:
            refused += 1
        else:
            assert edge_table(graph) == table(*edges)
    assert refused < 12


@pytest.mark.parametrize("heading", ["updates", "bytes", "messageCount", "times"])
def test_a_heading_outranks_what_the_values_look_like(tmp_path, heading):
    graph = read(tmp_path, f"source,target,{heading}\na,b,1217567877\nb,c,1217567999\n")
    assert edge_table(graph) == table(("a", "b", 1217567877), ("b", "c", 1217567999))


def test_grouped_thousands_follow_the_evident_decimal_mark(tmp_path):
    expected = table(("a", "b", 1234.5), ("b", "c", 2000))
    for first, second in (("1.234,5", "2.000"), ("1,234.5", "2,000"), ("1 234,5", "2'000")):
        assert edge_table(read(tmp_path, f"a;b;{first}\nb;c;{second}\n")) == expected


def test_many_timestamps_are_no_weights_but_round_billions_are(tmp_path):
    temporal = read(tmp_path, "".join(f"{i} {i + 2} {1082040961 + 977 * i}\n" for i in range(60)))
    assert not temporal.weighted
    assert "timestamps" in temporal.notes[0]
    assert read(tmp_path, "1 2 2000000000\n2 3 1000000000\n").weights.max() == 2e9


@pytest.mark.parametrize(
    "text",
    [
        "0 2 0\n2 0 0.5\n0 0.5 0\n",
        "0;2;0\n2;0;0,5\n0;0,5;0\n",
        ",0,1,2\n0,0,2,0\n1,2,0,0.5\n2,0,0.5,0\n",
        "0,1,2\n0,2,0\n2,0,0.5\n0,0.5,0\n",
        ",a,b,c\na,0,2,0\nb,2,0,0.5\nc,0,0.5,0\n",
        "Ties\nname,a,b,c\nc,0,0.5,-\na,-,2,0\nb,2,-,0.5\n".replace("-", "1"),
        ";a;b;c\na;;2;\nb;;;0,5\nc;;;\n",
        '"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 0.5\n"c" 0 0.5 0\n',
        '"","V1","V2","V3"\n"1",0,2,0\n"2",2,0,0.5\n"3",0,0.5,0\n',
        "a,b,c\n0,2,0\n2,0,0.5\n0,0.5,0\n",
        "a,0,2,0\nb,2,0,0.5\nc,0,0.5,0\n",
    ],
)
def test_adjacency_matrices_are_not_edge_lists(tmp_path, text):
    graph = read(tmp_path, text)
    assert graph.adjacency().toarray().tolist() == [[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]]
    assert (graph.names[0] == "a") == ("a" in text)


def test_a_wide_table_that_is_not_square_is_refused(tmp_path):
    with pytest.raises(InputError, match="must be square"):
        read(tmp_path, "0 1 0 1 0 1 1 0 0 1\n" * 4)


@pytest.mark.parametrize("seed", range(3))
def test_what_networkx_pandas_and_numpy_write(tmp_path, seed):
    nx, pd = pytest.importorskip("networkx"), pytest.importorskip("pandas")
    rng = np.random.default_rng(seed)
    source = nx.connected_watts_strogatz_graph(12, 4, 0.3, seed=seed)
    nx.set_edge_attributes(source, {edge: rng.random() for edge in source.edges}, "weight")
    expected = table(*source.edges(data="weight"))
    frame, path = nx.to_pandas_edgelist(source), tmp_path / "graph"
    writers = [
        *(nx.write_edgelist, nx.write_weighted_edgelist, nx.write_gml, nx.write_graphml),
        nx.write_pajek,
        lambda _, path: frame.to_csv(path),
        lambda _, path: frame.to_csv(path, sep=";", decimal=",", index=False, encoding="utf-16"),
        lambda _, path: pd.DataFrame(frame.to_numpy()).to_csv(path, sep="\t"),
        lambda _, path: np.savetxt(path, frame.to_numpy()),
        lambda _, path: np.savetxt(path, nx.to_numpy_array(source), delimiter=","),
        lambda _, path: nx.to_pandas_adjacency(source).to_csv(path),
        lambda _, path: nx.to_pandas_adjacency(source).to_csv(path, index=False),
    ]
    for write in writers:
        write(source, path)
        assert edge_table(read_graph(path)) == expected, path.read_bytes()[:200]
    nx.write_adjlist(source, path)
    assert edge_table(read_graph(path)) == table(*source.edges)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("first", ["BMP4", "MZT1", "ID3"])
def test_a_first_name_may_look_like_a_binary_signature(tmp_path, first, encoding):
    path = tmp_path / "genes.csv"
    path.write_bytes(f"{first},José\nJosé,Zoë\nZoë,{first}\n".encode(encoding))
    assert sorted(read_graph(path).names) == sorted([first, "José", "Zoë"])
