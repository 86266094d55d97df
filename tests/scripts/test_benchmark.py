"""The benchmark's own logic, on tiny inputs. No test here depends on how fast anything is."""

import shutil
import sys

import pytest

from scripts.bench import bench, report
from scripts.bench.main import main
from scripts.bench.processes import CutOffError, FailedError, peak_memory, run
from scripts.bench.report import Result, Row, Target
from scripts.bench.rows import labelling


@pytest.fixture
def benchmark(benchmark_peer, tmp_path, capsys):
    """Runs the benchmark in miniature, and returns its status and each row's verdict."""

    def verdicts(*arguments):
        small = ["--cache", tmp_path / "cache", "--order", 5, "--repeats", 1, "--peer-seconds", 0.001]
        status = main([str(argument) for argument in (*arguments, *small)])
        rows = [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()]
        return status, {cells[0]: cells[-1] for cells in rows if len(cells) > 1 and cells[0] != "row"}

    return verdicts


def test_rows_are_picked_and_their_outputs_pass_the_checks(benchmark, tmp_path):
    (tmp_path / "mine.g6").write_bytes(b">>graph6<<Bw\r\nBg\r\nBW")
    _, verdicts = benchmark("dedup/nlc2*", "half-32", "mine.g6", "--files", tmp_path)
    assert list(verdicts) == ["nlc2-5x2-j2", "half-32", "mine.g6"]
    assert set(verdicts.values()) <= {"met", "MISSED"}


def test_the_times_of_another_nauty_are_not_reused(benchmark, monkeypatch, tmp_path):
    benchmark("cert/tenth")
    for calibration in (tmp_path / "cache").rglob("*.json"):
        calibration.write_text('["labelg", 4, 1.0, "the fingerprint of other classes"]')
    assert benchmark("cert/tenth", "--reuse-peer")[1]["tenth"].startswith("WRONG")
    monkeypatch.setattr(bench, "nauty_version", lambda: "9.9.9")
    assert benchmark("cert/tenth", "--reuse-peer")[1]["tenth"] in ("met", "MISSED")


@pytest.mark.parametrize("row", ["cert/all-4x4", "hard/hypercube-1024"])
def test_a_program_that_finds_other_classes_is_caught(benchmark, monkeypatch, row):
    if row.startswith("hard") and not shutil.which("bliss"):
        pytest.skip("bliss is not installed")
    monkeypatch.setattr(labelling, "nlc2index", lambda *arguments: ["cat", arguments[-1]])
    status, verdicts = benchmark(row)
    assert status == 1
    assert list(verdicts.values()) == ["WRONG: the classes differ from the peer's"]


@pytest.mark.parametrize(
    ("target", "result", "verdict"),
    [
        (Target(0.5), Result(0.5, ""), "met"),
        (Target(0.5), Result(0.51, ""), "MISSED"),
        (Target(1.7, least=True), Result(1.6, ""), "MISSED"),
        (Target(0.5), Result(0.6, "", upper_bound=True), "undecided"),
        (Target(0.5), Result(0.1, "", fault="why"), "WRONG: why"),
    ],
)
def test_verdicts(target, result, verdict):
    assert report.verdict(Row("row", target, None), result) == verdict


def test_a_row_says_when_the_host_withheld_the_processor():
    row, result = Row("row", None, None), Result(1, "a graph")
    assert "| a graph (the host withheld 30% of the processor) |" in report.line(row, result, 0.3)
    assert "| a graph |" in report.line(row, result, 0.01)


def test_processes_are_cut_off_and_their_failures_told():
    with pytest.raises(CutOffError):
        run([sys.executable, "-c", "while True: pass"], cpu_limit=0.05)
    with pytest.raises(CutOffError):
        run(["sleep", "60"], limit=0.05)
    with pytest.raises(FailedError, match="status 1: the cause"):
        run([sys.executable, "-c", "raise SystemExit('the cause')"])


def test_peak_memory_is_the_childs_alone():
    ballast = b"x" * 100_000_000
    assert peak_memory(["true"]) < len(ballast) / 2 < peak_memory([sys.executable, "-c", "b'x' * 60_000_000"])
