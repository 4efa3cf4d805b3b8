import importlib
import pkgutil
import subprocess
import sys

from numba.core.dispatcher import Dispatcher

import semicut


def idle_kernels():
    """Return the kernels that have no code in this process, though Python calls them."""
    names = [each.name for each in pkgutil.walk_packages(semicut.__path__, "semicut.")]
    solver = [name for name in names if name.split(".")[1] not in ("lab", "cli", "__main__")]
    members = [value for name in solver for value in vars(importlib.import_module(name)).values()]
    kernels = {each for each in members if isinstance(each, Dispatcher)}
    codes = [each.py_func.__code__ for each in kernels]
    codes += [part for code in codes for part in code.co_consts if isinstance(part, type(code))]
    inner = {name for code in codes for name in code.co_names}
    return sorted({each.__name__ for each in kernels if not each.signatures} - inner)


def test_compile_leaves_no_kernel_uncompiled():
    done = subprocess.run([sys.executable, __file__], capture_output=True, text=True, check=True)

    assert done.stdout.splitlines()[-1] == "[]"


if __name__ == "__main__":
    from semicut.cli import main

    main(["compile"])
    print(idle_kernels())
