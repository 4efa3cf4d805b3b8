import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import semicut

PROGRAM = "from semicut.outer import answer; print(answer(), sum(answer.stats.cache_hits.values()))"
HELPER = "from semicut.runtime.jit import inline\n@inline\ndef helper():\n    return {}\n"
OUTER = """from semicut.helper import helper
from semicut.runtime.jit import kernel
@kernel
def answer():
    return helper()
"""


@pytest.fixture
def package(tmp_path):
    """A package with the real runtime, and one kernel that inlines another file's helper."""
    root = tmp_path / "semicut"
    shutil.copytree(Path(semicut.__file__).parent / "runtime", root / "runtime")
    for name, text in {"__init__": "", "helper": HELPER.format(1), "outer": OUTER}.items():
        (root / f"{name}.py").write_text(text)
    assert answer_and_hits(root) == (1, 0)
    return root


def answer_and_hits(root, preamble=""):
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    command = [sys.executable, "-B", "-c", preamble + PROGRAM]
    output = subprocess.check_output(command, cwd=root.parent, env=environment)
    return tuple(map(int, output.split()))


def test_an_edit_to_inlined_code_recompiles_its_callers(package):
    assert answer_and_hits(package) == (1, 1)
    (package / "helper.py").write_text(HELPER.format(2))
    assert answer_and_hits(package) == (2, 0)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_truncated_cache_is_compiled_anew_and_mended(package, pattern):
    (file,) = (package / "__pycache__").glob(pattern)
    file.write_bytes(file.read_bytes()[:40])
    assert answer_and_hits(package) == (1, 0)
    assert answer_and_hits(package) == (1, 1)


def test_a_cache_that_cannot_be_read_or_written_costs_only_time(package):
    (file,) = (package / "__pycache__").glob("*.nbi")
    file.unlink()
    file.mkdir()
    assert answer_and_hits(package) == (1, 0)


def test_a_cache_that_numba_cannot_write_to_is_still_read(package):
    refusing = "import tempfile; tempfile.TemporaryFile = lambda **_: open('/')\n"
    assert answer_and_hits(package, refusing) == (1, 1)
