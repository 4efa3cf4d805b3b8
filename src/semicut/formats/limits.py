"""How much a file may ask for. Each limit keeps a tiny file from taking all memory or time."""

from semicut.errors import InputError
from semicut.graph.core import MAX_INDEX

#: Compressed data may unpack to this many bytes, and `MAX_RATIO` more for each byte read.
FREE_BYTES = 32 << 20
MAX_RATIO = 200
#: Layers of compression and archiving, as in .tar.gz.
MAX_LAYERS = 3
#: A header may promise this many vertices, and one more for each byte of the file.
FREE_VERTICES = 10_000_000
MAX_NESTING = 100


def check_unpacked_size(unpacked: int, packed: int) -> None:
    if unpacked > FREE_BYTES + MAX_RATIO * packed:
        raise InputError(
            f"it unpacks to more than {FREE_BYTES >> 20} MiB and {MAX_RATIO} times its size, like "
            "a compression bomb; if you trust it, unpack it first"
        )


def check_promised_vertices(n: int, file_size: int, line: int | None = None) -> None:
    limit = min(MAX_INDEX, FREE_VERTICES + file_size)
    if not 0 <= n <= limit:
        raise InputError(
            f"{f'line {line}: ' if line else ''}the header promises {n:,} vertices, but the "
            f"limit for a file of {file_size:,} bytes is {limit:,}"
        )


def check_nesting(depth: int, line: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"line {line}: nesting is deeper than the limit of {MAX_NESTING} levels")
