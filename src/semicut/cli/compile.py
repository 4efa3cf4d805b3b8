"""`semicut compile`: fill the cache of kernels, as when a container is built."""

import argparse
import logging
import time

from semicut.api.warm_up import JOBS


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Later runs use the cache even if it is read-only. NUMBA_CACHE_DIR moves it."


def execute(_arguments: argparse.Namespace) -> int:
    logging.getLogger("semicut").setLevel(logging.ERROR)
    for name, job in JOBS.items():
        began = time.perf_counter()
        job()
        print(f"{name}: {time.perf_counter() - began:.1f} s", flush=True)
    return 0
