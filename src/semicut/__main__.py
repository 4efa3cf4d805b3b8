"""`python -m semicut` is the `semicut` command."""

import sys

from semicut.cli import command

if __name__ == "__main__":
    sys.exit(command())
