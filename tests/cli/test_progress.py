"""The progress bar: what it says for each command, and how it fits a terminal. No test reads the clock."""

import io
import itertools
import re
import sys
from contextlib import redirect_stdout

import pytest

from nlc2index import Index
from nlc2index.cli import running
from nlc2index.cli.output import progress
from nlc2index.cli.output.messages import note
from nlc2index.cli.output.progress import Progress
from nlc2index.cli.output.progress_line import Status, line_of

COUNT = 600
RECORDS = "Bw\nBg\nB?\n" * (COUNT // 3)


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def rows(self):
        """What a person sees now, where a carriage return goes back to write over the row."""
        rows = []
        for written in self.getvalue().split("\n"):
            row = ""
            for piece in written.split("\r"):
                row = piece + row[len(piece) :]
            rows.append(row.rstrip())
        return rows


@pytest.fixture
def shown(tmp_path, monkeypatch):
    """A function that runs a command and returns all it drew. The clock jumps, so each step is drawn."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NLC2INDEX_DB", "index.db")
    monkeypatch.setattr(progress, "monotonic", itertools.count().__next__)
    for name in "ab":
        (tmp_path / f"{name}.g6").write_text(RECORDS)

    def run(line):
        with monkeypatch.context() as patch, redirect_stdout(io.TextIOWrapper(io.BytesIO())):
            patch.setattr(sys, "stderr", terminal := Terminal())
            running.run(line.split())
        assert not any("%" in row for row in terminal.rows()), "the bar is cleared at the end"
        return terminal.getvalue()

    return run


def shares_and_counts(drawn):
    found = re.findall(r"\r *(\d+)%\|[^\r]*? ([\d.]+)(k?) graphs[,\r ]", drawn)
    return [(int(share), float(count) * (1000 if kilo else 1)) for share, count, kilo in found]


def check_bar(drawn, work, skipped=0, tolerance=1.5):
    """Check that each share is that of the graphs done, from early on to the end."""
    steps = shares_and_counts(drawn)
    assert [share for share, _ in steps] == pytest.approx(
        [100 * (skipped + count) / (skipped + work) for _, count in steps], abs=tolerance
    )
    assert steps[-1] == (100, work)
    assert " left" in drawn


@pytest.mark.parametrize(
    "command",
    ["cert", "dedup", "select", "recognize", "info --json", "decode", "ingest", "lookup", "dedup --classes"],
)
def test_each_command_shows_the_share_of_all_its_files(shown, command):
    Index("index.db").close()
    drawn = shown(f"{command} a.g6 b.g6")
    check_bar(drawn, 2 * COUNT)
    assert len(set(shares_and_counts(drawn))) > 3


def test_the_second_pass_of_dedup_has_a_bar_of_its_own(shown):
    shares = [int(share) for share in re.findall(r"writing +(\d+)%", shown("dedup --classes a.g6"))]
    assert shares == sorted(shares)
    assert shares[0] < 50
    assert shares[-1] == 100


def test_a_file_that_is_already_ingested_counts_as_done(shown):
    shown("ingest a.g6")
    check_bar(shown("ingest a.g6 b.g6"), COUNT, skipped=COUNT)


def test_a_resumed_file_starts_where_it_stopped(shown, tmp_path):
    (tmp_path / "c.g6").write_text(f"{RECORDS}B\n{RECORDS}")
    assert "c.g6:601" in shown("ingest c.g6")
    # The graphs before the bad record are given the bytes of their whole chunk, which is 7% of this file.
    check_bar(shown("ingest --skip-bad c.g6"), COUNT, skipped=COUNT, tolerance=8)


def test_a_resumed_standard_input_starts_where_it_stopped(shown, tmp_path, monkeypatch):
    for copies in (1, 2):
        (tmp_path / "c.g6").write_text(RECORDS * copies)
        with open("c.g6") as file:
            monkeypatch.setattr(sys, "stdin", file)
            drawn = shown("ingest")
    check_bar(drawn, COUNT, skipped=COUNT)


def test_quiet_draws_nothing(shown):
    assert shown("cert --quiet a.g6") == ""


def test_the_time_left_follows_the_speed_of_real_work(monkeypatch):
    now = 0
    monkeypatch.setattr(progress, "monotonic", lambda: now)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with Progress(input_size=lambda: 2000) as bar:
        now = 5
        bar.meter.skip_bytes(1000)
        with bar.meter.reading(1000, lambda: 1):
            bar.meter.note_read(100)
        now = 15
        bar.advance(20)
        (line,) = terminal.rows()
        assert re.fullmatch(r" 60%\|.*\| 00:40 left, 20 graphs, 2 graphs/s, 00:15 so far", line)
        note("a warning")
        assert terminal.rows() == ["a warning", line]
    assert terminal.rows() == ["a warning", ""]


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_the_bar_fits_any_width_and_keeps_what_matters_most(encoding):
    status = Status("graphs", 123_456_789, seconds=4000, rate=250_000, share=0.426, seconds_left=7265)
    for width in range(1, 130):
        line = line_of(status, width, encoding)
        assert 0 < len(line) <= width
        assert line.isascii() or encoding == "utf-8"
        assert ("42%" in line) == (width >= 4)
        assert ("2:01:05 left" in line) == (width >= 17)
        assert len(line_of(status._replace(share=None, seconds_left=None), width, encoding)) <= width
    assert line.endswith("| 2:01:05 left, 123M graphs, 250k graphs/s, 1:06:40 so far")
