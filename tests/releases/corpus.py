"""Command lines on the files in `inputs`, and what each release made of them.

To record a release, run this file with the Python in which that release is installed:

    python tests/releases/corpus.py 1.2

So it imports nothing of the tests, and nothing of the package but what every release has.
"""

import gzip
import io
import json
import os
import re
import shutil
import sys
import tempfile
import zipfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from itertools import product
from pathlib import Path

from nlc2index.cli import running

FOLDER = Path(__file__).parent
INPUTS = FOLDER / "inputs"
RELEASES = ("1.0", "1.1", "1.2")
INDEX = "graphs.db"
_INGESTS = ("ingest named.g6 -c a", "ingest small.g6 -c b")


def command_lines(path=FOLDER / "commands.txt"):
    """Each line of the file, once for each way to choose from its {one|other}."""
    for line in path.read_text().splitlines():
        if line and not line.startswith("#"):
            parts = [part.split("|") for part in re.split("[{}]", line)]
            yield from (" ".join("".join(choice).split()) for choice in product(*parts))


def recorded(release):
    """What a release made of each line. Its file holds only what differs from the release before."""
    results = {}
    for name in RELEASES[: RELEASES.index(release) + 1]:
        results.update(map(json.loads, (FOLDER / f"{name}.jsonl").read_text().splitlines()))
    return results


def results(lines):
    """Yield each line, its result and its messages. A result is None after an error.

    Otherwise it has the status, the standard output and the text of each file that was written.
    """
    with tempfile.TemporaryDirectory() as top:
        index = _made_index(Path(top, "first"))
        for number, line in enumerate(lines):
            (folder := Path(top, str(number))).mkdir()
            for name in {word.partition("/")[0] for word in line.split()} & set(os.listdir(INPUTS)):
                (shutil.copytree if (INPUTS / name).is_dir() else shutil.copy)(INPUTS / name, folder / name)
            if line.split()[0] in ("lookup", "classes", "compare", "stats", "ingest", "remove", "check"):
                shutil.copy(index, folder)
            before = _texts(folder)
            status, out, err = _run(line, folder)
            written = {name: text for name, text in _texts(folder).items() if before.get(name) != text}
            yield line, None if status > 1 else {"status": status, "-": out, **written}, err
            shutil.rmtree(folder)


def _made_index(folder):
    shutil.copytree(INPUTS, folder)
    for line in _INGESTS:
        assert _run(line, folder)[0] == 0
    return folder / INDEX


def _run(line, folder):
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with chdir(folder), redirect_stdout(out), redirect_stderr(err):
        status = running.run(line.split())
    out.flush()
    return status, out.buffer.getvalue().decode(errors="backslashreplace"), err.getvalue()


def _texts(folder):
    """The files as text, unpacked, since the bytes of compressed data depend on the library."""
    texts = {}
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not path.name.startswith(INDEX):
            name, content = path.relative_to(folder).as_posix(), path.read_bytes()
            content = gzip.decompress(content) if name.endswith(".gz") else content
            if content.startswith(b"PK"):
                with zipfile.ZipFile(io.BytesIO(content)) as archive:
                    texts |= {f"{name}/{part}": archive.read(part).decode() for part in archive.namelist()}
            else:
                texts[name] = content.decode(errors="backslashreplace")
    return texts


def record(release):
    place = RELEASES.index(release)
    before = recorded(RELEASES[place - 1]) if place else {}
    changes = [[line, result] for line, result, _ in results(command_lines()) if result != before.get(line)]
    (FOLDER / f"{release}.jsonl").write_text("".join(f"{json.dumps(change)}\n" for change in changes))


if __name__ == "__main__":
    record(*sys.argv[1:])
