"""The parts of the installing scripts that need no build."""

import sys

import pytest

from scripts import environment
from scripts.installing import golden

# Prints a line of Ninja's, and ends once its parent has shown that stage.
BUILDER = """
import os, sys, time
print("  [3/14] Building CXX object a.cpp.o\\nnoise", flush=True)
for _ in range(3000):
    if "3 of 14" in open(sys.argv[1]).read():
        sys.exit(7)
    time.sleep(0.01)
"""


def test_progress_is_shown_while_a_build_runs(tmp_path, monkeypatch):
    shown = tmp_path / "shown"
    monkeypatch.setattr(environment, "_SECONDS_BETWEEN_LINES", 0.01)
    with shown.open("w") as log, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", log)
        status, output = environment.run_with_progress([sys.executable, "-c", BUILDER, shown])
    assert status == 7
    assert output.endswith("a.cpp.o\nnoise\n")
    assert "s: compiling the kernel, 3 of 14 steps done\n" in shown.read_text()


def test_a_failed_step_shows_its_output_and_runs_again(tmp_path):
    with pytest.raises(SystemExit, match="the cause\ntrying: failed"):
        environment.step(tmp_path, "try", "", "trying", [sys.executable, "-c", "exit('the cause')"])
    for name in ("first", "second"):
        environment.step(
            tmp_path, "try", "", "trying", [sys.executable, "-m", "zipfile", "-c", tmp_path / name, __file__]
        )
    assert [(tmp_path / name).exists() for name in ("first", "second")] == [True, False]


def test_the_comparison_with_the_golden_file_notices_a_difference(kernel, tmp_path):
    header, first, second, *_ = golden.GOLDEN_FILE.read_text().splitlines()
    (changed := tmp_path / "changed.tsv").write_text(f"{header}\n{first}\n{second}v\n")
    with pytest.raises(SystemExit) as raised:
        golden.main(changed)
    assert str(raised.value).partition(": ")[2] == second.split("\t")[0]


def test_every_requirement_has_a_lower_bound():
    listed = environment.requirements("build", "run", *environment.EXTRAS)
    assert [requirement for requirement in listed if ">=" not in requirement] == []
