from semicut.bench import reading
from semicut.bench.harness import Options


def test_a_misread_public_graph_misses_the_target(tmp_path):
    (tmp_path / "g.txt").write_text("a b\nb c\n")
    (tmp_path / "index.csv").write_text("path,n,m,components,notes\ng.txt,3,2,1,\ng.txt,3,3,1,\n")
    misread, *speeds = reading.run(Options(data=tmp_path, quick=True))
    assert (misread.value, misread.met) == (1, False)
    assert len(speeds) == 9
    assert all(row.value > 0 for row in speeds)
