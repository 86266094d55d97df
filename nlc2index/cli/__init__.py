"""The command line. A command parses its arguments, calls the library or `Index`, and prints."""

import gc
import io
import sys

# Allocations between collections. Python's 700 would scan each new module several times during start-up.
_COLLECTION_INTERVAL = 50_000


def main() -> int:
    """Run this process's command line, and return its exit status."""
    gc.set_threshold(_COLLECTION_INTERVAL)
    if sys.stdout and isinstance(sys.stdout.buffer, io.FileIO):
        # PYTHONUNBUFFERED would cost a system call per line, and let a write fall short. Commands flush.
        sys.stdout = open(sys.stdout.fileno(), "w", encoding=sys.stdout.encoding, closefd=False)  # noqa: SIM115
    from nlc2index.cli.running import run

    status = run(sys.argv[1:])
    gc.freeze()  # skips the collections at exit, which take a tenth of a short run
    return status
