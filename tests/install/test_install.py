"""The package works when installed outside the checkout, and keeps off the network."""

import json
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.services

GRAPH = "my graphs, é/two (triangles), ü.csv"
INSTALL_ALONE = ("install", "--no-deps")
#: Loaded by every interpreter of the fresh environment, workers included.
NETWORK_WATCH = """
import os, sys

def refuse(event, details):
    if event in ("socket.connect", "socket.sendto") and not isinstance(details[1], tuple):
        return
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        with open(os.environ["NETWORK_LOG"], "a") as log:
            print(event, details, file=log)
        raise OSError("no network")

sys.addaudithook(refuse)
"""


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Installation:
    """A fresh environment. Its dependencies are the lowest declared, or borrowed from this one."""

    def __init__(self, folder, requirement, lowest=False):
        self.prefix, self.home, self.work = (folder / name for name in ("env", "home", "work"))
        self.network_log, self.wrapper = folder / "network.log", []
        venv.create(self.prefix, symlinks=True)
        self.python = self.prefix / "bin" / "python"
        run(sys.executable, "-m", "pip", "--python", self.python, *INSTALL_ALONE, requirement)
        if lowest:
            declared = ("--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml")
            run(sys.executable, "-m", "uv", "pip", "install", "--python", self.python, *declared)
        (self.packages,) = self.prefix.glob("lib/python*/site-packages")
        (self.packages / "network_watch.py").write_text(NETWORK_WATCH)
        borrowed = "" if lowest else sysconfig.get_path("purelib")
        (self.packages / "borrowed.pth").write_text(f"{borrowed}\nimport network_watch\n")
        for empty in (self.home, self.work, folder / "tmp"):
            empty.mkdir()
        self.variables = {
            "PATH": os.defpath,
            "HOME": str(self.home),
            "TMPDIR": str(folder / "tmp"),
            "NETWORK_LOG": str(self.network_log),
        }

    def run(self, *words):
        return run(*self.wrapper, *words, cwd=self.work, env=self.variables, timeout=600)

    def semicut(self, *words):
        return self.run(self.prefix / "bin" / "semicut", *words)

    def make_read_only(self):
        if os.geteuid() == 0:
            # Root obeys permissions only once it has given up the right to override them.
            self.wrapper = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
            if not shutil.which("setpriv") or subprocess.call([*self.wrapper, "true"]):
                pytest.skip("root cannot be made to obey permissions here")
        run("chmod", "-R", "a-w", self.packages, self.home)
        probe = "import os, sys; print(any(os.access(p, os.W_OK) for p in sys.argv[1:]))"
        assert self.run(self.python, "-c", probe, self.home, self.packages / "semicut") == "False\n"

    def check_commands(self, method):
        where = self.run(self.python, "-c", "import semicut; print(semicut.__file__)")
        assert Path(where.strip()).is_relative_to(self.prefix)
        (graph := self.work / GRAPH).parent.mkdir()
        graph.write_text("a,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n")
        cut = json.loads(self.semicut("cut", GRAPH, "--method", method, "--json"))
        assert (cut["n"], cut["m"], cut["sizes"]) == (6, 7, [3, 3])
        assert self.semicut("run", "experiment=demo", "--dry-run").count("\n") > 1
        self.semicut("run", "model=file", f"model.path={GRAPH}", f"method={method}")
        assert list(self.work.glob("results/**/*.db"))
        page = self.semicut("report").splitlines()[-1].removeprefix("report: ")
        assert "<html" in (self.work / page).read_text(encoding="utf-8")
        assert not self.network_log.exists(), self.network_log.read_text()
        return cut["cut"]


def test_a_wheel_from_the_sdist_works_where_nothing_but_the_working_folder_is_writable(tmp_path):
    # With no flags, `build` makes the sdist and then the wheel from that.
    run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", ROOT)
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    installed = Installation(tmp_path, wheel)
    try:
        installed.make_read_only()
        # The method that compiles least; the next test compiles the solver.
        assert installed.check_commands("random") >= 1
    finally:
        run("chmod", "-R", "u+w", tmp_path)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_an_install_from_a_git_url_works_with_the_lowest_declared_versions(tmp_path):
    installed = Installation(tmp_path, f"git+{ROOT.as_uri()}", lowest=True)
    assert installed.check_commands("semicut") == 1
    with socket.create_server(("127.0.0.1", 0)) as server, pytest.raises(AssertionError):
        connect = f"import socket; socket.socket().connect({server.getsockname()})"
        installed.run(installed.python, "-c", connect)
    assert "socket.connect" in installed.network_log.read_text()
