import pytest

PROGRAM = """import semicut

result: semicut.Partition = semicut.partition([[0, 1], [1, 0]])
print(result.labels, semicut.__version__)
print(result.lables)
semicut.partiton
"""


def test_mypy_catches_a_mistyped_function_and_a_mistyped_field(tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "user.py").write_text(PROGRAM)

    # The project's own settings and cache, so that this takes no second analysis.
    report = api.run([str(tmp_path / "user.py")])[0]

    errors = [line for line in report.splitlines() if ": error:" in line]
    assert len(errors) == 2
    assert '"lables"' in errors[0] and '"partiton"' in errors[1]
