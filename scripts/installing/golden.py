"""Compares the installed kernel's certificates and keys with the golden file, tests/engine/format-1.tsv.

It needs nothing but the install that it checks, so that it can run on any platform. Run it as a file.
"""

import json
import sys
from pathlib import Path

from nlc2index import engine
from nlc2index.engine import Want

GOLDEN_FILE = Path(__file__).resolve().parents[2] / "tests" / "engine" / "format-1.tsv"


def main(golden_file: Path = GOLDEN_FILE) -> None:
    rows = [line.split("\t") for line in golden_file.read_text(encoding="utf-8").splitlines()[1:]]
    records = "".join(f"{row[1]}\n" for row in rows).encode()
    labels = [json.loads(row[2]) for row in rows]
    kernel = engine.load("kernel")
    results = kernel.certify(records, labels, Want.CERTIFICATES | Want.KEYS)
    found = zip(results.keys.decode().splitlines(), results.certificates.decode().splitlines(), strict=True)
    if differing := [row[0] for row, pair in zip(rows, found, strict=True) if list(pair) != row[3:]]:
        sys.exit(f"these graphs differ from the golden file: {', '.join(differing)}")
    print(f"the {kernel.VECTORS} module gives all {len(rows)} golden certificates")


if __name__ == "__main__":
    main()
